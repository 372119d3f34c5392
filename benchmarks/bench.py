"""What all benchmarks share: their options, their tables, and the versions that they time."""

import argparse
import csv
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.generate import RECIPES
from benchmarks.timing import Command, Run, race
from benchmarks.versions import ROOT, Version, export


@dataclass(frozen=True)
class Bench:
    """The first of `versions` is the checkout."""

    options: argparse.Namespace
    scratch: Path
    versions: list[Version]

    def tables(self, *defaults: str) -> Iterator[Path]:
        for name in self.options.tables or defaults:
            if Path(name).is_dir():
                yield from filter(_has_roles, sorted(Path(name).glob("*.csv")))
            else:
                yield self.table(name)

    def table(self, name: str) -> Path:
        if Path(name).is_file():
            return Path(name)
        if name in RECIPES:
            return RECIPES[name].write(self.scratch / f"{name}.csv")
        for path in sorted(self.options.folder.rglob(f"{name}.csv")):
            return path
        raise SystemExit(f"{name} is not a file, a recipe, or a table in {self.options.folder}.")

    def report(self, version: Version, case: str) -> Path:
        return self.scratch / f"{case}-{self.versions.index(version)}"

    def score(self, version: Version, table: Path, *flags: object) -> Command:
        out = () if "--no-report" in flags else ("--out", self.report(version, table.stem))
        return version.fdhcg("score", table, *flags, *out)

    def race(self, commands: Sequence[Command]) -> list[Run]:
        return race(commands, self.options.budget)


@contextmanager
def open_bench(parser: argparse.ArgumentParser) -> Iterator[Bench]:
    add = parser.add_argument
    add("tables", nargs="*", help=f"files, folders, names in --folder, or {', '.join(RECIPES)}")
    add("--folder", type=Path, default=ROOT.parent / "shared/datasets", help="of tables, by name")
    add("--repeats", type=int, default=5, help="runs of each command, of which the median counts")
    add("--budget", type=float, default=30, help="seconds after which a command is not repeated")
    add("--limit", type=float, help="seconds after which a run of the checkout is stopped")
    add("--against", metavar="COMMIT", help="also time this commit, in turns with the checkout")
    add("--against-repeats", type=int, help="default: as --repeats")
    add("--against-cap", type=float, help="seconds after which a run of that commit is stopped")
    options = parser.parse_intermixed_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch, versions = Path(folder), [Version("fdhcg", ROOT, options.repeats, options.limit)]
        if options.against:
            root = export(options.against, scratch / "earlier")
            repeats = options.against_repeats or options.repeats
            versions.append(Version(options.against, root, repeats, options.against_cap))
        for version in versions:
            version.warm(scratch)
        yield Bench(options, scratch, versions)


def marked_header(table: Path) -> list[str]:
    """The header, with x1, y1 and the like marked as (I) and (O), as the peers need it."""
    with table.open(newline="", errors="replace") as file:
        header = next(csv.reader(file), [])
    marks = {"x": "(I)", "y": "(O)"}
    return [marks[name[0]] + name if re.fullmatch(r"[xy]\d+", name) else name for name in header]


def _has_roles(table: Path) -> bool:
    return any(name.startswith("(I)") for name in marked_header(table))
