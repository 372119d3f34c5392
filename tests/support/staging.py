"""Stages and publishes a stand-in for a report."""

import json
from pathlib import Path

from fdhcg.reports.folder import Staging

OUT = Path("r")


def report(text, names=("data.csv",)):
    run = {"tool": "fdhcg", "files": [*names, "run.json"], "text": text}
    return {**dict.fromkeys(names, text.encode()), "run.json": json.dumps(run).encode()}


def stage(files, **options):
    staging = Staging(OUT, resume=False, **options)
    (staging.path / "journal.jsonl").write_text("work")
    for name, data in files.items():
        staging.write(name, data)
    return staging


def publish(files, **options):
    staging = stage(files, **options)
    try:
        staging.publish(list(files))
    finally:
        staging.release()


def contents(folder=OUT):
    files = filter(Path.is_file, Path(folder).rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
