"""Measures what fdhcg's own options cost, and prints Markdown tables."""

import argparse
import json
import os
from collections import Counter
from typing import get_args

from benchmarks.bench import Bench, open_bench
from benchmarks.timing import print_row
from benchmarks.versions import ROOT
from fdhcg.analyses.catalogue import build_request
from fdhcg.cli.explain.trace import explain
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions
from fdhcg.model.request import DEFAULT_PRICING_AIDS, PricingAid
from fdhcg.tables.reading import read_table

TECHNOLOGIES = {
    "cutting stock": ("cutting-orders.csv", "cutting-stock.yaml", ()),
    "branch designs": ("branches.csv", "branch-designs.yaml", ()),
    "paths": ("route.csv", "paths.yaml", ("time",)),
}


def methods(bench: Bench) -> None:
    print_row("table", "method", "seconds", "nodes", "units at a limit", heading=True)
    for table in bench.tables(str(ROOT / "data/clinics.csv")):
        for method in ("branch", "branch-cut", "cuts"):
            flags = "--solver", "cbc", "--method", method, "--no-report", "--format", "json"
            [run] = bench.race([bench.score(bench.versions[0], table, *flags)])
            document = json.loads(run.output)
            limited = sum(unit["status"] == "limit" for unit in document["scores"])
            print_row(table.stem, method, f"{run.seconds:.1f}", f"{document['nodes']:,}", limited)


def aids() -> None:
    """Each aid switched against the default: seconds of CPU (masters, pricing MILPs)."""
    print_row("pricing aids", *TECHNOLOGIES, heading=True)
    default = set(DEFAULT_PRICING_AIDS)
    choices = {"default": default, "none": set()}
    for aid in get_args(PricingAid):
        choices[f"{'without' if aid in default else 'with'} {aid}"] = default ^ {aid}
    for label, chosen in choices.items():
        print_row(label, *(_generating(*case, tuple(chosen)) for case in TECHNOLOGIES.values()))


def _generating(table: str, sets: str, fixed: tuple[str, ...], chosen: tuple[str, ...]) -> str:
    settings = {"technology": ROOT / "configs" / sets, "fixed": fixed, "pricing_aids": chosen}
    file = str(ROOT / "data" / table)
    work, started = Counter[str](), sum(os.times()[:4])
    for name in read_table(file, ReadOptions(), Feedback()).names:
        request = build_request("score", settings | {"dmu": name})
        work += explain(file, request, (), False, Feedback()).tree.generator.work
    return f"{sum(os.times()[:4]) - started:.1f} s ({work['masters']}, {work['pricing MILPs']})"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["methods", "aids"])
    with open_bench(parser) as bench:
        if bench.options.part == "methods":
            methods(bench)
        else:
            aids()
