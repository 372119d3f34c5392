"""How the time of a whole table grows with its units, and what the costliest studies take.

The exit status is 1 if any figure is beyond its allowance.
"""

import argparse
import sys
from collections.abc import Iterator

from benchmarks.bench import Bench, open_bench
from benchmarks.timing import print_row

Figure = tuple[str, float, float]  # what was measured, its value, and the most that is allowed

_SBM = "--measure sbm --orientation both"
CLIFFS = [("dairy", f"{_SBM} --super", 6), ("world-table", _SBM, 4)]


def growth(bench: Bench) -> Iterator[Figure]:
    """Ten times the units on VRS."""
    version, large = bench.versions[0], bench.table("generated-1m")
    tables = bench.table("generated-100k"), large
    tenth, whole = bench.race([bench.score(version, table, "--hull", "vrs") for table in tables])
    verifying = version.fdhcg("verify", bench.report(version, large.stem)).run()
    if not (tenth.finished and whole.finished and verifying.finished):
        raise SystemExit("A run failed.")
    yield (
        f"a million units ({whole.time} s) over 100,000 ({tenth.time} s)",
        whole.seconds / tenth.seconds,
        12,
    )
    yield "GB for a million units", whole.megabytes / 1024, 3
    yield (
        f"verifying them ({verifying.time} s) over scoring them",
        verifying.seconds / whole.seconds,
        1,
    )


def multiples(bench: Bench, name: str, flags: str) -> list[float]:
    """A study's time over that of the plain score, in the checkout and in any earlier commit."""
    table = bench.table(name)
    plain = [bench.score(version, table) for version in bench.versions]
    study, *runs = bench.race([bench.score(bench.versions[0], table, *flags.split()), *plain])
    if not all(run.finished for run in (study, *runs)):
        raise SystemExit("A run failed.")
    return [study.seconds / run.seconds for run in runs]


def cliffs(bench: Bench) -> Iterator[Figure]:
    """The studies that cost the most beside the plain score, on FRH."""
    for name, flags, most in CLIFFS:
        for version, multiple in zip(bench.versions, multiples(bench, name, flags), strict=True):
            yield f"{name} {flags}, over the plain score of {version.label}", multiple, most
    for flags in ("--influence", "--ratio x2"):
        few, many = (multiples(bench, name, flags)[0] for name in ("generated-1k", "generated-10k"))
        yield (
            f"{flags}: {many:.2f} plain scores at 10,000 units, over {few:.2f} at 1,000",
            many / few,
            1.5,
        )


def main() -> None:
    parts, parser = (
        {"growth": growth, "cliffs": cliffs},
        argparse.ArgumentParser(description=__doc__),
    )
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    within = True
    with open_bench(parser) as bench:
        print_row("figure", "measured", "allowed", "remark", heading=True)
        for part in bench.options.parts:
            for what, value, most in parts[part](bench):
                within &= value <= most
                print_row(what, f"{value:.2f}", most, "" if value <= most else "OVER")
    sys.exit(not within)


if __name__ == "__main__":
    main()
