"""Keeps each finished unit on disk, so that --resume can go on after any kind of stop.

The certificates go straight to their file. The journal has a line per unit with its results
and the length of that file so far; whatever lies beyond the last whole line is cut off.
"""

import json
import zlib
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

from fdhcg.model.errors import FdhcgError
from fdhcg.model.problem import Portfolio
from fdhcg.model.results import Slacks, UnitResult
from fdhcg.proof import certificates
from fdhcg.proof.certificates import MALFORMED, fraction, score_from_json, score_to_json

JOURNAL_FILE = "journal.jsonl"


class Checkpoint:
    """`identity` is all that decides the results: a run resumes only under the same."""

    def __init__(self, folder: Path, identity: dict[str, Any], *, resume: bool) -> None:
        self._identity = json.loads(json.dumps(identity))
        self._journal_path = folder / JOURNAL_FILE
        self._proof_path = folder / certificates.FILE_NAME
        self._journal: BinaryIO | None = None
        self._proofs: BinaryIO | None = None
        self._journal_size = self._proof_size = 0
        self.replacements: dict[int, Portfolio] | None = None
        self.finished: dict[int, UnitResult] = {}
        if resume and self._journal_path.exists():
            self._load()

    def _load(self) -> None:
        path = self._journal_path
        try:
            for number, (entry, size) in enumerate(self._intact_entries()):
                if number == 0:
                    certificates.check_version(entry["version"], path)
                    self._require_same(entry["identity"])
                    self.replacements = {unit: dict(pairs) for unit, pairs in entry["replacements"]}
                else:
                    result = _result_from_json(entry)
                    self.finished[result.unit] = result
                self._journal_size, self._proof_size = size, entry["proof_size"]
        except MALFORMED as error:
            raise FdhcgError(f"{path} is damaged ({error}). Run again without --resume.") from None

    def _intact_entries(self) -> Iterator[tuple[dict[str, Any], int]]:
        """Entries whose line is whole and whose certificates reached the disk."""
        self._proof_path.touch()
        size = 0
        with self._journal_path.open("rb") as journal, self._proof_path.open("rb") as proofs:
            for line in journal:
                try:
                    entry = json.loads(line)
                except ValueError:
                    return
                proof = proofs.read(entry["proof_size"] - proofs.tell())
                if not line.endswith(b"\n") or zlib.crc32(proof) != entry["proof_crc"]:
                    return
                size += len(line)
                yield entry, size

    def _require_same(self, stored: dict[str, Any]) -> None:
        changed = [key for key, value in self._identity.items() if stored.get(key, value) != value]
        if changed:
            raise FdhcgError(
                f"--resume: {', '.join(changed)} changed since the interrupted run "
                f"({self._journal_path.parent}). Put that back, or start again without --resume."
            )

    def start(self, replacements: dict[int, Portfolio], opening: bytes) -> None:
        self._journal, self._proofs = self._journal_path.open("ab"), self._proof_path.open("ab")
        self._journal.truncate(self._journal_size)
        self._proofs.truncate(self._proof_size)
        if self.replacements is None:
            listed = [[unit, list(portfolio.items())] for unit, portfolio in replacements.items()]
            entry = {
                "version": certificates.FORMAT_VERSION,
                "identity": self._identity,
                "replacements": listed,
            }
            self._append(entry, opening)

    def add(self, result: UnitResult, proof: bytes) -> None:
        self._append(_result_to_json(result), proof)
        self.finished[result.unit] = result

    def _append(self, entry: dict[str, Any], proof: bytes) -> None:
        assert self._journal and self._proofs
        self._proofs.write(proof)
        self._proofs.flush()
        self._proof_size += len(proof)
        entry |= {"proof_size": self._proof_size, "proof_crc": zlib.crc32(proof)}
        self._journal.write(json.dumps(entry, separators=(",", ":")).encode() + b"\n")
        self._journal.flush()

    def close(self) -> None:
        for file in filter(None, (self._journal, self._proofs)):
            with suppress(OSError):  # everything was flushed, or has already failed to be
                file.close()


def _result_to_json(result: UnitResult) -> dict[str, Any]:
    entry = {"unit": result.unit, "score": score_to_json(result.score), "prices": result.prices}
    if slacks := result.slacks:
        entry["slacks"] = {
            "status": slacks.status,
            "portfolio": list(slacks.portfolio.items()),
            "targets": list(map(str, slacks.targets)),
            "slacks": list(map(str, slacks.slacks)),
        }
    if result.super_score:
        entry["super"] = score_to_json(result.super_score)
    if result.comparison:
        entry["comparison"] = {
            k: None if v is None else str(v) for k, v in result.comparison.items()
        }
    if result.without_peer:
        entry["without"] = [[p, score_to_json(score)] for p, score in result.without_peer.items()]
    return entry


def _result_from_json(entry: dict[str, Any]) -> UnitResult:
    def fractions(texts: list[str]) -> tuple[Fraction, ...]:
        return tuple(map(fraction, texts))

    slacks, comparison = entry.get("slacks"), entry.get("comparison")
    return UnitResult(
        unit=entry["unit"],
        score=score_from_json(entry["score"]),
        prices=entry["prices"] and tuple(entry["prices"]),
        slacks=slacks
        and Slacks(
            slacks["status"],
            dict(slacks["portfolio"]),
            fractions(slacks["targets"]),
            fractions(slacks["slacks"]),
        ),
        super_score=score_from_json(entry["super"]) if "super" in entry else None,
        comparison=comparison
        and {k: None if v is None else fraction(v) for k, v in comparison.items()},
        without_peer={peer: score_from_json(score) for peer, score in entry.get("without", ())},
    )
