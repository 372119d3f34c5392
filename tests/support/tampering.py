"""Reads and rewrites certificates from docs/certificates/README.md alone, as a forger would."""

import csv
import hashlib
import json
from contextlib import contextmanager

EMPTY, DUALS, LEAF, BRANCH, CUT, FRAME, SPLIT, SCALE = range(8)


@contextmanager
def edit_certificate(report):
    """Gives the replacements among all units, and the records with their trees."""
    path = report / "certificates.bin"
    with path.open("rb") as file:
        opening, groups, records = file.readline(), {"[]": []}, []
        while line := file.readline():
            fields = json.loads(line)
            if "replacements" in fields:
                where = json.dumps(fields.get("where", []))
                groups.setdefault(where, []).extend(fields["replacements"])
            else:
                records.append(fields | {"tree": file.read(fields.get("tree", 0))})
    yield groups["[]"], records
    lines = ({"where": json.loads(w), "replacements": listed} for w, listed in groups.items())
    parts = [opening, *(json.dumps(line).encode() + b"\n" for line in lines)]
    for record in records:
        parts += json.dumps(record | {"tree": len(record["tree"])}).encode() + b"\n", record["tree"]
    path.write_bytes(b"".join(parts))


def read_steps(tree, rows):
    """Each step is [kind, numbers...], with duals as plain integers."""
    numbers, number, shift = [], 0, 0
    for byte in tree:
        number, shift = number | (byte & 127) << shift, shift + 7
        if byte < 128:
            numbers.append(number)
            number = shift = 0
    stream, steps = iter(numbers), []
    for kind in stream:
        if kind in (DUALS, LEAF):
            mantissas = (next(stream) for _ in range(rows))
            steps.append([kind, *(m and m << next(stream) for m in mantissas)])
        else:
            steps.append([kind, *(next(stream) for _ in range(2 * (kind == BRANCH)))])
    return steps


def write_steps(steps):
    data = bytearray()
    for kind, *values in steps:
        if kind in (DUALS, LEAF):
            values = [part for dual in values for part in ((dual, 0) if dual else (0,))]
        for number in (kind, *values):
            while number > 127:
                data.append(number & 127 | 128)
                number >>= 7
            data.append(number)
    return bytes(data)


@contextmanager
def edit_run(report):
    run = json.loads((report / "run.json").read_bytes())
    yield run
    (report / "run.json").write_text(json.dumps(run))


@contextmanager
def edit_rows(report, name):
    """Gives a CSV file's rows, with its header."""
    with open(report / name, newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file))
    yield rows
    with open(report / name, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
    rehash(report)


def rehash(report):
    with edit_run(report) as run:
        for table in ("data", "reference"):
            if (path := report / f"{table}.csv").exists():
                run[f"{table}_sha256"] = hashlib.sha256(path.read_bytes()).hexdigest()


def replace_text(report, name, old, new):
    """Change a file of the report, and recompute the hashes."""
    text = (report / name).read_bytes().decode()
    assert old in text
    (report / name).write_bytes(text.replace(old, new).encode())
    rehash(report)
