"""Keeps each finished case on disk, so that --resume can go on after any kind of stop.

The journal's lines read ["checksum", entry]. The first entry names the run and holds the
replacements; each other holds the certificates of one case, or of a block of cases. A line that is
cut short or changed fails its checksum, and its cases are done again. A long journal hands its
first cases on to certificates.bin and is written afresh, so that no proof is on the disk
twice for long.
"""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from io import BytesIO
from itertools import takewhile
from pathlib import Path
from typing import Any, BinaryIO

from fdhcg.certificates import record_format
from fdhcg.certificates.record_format import JOURNAL_DRAFT, JOURNAL_FILE, Certificate
from fdhcg.certificates.replacements import Replacements, add_replacements, encode_opening
from fdhcg.certificates.values import FORMAT_VERSION, MALFORMED, check_version
from fdhcg.commands.solving.settled_cases import Settled
from fdhcg.model.errors import FdhcgError
from fdhcg.reports.disk.moves import move, sync

LONG_JOURNAL = 64 * 2**20  # bytes
_SETTLED = -1  # in place of a line


class Checkpoint:
    """The journal of one run, in its staging folder.

    `identity` is all that decides the results, each entry with its value and its default.
    `certified` are the cases of certificates.bin in order, and there are none without that file.
    With `resume`, `known` gets the answers of an earlier run. A journal of a format before
    `questions_since` answers other questions, and is `outdated`.
    """

    def __init__(
        self,
        folder: Path,
        identity: dict[str, tuple[Any, Any]],
        certified: Sequence[int],
        *,
        resume: bool,
        questions_since: int = 1,
    ) -> None:
        self._certified, self._settled = certified, Settled(folder / record_format.FILE_NAME)
        self._longest = LONG_JOURNAL
        self._identity = json.loads(json.dumps(identity))
        self.folder, self._path = folder, folder / JOURNAL_FILE
        self._journal: BinaryIO | None = None
        self._opened = False
        self.replacements: Replacements | None = None
        self.finished: dict[int, int] = {}  # case -> where its line starts
        self.known: dict[int, list[Certificate]] = {}
        self.damaged, self.outdated = 0, False
        if resume and self._path.exists():
            try:
                self._load(questions_since)
            except MALFORMED as error:
                raise FdhcgError(
                    f"{self._path} is damaged ({error}). Run again without --resume."
                ) from None
        self.is_resumed = self._opened  # whether the folder holds work on this very study

    def _load(self, questions_since: int) -> None:
        from fdhcg.legacy_v1.checkpoint import read_format_1

        for offset, entry in self._entries():
            if "identity" in entry:
                version = check_version(entry["version"], self._path)
                self._require_same(entry["identity"])
                if version < questions_since:
                    self.outdated = True
                    return
                self.replacements, self._opened = {}, True
                for line in entry["replacements"]:
                    add_replacements(self.replacements, line)
            elif self._opened and "settled" in entry:
                self._restore(*entry["settled"])
            elif self._opened:
                for case, data in _records_by_case(entry).items():
                    records = record_format.read_records(BytesIO(data), self._path)
                    self.known[case] = [record_format.decode(fields, b"") for fields, _ in records]
                    self.finished[case] = offset
        if earlier := read_format_1(self._path, self.folder / record_format.FILE_NAME):
            self._require_same(earlier.identity)
            if not self._opened or self.replacements == earlier.replacements:
                self.replacements, self.known = earlier.replacements, earlier.known | self.known

    def _restore(self, count: int, size: int, checksum: int) -> None:
        if not self._settled.restore(count, size, checksum):
            self.damaged += count
            return
        for certificate in self._settled.certificates():
            self.known.setdefault(certificate.case, []).append(certificate)
        self.finished |= dict.fromkeys(self._certified[:count], _SETTLED)

    def _entries(self) -> Iterator[tuple[int, dict[str, Any]]]:
        offset = 0
        with self._path.open("rb") as journal:
            for line in journal:
                if line == _line(line[12:-2]):
                    yield offset, json.loads(line[12:-2])
                elif line.strip() and not line.startswith(b"{") and line.endswith(b"]\n"):
                    self.damaged += 1
                offset += len(line)

    def _require_same(self, stored: dict[str, Any]) -> None:
        changed = [
            k for k, (value, default) in self._identity.items() if stored.get(k, default) != value
        ]
        if changed:
            raise FdhcgError(
                f"--resume: {', '.join(changed)} changed since the interrupted run "
                f"({self.folder}). Put that back, or start again without --resume."
            )

    def start(self, replacements: Replacements) -> None:
        """Open the journal, for a run whose presolve has made these replacements."""
        self._journal = self._path.open("wb" if self.replacements is None else "ab")
        if self._journal.tell():
            self._journal.write(b"\n")  # the last line may be cut short
        self.replacements = replacements
        if not self._opened:
            self._append(self._opening)

    @cached_property
    def _first_lines(self) -> list[bytes]:
        return encode_opening(self.replacements or {})

    @property
    def _opening(self) -> bytes:
        identity = {key: value for key, (value, _) in self._identity.items()}
        head = json.dumps({"version": FORMAT_VERSION, "identity": identity}, separators=(",", ":"))
        lines = b",".join(line[:-1] for line in self._first_lines[1:])
        return b'%b,"replacements":[%b]}' % (head[:-1].encode(), lines)

    def add(self, cases: Sequence[int], records: Sequence[bytes]) -> None:
        """Keep the records of a finished case, or of a block whose cases each have one line."""
        key = f'"cases":{list(cases)}' if cases[1:] else f'"case":{cases[0]}'
        entry = b'{%b,"certificates":"%b"}' % (key.encode(), b64encode(b"".join(records)))
        offset = self._append(entry)
        self.finished |= dict.fromkeys(cases, offset)
        if self._certified and offset > self._longest:
            self._shorten()

    def _append(self, entry: bytes) -> int:
        assert self._journal
        offset = self._journal.tell()
        self._journal.write(_line(entry))
        self._journal.flush()
        return offset

    def write_certificates(self) -> None:
        """Move finished cases to certificates.bin in order, up to the first that is not."""
        assert self.replacements is not None

        read: dict[int, bytes] = {}  # The later cases of a block wait here.

        def records(case: int) -> bytes:
            if case not in read:
                journal.seek(self.finished[case])
                line = journal.readline()  # Only the cases are parsed as JSON, which is slower.
                cases, _, data = line[12:-4].partition(b',"certificates":"')
                read.update(_records_by_case(json.loads(cases + b"}") | {"certificates": data}))
            self.finished[case] = _SETTLED
            return read.pop(case)

        due = takewhile(self.finished.__contains__, self._certified[self._settled.count :])
        with self._path.open("rb") as journal:
            self._settled.extend(self._first_lines, map(records, due))

    def _shorten(self) -> None:
        self.write_certificates()
        self.close()
        draft = self.folder / JOURNAL_DRAFT
        with self._path.open("rb") as journal, draft.open("wb") as shorter:
            shorter.write(_line(self._opening))
            shorter.write(_line(json.dumps({"settled": self._settled.mark}).encode()))
            moved = {_SETTLED: _SETTLED}
            for offset in sorted(set(self.finished.values()) - {_SETTLED}):
                journal.seek(offset)
                moved[offset] = shorter.tell()
                shorter.write(journal.readline())
        self.finished = {case: moved[offset] for case, offset in self.finished.items()}
        sync(self._settled.path)
        sync(draft)
        move(draft, self._path)
        self._journal = self._path.open("ab")
        # One slow case can hold back all after it, and they are not to be copied again and again.
        self._longest = max(LONG_JOURNAL, 2 * self._journal.tell())

    def close(self) -> None:
        if self._journal:
            with suppress(OSError):  # everything was flushed, or has already failed to be
                self._journal.close()


def _records_by_case(entry: dict[str, Any]) -> dict[int, bytes]:
    data = b64decode(entry["certificates"])
    if "case" in entry:
        return {entry["case"]: data}
    return dict(zip(entry["cases"], data.splitlines(keepends=True), strict=True))


def _line(entry: bytes) -> bytes:
    return b'["%08x",%b]\n' % (zlib.crc32(entry), entry)
