"""Two studies whose cost could outgrow the table, each beside a plainer one that cannot.

Each is run at two sizes ten times apart. The exit status is 1 if one needs more than twice the
time, or half as much memory again, as its plainer study.
"""

import argparse
import random
import sys
from math import exp, sqrt
from pathlib import Path

from benchmarks.bench import open_bench
from benchmarks.generate import Recipe
from benchmarks.timing import print_row, times

MOST_TIME, MOST_MEMORY = 2, 1.5
UNITS_OF_A_PANEL = 20

_SBM = "score --hull fdh --measure sbm --orientation both"
_INDEX = "malmquist --id unit --period period"


def write_panel(path: Path, periods: int) -> Path:
    """Cobb-Douglas units whose frontier moves out a little in each period."""
    chance, lines = random.Random(periods), ["unit,period,(I)a,(I)b,(O)y"]
    for unit in range(UNITS_OF_A_PANEL):
        size = chance.lognormvariate(3, 0.5)
        for period in range(1, periods + 1):
            a, b = (size * chance.lognormvariate(0, 0.3) for _ in "ab")
            y = sqrt(a * b) * exp(-abs(chance.gauss(0, 0.3))) * 1.001**period
            lines.append(f"u{unit},{period},{a:.2f},{b:.2f},{y:.2f}")
    path.write_text("\n".join(lines) + "\n")
    return path


def main() -> None:
    with open_bench(argparse.ArgumentParser(description=__doc__)) as bench:
        table, version, in_line = bench.scratch / "table.csv", bench.versions[0], True
        cases = [(_SBM, "--super", units) for units in (500, 5000)]
        cases += [
            (f"{_INDEX} --hull {hull}", "--base sequential", periods)
            for hull in ("frh", "vrs")
            for periods in (40, 400)
        ]
        figures = "seconds", "without", "ratio", "peak MB", "without"
        print_row("study", "with", "units or periods", *figures, heading=True)
        for study, option, size in cases:
            if study == _SBM:
                Recipe(size, 5, 5).write(table)
            else:
                write_panel(table, size)
            words = *study.split(), table, "--out", bench.scratch / "report"
            ours, plain = bench.race(
                [version.fdhcg(*words, *option.split()), version.fdhcg(*words)]
            )
            memory = round(ours.megabytes), round(plain.megabytes)
            ratio = ours.seconds / plain.seconds
            print_row(study, option, size, ours.time, plain.time, times(ratio), *memory)
            in_line &= ours.finished and ratio <= MOST_TIME and memory[0] <= MOST_MEMORY * memory[1]
    sys.exit(not in_line)


if __name__ == "__main__":
    main()
