"""The options that choose a measure, and the list of the measures of `score`."""

from dataclasses import replace
from decimal import Decimal
from typing import Literal, Self

from fdhcg.analyses.measures.directional import Directional, FixedDirection
from fdhcg.analyses.measures.measure import Measure
from fdhcg.analyses.measures.priced import Priced
from fdhcg.analyses.measures.radial import Radial
from fdhcg.analyses.measures.slacks_based import SlacksBased
from fdhcg.model.declared import Names, declares, option
from fdhcg.model.errors import FdhcgError
from fdhcg.model.option_numbers import COLUMN_PREFIX, is_number, require_within_limits
from fdhcg.model.read_options import Wanted
from fdhcg.model.request import StudyOptions
from fdhcg.model.study import Study
from fdhcg.model.table import Table

# The measures that need nothing but an orientation. A new one goes here and in `measure` below.
_MEASURES: dict[str, type[Measure]] = {
    "radial": Radial,
    "directional": Directional,
    "sbm": SlacksBased,
}
_PRICED_SIDES = {"cost": "input", "revenue": "output"}


@declares
class MeasureOptions(StudyOptions):
    """Once it is made, `orientation` is never None: the measure's usual one stands in."""

    orientation: Literal["input", "output", "both"] | None = option(
        None, "Shrink inputs, grow outputs, or both. Default: input; for directional, both."
    )
    measure: Literal["radial", "directional", "sbm", "cost", "revenue"] = option(
        "radial", "What a score measures. Default: radial."
    )
    direction: Names = option((), "Directional distance along these amounts.", "COL=N,...")
    prices: Names = option(
        (), "For cost or revenue: a number, or a column of each unit's prices.", "COL=PRICE,..."
    )

    def __post_init__(self) -> None:
        for name, step in _pairs(self.direction, "--direction"):
            if not is_number(step) or Decimal(step) < 0:
                raise FdhcgError(
                    f"--direction: {name!r} has {step!r}, but needs a number that is not negative. "
                    "Inputs and bad outputs fall by it, and outputs rise."
                )
        for name, price in _pairs(self.prices, "--prices"):
            if is_number(price) and Decimal(price) <= 0:
                raise FdhcgError(f"--prices: {name!r} has {price}, but a price must be above zero.")
        usual = _PRICED_SIDES.get(self.measure) or _MEASURES[self.measure].usual_orientation
        object.__setattr__(
            self, "orientation", self.orientation or ("both" if self.direction else usual)
        )

    def wanting(self, wanted: Wanted) -> Wanted:
        prices = _pairs(self.prices, "--prices")
        named = [("--direction", name) for name, _ in _pairs(self.direction, "--direction")]
        named += (("--prices", name) for name, _ in prices)
        columns = (("--prices", _column_in(price)) for _, price in prices if not is_number(price))
        return replace(
            wanted,
            variables=(*wanted.variables, *named),
            figures=(*wanted.figures, *columns),
            constant_prices=tuple(pair for pair in prices if is_number(pair[1])),
        )

    def resolved(self, table: Table) -> Self:
        def column(spelling: str) -> str:
            name = table.spellings[_column_in(spelling)]
            return f"{COLUMN_PREFIX}{name}" if is_number(name) else name

        def respell(entries: Names, flag: str) -> Names:
            return tuple(
                f"{name}={value if is_number(value) else column(value)}"
                for spelling, value in _pairs(entries, flag)
                for name in table.resolve([spelling])
            )

        direction, prices = respell(self.direction, "--direction"), respell(self.prices, "--prices")
        return replace(self, direction=direction, prices=prices)

    def choose(self, study: Study) -> Measure:
        """The measure that the options name, for this study."""
        orientation = self.orientation or "input"
        if self.direction:
            return FixedDirection(study, dict(_pairs(self.direction, "--direction")))
        if (self.measure, orientation) == ("radial", "both"):
            return Directional(study, orientation)
        if self.measure in _MEASURES:
            return _MEASURES[self.measure](study, orientation)
        prices = _pairs(self.prices, "--prices")
        return Priced(
            study,
            self.measure,
            {n: Decimal(p) if is_number(p) else _column_in(p) for n, p in prices},
        )


def _column_in(price: str) -> str:
    """The column that a price names. A position, or a title that is a number, has a prefix."""
    number = price.removeprefix(COLUMN_PREFIX)
    return number if is_number(number) else price


def _pairs(entries: Names, flag: str) -> list[tuple[str, str]]:
    pairs: dict[str, str] = {}
    for entry in entries:
        name, _, value = map(str.strip, entry.rpartition("="))
        if not name or not value:
            raise FdhcgError(
                f"{flag}: {entry!r} is not of the form COLUMN=VALUE. Entries are parted by commas, "
                "and a number has a decimal point."
            )
        if name in pairs:
            raise FdhcgError(f"{flag} names {name!r} twice.")
        if is_number(value):
            require_within_limits(value, flag)
        pairs[name] = value
    return list(pairs.items())
