"""One unit's whole model as an LP or MPS file, for any other solver."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

from fdhcg.exports.unit_model import UnitModel
from fdhcg.model.errors import FdhcgError

_EXACT = Context(prec=1000)
_DOUBLE = Context(prec=17)
_WIDEST_ROW = 10**6


@dataclass(frozen=True)
class _Row:
    name: str
    is_input: bool
    entries: list[Fraction]  # one per unit, and last the score's
    rhs: Fraction


class ModelFiles:
    """Writes a unit's model as the lines of an LP or an MPS file.

    Variables and rows are numbered, so that no name from the data is ever read as syntax. Comments
    at the top of the file give their names.
    """

    def __init__(self, model: UnitModel) -> None:
        self.model, self.score, self.most = model, model.symbol, model.question.most_copies
        self.variables = [f"u{unit + 1}" for unit in model.columns]
        if not self.variables:
            raise FdhcgError(
                f"{model.unit!r} has no unit to be compared with, so there is no model."
            )
        self.rows = list(map(self._row, range(len(model.sides.direction))))
        self.names, self.is_whole = model.row_names, not model.hull.is_convex
        for sign in model.hull.convexity:
            ones = [*[Fraction(1)] * len(self.variables), Fraction(0)]
            self.rows.append(_Row("most" if sign > 0 else "least", sign > 0, ones, Fraction(1)))
            self.names.append("the sum of the amounts")

    def _row(self, row: int) -> _Row:
        """Return a row in whole steps of the data, so that a solver's tolerance is below one step.

        A row whose limit, or else its direction, would pass a million is divided by a power of ten.
        """
        model, inputs = self.model, self.model.cover.inputs
        limit, component = (
            Fraction(s[row], model.sides.denominator)
            for s in (model.sides.limits, model.sides.direction)
        )
        scale = Fraction(1 if row < inputs else -1)
        while abs((limit or component) * scale) > _WIDEST_ROW:
            scale /= 10
        entries = [column[row] * scale for column in model.columns.values()]
        name = f"in{row + 1}" if row < inputs else f"out{row - inputs + 1}"
        return _Row(name, row < inputs, [*entries, -model.sense * component * scale], limit * scale)

    def _legend(self, mark: str) -> Iterator[str]:
        model = self.model
        yield f"{mark} {model.hull.upper()} model of unit {_quote(model.unit)}; rows are rescaled."
        names = (*self.names, *(model.cover.names[unit] for unit in model.columns))
        for symbol, name in zip(
            (*(row.name for row in self.rows), *self.variables), names, strict=True
        ):
            yield f"{mark} {symbol} = {_quote(name)}"

    def lp_lines(self) -> Iterator[str]:
        yield from self._legend("\\")
        yield from ("Minimize" if self.model.sense > 0 else "Maximize", f" score: {self.score}")
        yield "Subject To"
        for row in self.rows:
            yield f" {row.name}:"
            for entry, variable in zip(row.entries, (*self.variables, self.score), strict=True):
                if entry or variable == self.variables[0]:
                    yield f"  {'-' if entry < 0 else '+'} {_number(abs(entry))} {variable}"
            yield f"  {'<=' if row.is_input else '>='} {_number(row.rhs)}"
        yield from ("Bounds", f" {self.score} free")
        yield from (f" {variable} <= {self.most}" for variable in self.variables if self.most)
        if self.is_whole:
            yield from ("General", *(f" {variable}" for variable in self.variables))
        yield "End"

    def mps_lines(self) -> Iterator[str]:
        """Yield the model in free MPS.

        MPS has no portable way to maximise, so a score that should be large is negated.
        """
        yield "* Free MPS: fields are parted by spaces, and a number may be of any length."
        yield from self._legend("*")
        if self.model.sense < 0:
            yield f"* The objective is -{self.score}, to be minimised."
        yield from (f"NAME          {self.model.hull.upper()}", "ROWS", " N  score")
        yield from (f" {'L' if row.is_input else 'G'}  {row.name}" for row in self.rows)
        yield from ("COLUMNS", *self._marker("INTORG"))
        for at, variable in enumerate((*self.variables, self.score)):
            if variable == self.score:
                yield from self._marker("INTEND")
                yield _card(variable, "score", Fraction(self.model.sense))
            yield from (_card(variable, r.name, r.entries[at]) for r in self.rows if r.entries[at])
        yield "RHS"
        yield from (_card("RHS", row.name, row.rhs) for row in self.rows if row.rhs)
        yield "BOUNDS"
        for variable in self.variables:
            yield (
                f" UP BND       {variable:<8}  {self.most}"
                if self.most
                else f" PL BND       {variable}"
            )
        yield from (f" FR BND       {self.score}", "ENDATA")

    def _marker(self, word: str) -> list[str]:
        return [f"    MARKER    'MARKER'                 '{word}'"] if self.is_whole else []


def _card(column: str, row: str, value: Fraction) -> str:
    return f"    {column:<8}  {row:<8}  {_number(value)}"


def _number(value: Fraction) -> str:
    number = _EXACT.divide(Decimal(value.numerator), value.denominator)
    plain = format(number, "f")
    return plain if len(plain) < 24 else format(number.normalize(_DOUBLE), "e")


def _quote(name: str) -> str:
    return json.dumps(name)[:120]
