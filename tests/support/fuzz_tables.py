"""Damages tables of every format. Each must give a table or a clear error, in limited memory.

python -m tests.support.fuzz_tables ROUNDS [SEED]
"""

import io
import random
import re
import sys
import tempfile
import traceback
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from fdhcg import FdhcgError
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.tables.reading import read_table
from tests.support.reading import TABLES, Recorder, unzipped, zipped

MOST_BYTES = 3 * 2**30
PIECES = [
    *(bytes([byte]) for byte in b'\0\xff\x7f\x81",;\t \n\r.-:<>&(){}'),
    *(
        b"\xff\xff\xff\x7f",
        b"1e999",
        b"9" * 70,
        b"-1",
        b"nan",
        b"2020",
        b"7:20",
        b"{IN}",
        b"(OBad)",
    ),
    *(
        text.encode()
        for text in ("²", "٣", "İ", "\u2028", "(İ)", "Total", "year", "0.30000000000000004")
    ),
]
NUMBERS = [b"0", b"-1", b"", b"1048576", b"2147483647", b"99999999999999999999", b"1e400", b"NaN"]
OPTIONS = [
    *[{}] * 6,
    {"drop_incomplete": True},
    {"digits": 3, "decimal": "comma"},
    {"inputs": ("2",), "outputs": ("3",)},
    {"no_header": True, "inputs": ("2-3",), "outputs": ("1",), "drop_incomplete": True},
    {"header_row": 2, "number_rows": True},
    {"id": ("1",), "bad": ("4",), "delimiter": "space"},
]
WANTED = [*[Wanted()] * 6, Wanted(group="2"), Wanted(period="2", figures=(("--prices", "3"),))]


def samples():
    """By format, so that each is damaged as often as the others."""
    found = {}
    for file in sorted(filter(Path.is_file, TABLES.rglob("*"))):
        found.setdefault(file.suffix, []).append(file.read_bytes())
    frame = pd.DataFrame({"dmu": ["Тверь", "Омск"], "x": [0.1, 2], "y": [4, 5]})
    found[".txt"] += [frame.to_csv().encode(page) for page in ("cp1251", "utf-16", "gbk")]
    stata = io.BytesIO()
    frame.to_stata(stata, version=118, time_stamp=pd.Timestamp("2020"))
    found[".dta"].append(stata.getvalue())
    if find_spec("pyarrow"):
        found[".parquet"] = [frame.to_parquet(compression=None), frame.to_parquet()]
    return found


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.9:
        parts = unzipped(data)
        name = rng.choice(
            [n for n in parts if re.search("sheet1.xml|content.xml|book.xml|Strings", n)]
        )
        if rng.random() < 0.7 and (
            found := list(re.finditer(rb'(?<=[">A-Z])\d+(?=["<])', parts[name]))
        ):
            start, end = rng.choice(found).span()
            return zipped(
                parts | {name: parts[name][:start] + rng.choice(NUMBERS) + parts[name][end:]}
            )
        return zipped(parts | {name: damaged(parts[name], rng)})
    data, keep_size = bytearray(data), b"\0" in data
    for _ in range(rng.randint(1, 4)):
        at, piece = (
            rng.randrange(len(data) + 1),
            rng.choice([*PIECES, b"", *[rng.randbytes(1)] * 9]),
        )
        data[at : at + (len(piece) if keep_size else rng.randint(0, 3))] = piece
    return bytes(data[: rng.randrange(len(data) + 1)] if rng.random() < 0.05 else data)


def fuzz(rounds, seed, path):
    """Return how many were read, refused and failed. Text is cheap, so it gets more rounds."""
    counts = {"read": 0, "refused": 0, "failed": 0}
    for suffix, originals in samples().items():
        for number in range(rounds * (20 if suffix in (".csv", ".txt") else 1)):
            rng = random.Random(case := f"{seed} {suffix} {number}")
            path.write_bytes(damaged(rng.choice(originals), rng))
            try:
                table = read_table(
                    path, ReadOptions(**rng.choice(OPTIONS)), Recorder(), rng.choice(WANTED)
                )
                assert len(set(table.names)) == len(table.rows) > 0 and all(table.names)
                assert len(set(table.variables)) == len(table.rows[0])
                assert all(min(row) >= 0 and any(row[: len(table.inputs)]) for row in table.rows)
                counts["read"] += 1
            except FdhcgError:
                counts["refused"] += 1
            except Exception:
                print(case, traceback.format_exc(), file=sys.stderr)
                counts["failed"] += 1
    return counts


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    with tempfile.TemporaryDirectory() as folder:
        outcome = fuzz(int(sys.argv[1]), "".join(sys.argv[2:]), Path(folder, "table"))
    print(outcome)
    sys.exit(bool(outcome["failed"] or not outcome["read"] or not outcome["refused"]))
