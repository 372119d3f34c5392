"""Keeps the warnings about other units off a page that is made for the units of --dmu."""

import re
from collections.abc import Collection, Sequence
from typing import cast

from fdhcg.model.findings import Findings, Listed
from fdhcg.model.wording import plural

_SHORTEST_BARE_NAME = 3  # A shorter name counts only in quotes, since it may be an ordinary word.


def discreet(cautions: Sequence[str], findings: Findings, chosen: Collection[str]) -> list[str]:
    """Return the cautions that name no unit but the `chosen` ones and their peers.

    If any are withheld, one more is added that says how many.
    """
    shown, others = _shown_and_other_names(findings, chosen)
    kept = [each for each in cautions if others.isdisjoint(_named_in(each, shown | others))]
    if withheld := len(cautions) - len(kept):
        kept.append(
            f"the run gave {plural(withheld, 'warning')} in which other units are named, and which "
            "may bear on these results. The report on all units has every warning."
        )
    return kept


def _shown_and_other_names(
    findings: Findings, chosen: Collection[str]
) -> tuple[set[str], set[str]]:
    """Return the names that the page may show, and those that it may not.

    A row of a panel goes by two names: with its period, and without.
    """
    wanted = set(chosen)
    for column in findings.main.columns:
        if column.kind == "portfolio":
            portfolios = cast(Sequence[Listed], column.cells)
            wanted.update(name for portfolio in portfolios for name, _ in portfolio)
    shown, others = set[str](), set[str]()
    for table in filter(None, (findings.study.table, findings.study.reference)):
        for names in zip(table.names, table.subjects or table.names, strict=True):
            (others if wanted.isdisjoint(names) else shown).update(names)
    return shown, others - shown


def _named_in(text: str, names: Collection[str]) -> set[str]:
    """Return the names that a text mentions. The longest wins, so Oak Hill does not name Oak."""
    spellings = {repr(name): name for name in names if repr(name) in text}
    for name in names:
        if name in text and len(name) >= _SHORTEST_BARE_NAME and any(map(str.isalpha, name)):
            spellings[name] = name
    if not spellings:
        return set()
    choices = "|".join(map(re.escape, sorted(spellings, key=len, reverse=True)))
    return {spellings[found] for found in re.findall(rf"(?<!\w)(?:{choices})(?!\w)", text)}
