"""Cost and revenue efficiency: the priced columns become one row, whose mix is free."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from fdhcg.analyses import literature
from fdhcg.analyses.measures.measure import Measure, Subject
from fdhcg.analyses.measures.wording import Wording
from fdhcg.model.drawing import Passage
from fdhcg.model.errors import FdhcgError
from fdhcg.model.figures import percent
from fdhcg.model.question import Form, Row
from fdhcg.model.study import Study


class Priced(Measure):
    """The best portfolio's cost or revenue over the unit's own, as `symbol` says.

    `prices` gives each variable a number, or the column that holds each unit's own price. `unused`
    names the fixed columns that were given a price all the same.
    """

    has_prices = True

    def __init__(self, study: Study, symbol: str, prices: Mapping[str, Decimal | str]) -> None:
        super().__init__(study, "input" if symbol == "cost" else "output")
        table, self.symbol = study.table, symbol
        self.sense = 1 if symbol == "cost" else -1
        self._free_mix = self.movable()
        table.find_variables(list(prices), "--prices")
        side = table.inputs if self.sense > 0 else table.outputs
        names = [table.variables[at] for at in self._free_mix]
        if stray := [name for name in prices if name not in side]:
            raise FdhcgError(
                f"--prices: {stray[0]!r} is not an {self.orientation}, and --measure {symbol} "
                f"prices the {self.orientation}s: {', '.join(names)}."
            )
        if ratios := [name for name in prices if name in study.model.ratio]:
            raise FdhcgError(f"--prices: {ratios[0]!r} is a column of --ratio, which has no price.")
        if missing := [name for name in names if name not in prices]:
            raise FdhcgError(
                f"--measure {symbol} needs a price for every {self.orientation} that is not fixed. "
                f"Add {', '.join(missing)} to --prices, as in --prices NAME=12.5,NAME=COLUMN."
            )
        for name, price in prices.items():
            if isinstance(price, str) and price not in table.figures:
                raise FdhcgError(f"--prices: there is no column {price!r} for {name!r}.")
        self.prices = {name: prices[name] for name in names}
        self.unused = [name for name in prices if name not in names]
        self.phrase = (
            f"{symbol} efficiency at the prices ({', '.join(f'{n}={prices[n]}' for n in names)})"
        )

    def _terms(self, subject: Subject) -> tuple[tuple[int, Fraction], ...]:
        assert subject.unit is not None
        figures = self.study.table.figures
        prices = (
            figures[p][subject.unit] if isinstance(p, str) else p for p in self.prices.values()
        )
        return tuple(zip(self._free_mix, map(Fraction, prices), strict=True))

    def own(self, subject: Subject) -> Fraction:
        """The subject's own cost or revenue."""
        return sum((price * subject.amounts[at] for at, price in self._terms(subject)), Fraction(0))

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        usage = self.own_usage(subject)
        held = [at for at in range(len(usage)) if at not in self._free_mix]
        own = self.own(subject)
        return Form(
            (Row(self._terms(subject)), *(self.study.variables.plain_rows[at] for at in held)),
            (abs(own) - own, *(usage[at] for at in held)),
            (abs(own), *(0,) * len(held)),
        )

    def wording(self) -> Wording:
        def method(best: str) -> Passage:
            priced = ", ".join(
                f"{name} at the price in column {price}"
                if isinstance(price, str)
                else f"{name} at {price}"
                for name, price in self.prices.items()
            )
            return Passage(
                f"We measured {self.symbol} efficiency (after Farrell, 1957) as the {best}, over "
                f"the unit's own {self.symbol}, with {priced}.",
                [literature.FARRELL],
            )

        if self.symbol == "cost":
            return Wording(
                "A score of 0.8 means that some portfolio makes the unit's outputs at 80% of its "
                "cost, with whatever mix of inputs.",
                method("least cost at which a portfolio makes the unit's outputs"),
                lambda share, whose: f"make {whose} outputs at {percent(share)} less cost",
            )
        return Wording(
            "A score of 1.25 means that some portfolio earns 25% more from the unit's inputs, "
            "with whatever mix of outputs. Its efficiency is 1/1.25.",
            method("greatest revenue that a portfolio earns from the unit's inputs"),
            lambda share, whose: f"earn {percent(share)} more from {whose} inputs",
        )
