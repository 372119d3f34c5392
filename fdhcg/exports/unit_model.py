"""The question behind one unit's score, in whole numbers over all of its peers."""

from dataclasses import dataclass
from functools import cached_property

from fdhcg.checker.claims import Claims
from fdhcg.checker.plain.checks import Cover
from fdhcg.checker.scaling import Sides
from fdhcg.model.hull import Hull
from fdhcg.model.problem import Vector
from fdhcg.model.question import Question


@dataclass(frozen=True)
class UnitModel:
    """The integer or linear program that gives the score of the unit named `unit`.

    The score is called `symbol` in the exported file. It equals `sense` times the question's t, so
    `sense` is 1 where the score is minimised and -1 where it is maximised.
    """

    claims: Claims
    question: Question
    unit: str
    symbol: str
    sense: int

    @cached_property
    def cover(self) -> Cover:
        """The checker's view of the question's peers, as columns of whole numbers."""
        return self.claims.coverage.cover(
            self.question, self.claims.scaling.rows(self.question.form.rows)
        )

    @property
    def hull(self) -> Hull:
        return self.question.peers.hull

    @cached_property
    def sides(self) -> Sides:
        """The limit and the direction of each row, as whole numbers over one denominator."""
        form = self.question.form
        return Sides.of(form, self.claims.scaling.rows(form.rows).steps)

    @cached_property
    def columns(self) -> dict[int, Vector]:
        """The column of every peer, including those that the proofs leave out as dominated."""
        study, peers = self.claims.study, self.question.peers
        return {
            j: self.cover.column(j)
            for j in study.reference_set.members(peers.where)
            if study.reference_set.admits(peers, j)
        }

    @property
    def row_names(self) -> list[str]:
        names = *self.claims.study.table.variables, "copies"
        return [" + ".join(names[at] for at, _ in row.terms) for row in self.question.form.rows]
