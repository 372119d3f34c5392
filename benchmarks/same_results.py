"""Varied studies beside an earlier commit, for a change that must alter no result and cost no time.

Each study's CSV files are compared byte for byte. The exit status is 1 if any differs, or if a
study is clearly slower than it was.
"""

import argparse
import shlex
import sys
from pathlib import Path

from benchmarks.bench import open_bench
from benchmarks.sweep import NOISE, PANELS
from benchmarks.timing import print_row
from benchmarks.versions import ROOT

_POWER, _FARMS = PANELS["power-panel"][0], PANELS["states-panel"][0]

# The command, the table, and the options. A table is in data/, or in the folder of --folder.
STUDIES = [
    "score milk",
    "score hospitals --orientation output",
    "score economies",
    "score dairy",
    "score dairy --hull vrs",
    "score hospitals --hull crs --slacks",
    "score hospitals --hull fdh --super --compare",
    "score pigs --hull nirs --scale",
    "score pigs --hull ndrs --orientation both --influence",
    "score states --slacks --super",
    "score states --measure sbm --orientation both",
    "score milk --measure sbm --orientation both --super",
    "score states --measure sbm --orientation both --super --hull vrs",
    "score states --measure sbm --orientation both --super --hull fdh",
    "score hospitals --influence",
    "score rice --tolerance 1%",
    "score hospitals --max-copies 1",
    "score hospitals --max-total 3 --slacks",
    "score hospitals --node-limit 20",
    "score milk --solver cbc",
    "score forestry --method branch-cut",
    "score milk --hull vrs --solver cbc",
    "score branches --weights staff/floor_m2=10..50 --super",
    "score branches --direction staff=1,loans=2 --fixed floor_m2",
    f"score branches --reference {shlex.quote(str(ROOT / 'data/branches-last-year.csv'))} --super",
    "score plants --ratio co2 --group year --meta --slacks",
    f"score power-panel {_POWER} --measure cost --prices k=wk,labor=wl,fuel=wf --slacks",
    f"score power-panel {_POWER} --measure revenue --prices y=1 --hull vrs",
    f"score route --technology {shlex.quote(str(ROOT / 'configs/paths.yaml'))} --fixed time",
    f"malmquist power-panel {_POWER} --period year --base sequential",
    f"malmquist states-panel {_FARMS} --period Years --hull crs --scale",
    "malmquist plants --id plant --period year --measure sbm --orientation both --base global",
    "malmquist plants --id plant --period year --measure directional --orientation output",
    "merge forestry --all-pairs",
    "frontier branches --dmu Cedar",
]


def _csv_files(report: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in report.glob("*.csv")}


def main() -> None:
    parser, all_alike = argparse.ArgumentParser(description=__doc__), True
    with open_bench(parser) as bench:
        if not bench.options.against:
            parser.error("name the earlier commit with --against")
        print_row("study", "CSV files", "seconds", "earlier", "ratio", "remark", heading=True)
        for number, study in enumerate(STUDIES):
            command, name, *flags = shlex.split(study)
            if bench.options.tables and name not in bench.options.tables:
                continue
            bundled = ROOT / "data" / f"{name}.csv"
            words = command, bundled if bundled.exists() else bench.table(name), *flags
            reports = [bench.report(version, str(number)) for version in bench.versions]
            pairs = zip(bench.versions, reports, strict=True)
            ours, earlier = bench.race([each.fdhcg(*words, "--out", out) for each, out in pairs])
            files, earlier_files = map(_csv_files, reports)
            remark = "SLOWER" if ours.seconds > NOISE * earlier.seconds else ""
            changed = [
                n for n in sorted(files | earlier_files) if files.get(n) != earlier_files.get(n)
            ]
            remark = f"DIFFERENT {' '.join(changed)}" if changed or not files else remark
            all_alike &= not remark
            ratio = f"{ours.seconds / earlier.seconds:.2f}"
            print_row(study[:70], len(files), ours.time, earlier.time, ratio, remark)
    sys.exit(not all_alike)


if __name__ == "__main__":
    main()
