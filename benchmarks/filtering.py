"""Keeps 1,000 rows of a large table, against reading all of it.

Each run reads and checks the table, and scores nothing. The exit status is 1 if keeping the few
rows takes more time or more memory.
"""

import argparse
import json
import random
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import Command, print_row, race, times
from benchmarks.versions import ROOT

KEPT = 1_000

_READ = """
import json, sys, time
from fdhcg.model.feedback import Silent
from fdhcg.model.read_options import ReadOptions
from fdhcg.tables.reading import read_table

table = read_table(sys.argv[1], ReadOptions.pick(json.loads(sys.argv[2])), Silent())
print(len(table.names), len(table.left_out.names), time.process_time())
"""

CASES = {
    "all rows": {},
    "by a number": {"where": ["year == 2024"]},
    "by a text": {"where": ["region == 'north'"]},
    "by a number, with a defined column": {
        "define": ["(I)totex=staff*52.5+area/3"],
        "where": ["year == 2024"],
    },
    "by a quotient": {"where": ["loans / staff > 50"]},
    "by a defined column": {"define": ["yield=loans/staff"], "where": ["yield > 50"]},
}


def write_table(path: Path, rows: int) -> None:
    """Write a table in which each of the cases keeps the same rows."""
    chance = random.Random(rows)
    kept = set(chance.sample(range(rows), KEPT))
    with path.open("w") as file:
        file.write("dmu,year,region,(I)staff,(I)area,(O)loans\n")
        for row in range(rows):
            year, region, loans = (2024, "north", 9000) if row in kept else (2023, "south", 900)
            staff, area = chance.randint(50, 99), chance.randint(5000, 9999) / 10
            file.write(f"site {row},{year},{region},{staff},{area},{loans + row % 97}\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_table(path := Path(folder, "sites.csv"), options.rows)
        words, environment = (sys.executable, "-P", "-c", _READ, path), {"PYTHONPATH": str(ROOT)}
        commands = [
            Command((*words, json.dumps(case)), environment, cap=300, repeats=options.repeats)
            for case in CASES.values()
        ]
        runs = race(commands, budget=60)
    print_row("rows kept", "CPU seconds", "ratio", "peak MB", "ratio", heading=True)
    whole, missed = runs[0], False
    for name, run in zip(CASES, runs, strict=True):
        kept = options.rows if run is whole else KEPT
        if run.output.split()[:2] != [str(kept), str(options.rows - kept)]:
            raise SystemExit(f"{name}: the wrong rows were kept.")
        seconds, all_seconds = (float(each.output.split()[2]) for each in (run, whole))
        time, memory = seconds / all_seconds, run.megabytes / whole.megabytes
        print_row(name, f"{seconds:.2f}", times(time), round(run.megabytes), times(memory))
        missed |= max(time, memory) > 1
    sys.exit(missed)


if __name__ == "__main__":
    main()
