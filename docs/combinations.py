"""Writes combinations.md from the table of conflicts. Run it after changing that table."""

import re
from pathlib import Path

from fdhcg.analyses.compatibility import CONFLICTS

_OPENING = """\
# What goes together

Every hull, measure and analysis goes with every other, except as this table says. Such a study is refused before any search, with the reason.

| This | does not go with | because |
|---|---|---|
"""  # noqa: E501
_CLOSING = """
The commands take different options, which `fdhcg COMMAND --help` lists. A range of `--weights` must also [fit its columns](kinds-of-data.md#weight-restrictions).
"""  # noqa: E501


def _spelt(term: str) -> str:
    """A term of the table with its commands and options set as code."""
    if term.startswith("no "):
        return f"a study without `{term[3:]}`"
    if re.fullmatch(r"[\w-]+|--\S+ \w+", term):
        return f"`{term}`"
    flag, is_choice, values = term.partition(" other than ")
    if is_choice:
        return f"`{flag}` other than " + " or ".join(f"`{each}`" for each in values.split(" or "))
    return _with_code(term)


def _with_code(text: str) -> str:
    return re.sub(r"--hull \w+|--orientation \w+|--[\w-]+", r"`\g<0>`", text)


def page() -> str:
    rows = []
    for conflict in CONFLICTS:
        these, those = (", ".join(map(_spelt, side)) for side in (conflict.these, conflict.those))
        given = [term for term in conflict.when if not term.startswith("no ")]
        these += f", with `{' '.join(given)}`" if given else ""
        those += "".join(f", unless with `{t[3:]}`" for t in conflict.when if t not in given)
        rows.append(f"| {these} | {those} | {_with_code(conflict.reason)}. |\n")
    return _OPENING + "".join(rows) + _CLOSING


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page(), encoding="utf-8")
