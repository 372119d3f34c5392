"""Directional distance: the most β by which inputs and bads can fall while outputs rise."""

from collections.abc import Mapping
from fractions import Fraction

from fdhcg.analyses import literature
from fdhcg.analyses.measures.measure import Measure, Subject
from fdhcg.analyses.measures.wording import IndexWording, Wording
from fdhcg.model.drawing import Passage
from fdhcg.model.errors import FdhcgError
from fdhcg.model.figures import percent, significant
from fdhcg.model.question import Form
from fdhcg.model.study import Study


class Directional(Measure):
    """The distance along the unit's own amounts, so that β is a share of them."""

    neutral, sense, symbol = Fraction(0), -1, "beta"
    usual_orientation = "both"

    def __init__(self, study: Study, orientation: str) -> None:
        super().__init__(study, orientation)
        self._moved = frozenset(self.movable(with_bads=orientation != "input"))
        self.moved_in_blocks = self._moved
        self._require_fixed_apart(self._moved)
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
        return Form(
            self.study.variables.plain_rows, tuple(self.own_usage(subject)), tuple(direction)
        )

    def efficiency(self, score: Fraction) -> Fraction | float | None:
        """In input orientation the share of the inputs that is needed, and else 1/(1 + β)."""
        return 1 - score if self._is_input_share else super().efficiency(1 + score)

    def wording(self) -> Wording:
        side, bads = self.orientation, bool(self.study.table.bads)
        falling = {"input": side != "output", "bad output": bads and side != "input"}
        less = " and ".join(name for name, falls in falling.items() if falls)

        def change(share: str, each: str = "") -> str:
            made = "the same outputs" if side == "input" else f"{share} more {each}output"
            used = f" with {share} less {each}{less}" if less else ""
            return f"{made}{used}{' from the same inputs' if side == 'output' else ''}"

        return Wording(
            f"A score of 0.2 means that some portfolio makes {change('at least 20%', 'of each ')}. "
            f"Its efficiency is {'0.8' if side == 'input' else '1/1.2'}, and 0 is efficient.",
            _method(f"each unit's own {self.side}"),
            lambda share, _: f"make {change(percent(share))}",
            of_index=self._index_wording(),
        )

    def _index_wording(self) -> IndexWording:
        """The index is Luenberger's if good outputs grow as bad ones shrink, and inputs stay."""
        formula = "1 − β" if self.orientation == "input" else "1/(1 + β)"
        remark = f" Efficiency was taken to be {formula}, for the distance β."
        if self.orientation != "output" or not self.study.table.bads:
            return IndexWording(remark=remark)
        remark += (
            " That follows Chung, Färe and Grosskopf (1997), except that a portfolio could make "
            "less of an undesirable output, and not only just as much."
        )
        return IndexWording("Malmquist-Luenberger index", remark, [literature.CHUNG_FARE_GROSSKOPF])


class FixedDirection(Directional):
    """The distance along the same amounts for every unit, so that β is in the data's units."""

    def __init__(self, study: Study, steps: Mapping[str, str]) -> None:
        Measure.__init__(self, study, "both")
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
        return Form(self.study.variables.plain_rows, tuple(self.own_usage(subject)), self._steps)

    def efficiency(self, score: Fraction) -> None:
        return None

    def wording(self) -> Wording:
        return Wording(
            "A score of 3 means that some portfolio improves on the unit by at least three steps "
            "along the direction, and is no worse in any other column. 0 is efficient.",
            _method(f"the direction ({self.named})"),
            lambda steps, _: f"do better by {significant(steps, 6)} times ({self.named})",
            lambda steps: f"{significant(steps, 6)} times",
        )


def _method(direction: str) -> Passage:
    return Passage(
        "Inefficiency was measured by the directional distance function (Chambers, Chung and "
        f"Färe, 1996) along {direction}: the longest step of improvement that some portfolio "
        "matches.",
        [literature.CHAMBERS_CHUNG_FARE],
    )
