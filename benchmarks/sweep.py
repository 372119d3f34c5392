"""Every measure and analysis on every table, beside an earlier commit. Prints a Markdown table.

P is the time of the table's plain score at the earlier commit, or else in the checkout. A study is
out of line if it takes more than its allowance of P, or clearly longer than it did. The exit status
is then 1.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import Bench, marked_header, open_bench
from benchmarks.timing import Run, print_row, times

NOISE = 1.15  # identical runs differ by this much


class Study(NamedTuple):
    flags: str
    allowance: float  # in P


STUDIES = {
    "plain": Study("", NOISE),
    "output": Study("--orientation output", 3),
    "directional": Study("--orientation both", 3),
    "sbm": Study("--measure sbm", 2),
    "sbm-output": Study("--measure sbm --orientation output", 3),
    "sbm-both": Study("--measure sbm --orientation both", 3),
    "slacks": Study("--slacks", 2),
    "super": Study("--super", 2),
    "compare": Study("--compare", 3),
    "tolerance": Study("--tolerance 1%", 4),
    "influence": Study("--influence", 6),
    "max-copies": Study("--max-copies 1", 3),
    "max-total": Study("--max-total 3", 3),
    "super-sbm": Study("--measure sbm --orientation both --super", 10),
    "super-sbm-vrs": Study("--measure sbm --orientation both --super --hull vrs", 10),
    "scale": Study("--scale", 3),
    "vrs": Study("--hull vrs", NOISE),
    "fdh": Study("--hull fdh", NOISE),
}

# Each further index is allowed so many times the radial one, and not P.
INDICES = {
    "malmquist": "",
    "directional-index": "--measure directional",
    "sbm-index": "--measure sbm --orientation both",
    "sequential-index": "--base sequential",
}

_FARM_INPUTS, _FARM_OUTPUTS = (
    ("capital", "land", "labor", "materials"),
    ("livestock", "crop", "other"),
)


def _farm(pattern: str, names: tuple[str, ...]) -> str:
    return ",".join(pattern.format(name) for name in names)


# The panels have no marks. Each has its roles, its periods, and the prices of each side.
PANELS = {
    "power-panel": (
        "--id firm,year --inputs k,labor,fuel --outputs y",
        "year",
        {"cost": "k=wk,labor=wl,fuel=wf", "revenue": "y=1"},
    ),
    "states-panel": (
        f"--id States,Years --inputs {_farm('q.{}', _FARM_INPUTS)} "
        f"--outputs {_farm('q.{}', _FARM_OUTPUTS)}",
        "Years",
        {
            "cost": _farm("q.{0}=p.{0}", _FARM_INPUTS),
            "revenue": _farm("q.{0}=p.{0}", _FARM_OUTPUTS),
        },
    ),
}


def studies_of(table: Path) -> Iterator[tuple[str, list[str], float]]:
    """Each study's name, its words with the command first, and its allowance."""
    roles, period, prices = PANELS.get(table.stem, ("", None, {}))
    for name, (flags, allowance) in STUDIES.items():
        yield name, f"score {roles} {flags}".split(), allowance
    for measure, listed in prices.items():
        yield measure, f"score {roles} --measure {measure} --prices {listed}".split(), 2
    for name, flags in () if period else _restrictions(table):
        yield name, ["score", *flags], 3
    for name, flags in INDICES.items() if period else ():
        yield name, f"malmquist {roles} --period {period} {flags}".split(), 4 if flags else 3


def _restrictions(table: Path) -> Iterator[tuple[str, list[str]]]:
    """Up to three ranges, each a factor of 4 about the prices that make two columns worth alike."""
    header = marked_header(table)
    with table.open(newline="") as file:  # not pandas, whose memory each child would report
        _, *rows = csv.reader(file)
    totals = {
        name: sum(float(row[at]) for row in rows)
        for at, name in enumerate(header)
        if name.startswith(("(I)", "(O)"))
    }
    sides = [[name for name in totals if name.startswith(mark)] for mark in ("(I)", "(O)")]
    ranges = []
    for first, *others in sides:
        for name in others:
            even = totals[first] / totals[name]
            ranges.append(f"--weights={name}/{first}={even / 2:.2g}..{even * 2:.2g}")
    if ranges:
        yield "weights", ranges[:3]
        yield "ratio", ["--ratio", max(sides, key=len)[-1]]


def sweep(bench: Bench, table: Path) -> bool:
    plain, radial_index, in_line = None, None, True
    for name, (command, *flags), allowance in studies_of(table):
        if plain and bench.options.studies and name not in bench.options.studies:
            continue
        runs = bench.race(
            [
                version.fdhcg(command, table, *flags, "--out", bench.report(version, table.stem))
                for version in bench.versions
            ]
        )
        ours, earlier = runs[0], runs[-1]
        plain = plain or earlier
        radial_index = ours if name == "malmquist" else radial_index
        measure = radial_index if name.endswith("-index") and radial_index else plain
        remark = _remark(ours, earlier, allowance * measure.seconds)
        in_line &= not remark
        before = (
            (earlier.time, round(earlier.megabytes)) if runs[1:] and earlier.code != 2 else ("", "")
        )
        share = times(ours.seconds / measure.seconds)
        print_row(table.stem, name, ours.time, round(ours.megabytes), share, *before, remark)
    return in_line


def _remark(ours: Run, earlier: Run, allowed: float) -> str:
    if not ours.finished:
        return "NOT FINISHED"
    if earlier.finished and ours.seconds > NOISE * earlier.seconds:
        return "SLOWER"
    return "OVER" if ours.seconds > allowed else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", nargs="+", help="default: all. The plain score always runs")
    with open_bench(parser) as bench:
        figures = "seconds", "peak MB", "P", "earlier seconds", "earlier MB"
        print_row("table", "study", *figures, "out of line", heading=True)
        large = sorted(path.stem for path in (bench.options.folder / "large").glob("*.csv"))
        in_line = [sweep(bench, table) for table in bench.tables(*large)]
    sys.exit(not all(in_line))


if __name__ == "__main__":
    main()
