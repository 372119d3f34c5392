"""Tells our files from the user's. Only ours are ever deleted."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from fdhcg.certificates import record_format, stored_report
from fdhcg.certificates.record_format import JOURNAL_DRAFT, JOURNAL_FILE
from fdhcg.certificates.values import MALFORMED
from fdhcg.legacy_v1.report import STAGED_FILES

STAGING_MARK = ".fdhcg-partial"  # in a report being built; it lists what we wrote there
EARLIER_MARK = ".fdhcg-earlier"  # in a report being replaced
REPLICATES_FILE = "replicates.bin"  # the finished replicates of a run that estimates
CHECKPOINT_FILES = frozenset(
    {JOURNAL_FILE, JOURNAL_DRAFT, REPLICATES_FILE, record_format.FILE_NAME}
)
LEFT_BY_FILE_MANAGERS = frozenset({".DS_Store", "Thumbs.db", "desktop.ini"})

_SECONDS_TO_COPY = 10  # the files of a copied report are dated this far apart at most, as a rule


def entries(folder: Path) -> set[str]:
    """Return the names in a folder, without our own marks."""
    return set(os.listdir(folder)) - {STAGING_MARK, EARLIER_MARK}


def report_files(folder: Path) -> set[str]:
    """Return the files present that a report's run.json lists. Any other folder has none."""
    path = folder / stored_report.RUN_FILE
    try:
        run = json.loads(path.read_bytes()) if path.is_file() else {}
        if run["tool"] == "fdhcg" and isinstance(run["files"], list):
            return _present(folder, [stored_report.RUN_FILE, *run["files"]])
    except MALFORMED:
        pass
    return set()


def edited_files(folder: Path) -> list[str]:
    """Return the report's tables and page that were saved well after its run.json.

    Since run.json is written last, the user is taken to have edited them.
    """
    names = sorted(name for name in report_files(folder) if name.endswith((".csv", ".html")))
    if not names:
        return []
    finished = (folder / stored_report.RUN_FILE).lstat().st_mtime + _SECONDS_TO_COPY
    plain = (name for name in names if not (folder / name).is_symlink())
    return [name for name in plain if (folder / name).stat().st_mtime > finished]


def staged_files(folder: Path) -> set[str]:
    """Return the files that we wrote in a staging folder. Raise OSError if it has no mark."""
    recorded = (folder / STAGING_MARK).read_text("utf-8", "replace").splitlines()
    return _present(folder, recorded or [*STAGED_FILES.split(), *CHECKPOINT_FILES])


def record(folder: Path, names: Iterable[str]) -> None:
    """List files as ours in the mark of a staging folder.

    Call it before they are written, so that no kill leaves one of ours unlisted.
    """
    with (folder / STAGING_MARK).open("ab") as mark:
        mark.write("".join(f"{name}\n" for name in names).encode())


def _present(folder: Path, names: Iterable[str]) -> set[str]:
    """Return those names that are files in the folder's own listing, which rules out any path."""
    return {name for name in entries(folder).intersection(names) if not (folder / name).is_dir()}
