"""Small random tables, for comparison with enumeration."""

from dataclasses import dataclass

import pandas as pd
from hypothesis import strategies as st


@dataclass
class Sample:
    """A small table of whole numbers; each row is inputs, then outputs."""

    inputs: int
    rows: list

    @property
    def variables(self):
        outputs = len(self.rows[0]) - self.inputs
        return [f"x{n}" for n in range(self.inputs)] + [f"y{n}" for n in range(outputs)]

    def frame(self, prefix="u"):
        cells = [[f"{prefix}{n}", *map(str, row)] for n, row in enumerate(self.rows)]
        return pd.DataFrame(cells, columns=["dmu", *self.variables])


@st.composite
def samples(draw, inputs=(1, 3), outputs=(1, 2), units=(2, 6), magnitudes=(1, 1, 10**9, 10**20)):
    """Zeros and ties come from small numbers, and near misses from large ones a step apart."""
    count, made = draw(st.integers(*inputs)), draw(st.integers(*outputs))
    sizes = [draw(st.sampled_from(magnitudes)) for _ in range(count + made)]

    def cell(size, least):
        base = draw(st.integers(least, 9))
        return base * size + (draw(st.integers(-1, 1)) if size > 1 and base else 0)

    rows = []
    for _ in range(draw(st.integers(*units))):
        needed = draw(st.integers(0, count - 1))
        rows.append(tuple(cell(size, 2 * (at == needed)) for at, size in enumerate(sizes)))
    return Sample(count, rows)


SMALL = {"magnitudes": (1, 1, 10**20)}


def totals(sample, peers):
    total = [0] * len(sample.variables)
    for part in filter(None, peers.split(" + ")):
        copies, name = part.split("*")
        total = [
            a + int(copies) * b for a, b in zip(total, sample.rows[int(name[1:])], strict=True)
        ]
    return total
