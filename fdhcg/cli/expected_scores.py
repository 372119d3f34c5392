"""Compares a run's scores with stored ones, for `fdhcg check`."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from fdhcg.certificates.values import fraction
from fdhcg.model.cells import unguard
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.tables import limits
from fdhcg.tables.cells.decoding import decode, read_bytes
from fdhcg.tables.cells.delimited import read_delimited

ScoreRow = dict[str, str]

TOLERANCE = Decimal("1e-9")  # relative, for stored scores that have no exact form
# A row is known by those of these columns that it has.
_KEYS = "dmu", "units", "from", "to"
_INDICES = "score", "malmquist", "overall"
_VERDICTS = "status", "efficiency_class", "group", "tolerance_verdict", "returns"


def read_expected(path: str, feedback: Feedback) -> list[ScoreRow]:
    """Read a CSV file of stored scores, and return each row as its cells by column name."""
    text = decode(read_bytes(path, limits.FILE_BYTES), path, None, feedback)
    header, *body = [
        [unguard(str(c)) for c in row.cells] for row in read_delimited(text, path, ",").rows
    ] or [[]]
    scored = any(name.removesuffix("_exact") in _INDICES for name in header)
    if not scored or not set(_KEYS[:2]) & set(header):
        raise FdhcgError(
            f"{path}: stored scores need the columns dmu, and score or score_exact. For another "
            "command, write the file with --update."
        )
    if any(len(row) != len(header) for row in body):
        raise FdhcgError(f"{path}: its rows differ in length. Write it again with --update.")
    return [dict(zip(header, row, strict=True)) for row in body]


def is_stable(column: str) -> bool:
    """Tell whether every correct run gives this column the same values, so that it can be stored.

    Portfolios, and the targets that go with them, may differ among ties.
    """
    name = column.removeprefix("super_")
    irrational = name in ("technical_change", "crs_malmquist")
    exact = name.endswith("_exact") and not name.startswith(("bound", "slack_", "target_"))
    return name in (*_KEYS, *_INDICES, *_VERDICTS) or irrational or exact


def _name(row: ScoreRow) -> str:
    return " ".join(row[key] for key in _KEYS if key in row)


def differences(expected: Sequence[ScoreRow], actual: Sequence[ScoreRow]) -> Iterator[str]:
    """Yield a line for each stable cell that differs, and for each row that only one side has."""
    rows = ({column: unguard(text) for column, text in row.items()} for row in actual)
    found = {_name(row): row for row in rows}
    for stored in expected:
        name = _name(stored)
        if (row := found.pop(name, None)) is None:
            yield f"{name}: has a stored score, but was not scored"
            continue
        for column, text in stored.items():
            if is_stable(column) and not _agree(column, text, row.get(column)):
                now = row.get(column) or "blank"
                yield f"{name}: {column} is {now}, expected {text or 'blank'}"
    for name in found:
        yield f"{name}: was scored, but has no stored score"


def _agree(column: str, stored: str, actual: str | None) -> bool:
    if stored == actual or not stored or not actual:
        return stored == actual
    try:
        if column.endswith("_exact"):
            return fraction(stored) == Fraction(actual)
        return abs(Decimal(stored) - Decimal(actual)) <= TOLERANCE * max(
            abs(Decimal(actual)), Decimal(1)
        )
    except (ValueError, ArithmeticError):
        return False
