"""Turns what a certificate claims into inequalities, and checks them.

The scaling and the caps are worked out here afresh, so that a fault in the search's own would show.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil, gcd, lcm
from operator import mul

from fdhcg.model.problem import Portfolio
from fdhcg.model.results import Score
from fdhcg.proof.certificates import Certificate
from fdhcg.proof.replay import Node, ProofError, replay
from fdhcg.proof.stored import StoredReport

Column = tuple[int, ...]


class Claims:
    """A report's data in whole numbers, with outputs negated."""

    def __init__(self, report: StoredReport, replacements: dict[int, Portfolio]) -> None:
        self.report, self.replacements = report, replacements
        self.inputs = len(report.table.inputs)
        self.sign = 1 if report.options.orientation == "input" else -1
        self.names = (report.reference or report.table).names
        rows = report.table.rows + (report.reference.rows if report.reference else ())
        cells = [[Fraction(cell) for cell in measure] for measure in zip(*rows, strict=True)]
        self.steps = [common_step(measure) for measure in cells]
        scaled = (
            [int(cell / step) * (1 if row < self.inputs else -1) for cell in measure]
            for row, (measure, step) in enumerate(zip(cells, self.steps, strict=True))
        )
        columns: list[Column] = list(zip(*scaled, strict=True))
        self.units = columns[: len(report.table.rows)]
        self.reference = columns[len(self.units) :] or self.units

    def weights(self, unit: int) -> list[int]:
        """The unit's own amount in each row that the score scales, and 0 in the others."""
        report = self.report
        return [
            abs(own) * ((row < self.inputs) == (self.sign > 0) and name not in report.options.fixed)
            for row, (own, name) in enumerate(
                zip(self.units[unit], report.table.measures, strict=True)
            )
        ]

    def caps(self, unit: int, bound: Fraction) -> list[int]:
        """What a portfolio that scores strictly better than `bound` can use at most."""
        return [
            ceil(self.sign * bound * weight) - 1 if weight else own
            for own, weight in zip(self.units[unit], self.weights(unit), strict=True)
        ]

    def refuted_bound(self, unit: int, score: Score) -> Fraction | None:
        """The score that the tree shows no portfolio to beat."""
        if score.status != "infeasible":
            return score.bound
        if self.sign < 0:
            return Fraction(-1)
        # If any portfolio exists, so does one with at most a copy for each step of output.
        copies = -sum(self.units[unit][self.inputs :])
        return Fraction(copies * max(max(column[: self.inputs]) for column in self.reference) + 1)

    @cached_property
    def _kept(self) -> dict[int, Column]:
        return {j: column for j, column in enumerate(self.reference) if j not in self.replacements}

    def columns(self, without: int | None) -> dict[int, Column]:
        """The units that a tree must cover: all but those that the rest can replace."""
        if without is None:
            return self._kept
        revived = {j: self.reference[j] for j, used in self.replacements.items() if without in used}
        return {j: column for j, column in (self._kept | revived).items() if j != without}

    def usage(self, portfolio: Portfolio) -> list[int]:
        if not all(0 <= j < len(self.reference) and copies > 0 for j, copies in portfolio.items()):
            raise ProofError("the portfolio names no unit, or has copies that are not positive")
        return [
            sum(copies * self.reference[j][row] for j, copies in portfolio.items())
            for row in range(len(self.steps))
        ]

    def check_replacement(self, unit: int) -> None:
        if not 0 <= unit < len(self.reference):
            raise ProofError("there is no such unit")
        portfolio = self.replacements[unit]
        for row, used in enumerate(self.usage(portfolio)):
            self.require_row(row, used, self.reference[unit][row], "its replacement")
        for part in portfolio:
            if part in self.replacements:
                raise ProofError(
                    f"its replacement uses {self.names[part]!r}, which is itself left out as "
                    "dominated: the claim is circular"
                )

    def check_score(self, certificate: Certificate, designed: Sequence[Fraction] = ()) -> None:
        """The portfolio, with any designed units' usage added, achieves just what is stated."""
        unit, score = certificate.unit, certificate.score
        weights = self.weights(unit)
        present = score.portfolio is not None, score.value is not None, score.bound is not None
        consistent = {
            "optimal": all(present) and score.value == score.bound,
            "limit": present[0] == present[1],
            "infeasible": not any(present),
            "unbounded": present == (True, False, False) and not any(weights),
        }
        if not consistent[score.status] or (score.value is not None and not any(weights)):
            raise ProofError(
                f"status {score.status} does not go with score {score.value}, bound {score.bound}"
            )
        if score.portfolio is None:
            return
        if certificate.kind == "super" and unit in score.portfolio:
            raise ProofError("its super-efficiency portfolio uses the unit itself")
        usage = [Fraction(used) for used in self.usage(score.portfolio)]
        for row, extra in enumerate(designed):
            usage[row] += extra / self.steps[row]
        for row, (used, own, weight) in enumerate(
            zip(usage, self.units[unit], weights, strict=True)
        ):
            limit = self.sign * score.value * weight if weight and score.value is not None else own
            self.require_row(row, used, limit, "the portfolio")
        ratios = [used / weight for used, weight in zip(usage, weights, strict=True) if weight]
        if ratios and self.sign * max(ratios) != score.value:
            raise ProofError(f"the portfolio achieves {self.sign * max(ratios)}, not {score.value}")

    def check_tree(self, certificate: Certificate) -> int:
        bound = self.refuted_bound(certificate.unit, certificate.score)
        if bound is None:
            return 0
        columns = self.columns(certificate.unit if certificate.kind == "super" else None)
        root = Node.root(columns, self.caps(certificate.unit, bound), self.inputs)
        return replay(root, certificate.tree, self.names)

    def check_prices(self, unit: int, prices: Sequence[int]) -> list[Fraction]:
        """No unit profits at the prices. Return them in the data's units, then their bound."""
        weights = self.weights(unit)
        if len(prices) != len(weights) or min(prices) < 0 or not sum(map(mul, prices, weights)):
            raise ProofError("its prices are not of the right number, sign or scale")
        scale = sum(map(mul, prices, weights))
        for other, column in self._kept.items():
            if (loss := sum(map(mul, prices, column))) < 0:
                raise ProofError(
                    f"at its prices, unit {self.names[other]!r} has -ux + vy = "
                    f"{Fraction(-loss, scale)} > 0"
                )
        rows = zip(prices, self.units[unit], weights, strict=True)
        bound = Fraction(-self.sign * sum(p * own for p, own, weight in rows if not weight), scale)
        return [*(p / step / scale for p, step in zip(prices, self.steps, strict=True)), bound]

    def require_row(self, row: int, used: Fraction | int, limit: Fraction | int, who: str) -> None:
        if used > limit:
            name, step = self.report.table.measures[row], self.steps[row]
            if row < self.inputs:
                raise ProofError(f"{who} uses too much {name!r}: {used * step} > {limit * step}")
            raise ProofError(f"{who} makes too little {name!r}: {-used * step} < {-limit * step}")


def common_step(numbers: Sequence[Fraction]) -> Fraction:
    """The largest number of which all of these are whole multiples; 1 if they are all zero."""
    top = gcd(*(number.numerator for number in numbers))
    return Fraction(top, lcm(*(number.denominator for number in numbers))) if top else Fraction(1)
