"""Measures the default command, with its report, beside its peers. Prints a Markdown table.

Tables are CSV files whose headers mark the roles with (I) and (O), or read x1, y1 and so on. A peer
that reaches the cap is stopped; its time is then estimated from the units that it finished, and
marked with ~. With too few for that, it is marked with >. The exit status is 1 if fdhcg fails, or a
score is not as expected.
"""

import argparse
import csv
import shutil
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks import results
from benchmarks.bench import Bench, marked_header, open_bench
from benchmarks.generate import RECIPES
from benchmarks.timing import Command, Run, print_row, times

PEERS = Path(__file__).with_name("peers")
AGREEMENT = 1e-6
FEWEST_FOR_AN_ESTIMATE = 30  # units
DEFAULT_RECIPES = [name for name, recipe in RECIPES.items() if recipe.units <= 1000]
AT_ONCE = {"AT_ONCE": "1"}  # tells a peer that it will not be cut short, so needs no batches


def find_peers(wanted: list[str], deapack_python: str = sys.executable) -> dict[str, list[object]]:
    peers = {
        "benchmarking": (["Rscript", PEERS / "benchmarking.R"], ["-e", "library(Benchmarking)"]),
        "highs": ([sys.executable, PEERS / "with_highs.py"], ["-c", "import highspy"]),
        "cbc": ([sys.executable, PEERS / "full_milp.py"], ["-c", "import pulp"]),
        "deapack": ([deapack_python, PEERS / "with_deapack.py"], ["-c", "import deapack"]),
    }
    found = {}
    for name in wanted:
        command, probe = peers[name]
        if shutil.which(command[0]) and Command([command[0], *probe]).run().code == 0:
            found[name] = command
        else:
            print(f"{name} is not installed, and is left out.", file=sys.stderr)
    return found


def for_peers(table: Path, scratch: Path) -> Path:
    copy = scratch / "for-peers.csv"
    with copy.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerow(marked_header(table))
        file.write(table.read_text(errors="replace").partition("\n")[2])
    return copy


def compare(bench: Bench, table: Path, orientation: str, peers: dict[str, list[object]]) -> bool:
    hull = [] if bench.options.hull == "frh" else [bench.options.hull]
    place, flags = (
        (table.stem, orientation),
        ["--orientation", orientation, *(f"--hull={h}" for h in hull)],
    )
    runs = bench.race([bench.score(version, table, *flags) for version in bench.versions])
    sound = runs[0].finished
    for version, run in zip(bench.versions, runs, strict=True):
        report, work = bench.report(version, table.stem), [""] * 4
        if run.finished:
            verdict = "" if hull else results.check(report, table, orientation)
            sound &= "WRONG" not in verdict
            work = [results.nodes(report), *results.sizes(report), verdict]
        print_row(*place, version.label, run.time, run.ratio(runs[0]), round(run.megabytes), *work)
    if runs[0].finished:
        rows = results.read_scores(bench.report(bench.versions[0], table.stem) / "scores.csv")
        scores = [float(row["score"] or "nan") for row in rows]
        for name, words in peers.items():
            command = Command([*words, for_peers(table, bench.scratch), orientation, *hull])
            print_row(*place, name, *_measure_peer(bench, command, runs[0], scores))
    return sound


def _measure_peer(bench: Bench, command: Command, ours: Run, scores: list[float]) -> list[object]:
    cap, repeats = bench.options.cap, bench.options.repeats - 1
    run = replace(command, cap=cap).run()
    lines = [line.split() for line in run.output.splitlines(keepends=True) if line[-1] == "\n"]
    lines = [line for line in lines if len(line) == 3 and line[0].isdigit()]
    if len(lines) < len(scores) and not run.capped:
        return ["failed", *[""] * 5, f"exit status {run.code}"]
    seconds, mark = run.seconds, ""
    if run.capped:
        enough = len(lines) >= FEWEST_FOR_AN_ESTIMATE
        # The batch that was cut off is not counted, which can only favour the peer.
        estimate = float(lines[-1][2]) * len(scores) / len(lines) if enough else 0
        seconds, mark = max((estimate, "~"), (cap, ">"))
    elif repeats:
        [again] = bench.race([Command(command.words, AT_ONCE, cap, repeats)])
        seconds = again.seconds if again.finished else seconds
    agreeing = sum(_agree(score, scores[int(row)]) for row, score, _ in lines)
    agreement = f"{agreeing:,} of {len(lines):,} agree" if lines else "none finished"
    ratio = mark + times(seconds / ours.seconds)
    return [f"{mark}{seconds:,.2f}", ratio, round(run.megabytes), "", "", "", agreement]


def _agree(theirs: str, ours: float) -> bool:
    return abs(float(theirs.replace("NA", "nan")) - ours) <= AGREEMENT * ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    names = ["benchmarking", "highs", "cbc", "deapack"]
    parser.add_argument("--peers", nargs="*", choices=names, default=names)
    parser.add_argument("--orientation", nargs="+", choices=["input", "output"], default=["input"])
    parser.add_argument("--hull", default="frh", help="on any other, Benchmarking is the only peer")
    parser.add_argument("--cap", type=float, default=60, help="seconds for a peer on one table")
    parser.add_argument("--deapack-python", default=sys.executable, help="a Python with DEAPack")
    with open_bench(parser) as bench:
        wanted = [p for p in bench.options.peers if bench.options.hull == "frh" or p == names[0]]
        peers = find_peers(wanted, bench.options.deapack_python)
        figures = "seconds", "as long", "peak MB", "nodes", *results.SIZES, "scores"
        print_row("table", "orientation", "tool", *figures, heading=True)
        sound = [
            compare(bench, table, orientation, peers)
            for table in bench.tables(*DEFAULT_RECIPES)
            for orientation in bench.options.orientation
        ]
    sys.exit(not all(sound))


if __name__ == "__main__":
    main()
