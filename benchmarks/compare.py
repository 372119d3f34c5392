"""Measures fdhcg beside its peers, and prints a Markdown table.

Tables are CSV files whose headers mark the roles with (I) and (O). A peer that reaches the cap is
stopped; its time is then estimated from the units that it finished, and marked with ~.
"""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path

from benchmarks.generate import RECIPES
from benchmarks.timing import FDHCG, print_row, run_fdhcg, run_once

PEERS = Path(__file__).with_name("peers")
AGREEMENT = 1e-6
DEFAULT_RECIPES = [name for name, recipe in RECIPES.items() if recipe.units <= 1000]


def find_peers(wanted: list[str], deapack_python: str) -> dict[str, list[object]]:
    peers = {
        "benchmarking": (["Rscript", PEERS / "benchmarking.R"], ["-e", "library(Benchmarking)"]),
        "cbc": ([sys.executable, PEERS / "full_milp.py"], ["-c", "import pulp"]),
        "deapack": ([deapack_python, PEERS / "with_deapack.py"], ["-c", "import deapack"]),
    }
    found = {}
    for name in wanted:
        command, probe = peers[name]
        if shutil.which(command[0]) and run_once([command[0], *probe]).code == 0:
            found[name] = command
        else:
            print(f"{name} is not installed, and is left out.", file=sys.stderr)
    return found


def compare(table: Path, orientation: str, peers: dict[str, list[object]], cap: float) -> None:
    ours = run_fdhcg(
        "score", table, "--orientation", orientation, "--no-report", "--format", "json"
    )
    document = json.loads(ours.output)
    scores, place = [unit["score"] for unit in document["scores"]], (table.stem, orientation)
    cells = f"{ours.seconds:.2f}", "", f"{ours.megabytes:.0f}", f"{document['nodes']:,} nodes"
    print_row(*place, "fdhcg", *cells)
    for name, command in peers.items():
        run = run_once([*command, table, orientation], cap)
        lines = [line.split() for line in run.output.splitlines(keepends=True) if line[-1] == "\n"]
        lines = [line for line in lines if len(line) == 3 and line[0].isdigit()]
        agreeing = sum(_agree(score, scores[int(row)]) for row, score, _ in lines)
        seconds, mark = run.seconds, ""
        if len(lines) < len(scores) and not run.capped:
            print_row(*place, name, "failed", "", "", f"exit status {run.code}")
            continue
        if run.capped:
            # The batch that was cut off is not counted, which can only favour the peer.
            estimate = float(lines[-1][2]) * len(scores) / len(lines) if lines else 0
            seconds, mark = max((estimate, "~"), (cap, ">"))
        slower = seconds / ours.seconds
        ratio = f"{mark}{slower:,.{int(slower < 10)}f}×"
        agreement = f"{agreeing:,} of {len(lines):,} agree" if lines else "none finished"
        print_row(*place, name, f"{mark}{seconds:,.1f}", ratio, f"{run.megabytes:.0f}", agreement)


def _agree(theirs: str, ours: float | None) -> bool:
    return ours is not None and abs(float(theirs.replace("NA", "nan")) - ours) <= AGREEMENT * ours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tables", nargs="*", help=f"files, folders, or some of {', '.join(RECIPES)}"
    )
    parser.add_argument("--peers", nargs="*", choices=["benchmarking", "cbc", "deapack"])
    parser.add_argument("--orientation", choices=["input", "output"], help="default: both")
    parser.add_argument("--cap", type=float, default=20, help="seconds for a peer on one table")
    parser.add_argument("--deapack-python", default=sys.executable, help="a Python with DEAPack")
    arguments = parser.parse_args()
    wanted = ["benchmarking", "cbc", "deapack"] if arguments.peers is None else arguments.peers
    peers = find_peers(wanted, arguments.deapack_python)
    with tempfile.TemporaryDirectory() as scratch:
        tables = []
        for name in arguments.tables or DEFAULT_RECIPES:
            if name in RECIPES:
                tables.append(RECIPES[name].write(Path(scratch, f"{name}.csv")))
            else:
                tables += sorted(Path(name).glob("*.csv")) if Path(name).is_dir() else [Path(name)]
        paper = Path(__file__).parent.parent / "data/paper.csv"
        run_once([*FDHCG, "score", paper, "--solver", "native", "--no-report"])  # compiles
        print_row("table", "orientation", "tool", "seconds", "slower", "MB", "work", heading=True)
        for table in tables:
            for orientation in (
                [arguments.orientation] if arguments.orientation else ["input", "output"]
            ):
                compare(table, orientation, peers, arguments.cap)


if __name__ == "__main__":
    main()
