"""Replacements: the units that presolve leaves out, each with a portfolio that can stand in for it.

They are stored at the start of certificates.bin, for each set of peers. Each frontier of a
sequential base holds the one before it. Its replacements may then continue those of that earlier
set, so that a unit is replaced once, and not again for every later period.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from fdhcg.certificates.record_format import MAGIC, json_line, portfolio_pairs, read_portfolio
from fdhcg.certificates.values import FORMAT_VERSION, MOST_MARKS, index
from fdhcg.model.hull import Hull, hull_named
from fdhcg.model.problem import Portfolio
from fdhcg.model.question import Peers
from fdhcg.model.study import Study

# This maps each set of peers to the units that are left out, and each of those to its replacement.
# Off the FRH, a portfolio is scaled so that its amounts sum to 1.
Replacements = dict[Peers, dict[int, Portfolio]]
_ENTRIES_PER_LINE, _UNITS_PER_ENTRY = 1000, 500  # These keep a line within its limit.
_MARKS_PER_UNIT = 100


class Continued(dict[int, Portfolio]):
    """A set's replacements, where those of its `Peers.earlier` set hold as well."""


class KeptUnits:
    """Finds which units of a set of peers are left once the replaced ones are taken out.

    Results are cached, so a set's replacements must be final before its units are asked for.
    """

    def __init__(self, study: Study, replacements: Replacements) -> None:
        self._study, self._replacements = study, replacements
        self._kept: dict[Peers, Sequence[int]] = {}

    def chain(self, peers: Peers) -> Iterator[Peers]:
        """Yield the set itself, and then each earlier one whose replacements hold in it too."""
        yield peers
        while isinstance(self._replacements.get(peers), Continued):
            peers = peers._replace(where=peers.where[:-1])
            yield peers

    def candidates(self, peers: Peers) -> Sequence[int]:
        """Return the set's units, in rising order, less those that an earlier set has replaced."""
        if not isinstance(self._replacements.get(peers), Continued):
            return self._study.reference_set.members(peers.where)
        earlier = self.kept(peers._replace(where=peers.where[:-1]))
        return sorted({*earlier, *self.newcomers(peers)})

    def newcomers(self, peers: Peers) -> Sequence[int]:
        """Return the units that the last label of `peers.where` adds to the set."""
        column, _ = last = peers.where[-1]
        return self._study.reference_set.members(
            (*(pair for pair in peers.where if pair[0] != column), last)
        )

    def kept(self, peers: Peers) -> Sequence[int]:
        """Return the set's candidates, less those that its own replacements leave out."""
        if peers not in self._kept:
            unknown = list(takewhile(lambda each: each not in self._kept, self.chain(peers)))
            for each in reversed(unknown):  # A chain may be too long for recursion.
                replaced = self._replacements.get(each, {})
                self._kept[each] = [j for j in self.candidates(each) if j not in replaced]
        return self._kept[peers]


def _replacement_lines(replacements: Replacements) -> Iterator[dict[str, Any]]:
    """Yield the JSON objects that store the replacements."""
    for peers, units in sorted(replacements.items()):
        head: dict[str, Any] = {"where": peers.where} | (
            {"continued": True} if isinstance(units, Continued) else {}
        )
        if peers.hull.whole_copies:
            entries = [[j, portfolio_pairs(p)] for j, p in sorted(units.items())]
        else:
            head, entries = head | {"hull": peers.hull}, _grouped(units)
        for start in range(0, max(len(entries), "continued" in head), _ENTRIES_PER_LINE):
            yield {**head, "replacements": entries[start : start + _ENTRIES_PER_LINE]}


def _grouped(replaced: dict[int, Portfolio]) -> list[list[Any]]:
    """List each replacement after the units that it replaces, as is done off the FRH."""
    # Units that have one replacement mostly share its object too, which is quicker to compare.
    by_object: dict[int, list[int]] = {}
    for unit, portfolio in replaced.items():
        by_object.setdefault(id(portfolio), []).append(unit)
    groups: dict[tuple[Any, ...], list[int]] = {}
    for units in by_object.values():
        groups.setdefault(tuple(portfolio_pairs(replaced[units[0]])), []).extend(units)
    entries: list[list[Any]] = []
    for pairs, units in groups.items():
        units.sort()
        starts = range(0, len(units), _UNITS_PER_ENTRY)
        entries += ([units[start : start + _UNITS_PER_ENTRY], pairs] for start in starts)
    return sorted(entries)


def most_marks(units: int) -> int:
    """Return how many commas and opening brackets all replacements together may hold.

    `units` is the number of reference units. The limit bounds the memory that reading takes.
    """
    return MOST_MARKS + _MARKS_PER_UNIT * units


def count_marks_of(peers: Peers, units: dict[int, Portfolio]) -> int:
    """Return an upper bound on the commas and opening brackets that store these replacements."""
    lines = len(units) // _ENTRIES_PER_LINE + 1
    return lines * (7 + 3 * len(peers.where)) + 5 * len(units) + 3 * sum(map(len, units.values()))


def add_replacements(replacements: Replacements, line: dict[str, Any]) -> None:
    """Add one stored line to `replacements`. A malformed line raises one of `MALFORMED`."""
    where = tuple((str(column), str(label)) for column, label in line.get("where", ()))
    if (name := line.get("hull", Hull.FRH)) not in (Hull.FRH, Hull.FDH, Hull.VRS):
        raise ValueError(f"no replacement is made in the hull {name!r:.40}")
    hull = hull_named(name)
    peers, continued = Peers(where, hull), "continued" in line
    units = replacements.setdefault(peers, Continued() if continued else {})
    if continued != isinstance(units, Continued):
        raise ValueError("only some lines of a set's replacements are continued")
    if continued and not (line["continued"] is True and peers.earlier):
        raise ValueError("replacements are continued from no earlier set")
    shared: dict[tuple[tuple[int, int], ...], Portfolio] = {}  # Equal portfolios are stored once.
    for replaced, pairs in line["replacements"]:
        portfolio = read_portfolio(pairs)
        portfolio = shared.setdefault(tuple(portfolio.items()), portfolio)
        for unit in [replaced] if hull.whole_copies else replaced:
            units[index(unit)] = portfolio


def encode_opening(replacements: Replacements) -> list[bytes]:
    """Return the first lines of certificates.bin: one naming its format, and the replacements."""
    lines = {"format": MAGIC, "version": FORMAT_VERSION}, *_replacement_lines(replacements)
    return list(map(json_line, lines))
