"""The options and files of a report of format 1, and what it leaves unproven."""

from collections.abc import Iterator
from typing import Any

from fdhcg.certificates.stored_report import RUN_FILE, StoredReport

_OPTIONS = {"orientation", "dmu", "fixed", "super", "inputs", "outputs", "id", "sheet"}
_OPTIONS |= {"delimiter", "decimal", "encoding", "drop_incomplete"}
# These options bear on nothing that format 1 proves, and its API stored any value it was given.
_NOTES = {"slacks", "compare", "influence", "solver", "method", "pricing_aids"}
_NOTES |= {"time_limit", "node_limit"}
# Format 1 has the first entries of run.json in another form, and lacks the later ones.
UNCHECKED_ENTRIES = {"format_version", "not_certified", "files"}
LATER_ENTRIES = "command", "further_columns"
# The mark of a staging folder of format 1 lists no files. Such a folder could hold just these.
STAGED_FILES = (
    "run.json data.csv reference.csv technology.json report.html scores.csv peers.csv duals.csv "
    "designs.csv influence.csv influence_units.csv"
)


def options_of(report: StoredReport, options: dict[str, Any]) -> dict[str, Any]:
    """Return the stored options that bear on the proofs, in today's form.

    Raise ValueError if the report has options or bad outputs that format 1 did not have.
    """
    kept = {name: value for name, value in options.items() if name not in _NOTES}
    if kept.keys() - _OPTIONS or kept.get("orientation") == "both" or report.table.bads:
        raise ValueError("it has options, or bad outputs, that its format does not")
    if type(kept.get("super")) in (int, float):
        kept["super"] = bool(kept["super"])
    return kept | {"drop_incomplete": bool(kept.get("drop_incomplete"))}


def not_proven(report: StoredReport, *, whole: bool) -> Iterator[str]:
    """Yield a phrase for each thing that `verify` cannot check in a report of format 1.

    `whole` says that the whole report is being verified, and not just some units.
    """
    yield "that the multipliers in duals.csv are optimal, and not just feasible"
    if report.technology:
        yield (
            "that no better unit could be built, which rests on the pricing problem as solved "
            "by CBC, so that a score called optimal may not be (score again to prove it)"
        )
    if whole:
        yield f"the lists of {RUN_FILE}"
