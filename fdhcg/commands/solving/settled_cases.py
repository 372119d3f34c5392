"""certificates.bin while a run goes on: the first cases, in order, which have left the journal."""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from fdhcg.certificates import record_format
from fdhcg.certificates.record_format import Certificate


class Settled:
    """The part of certificates.bin that is written so far."""

    def __init__(self, path: Path) -> None:
        self.path, self.count, self._size, self._checksum = path, 0, 0, 0

    @property
    def mark(self) -> tuple[int, int, int]:
        """What the journal records of it: its number of cases, its size and its checksum."""
        return self.count, self._size, self._checksum

    def restore(self, count: int, size: int, checksum: int) -> bool:
        """Take over the file of an interrupted run, if it still begins as the mark says."""
        found = 0
        with suppress(FileNotFoundError), self.path.open("rb") as file:
            while block := file.read(min(size - file.tell(), 2**20)):
                found = zlib.crc32(block, found)
            if (file.tell(), found) == (size, checksum):
                self.count, self._size, self._checksum = count, size, checksum
                return True
        return False

    def certificates(self) -> Iterator[Certificate]:
        """The certificates that it holds, without their trees."""
        with self.path.open("rb") as file:
            for fields, _, _ in record_format.scan_records(file, self.path, self._size):
                if "case" in fields:
                    yield record_format.decode(fields, b"")

    def extend(self, opening: Iterable[bytes], cases: Iterable[bytes]) -> None:
        """Append the records of further cases, after the `opening` lines if it is still empty."""
        with self.path.open("r+b" if self._size else "wb") as file:

            def write(data: bytes) -> None:
                self._size += file.write(data)
                self._checksum = zlib.crc32(data, self._checksum)

            file.truncate(file.seek(self._size))
            if not self._size:
                write(b"".join(opening))
            for records in cases:
                write(records)
                self.count += 1
