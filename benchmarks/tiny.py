"""Every measure and analysis on tiny tables, whose one large unit holds very many of the others.

Such tables are hard for their size, since the large unit's portfolios lie in a long, thin region.
This prints the slowest runs. The exit status is 1 if any did not finish.
"""

import argparse
import random
import sys
import tempfile
from pathlib import Path

from benchmarks.sweep import STUDIES
from benchmarks.timing import Run, print_row
from benchmarks.versions import ROOT, Version

FLAGS = [
    *(study.flags for study in STUDIES.values() if "--hull" not in study.flags),
    "--slacks --orientation output",
    "--slacks --orientation both",
    "--slacks --measure sbm",
    "--super --orientation output",
    "--measure cost --prices {inputs}",
    "--measure revenue --prices {outputs}",
]


def tiny_study(seed: int, flags: str | None = None) -> tuple[str, str]:
    """A table's text and the flags to score it with, which by default the seeds take in turn.

    In half the tables all small units lie on one facet, so that the LP can rule none out.
    """
    chance = random.Random(seed)
    inputs, outputs = chance.randint(1, 2), chance.randint(1, 2)
    largest, on_facet = chance.choice([25, 100, 1000]), chance.random() < 0.5
    units = []
    for _ in range(chance.randint(3, 7)):
        cells = [chance.randint(2, largest) for _ in range(inputs + outputs)]
        if on_facet:
            total = sum(cells[:inputs])
            first = chance.randint(1, total - 1)
            cells[inputs:] = [first, total - first] if outputs == 2 else [total]
        units.append(cells)
    copies = 10 ** chance.uniform(4, 8) / len(units)
    counts = [chance.uniform(0, 2 * copies) for _ in units]
    waste = chance.choice([0, 0, 1e-6, 1e-3, 0.1])
    large = [
        round(sum(map(float.__mul__, counts, line)) * (1 + waste * chance.random() * (at < inputs)))
        for at, line in enumerate(zip(*units, strict=True))
    ]
    xs, ys = [f"x{n + 1}" for n in range(inputs)], [f"y{n + 1}" for n in range(outputs)]
    lines = [["dmu", *(f"(I){x}" for x in xs), *(f"(O){y}" for y in ys)]]
    lines += ([name, *map(str, cells)] for name, cells in zip("ABCDEFG", units, strict=False))
    lines.append(["BIG", *map(str, large)])
    prices = {
        side: ",".join(f"{name}={chance.randint(1, 999) / 100}" for name in names)
        for side, names in (("inputs", xs), ("outputs", ys))
    }
    text = "".join(",".join(line) + "\n" for line in lines)
    return text, (FLAGS[seed % len(FLAGS)] if flags is None else flags).format(**prices)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=500)
    parser.add_argument("--cap", type=float, default=20, help="seconds for one run")
    options = parser.parse_args()
    version, runs = Version("fdhcg", ROOT, 1, options.cap), dict[int, Run]()
    with tempfile.TemporaryDirectory() as folder:
        table, report = Path(folder, "tiny.csv"), Path(folder, "report")
        version.warm(Path(folder))
        for seed in range(options.tables):
            text, flags = tiny_study(seed)
            table.write_text(text)
            runs[seed] = version.fdhcg("score", table, *flags.split(), "--out", report).run()
    print_row("seed", "flags", "seconds", "peak MB", heading=True)
    for seed, run in sorted(runs.items(), key=lambda pair: -pair[1].seconds)[:10]:
        print_row(seed, tiny_study(seed)[1], run.time, round(run.megabytes))
    unfinished = [seed for seed, run in runs.items() if not run.finished]
    most = max(run.megabytes for run in runs.values())
    print(f"\nThe most memory was {most:,.0f} MB. Unfinished seeds: {unfinished or 'none'}.")
    sys.exit(bool(unfinished))


if __name__ == "__main__":
    main()
