"""Directional distance: the most β by which inputs and bads can fall while outputs rise."""

from collections.abc import Mapping
from fractions import Fraction

from fdhcg.analyses.measures.measure import Measure, Subject
from fdhcg.model.errors import FdhcgError
from fdhcg.model.question import Form
from fdhcg.model.study import Study


class Directional(Measure):
    """Along the unit's own amounts. A portfolio's t is -β."""

    neutral, sense, symbol = Fraction(0), -1, "beta"

    def __init__(self, study: Study, orientation: str) -> None:
        super().__init__(study)
        self._moved = frozenset(self._free(orientation, with_bads=orientation != "input"))
        self._require_fixed_apart(self._moved)
        self.orientation = orientation
        self.side = "amounts" if orientation == "both" else f"{orientation}s"
        self.phrase = f"the directional distance along its own {self.side}"
        self._is_input_share = orientation == "input" and study.format_version >= 4
        if orientation == "input" and not self._is_input_share:
            self.errata.append(
                "the report takes the efficiency to be 1/(1 + β), but in input orientation it is "
                "1 - β. Its scores are right. Score the table again to correct each efficiency, "
                "and every index or ratio that is made of efficiencies"
            )

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        direction = (abs(own) if at in self._moved else 0 for at, own in enumerate(subject.amounts))
        return Form(self.study.variables.plain_rows, tuple(self._usage(subject)), tuple(direction))

    def efficiency(self, score: Fraction) -> Fraction | float | None:
        """In input orientation the share of the inputs that is needed, and else 1/(1 + β)."""
        return 1 - score if self._is_input_share else super().efficiency(1 + score)


class FixedDirection(Directional):
    """Along the same amounts for every unit, so that β is in the data's units."""

    def __init__(self, study: Study, steps: Mapping[str, str]) -> None:
        Measure.__init__(self, study)
        self.orientation = "both"
        study.table.find_variables(list(steps), "--direction")
        self._steps = tuple(Fraction(steps.get(name, 0)) for name in study.table.variables)
        if not any(self._steps):
            raise FdhcgError("--direction needs an amount above zero for some column.")
        for at in study.variables.fixed:
            if self._steps[at]:
                kind = "a ratio" if at in study.variables.ratios else "fixed"
                raise FdhcgError(
                    f"--direction moves {study.table.variables[at]!r}, which is {kind}. Leave it "
                    "out of one or the other."
                )
        self._require_fixed_apart([at for at, step in enumerate(self._steps) if step])
        self.named = ", ".join(f"{name} {step}" for name, step in steps.items())
        self.phrase = f"the directional distance along ({self.named})"

    def form(self, subject: Subject, score: Fraction | None = None) -> Form:
        return Form(self.study.variables.plain_rows, tuple(self._usage(subject)), self._steps)

    def efficiency(self, score: Fraction) -> None:
        return None
