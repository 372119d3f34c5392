"""Finds each case in certificates.bin, and reads it in little memory whatever its size."""

import mmap
import re
import threading
from collections.abc import Collection, Generator, Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from fdhcg.certificates.record_format import LONGEST_LINE, MAGIC, Record, read_records, scan_records
from fdhcg.certificates.replacements import Replacements, add_replacements, most_marks
from fdhcg.certificates.values import (
    MALFORMED,
    MOST_MARKS,
    check_version,
    count_marks,
    damaged,
    index,
    open_plain_file,
    read_json,
)

CONVERTED = (
    "its line ends were changed to CRLF, as Git does on Windows. Add the line 'FOLDER/** -text' to "
    ".gitattributes, with the report's folder, and check it out again"
)
CARRIED_BYTES = 2**20

_BYTES_PER_UNIT = 1024  # that each reference unit adds to the limit on all replacements together
_BYTES_OF_LINES = 2**17
_CASE_OF_A_LINE = re.compile(rb'\n\{"case":([0-9]{1,15}),')
_MOST_SURPLUS_CASES = 100
_FORGET_EVERY_SECONDS = 0.05


class Span(NamedTuple):
    """Where a case's records lie in the file. Unless they are large, `data` has their bytes."""

    case: int
    start: int
    end: int
    data: bytes | None


class Lines(NamedTuple):
    """The records of consecutive `cases`, which are one line each, and where they `start`."""

    cases: Sequence[int]
    start: int
    data: bytes

    def spans(self) -> Iterator[Span]:
        start = self.start
        for case, line in zip(self.cases, BytesIO(self.data), strict=True):
            yield Span(case, start, start := start + len(line), line)


class CertificateFile:
    """A report's certificates.bin. Making one reads its `version` and its `replacements`.

    `units` is the number of reference units, which sets the limit on the size of the replacements.
    The records are read later, through `spans` and `records_of`.
    """

    def __init__(self, path: Path, units: int) -> None:
        self.path = path
        self.replacements: Replacements = {}
        self.surplus: list[int] = []  # cases that come twice, or that the report does not have
        try:
            with open_plain_file(path) as file:
                first = file.readline(4096)
                if first.endswith(b"\r\n"):
                    raise ValueError(CONVERTED)
                if not first.startswith(b"{") or (opening := read_json(first))["format"] != MAGIC:
                    raise ValueError("this is not a certificate file")
                self.version = check_version(opening["version"], path)
                self._start = self._read_replacements(file, units)
                self.size = file.seek(0, 2) - self._start  # of the records
        except (OSError, *MALFORMED) as error:
            raise damaged(path, error) from None

    def _read_replacements(self, file: BinaryIO, units: int) -> int:
        """Read the replacements and return the offset of their end.

        Format 1 has them on one line.
        """
        first = end = file.tell()
        marks = 0
        most = LONGEST_LINE + _BYTES_PER_UNIT * units, most_marks(units)
        of_a_line = most if self.version == 1 else (LONGEST_LINE, MOST_MARKS)
        for fields, line_end, tree_end in scan_records(file, self.path, None, *of_a_line):
            if "replacements" not in fields:
                break
            file.seek(end)
            marks += count_marks(file.read(line_end - end))
            if (end := tree_end) - first > most[0] or marks > most[1]:
                raise ValueError(
                    "its replacements pass the limit of {:,} bytes, or of {:,} commas and "
                    "opening brackets".format(*most)
                )
            add_replacements(self.replacements, fields)
        return end

    def spans(
        self, wanted: Collection[int], *, only_some: bool = False, carried: int = CARRIED_BYTES
    ) -> Iterator[Span]:
        """Yield the span of each wanted case once, in the order of the file.

        A span of at most `carried` bytes comes with its data. Repeated cases are noted in
        `surplus`, and so are unwanted ones unless `only_some` is set.
        """
        due, done, self.surplus = set(wanted), set[int](), []
        with self.path.open("rb") as file:
            for case, start, end in self._runs(file):
                if case in due:
                    due.remove(case)
                    done.add(case)
                    file.seek(start)
                    data = file.read(end - start) if end - start <= carried else None
                    yield Span(case, start, end, data)
                elif (case in done or not only_some) and len(self.surplus) < _MOST_SURPLUS_CASES:
                    self.surplus.append(case)

    def has_a_line_for_each(self, cases: Sequence[int]) -> bool:
        """Whether the records are just one line for each case, in order, and have no trees."""
        count = 0
        for lines in self.lines(cases):
            data, count = lines.data, count + len(lines.cases)
            numbers = list(map(int, _CASE_OF_A_LINE.findall(b"\n" + data)))
            is_whole = data.endswith(b"\n") and data.count(b"\n") == len(numbers)
            if not is_whole or b'"tree"' in data or numbers != list(lines.cases):
                return False
        return count == len(cases)

    def lines(self, cases: Sequence[int]) -> Iterator[Lines]:
        """Yield the records in pieces. This is only for a file that `has_a_line_for_each`."""
        with self.path.open("rb") as file:
            start, first = file.seek(self._start), 0
            while data := file.read(_BYTES_OF_LINES) + file.readline(CARRIED_BYTES):
                yield Lines(cases[first : (first := first + data.count(b"\n"))], start, data)
                start += len(data)

    def _runs(self, file: BinaryIO) -> Iterator[tuple[int, int, int]]:
        """Yield (case, start, end) for each run of consecutive records of one case."""
        key = "unit" if self.version == 1 else "case"
        latest, start = None, file.seek(self._start)
        end = start
        for fields, _, tree_end in scan_records(file, self.path):
            try:
                case = index(fields[key])
            except MALFORMED as error:
                raise damaged(self.path, error, f" at byte {end}") from None
            if latest is not None and case != latest:
                yield latest, start, end
                start = end
            latest, end = case, tree_end
        if latest is not None:
            yield latest, start, end


def records_of(span: Span, path: Path) -> Generator[Record, None, None]:
    """Yield the records of one case, each as its fields and its tree.

    The trees of a large case are views of the mapped file, which the checkers read like bytes.
    """
    if span.data is not None:
        yield from read_records(BytesIO(span.data), path)
        return
    with path.open("rb") as file:
        # The mapping is never closed here, since closing fails while any view of it is held.
        first = span.start - span.start % mmap.ALLOCATIONGRANULARITY
        mapping = mmap.mmap(file.fileno(), span.end - first, access=mmap.ACCESS_READ, offset=first)
        file.seek(span.start)
        with _forgetting(mapping):
            for fields, start, end in scan_records(file, path, span.end):
                yield fields, cast("bytes", memoryview(mapping)[start - first : end - first])


@contextmanager
def _forgetting(mapping: mmap.mmap) -> Iterator[None]:
    """Keep releasing the mapped pages that have been read, so that memory use stays low.

    Windows has no call for this, and releases them itself when it needs to.
    """
    finished = threading.Event()

    def forget() -> None:
        while hasattr(mmap, "MADV_DONTNEED"):
            last = finished.wait(_FORGET_EVERY_SECONDS)
            mapping.madvise(mmap.MADV_DONTNEED)
            if last:
                return

    (thread := threading.Thread(target=forget, daemon=True)).start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
