"""Reads a file's bytes, and decodes them to text."""

import codecs
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback

STANDARD_INPUT = "-"
# Readers let these errors through. Any other error of a library means that the file is damaged.
NO_SIGN_OF_DAMAGE = FdhcgError, ImportError, TimeoutError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed with gzip",
    b"$FL2@(#)": "an SPSS file",
    b"$FL3@(#)": "an SPSS file",
    b"ARROW1\0": "a Feather file",
    b"\0" * 12 + b"\xc2\xea\x81\x60": "a SAS file",
    b"<?xml": "an XML document",
    b"<html": "a web page",
    b"<!DOCTYPE": "a web page",
}


def label_of(source: str | Path) -> str:
    """Name a file, or standard input, for a message."""
    return "standard input" if str(source) == STANDARD_INPUT else str(source)


def read_bytes(source: str | Path, most: int) -> bytes:
    """Read a file or standard input, refusing one of more than `most` bytes."""
    try:
        if str(source) != STANDARD_INPUT:
            with open(source, "rb") as file:
                data = read_at_most(file, most + 1)
        else:
            data = read_at_most(sys.stdin.buffer, most + 1) if sys.stdin else b""
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise FdhcgError(f"{label_of(source)}: cannot be read: {reason}.") from None
    if len(data) > most:
        raise FdhcgError(f"{label_of(source)}: larger than {most // 2**20} MiB, the limit.")
    return data


def read_at_most(file: BinaryIO, most: int) -> bytes:
    """Read in pieces, since a single call would reserve memory for all of `most` bytes."""
    pieces = []
    while most and (piece := file.read(size := min(most, 2**22))):
        pieces.append(piece)
        most = most - size if len(piece) == size else 0
    return b"".join(pieces)


def decode(data: bytes, label: str, encoding: str | None, feedback: Feedback) -> str:
    """Decode a text file by `encoding`, by its byte order mark, or as UTF-8.

    If none is given and UTF-8 fails, the code page is guessed, with a warning. A file that is no
    text, such as a PDF, is refused.
    """
    for signature, description in _OTHER_FORMATS.items():
        if data.removeprefix(codecs.BOM_UTF8).startswith(signature):
            raise FdhcgError(f"{label}: this is {description}. Save it as CSV or .xlsx.")
    declared = encoding or _marked_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if declared:
            raise FdhcgError(
                f"{label}, line {line}: not valid {declared}. Name the right one with --encoding."
            ) from None
        text, guess = _guess(data)
        if "\x00" not in text.rstrip("\x00"):
            feedback.warn(f"{label}, line {line}: {_guessed(guess)}")
    except (LookupError, ValueError):
        raise _no_such_encoding(encoding) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise FdhcgError(
            f"{label}, line {line}: a zero byte, so this is not text. Save it as CSV or .xlsx."
        )
    return text


def decode_cells(
    cells: Iterable[bytes],
    label: str,
    encoding: str | None,
    feedback: Feedback,
    *,
    prefer_utf8: bool,
) -> dict[bytes, str]:
    """Decode each cell of a binary file, in `encoding` or else in the likeliest one.

    With `prefer_utf8`, cells that are valid UTF-8 are read as that, whatever `encoding` says.
    """
    decoded, pending = {}, list(dict.fromkeys(cells))
    for cell in pending:
        with suppress(UnicodeError):
            decoded[cell] = cell.decode()
    if len(decoded) == len(pending) and (prefer_utf8 or not encoding):
        return decoded
    if prefer_utf8:
        pending = [cell for cell in pending if cell not in decoded]
    if not encoding:
        text, guess = _guess(b"\0".join(pending))
        feedback.warn(f"{label}: its text is {_guessed(guess)}")
        return decoded | dict(zip(pending, text.split("\0"), strict=True))
    for cell in pending:
        try:
            decoded[cell] = cell.decode(encoding)
        except UnicodeError:
            raise FdhcgError(
                f"{label}: the text {cell[:40].decode(errors='replace')!r} is not valid "
                f"{encoding}. Name the right one with --encoding."
            ) from None
        except (LookupError, ValueError):
            raise _no_such_encoding(encoding) from None
    return decoded


def _guessed(guess: str) -> str:
    return (
        f"not valid UTF-8, so it is read as {guess}. If names look wrong, give the code page: "
        "--encoding cp1250, cp1251, cp932, gbk or another."
    )


def _no_such_encoding(encoding: str | None) -> FdhcgError:
    return FdhcgError(f"--encoding {encoding}: no such text encoding. Try cp1252.")


def _guess(data: bytes) -> tuple[str, str]:
    """Give the text in the likeliest code page, and its name. No digit depends on the guess."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * damaged:
        return text, "UTF-8 with damaged characters"
    from fdhcg.tables.cells.code_pages import WESTERN, detect_code_page

    page = detect_code_page(data) or WESTERN
    return data.decode(page, "replace"), page.replace("cp125", "Windows-125")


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
