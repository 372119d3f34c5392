"""Measures what fdhcg's own options cost, and prints Markdown tables."""

import argparse
import json
import os
import re
import tempfile
from collections import Counter
from pathlib import Path
from typing import get_args

from benchmarks.timing import FDHCG, print_row, run_fdhcg, run_once
from fdhcg.model.options import DEFAULT_PRICING_AIDS, PricingAid

ROOT = Path(__file__).parent.parent
TECHNOLOGIES = {
    "cutting stock": ("cutting-orders.csv", "cutting-stock.yaml"),
    "branch designs": ("branches.csv", "branch-designs.yaml"),
    "paths": ("route.csv", "paths.yaml", "--fixed", "time"),
}


def reports(tables: list[Path], scratch: Path) -> None:
    print_row("table", "run", "seconds", "MB", "report MB", heading=True)
    for table in tables:
        for flags in (
            ["--no-report"],
            ["--no-report", "--jobs", "1"],
            ["--no-certificates"],
            ["--slacks", "--super", "--compare"],
            [],
        ):
            run = run_fdhcg("score", table, "--out", scratch / table.stem, *flags)
            size = sum(path.stat().st_size for path in scratch.glob(f"{table.stem}/*")) / 1e6
            cells = f"{run.seconds:.2f}", f"{run.megabytes:.0f}", f"{size:.2f}" if size else ""
            print_row(table.stem, " ".join(["score", *flags]), *cells)
        run = run_fdhcg("verify", scratch / table.stem)
        print_row(table.stem, "verify", f"{run.seconds:.2f}", f"{run.megabytes:.0f}", "")


def methods(tables: list[Path], _scratch: Path) -> None:
    print_row("table", "method", "seconds", "nodes", "units at a limit", heading=True)
    for table in tables:
        for method in ("branch", "branch-cut", "cuts"):
            flags = "--solver", "cbc", "--method", method, "--no-report", "--format", "json"
            run = run_fdhcg("score", table, *flags)
            document = json.loads(run.output)
            limited = sum(unit["status"] == "limit" for unit in document["scores"])
            print_row(table.stem, method, f"{run.seconds:.1f}", f"{document['nodes']:,}", limited)


def aids(_tables: list[Path], _scratch: Path) -> None:
    """Each aid is switched against the default; the work is that of the first unit."""
    print_row("pricing aids", *TECHNOLOGIES, heading=True)
    default = set(DEFAULT_PRICING_AIDS)
    choices = {"default": default, "none": {"none"}}
    choices |= {
        f"{'without' if a in default else 'with'} {a}": default ^ {a} for a in get_args(PricingAid)
    }
    for label, chosen in choices.items():
        cells = []
        for table, sets, *flags in TECHNOLOGIES.values():
            data = ROOT / "data" / table
            flags += (
                "--technology",
                str(ROOT / "configs" / sets),
                "--pricing-aids",
                ",".join(chosen) or "none",
            )
            seconds = run_fdhcg("score", data, *flags, "--no-report").seconds
            first = data.read_text().splitlines()[1].split(",")[0]
            told = " ".join(
                run_once([*FDHCG, "explain", data, "--dmu", first, *flags]).output.split()
            )
            work = Counter({k: int(n) for k, n in re.findall(r"(masters|MILPs): (\d+)", told)})
            cells.append(f"{seconds:.1f} s ({work['masters']}, {work['MILPs']})")
        print_row(label, *cells)


def compiling(_tables: list[Path], scratch: Path) -> None:
    os.environ["NUMBA_CACHE_DIR"] = str(scratch)
    command = [*FDHCG, "score", ROOT / "data/paper.csv", "--solver", "native", "--no-report"]
    print(f"First run {run_once(command).seconds:.1f} s, second {run_once(command).seconds:.1f} s.")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (reports, methods, aids, compiling)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("tables", nargs="*", type=Path, default=[ROOT / "data/clinics.csv"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts[arguments.part](arguments.tables, Path(folder))
