"""How long the estimates take with their report, and the bootstrap beside that of R's npsf.

The exit status is 1 if any figure misses its target. Without npsf, its rows are left out.
"""

import argparse
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.bench import Bench, open_bench
from benchmarks.timing import Command, Run, print_row

Row = tuple[str, str, str, bool]  # the study, what was measured, the target, and whether it is met

REPLICATES = 2000
_VRS = "--hull", "vrs", "--bootstrap"


def timed(bench: Bench, name: str, *flags: str) -> Run:
    (run,) = bench.race([bench.score(bench.versions[0], bench.table(name), *flags)])
    if not run.finished:
        raise SystemExit("A run failed.")
    return run


def beside_npsf(bench: Bench) -> Iterator[Row]:
    """npsf has one core, and its time is scaled up from that of fewer replicates."""
    script, fewer = Path(__file__).with_name("peers") / "npsf.R", bench.options.peer_replicates
    for name, least in (("milk", 10), ("hospitals", 200)):
        ours = timed(bench, name, *_VRS)
        peer = (
            shutil.which("Rscript") and Command(["Rscript", script, bench.table(name), fewer]).run()
        )
        if not (peer and peer.finished):
            print(f"npsf did not run. On {name}, fdhcg took {ours.time} s.", file=sys.stderr)
            continue
        theirs = float(peer.output.split()[-1]) * REPLICATES / fewer
        measured = f"{ours.time} s, and npsf ~{theirs:,.0f} s: {theirs / ours.seconds:,.0f}×"
        yield f"{name}, VRS bootstrap", measured, f"{least}×", theirs >= least * ours.seconds


def hospitals(bench: Bench) -> Iterator[Row]:
    regress = "--define", "size=log(capital)", "--regress", "size"
    for study, flags, most in (
        ("VRS regression", ("--hull", "vrs", *regress), 10),
        ("FRH regression", regress, 10),
        ("FRH bootstrap", ("--bootstrap",), 30),
    ):
        run = timed(bench, "hospitals", *flags)
        yield f"hospitals, {study}", f"{run.time} s", f"{most} s", run.seconds < most


def dairy(bench: Bench) -> Iterator[Row]:
    run = timed(bench, "dairy", *_VRS)
    measured = f"{run.time} s, {run.megabytes:,.0f} MB in the largest process"
    yield (
        "dairy, VRS bootstrap",
        measured,
        "300 s, 1 GB",
        run.seconds < 300 and run.megabytes < 1024,
    )


def main() -> None:
    parts = {"npsf": beside_npsf, "hospitals": hospitals, "dairy": dairy}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--peer-replicates", type=int, default=100)
    all_met = True
    with open_bench(parser) as bench:
        print_row("study", "measured", "target", "remark", heading=True)
        for part in bench.options.parts:
            for *cells, is_met in parts[part](bench):
                all_met &= is_met
                print_row(*cells, "" if is_met else "MISSED")
    sys.exit(not all_met)


if __name__ == "__main__":
    main()
