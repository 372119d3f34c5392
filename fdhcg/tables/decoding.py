"""Bytes to text."""

import codecs
import sys
from pathlib import Path

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback

STANDARD_INPUT = "-"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed with gzip",
    b"PAR1": "a Parquet file",
}


def label_of(source: str | Path) -> str:
    return "standard input" if str(source) == STANDARD_INPUT else str(source)


def read_bytes(source: str | Path, most: int) -> bytes:
    try:
        if str(source) != STANDARD_INPUT:
            with open(source, "rb") as file:
                data = file.read(most + 1)
        else:
            data = sys.stdin.buffer.read(most + 1) if sys.stdin else b""
    except OSError as error:
        raise FdhcgError(f"{label_of(source)}: cannot be read: {error.strerror}.") from None
    if len(data) > most:
        raise FdhcgError(f"{label_of(source)}: larger than {most // 2**20} MiB, the limit.")
    return data


def decode(data: bytes, label: str, encoding: str | None, feedback: Feedback) -> str:
    for signature, description in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise FdhcgError(f"{label}: this is {description}. Save it as CSV or .xlsx.")
    declared = encoding or _marked_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
    except LookupError:
        raise FdhcgError(f"--encoding {encoding}: no such text encoding. Try cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if declared:
            raise FdhcgError(
                f"{label}, line {line}: not valid {declared}. Name the right one with --encoding."
            ) from None
        # Digits are the same in every code page, so only names depend on this guess.
        text, guess = data.decode("utf-8", "replace"), "UTF-8 with damaged characters"
        if sum(not character.isascii() for character in text) <= 3 * text.count("\ufffd"):
            text, guess = data.decode("cp1252", "replace"), "Windows-1252"
        feedback.warn(
            f"{label}, line {line}: not valid UTF-8, so it is read as {guess}. If names look "
            "wrong, give the code page: --encoding cp1250, cp1251, cp932, gbk or another."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise FdhcgError(
            f"{label}, line {line}: a zero byte, so this is not text. Save it as CSV or .xlsx."
        )
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit and delimiter.
    sample = data[:4096].rstrip(b"\x00")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) > max(len(sample) // 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
