"""Times the scorer of arrays, and compares its scores with the exact ones.

Times are CPU time of this process, and include finding the extreme units. The exit status is 1 if a
time misses its target, if a score is off by more than 1e-7 of its size, or if one is unsettled.
"""

import argparse
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr
from dataclasses import dataclass, replace
from io import StringIO
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import fdhcg
from benchmarks.timing import print_row
from benchmarks.versions import ROOT
from fdhcg.compiled.records import Floats
from fdhcg.inference.scorer.radial import RadialScorer, UnsettledError
from fdhcg.model.hull import Hull

TOLERANCE = 1e-7
ORIENTATIONS = "input", "output"
VRS_TARGETS = {"hospitals": 5, "world-table": 5, "dairy": 80}  # in µs a score
FRH_TARGET, REPLICATES = 30, 2_000  # in seconds, for so many subsamples of hospitals
REAL_TABLES = "departments", "thirty-columns", "milk", "schools", "hospitals"


@dataclass(frozen=True)
class Case:
    """Some points and a reference set. Each row has inputs, then bad outputs, then outputs."""

    points: Floats
    reference: Floats
    inputs: int
    bads: int = 0
    fixed: tuple[int, ...] = ()

    def scorer(self, hull: Hull, orientation: str, **options: int) -> RadialScorer:
        roles = {"inputs": self.inputs, "bads": self.bads, "fixed": self.fixed}
        return RadialScorer(self.points, hull, orientation, **roles, **options)

    def exact_scores(self, hull: Hull, orientation: str) -> Floats:
        """Return the proven scores, with NaN for infeasible and infinity for unbounded."""
        names = [f"v{at}" for at in range(self.points.shape[1])]
        capped = self.inputs + self.bads

        def frame(rows: Floats, prefix: str) -> pd.DataFrame:
            cells = [[f"{prefix}{n}", *map(repr, row)] for n, row in enumerate(rows.tolist())]
            return pd.DataFrame(cells, columns=["dmu", *names])

        with warnings.catch_warnings(action="ignore"), redirect_stderr(StringIO()):
            scores = fdhcg.score(
                frame(self.points, "p"),
                reference=frame(self.reference, "r"),
                inputs=names[: self.inputs],
                bad=names[self.inputs : capped],
                outputs=names[capped:],
                fixed=[names[at] for at in self.fixed],
                hull=hull.value,
                orientation=orientation,
                allow_negative=True,
                certificates=False,
                jobs=1,
            ).scores
        return np.where(scores["status"] == "unbounded", np.inf, scores["score"])


def errors(found: Floats, exact: Floats) -> Floats:
    """Return each score's relative error, which is infinite if its status is wrong."""
    with np.errstate(invalid="ignore"):
        shares = np.abs(found - exact) / np.maximum(np.abs(exact), TOLERANCE)
    is_same = (found == exact) | (np.isnan(found) & np.isnan(exact))
    return np.where(is_same, 0, np.where(np.isnan(shares), np.inf, shares))


