"""Measures everything but the default command. Prints a Markdown table for each suite.

A suite has its own tables, which it looks for in --folder, unless others are given.
"""

import argparse
from dataclasses import replace

from benchmarks import results
from benchmarks.bench import Bench, open_bench
from benchmarks.compare import AT_ONCE, find_peers, for_peers
from benchmarks.timing import Command, Run, median, print_row
from benchmarks.versions import Version, build_wheel, install

FIGURES = "seconds", "as long", "peak MB"


def verify(bench: Bench) -> None:
    """`verify`, each version on its own report, beside the `score` that wrote it."""
    print_row("table", "verify of", *FIGURES, "score s", "verify / score", heading=True)
    for table in bench.tables("milk", "economies", "dairy", "world-table", "synthetic-10k"):
        versions = bench.versions
        scores = bench.race([replace(bench.score(each, table), cap=None) for each in versions])
        runs = bench.race(
            [each.fdhcg("verify", bench.report(each, table.stem)) for each in versions]
        )
        for version, run, score in zip(versions, runs, scores, strict=True):
            print_row(
                table.stem, version.label, *_figures(run, runs[0]), score.time, run.ratio(score)
            )


def analyses(bench: Bench) -> None:
    """`score --slacks --super --compare`."""
    _beside_earlier(bench, "synthetic-10k", "--slacks", "--super", "--compare")


def scale(bench: Bench) -> None:
    """100,000 units, without a report."""
    _beside_earlier(bench, "generated-100k", "--no-report")


def cores(bench: Bench) -> None:
    """Two cores against one."""
    print_row("table", "jobs", *FIGURES, heading=True)
    for table in bench.tables("dairy", "world-table"):
        runs = bench.race([bench.score(bench.versions[0], table, "--jobs", n) for n in (2, 1)])
        for jobs, run in zip((2, 1), runs, strict=True):
            print_row(table.stem, jobs, *_figures(run, runs[0]))


def start(bench: Bench) -> None:
    """The first and second runs of a freshly installed wheel, beside Rscript with Benchmarking."""
    wheel, peers = build_wheel(bench.scratch / "wheel"), find_peers(["benchmarking"])
    print_row("table", "run", *FIGURES, heading=True)
    for table in bench.tables("milk"):
        runs: dict[str, list[Run]] = {}
        for turn in range(bench.options.repeats):
            home = bench.scratch / f"installed-{table.stem}-{turn}"
            ours = Version("wheel", install(wheel, home)).fdhcg(
                "score", table, "--out", home / "out"
            )
            caches = dict.fromkeys(("XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(home / "cache"))
            commands = {
                name: Command([*words, for_peers(table, bench.scratch), "input"], AT_ONCE)
                for name, words in peers.items()
            }
            commands["first"] = commands["warm"] = Command(ours.words, ours.environment | caches)
            for name, run in zip(commands, bench.race(list(commands.values())), strict=True):
                runs.setdefault(name, []).append(run)
        medians = [median(done) for done in runs.values()]
        for name, run in zip(runs, medians, strict=True):
            print_row(table.stem, name, *_figures(run, medians[0]))


def studies(bench: Bench) -> None:
    """Malmquist indices, costs and mergers, each beside plain `score` on the same columns."""
    inputs, outputs = ("capital", "land", "labor", "materials"), ("livestock", "crop", "other")
    states = ["--id", "States,Years"]
    for flag, names in (("--inputs", inputs), ("--outputs", outputs)):
        states += [flag, ",".join(f"q.{name}" for name in names)]
    costs = ["--measure", "cost", "--prices", ",".join(f"q.{name}=p.{name}" for name in inputs)]
    power = ["--inputs", "k,labor,fuel", "--outputs", "y"]
    cases = {
        "power-panel": (
            ["--id", "firm,year", *power],
            ["malmquist", "--id", "firm", "--period", "year", *power],
        ),
        "states-panel": (states, ["score", *states, *costs]),
        "milk": ([], ["merge", "--all-pairs"]),
    }
    ours = bench.versions[0]
    print_row("table", "command", *FIGURES, *results.SIZES, heading=True)
    for table in bench.tables(*cases):
        if table.stem not in cases:
            raise SystemExit(f"There are studies only of {', '.join(cases)}.")
        plain, (command, *flags) = cases[table.stem]
        reports = bench.report(ours, table.stem), bench.report(ours, f"{table.stem}-study")
        study = ours.fdhcg(command, table, *flags, "--out", reports[1])
        runs = bench.race([bench.score(ours, table, *plain), study])
        labels = "score", "cost" if command == "score" else command
        for label, run, report in zip(labels, runs, reports, strict=True):
            print_row(table.stem, label, *_figures(run, runs[0]), *results.sizes(report))


def _beside_earlier(bench: Bench, default: str, *flags: str) -> None:
    print_row("table", " ".join(flags), *FIGURES, *results.SIZES, heading=True)
    for table in bench.tables(default):
        runs = bench.race([bench.score(version, table, *flags) for version in bench.versions])
        for version, run in zip(bench.versions, runs, strict=True):
            written = run.finished and "--no-report" not in flags
            sizes = results.sizes(bench.report(version, table.stem)) if written else ("", "")
            print_row(table.stem, version.label, *_figures(run, runs[0]), *sizes)


def _figures(run: Run, first: Run) -> tuple[object, ...]:
    return run.time, run.ratio(first), round(run.megabytes)


def main() -> None:
    suites = {each.__name__: each for each in (verify, analyses, scale, cores, start, studies)}
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name:10}{suite.__doc__}" for name, suite in suites.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("suite", choices=suites)
    with open_bench(parser) as bench:
        suites[bench.options.suite](bench)


if __name__ == "__main__":
    main()
