"""Keeps finished replicates on disk, so that --resume can go on after any kind of stop.

The file is a series of records. Each has a header, a checksum, and some rows of floats. The first
record that is cut short or changed ends the file, and whatever followed is drawn again.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from fdhcg._version import __version__
from fdhcg.compiled.records import Floats
from fdhcg.reports.disk.ownership import REPLICATES_FILE

# The batch's place in the run, the first replicate, the rows and their width.
_HEADER = struct.Struct("<4I")
_CHECKSUM = struct.Struct("<I")
_FLOAT = np.dtype("<f8")
# Another version of either might draw other figures, so its checksums do not match.
_VERSIONS = zlib.crc32(f"{__version__} {np.__version__}".encode())


class KeptReplicates:
    """The file in a run's staging folder. `count` is the number of replicates that it had."""

    def __init__(self, folder: Path, *, resume: bool) -> None:
        self._file = (folder / REPLICATES_FILE).open("a+b")
        self._records: dict[int, list[tuple[int, int, int, int]]] = {}
        self.count = 0
        self._file.truncate(self._find_records() if resume else 0)

    def _find_records(self) -> int:
        """Note where the rows of each sound record are, and return where the last one ends."""
        file, end = self._file, 0
        size = file.seek(0, 2)
        file.seek(0)
        while (start := end + _HEADER.size + _CHECKSUM.size) <= size:
            header, checksum = file.read(_HEADER.size), file.read(_CHECKSUM.size)
            place, first, rows, width = _HEADER.unpack(header)
            length = rows * width * _FLOAT.itemsize
            if start + length > size or checksum != _checksum(header, file.read(length)):
                break
            self._records.setdefault(place, []).append((start, first, rows, width))
            self.count, end = self.count + rows, start + length
        return end

    def of_batch(self, place: int, shape: tuple[int, ...]) -> Iterator[tuple[int, Floats]]:
        """Yield the first replicate and the rows of each record that fits a batch of this shape."""
        for start, first, rows, width in self._records.get(place, ()):
            if first + rows <= shape[0] and width == shape[1]:
                self._file.seek(start)
                data = self._file.read(rows * width * _FLOAT.itemsize)
                yield first, np.frombuffer(data, _FLOAT).reshape(rows, width)

    def add(self, place: int, first: int, rows: Floats) -> None:
        """Keep some successive replicates of a batch."""
        header, data = _HEADER.pack(place, first, *rows.shape), rows.astype(_FLOAT).tobytes()
        self._file.write(header + _checksum(header, data) + data)
        self._file.flush()

    def close(self) -> None:
        with suppress(OSError):  # everything was flushed, or has already failed to be
            self._file.close()


def _checksum(header: bytes, data: bytes) -> bytes:
    return _CHECKSUM.pack(zlib.crc32(data, zlib.crc32(header, _VERSIONS)))
