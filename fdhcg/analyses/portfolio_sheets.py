"""The portfolios of the scores, spread out: peers.csv and designs.csv."""

from collections.abc import Sequence
from itertools import chain, repeat

from fdhcg.analyses.measures.measure import Score
from fdhcg.model.answer import Design
from fdhcg.model.findings import Column, Sheet, rational, text, whole
from fdhcg.model.hull import Hull
from fdhcg.model.packed import PeerList


def peer_sheet(owners: Column, peers: Column, hull: Hull) -> Sheet:
    """A row for each unit of each portfolio in `peers`, beside the name in `owners`."""
    counts, names, copies = PeerList.of(peers.cells)
    owned = chain.from_iterable(map(repeat, owners.cells, counts))
    return Sheet(
        "peers",
        [
            Column(owners.name, "text", list(owned)),
            Column("peer", "text", names),
            *(rational("copies", copies) if hull.is_convex else [whole("copies", copies)]),
        ],
    )


def named_designs(found: Sequence[Score]) -> list[tuple[int, str, Design]]:
    """Each designed peer, as the row of `found` that it serves, its name, and the design."""
    return [
        (case, peer, design)
        for case, score in enumerate(found)
        for (peer, _), design in zip(
            score._replace(portfolio={}).listed(()), score.designs, strict=True
        )
    ]


def design_sheet(names: Sequence[str], found: Sequence[Score]) -> Sheet:
    """A row for each variable of each designed peer. `names` are those of the scored units."""
    cells = [(*each, name) for each in named_designs(found) for name in each[2].values]
    sheet = [
        text("dmu", (names[case] for case, *_ in cells)),
        text("peer", (peer for _, peer, *_ in cells)),
        whole("copies", (design.copies for _, _, design, _ in cells)),
        text("variable", (name for *_, name in cells)),
        *rational("value", (design.values[name] for _, _, design, name in cells)),
    ]
    return Sheet("designs", sheet, in_json=True)
