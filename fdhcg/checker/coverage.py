"""Checks the presolve's replacements, and finds the units that a proof must still cover."""

from collections.abc import Sequence
from fractions import Fraction

from fdhcg.certificates.replacements import Continued, KeptUnits, Replacements
from fdhcg.checker.plain.checks import Cover
from fdhcg.checker.plain.replay import ProofError
from fdhcg.checker.scaling import Scaling, WholeRows
from fdhcg.checker.usage import excess_error, usage_of
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Peers, Question
from fdhcg.model.study import Study


class Coverage:
    """A study's replacements, each a portfolio that stands in for a unit which proofs leave out."""

    def __init__(self, study: Study, replacements: Replacements, scaling: Scaling) -> None:
        self.study, self.replacements, self.scaling = study, replacements, scaling
        self._kept = KeptUnits(study, replacements)
        self._chain: tuple[Peers | None, list[dict[int, Portfolio]]] = None, []
        self._subset: tuple[object, list[int], list[int]] = (
            None,
            [],
            [],
        )  # Only the latest is cached.
        self._covers: dict[Peers, Cover] = {}
        self._standing_in: tuple[Peers | None, Portfolio, list[int]] = None, {}, []
        self._helped: dict[Peers, dict[int, list[int]]] = {}

    def check_replacement(self, peers: Peers, unit: int) -> None:
        """Raise ProofError unless the unit's replacement can stand in for it among the `peers`."""
        study, base = self.study, self.scaling.base
        if not all(name in study.peer_table.labels for name, _ in peers.where):
            raise ProofError("its group is of no column")
        if not study.reference_set.admits(peers, unit):
            raise ProofError("there is no such unit")
        if study.model.most_copies and peers.hull.whole_copies:
            raise ProofError("with --max-copies, no unit can stand in for another")
        portfolio = self.replacements[peers][unit]
        if self._standing_in[:2] != (peers, portfolio):
            self._standing_in = peers, portfolio, self._check_stand_in(peers, portfolio)
        usage = self._standing_in[2]
        divisor = 1 if peers.hull.whole_copies else usage[-1]
        for at in range(len(study.variables.signs) + (study.model.max_total is not None)):
            if at in study.variables.ratios:
                if any(base[part][at] > base[unit][at] for part in portfolio):
                    name = study.table.variables[at]
                    raise ProofError(f"its replacement holds a unit that is worse in {name!r}")
            elif usage[at] > base[unit][at] * divisor:
                step = [*self.scaling.steps, Fraction(1)][at]
                used, limit = usage[at] * step / divisor, base[unit][at] * step
                raise excess_error(self.study.table, "its replacement", [at], used, limit)

    def _check_stand_in(self, peers: Peers, portfolio: Portfolio) -> list[int]:
        """Check that a replacement is a portfolio of kept peers, and return its usage."""
        usage = usage_of(self.study, self.scaling, portfolio, peers)
        if not peers.hull.whole_copies and not (
            usage[-1] == 1 if peers.hull.single_unit else usage[-1]
        ):
            raise ProofError("its replacement's amounts do not add up to 1")
        if self._chain[0] != peers:
            self._chain = (
                peers,
                [self.replacements.get(each, {}) for each in self._kept.chain(peers)],
            )
        for part in portfolio:
            if any(part in replaced for replaced in self._chain[1]):
                raise ProofError(
                    f"its replacement uses {self.study.peer_table.names[part]!r}, which is itself "
                    "left out as dominated: the claim is circular"
                )
        return usage

    def cover(self, question: Question, rows: WholeRows) -> Cover:
        """The units that a proof must cover: all peers but those that the rest can replace."""
        peers = question.peers
        shared = not peers.without and question.form.rows is self.study.variables.plain_rows
        if shared and peers in self._covers:
            return self._covers[peers]
        kept, revived, passed_over = self._units_to_cover(peers)
        cover = Cover(
            self.scaling.base,
            self.study.peer_table.names,
            self._within_caps(kept, peers),
            self._within_caps(revived, peers),
            passed_over,
            rows.factors,
            rows.inputs,
            rows.outputs_end,
            question.most_copies,
        )
        return self._covers.setdefault(peers, cover) if shared else cover

    def kept(self, peers: Peers) -> Sequence[int]:
        """The units that a proof must cover, if its question leaves no peer out."""
        return self._kept.kept(self.study.reference_set.presolved_set(peers))

    def _units_to_cover(self, peers: Peers) -> tuple[Sequence[int], Sequence[int], int | None]:
        """The kept units, those that are revived, and one of the kept that is to be passed over.

        A unit is revived if its replacement holds one that is left out. Where only one is left out,
        the list of kept units is not copied.
        """
        key, without = self.study.reference_set.presolved_set(peers), peers.without
        kept = self._kept.kept(key)
        if not without:
            return kept, (), None
        if isinstance(self.replacements.get(key), Continued):
            raise ProofError("continued replacements cannot serve a question that leaves units out")
        helped = self._helped_by(key)
        if len(without) == 1:
            (unit,) = without
            return kept, helped.get(unit, ()), unit
        if (latest := self._subset)[0] != (key, without):
            revived = {unit for each in without for unit in helped.get(each, ())}
            others = [unit for unit in kept if unit not in without]
            latest = self._subset = (key, without), others, sorted(revived - without)
        return latest[1], latest[2], None

    def _within_caps(self, units: Sequence[int], peers: Peers) -> Sequence[int]:
        base = self.scaling.base
        for at, cap in peers.caps:
            most = cap // self.scaling.steps[at]
            units = [unit for unit in units if base[unit][at] <= most]
        return units

    def _helped_by(self, key: Peers) -> dict[int, list[int]]:
        """For each unit of a set, the units in whose replacements it is."""
        if key not in self._helped:
            helped: dict[int, list[int]] = {}
            for replaced, portfolio in self.replacements.get(key, {}).items():
                for part in portfolio:
                    helped.setdefault(part, []).append(replaced)
            self._helped[key] = helped
        return self._helped[key]
