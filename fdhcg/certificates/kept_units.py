"""The units of a set of peers that are left once the replaced ones are taken out.

Each frontier of a sequential base holds the one before it. Its replacements may then continue
those of that earlier set, so that a unit is replaced once, and not again for every later period.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from fdhcg.certificates.record_format import Continued, Replacements
from fdhcg.model.question import Peers
from fdhcg.model.study import Study


class KeptUnits:
    """It remembers each set's units, so a set's replacements must be final before it is asked."""

    def __init__(self, study: Study, replacements: Replacements) -> None:
        self._study, self._replacements = study, replacements
        self._kept: dict[Peers, Sequence[int]] = {}

    def chain(self, peers: Peers) -> Iterator[Peers]:
        """The set itself, and then each earlier one whose replacements hold in it too."""
        yield peers
        while isinstance(self._replacements.get(peers), Continued):
            peers = peers._replace(where=peers.where[:-1])
            yield peers

    def candidates(self, peers: Peers) -> Sequence[int]:
        """The set's units, in rising order, less those that an earlier set has replaced."""
        if not isinstance(self._replacements.get(peers), Continued):
            return self._study.reference_set.members(peers.where)
        earlier = self.kept(peers._replace(where=peers.where[:-1]))
        return sorted({*earlier, *self.newcomers(peers)})

    def newcomers(self, peers: Peers) -> Sequence[int]:
        """The units that the last label of `where` adds to the set."""
        column, _ = last = peers.where[-1]
        return self._study.reference_set.members(
            (*(pair for pair in peers.where if pair[0] != column), last)
        )

    def kept(self, peers: Peers) -> Sequence[int]:
        """The candidates that the set's own replacements leave."""
        if peers not in self._kept:
            unknown = list(takewhile(lambda each: each not in self._kept, self.chain(peers)))
            for each in reversed(unknown):  # a loop, since a chain may be too long to recurse
                replaced = self._replacements.get(each, {})
                self._kept[each] = [j for j in self.candidates(each) if j not in replaced]
        return self._kept[peers]
