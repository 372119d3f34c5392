"""What the tests of the table readers share."""

import io
import zipfile
from decimal import Decimal

import pytest

from fdhcg import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.model.read_options import ReadOptions, Wanted
from fdhcg.tables.reading import read_table
from tests.support.files import write
from tests.support.paths import ROOT

TABLES = ROOT / "tests" / "samples" / "tables"


class Recorder(Feedback):
    def __init__(self):
        self.warnings = []

    def warn(self, message):
        self.warnings.append(message)


def read(content, wanted=None, feedback=None, **options):
    """`content` is that of a file, or else a path or a DataFrame."""
    source = write("t.csv", content) if isinstance(content, str | bytes) else content
    return read_table(source, ReadOptions(**options), feedback or Recorder(), wanted or Wanted())


def refusal(content, wanted=None, **options):
    with pytest.raises(FdhcgError) as raised:
        read(content, wanted, **options)
    return str(raised.value)


def warnings_of(content, **options):
    feedback = Recorder()
    read(content, feedback=feedback, **options)
    return feedback.warnings


def numbers(*rows):
    return tuple(tuple(map(Decimal, row.split())) for row in rows)


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return data.getvalue()


def edited(file, part, old, new):
    """A workbook of tests/samples/tables, with a change in one of its parts."""
    parts = unzipped((TABLES / file).read_bytes())
    assert old.encode() in parts[part]
    return zipped(parts | {part: parts[part].replace(old.encode(), new.encode())})


def scores(cli, file, *options):
    outcome = cli("score", TABLES / file, *options, "--format", "csv", "--no-report")
    return list(outcome.scores.values())
