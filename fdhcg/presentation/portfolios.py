"""The portfolios of the scores as people see them: designed peers, and the page's part."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain

from fdhcg.analyses.measures.measure import Score
from fdhcg.analyses.portfolio_sheets import named_designs
from fdhcg.model.answer import Design
from fdhcg.model.drawing import Bars, Chart, DesignedPeer, Pairing, Series
from fdhcg.model.figures import significant
from fdhcg.model.findings import text, whole
from fdhcg.model.mix import Holdings
from fdhcg.model.presentation import View
from fdhcg.model.study import Study
from fdhcg.model.wording import to_float
from fdhcg.presentation.plotting import MOST_BARS


def design_view(names: Sequence[str], found: Sequence[Score]) -> View:
    """Return the table of the designed peers. `names` has the name of each score's unit."""
    designs = named_designs(found)
    shown = [
        text("unit", (names[case] for case, _, _ in designs)),
        text("designed peer", (peer for _, peer, _ in designs)),
        whole("copies", (design.copies for _, _, design in designs)),
        text("design", (_briefly(design) for _, _, design in designs)),
    ]
    cases = [case for case, _, _ in designs]
    return View("Designed peers", shown, topic="the designed peers", cases=cases)


def _briefly(design: Design) -> str:
    return ", ".join(f"{name} {significant(x, 6)}" for name, x in design.values.items() if x)


def most_used(
    study: Study, units: Sequence[int], held: Sequence[Collection[int] | None]
) -> list[Chart]:
    """Return a chart of the peers that other units use most often, or none if none is used.

    `held` has the peers in each unit's portfolio.
    """
    uses = Counter(chain.from_iterable(filter(None, held)))
    if not study.reference:
        uses -= Counter(
            unit for unit, peers in zip(units, held, strict=True) if unit in (peers or ())
        )
    ranked = sorted(uses.items(), key=lambda pair: (-pair[1], pair[0]))[:MOST_BARS]
    names, counts = [study.peer_table.names[peer] for peer, _ in ranked], [n for _, n in ranked]
    note = "The units that most often serve as a benchmark for others."
    axis = "units that have it in their portfolio"
    chart = Bars("The most used peers", note, axis, names, [Series("units", counts)])
    return [chart] if ranked else []


def beside_portfolios(units: Sequence[int], portfolios: Sequence[Holdings | None]) -> Pairing:
    """Return the part of the page that sets each unit beside its portfolio."""
    title = "A unit beside its portfolio"
    return Pairing(title, ("unit", "portfolio"), list(zip(units)), portfolios)


def designed_peers(study: Study, found: Sequence[Score]) -> dict[int, list[DesignedPeer]]:
    """Return, by case, the name, the copies and the amounts of each designed peer."""
    peers: dict[int, list[DesignedPeer]] = {}
    for case, name, design in named_designs(found) if study.technology else ():
        amounts = [to_float(design.values[each]) for each in study.table.variables]
        peers.setdefault(case, []).append((name, design.copies, amounts))
    return peers
