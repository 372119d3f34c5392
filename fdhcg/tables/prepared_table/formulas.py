"""Parses the options' expressions, finds their columns, and adds the defined ones to the header."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fdhcg.model.errors import FdhcgError, suggestion
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables import limits
from fdhcg.tables.expressions.parser import parse_condition, parse_definition
from fdhcg.tables.expressions.syntax import Column, Expression
from fdhcg.tables.header.columns import Header, refuse_repeated_title
from fdhcg.tables.notation.marks import bare_name, read_marks
from fdhcg.tables.prepared_table.left_out import SURROGATE
from fdhcg.tables.sheet import RawSheet, fold

MOST_EXPRESSIONS = 100
_POSITIONS = re.compile(r"[0-9]+(?: ?[-\u2013] ?[0-9]+)?")


class Bound(NamedTuple):
    """An expression, and the column that each title in it stands for."""

    expression: Expression
    columns: dict[str, int]


def without_defined(names: Sequence[str], definitions: Sequence[str]) -> tuple[str, ...]:
    """Replace each name of a defined column by the titles that its formula mentions."""
    for title, expression in map(parse_definition, reversed(definitions[:MOST_EXPRESSIONS])):
        others = [name for name in names if fold(bare_name(name)) != fold(bare_name(title))]
        if len(others) < len(names):
            names = list(dict.fromkeys([*others, *(each.title for each in expression.mentions)]))
    return tuple(names)


class Formulas:
    """The expressions of the options, and the `header` with the defined columns at its end.

    A second table gives the names of the columns that it `needs`. It may lack the columns of other
    definitions, and a column of its own takes the place of a definition.
    """

    def __init__(
        self,
        sheet: RawSheet,
        header: Header,
        options: ReadOptions,
        feedback: Feedback,
        needs: Sequence[str] | None = None,
    ) -> None:
        for flag, texts in (("--define", options.define), ("--where", options.where)):
            if len(texts) > MOST_EXPRESSIONS:
                raise FdhcgError(f"{flag} is given more than {MOST_EXPRESSIONS} times, the limit.")
        self._sheet, self.header, self.width = sheet, header, len(header.titles)
        self.definitions: dict[int, Bound] = {}
        parsed = list(map(parse_definition, options.define))
        if needs is None:
            for title, expression in parsed:
                self._define(title, expression)
        else:
            self._define_in_second(parsed, needs, feedback)
        self.where = [self._bind(parse_condition("--where", text)) for text in options.where]
        self.peers_where = None
        if options.peers_where is not None:
            self.peers_where = self._bind(parse_condition("--peers-where", options.peers_where))

    @property
    def sources(self) -> dict[int, list[int]]:
        """For each defined column, the file's columns from which it is worked out in the end."""
        sources: dict[int, list[int]] = {}
        for at, bound in self.definitions.items():
            found = (each for used in bound.columns.values() for each in sources.get(used, [used]))
            sources[at] = list(dict.fromkeys(found))
        return sources

    def needed_for(self, columns: Iterable[int]) -> list[int]:
        """List the defined columns among these, and those that they build on, in their order."""
        needed = set(columns)
        for at in reversed(self.definitions):
            if at in needed:
                needed.update(self.definitions[at].columns.values())
        return [at for at in self.definitions if at in needed]

    def _define(self, title: str, expression: Expression) -> None:
        header, wording = self.header, expression.wording
        if len(title) > limits.NAME_LENGTH or SURROGATE.search(title):
            raise FdhcgError(
                f"{wording}: the name must be text of at most {limits.NAME_LENGTH} characters."
            )
        if _POSITIONS.fullmatch(title):
            raise FdhcgError(f"{wording}: {title!r} would be taken for a position. Use a word.")
        name = fold(bare_name(title))
        namesakes = [at for at, each in enumerate(header.titles) if fold(bare_name(each)) == name]
        if taken := namesakes or header.select(title):
            raise FdhcgError(
                f"{self._sheet.label}: {wording}: there is a column {header.titles[taken[0]]!r} "
                "already. Give the new one another name."
            )
        self.definitions[len(header.titles)] = self._bind(expression)
        titles = [*header.titles, title]
        self.header = replace(header, titles=titles, marks=[*header.marks, read_marks(titles)[-1]])

    def _define_in_second(
        self, parsed: Sequence[tuple[str, Expression]], needs: Sequence[str], feedback: Feedback
    ) -> None:
        needed, chosen = {fold(bare_name(name)) for name in needs}, []
        computable: set[str] = set()
        for title, expression in parsed:
            lacking = (each.title for each in expression.mentions if self._find(each.title) is None)
            if computable.issuperset(fold(bare_name(each)) for each in lacking):
                computable.add(fold(bare_name(title)))
        for title, expression in reversed(parsed):
            if fold(bare_name(title)) not in needed:
                continue
            if self._find(title) is None:
                needed |= {fold(bare_name(column.title)) for column in expression.mentions}
                chosen.append((title, expression))
                continue
            # If the formula could have been used as well, the two may disagree.
            (feedback.warn if fold(bare_name(title)) in computable else feedback.note)(
                f"{self._sheet.label}: its own column {bare_name(title)!r} is used as it stands, "
                f"in place of {expression.wording}."
            )
        for title, expression in reversed(chosen):
            self._define(title, expression)

    def _find(self, title: str) -> int | None:
        """Find a column as other options do, but never by its position, which is a number here."""
        if not title.strip():
            return None
        if _POSITIONS.fullmatch(title):
            return self.header.find(title)
        return next(iter(self.header.select(title)), None)

    def _bind(self, expression: Expression) -> Bound:
        columns: dict[str, int] = {}
        for mention in expression.mentions:
            if mention.title in columns:
                continue
            if (at := self._find(mention.title)) is None:
                raise self._unknown(expression, mention)
            if mention.title != self.header.names[at] and self.header.titles[at]:
                refuse_repeated_title(self._sheet, self.header, at)
            columns[mention.title] = at
        return Bound(expression, columns)

    def _unknown(self, expression: Expression, mention: Column) -> FdhcgError:
        header, wording = self.header, expression.wording
        names = (name for name, title in zip(header.names, header.titles, strict=True) if title)
        hint = suggestion(mention.title, names)
        if wording.flag != "--define":
            hint += " Text goes in quotes."
        return FdhcgError(
            f"{self._sheet.label}: {wording.place(mention.at)}: there is no column "
            f"{mention.title!r}.{hint} The columns are {header.listing()}."
        )
