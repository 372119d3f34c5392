"""Compares a run's scores with stored ones."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from fdhcg.model.cells import unguard
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.proof.certificates import fraction
from fdhcg.tables import limits
from fdhcg.tables.decoding import decode, read_bytes
from fdhcg.tables.delimited import read_delimited

Row = dict[str, str]

TOLERANCE = Decimal("1e-9")  # relative, for stored scores that have no exact form
_STABLE = {"dmu", "score", "score_exact", "status", "efficiency_class"}
_STABLE |= {"fdh_exact", "vrs_exact", "crs_exact"}


def read_expected(path: str, feedback: Feedback) -> list[Row]:
    text = decode(read_bytes(path, limits.FILE_BYTES), path, None, feedback)
    header, *body = [
        [unguard(str(c)) for c in row.cells] for row in read_delimited(text, path, ",").rows
    ] or [[]]
    if "dmu" not in header or not {"score", "score_exact"} & set(header):
        raise FdhcgError(f"{path}: stored scores need the columns dmu, and score or score_exact.")
    if any(len(row) != len(header) for row in body):
        raise FdhcgError(f"{path}: its rows differ in length. Write it again with --update.")
    return [dict(zip(header, row, strict=True)) for row in body]


def is_stable(column: str) -> bool:
    """Portfolios, and the targets that go with them, may differ among ties, and are not stored."""
    return column.removeprefix("super_") in _STABLE


def differences(expected: Sequence[Row], actual: Sequence[Row]) -> Iterator[str]:
    found = {row["dmu"]: row for row in actual}
    for stored in expected:
        name = stored["dmu"]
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
