"""Takes over a checkpoint of format 1.

Its journal has a line for each unit, and the certificates are in their own file, under checksums.
Scores and super-efficiency scores are kept. The further analyses had no proofs, and are done again.
"""

import json
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

from fdhcg.certificates import record_format
from fdhcg.certificates.record_format import Certificate
from fdhcg.certificates.replacements import Replacements, add_replacements
from fdhcg.certificates.values import MALFORMED
from fdhcg.legacy_v1 import migration


class Earlier(NamedTuple):
    """What a checkpoint of format 1 holds that is still of use.

    `identity` describes the run that wrote it, and `known` has the certificates of each unit.
    """

    identity: dict[str, Any]
    replacements: Replacements | None
    known: dict[int, list[Certificate]]


def read_format_1(journal: Path, proofs: Path) -> Earlier | None:
    """Read a checkpoint from its journal and its certificates.

    Return None if it is not format 1.
    """
    entries = _intact_entries(journal, proofs)
    opening, proof = next(entries, ({}, b""))
    if opening.get("version") != 1:
        return None
    identity = opening["identity"]
    if identity["--technology"]:  # Those scores rested on CBC's tolerance.
        return Earlier(identity, None, {})
    # Only what is under a checksum is trusted to say that a unit may be left out.
    replacements: Replacements | None = None
    if proof:
        add_replacements(replacements := {}, json.loads(proof.splitlines()[1]))
    sign, known = 1 if identity["--orientation"] == "input" else -1, {}
    for entry, proof in entries:
        with suppress(*MALFORMED):
            records = list(record_format.read_records(BytesIO(proof), proofs)) or [
                ({"kind": kind, "unit": entry["unit"], "prices": None, **entry[kind]}, b"")
                for kind in ("score", "super")
                if kind in entry
            ]
            migrated = migration.migrate(records, sign)
            # Format 1 proved infeasibility against another bound, so those answers are dropped.
            known[migrated[0].case] = [
                each
                for each in migrated
                if each.topic != "duals" and each.answer.status != "infeasible"
            ]
    return Earlier(identity, replacements, known)


def _intact_entries(journal: Path, proofs: Path) -> Iterator[tuple[dict[str, Any], bytes]]:
    """Yield each entry with its certificates, up to the first that did not reach the disk whole."""
    with journal.open("rb") as lines, proofs.open("rb") if proofs.exists() else BytesIO() as file:
        for line in lines:
            try:
                entry = json.loads(line)
                proof = file.read(max(entry["proof_size"] - file.tell(), 0))
                if not line.endswith(b"\n") or zlib.crc32(proof) != entry["proof_crc"]:
                    return
            except (*MALFORMED, MemoryError):
                return
            yield entry, proof