def small_integers(chance: np.random.Generator, units: int) -> Case:
    """Many ties and zeros, any roles, and points of which half are not reference units."""
    inputs, bads, outputs = chance.integers((1, 0, 1), (4, 2, 4)).tolist()
    rows = chance.integers(0, 5, (units + units // 2, inputs + bads + outputs)).astype(float)
    rows[np.arange(len(rows)), chance.integers(inputs, size=len(rows))] += 1
    spare = [*range(1, inputs), *range(inputs + bads + 1, rows.shape[1])]
    fixed = tuple(at for at in spare if chance.random() < 0.3)
    return Case(rows[:units], rows[units // 2 :], inputs, bads, fixed)


def duplicates(chance: np.random.Generator, units: int) -> Case:
    """A few units in tenths, each repeated at one, two and three times its size."""
    case = small_integers(chance, units)

    def repeated() -> Floats:
        rows = case.points[chance.integers(units // 3 + 1, size=units)]
        return rows * chance.integers(1, 4, (units, 1)) / 10

    return replace(case, points=repeated(), reference=repeated())


def negative_outputs(chance: np.random.Generator, units: int) -> Case:
    """Small tenths, with losses among the outputs."""
    case = small_integers(chance, units)
    losses = 2 * (np.arange(case.points.shape[1]) >= case.inputs + case.bads)
    return replace(
        case, points=(case.points - losses) / 10, reference=(case.reference - losses) / 10
    )


def scaled_columns(chance: np.random.Generator, units: int) -> Case:
    """Small integers, with each column times 1e-12, 1 or 1e12."""
    case = small_integers(chance, units)
    powers = chance.integers(-1, 2, case.points.shape[1])
    up, down = np.where(powers > 0, 1e12, 1), np.where(powers < 0, 1e12, 1)
    return replace(case, points=case.points * up / down, reference=case.reference * up / down)


def near_misses(chance: np.random.Generator, units: int) -> Case:
    """Multiples of a hundred million, each moved by up to 1."""
    case = small_integers(chance, units)
    rows = np.vstack([case.points, case.reference[-(units // 2) :]]) * 1e8
    rows += chance.integers(-1, 2, rows.shape) * (rows > 0)
    return replace(case, points=rows[:units], reference=rows[units // 2 :])


def spread_sizes(chance: np.random.Generator, units: int, orders: float = 9) -> Case:
    """Units whose sizes span so many orders of magnitude."""
    inputs, outputs = chance.integers(1, 4, 2).tolist()
    count = units + units // 2
    sizes = 10 ** chance.uniform(0, orders, (count, 1))
    rows = np.round(sizes * chance.uniform(1, 4, (count, inputs + outputs)), 2)
    return Case(rows[:units], rows[units // 2 :], inputs)


Maker = Callable[[np.random.Generator, int], Case]
MAKERS = small_integers, duplicates, negative_outputs, scaled_columns, near_misses, spread_sizes


def read_case(path: Path) -> Case:
    """Read a table whose inputs come first, marked (I) or named x, to score against itself."""
    frame = pd.read_csv(path, dtype=str).iloc[:, 1:]
    rows = np.array([list(map(float, row)) for row in frame.to_numpy()])
    return Case(rows, rows, sum(title.startswith(("(I)", "x")) for title in frame))


def _find(folder: Path, name: str) -> Case:
    for path in (folder / f"{name}.csv", folder / "large" / f"{name}.csv"):
        if path.exists():
            return read_case(path)
    raise SystemExit(f"{name}.csv is not in {folder}.")


def _seconds(work: Callable[..., object], *arguments: object) -> float:
    started = time.process_time()
    work(*arguments)
    return time.process_time() - started


def time_vrs(folder: Path, repeats: int) -> bool:
    """Score each table against itself, and against smoothed replicates. True on a miss."""
    print_row("VRS", "orientation", "µs a score", "target", "ms to prepare", heading=True)
    missed = False
    for (name, target), orientation in product(VRS_TARGETS.items(), ORIENTATIONS):
        case, chance = _find(folder, name), np.random.default_rng(1)
        scorer = case.scorer(Hull.VRS, orientation)
        preparing = _seconds(case.scorer, Hull.VRS, orientation)
        distances = scorer.score(case.points) ** (-1 if orientation == "input" else 1)
        runs = []
        for _ in range(repeats):
            noise = chance.normal(0, distances.std() * len(distances) ** -0.2, len(distances))
            drawn = 1 + np.abs(chance.choice(distances, len(distances)) - 1 + noise)
            factors = (drawn / distances)[:, None]
            reference = case.points.copy()
            if orientation == "input":
                reference[:, : case.inputs] *= factors
            else:
                reference[:, case.inputs :] /= factors
            runs.append(_seconds(scorer.score, reference))
        for label, seconds in (
            ("itself", [_seconds(scorer.score, case.points) for _ in range(repeats)]),
            ("a replicate", runs),
        ):
            micros = statistics.median(seconds) / len(case.points) * 1e6
            cells = f"{micros:.2f}", target, f"{preparing * 1e3:.1f}"
            print_row(f"{name}, against {label}", orientation, *cells)
            missed |= micros > target
    return missed


def time_frh(folder: Path, subsamples: int) -> bool:
    """Score hospitals against subsamples of n^0.5 and n^0.7 units. True on a miss."""
    heading = f"seconds for {REPLICATES:,}"
    print_row("FRH", "orientation", "µs a score", heading, "target", heading=True)
    case, missed = _find(folder, "hospitals"), False
    for power, orientation in product((0.5, 0.7), ORIENTATIONS):
        scorer, chance = case.scorer(Hull.FRH, orientation), np.random.default_rng(1)
        size = round(len(case.points) ** power)
        samples = [chance.choice(case.points, size, replace=False) for _ in range(subsamples)]
        seconds = statistics.mean(_seconds(scorer.score, sample) for sample in samples)
        cells = f"{seconds / len(case.points) * 1e6:.1f}", f"{seconds * REPLICATES:.1f}", FRH_TARGET
        print_row(f"hospitals, against {size}", orientation, *cells)
        missed |= seconds * REPLICATES > FRH_TARGET
    return missed


def _families(folder: Path, tables: int) -> Iterator[tuple[str, list[Case]]]:
    yield "tests/cases", [read_case(path) for path in sorted(ROOT.glob("tests/cases/*.csv"))]
    for name in REAL_TABLES:
        yield name, [_find(folder, name)]
    for make in MAKERS:
        cases = [make(np.random.default_rng(seed), 24) for seed in range(tables)]
        yield make.__name__.replace("_", " "), cases


def compare(folder: Path, tables: int) -> bool:
    """Compare with the exact scores on every hull, in both orientations. True on a miss."""
    print_row("tables", "scores", "greatest error", "unsettled", heading=True)
    missed = False
    for name, cases in _families(folder, tables):
        count, worst, unsettled = 0, 0.0, 0
        for case, hull, orientation in product(cases, Hull, ORIENTATIONS):
            is_settled = np.ones(len(case.points), bool)
            try:
                found = case.scorer(hull, orientation).score(case.reference)
            except UnsettledError as error:
                found, is_settled[error.points] = error.scores, False
            settled = replace(case, points=case.points[is_settled])
            worst = max(worst, *errors(found[is_settled], settled.exact_scores(hull, orientation)))
            count, unsettled = count + len(found), unsettled + int((~is_settled).sum())
        print_row(name, f"{count:,}", f"{worst:.0e}", unsettled)
        missed |= worst > TOLERANCE or unsettled > 0
    return missed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=ROOT.parent / "shared" / "datasets")
    parser.add_argument("--repeats", type=int, default=9)
    parser.add_argument("--subsamples", type=int, default=100)
    parser.add_argument("--tables", type=int, default=10, help="generated tables of each kind")
    options = parser.parse_args()
    misses = (
        time_vrs(options.folder, options.repeats),
        time_frh(options.folder, options.subsamples),
        compare(options.folder, options.tables),
    )
    sys.exit(any(misses))


if __name__ == "__main__":
    main()
