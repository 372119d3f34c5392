"""The certificate stream: lines of JSON, each followed by its tree (docs/certificates.md)."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, get_args

from fdhcg.model.errors import FdhcgError
from fdhcg.model.problem import Portfolio, Vector
from fdhcg.model.results import Design, Score, Status

FORMAT_VERSION = 1
FILE_NAME = "certificates.bin"

_MAGIC = "fdhcg-certificates"
_FRACTION = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")


class DamagedReportError(FdhcgError):
    """A report that cannot be read as it stands."""


@dataclass(frozen=True)
class Certificate:
    """`kind` is "score" or "super". `prices` are those of duals.csv."""

    kind: str
    unit: int
    score: Score
    prices: Vector | None
    tree: bytes

    def encode(self) -> bytes:
        fields = {"kind": self.kind, "unit": self.unit, **score_to_json(self.score)}
        return _line({**fields, "prices": self.prices, "tree": len(self.tree)}) + self.tree


def encode_opening(replacements: dict[int, Portfolio]) -> bytes:
    listed = [[unit, sorted(portfolio.items())] for unit, portfolio in sorted(replacements.items())]
    return _line({"format": _MAGIC, "version": FORMAT_VERSION}) + _line({"replacements": listed})


def check_version(version: Any, path: Path) -> None:
    if whole(version) > FORMAT_VERSION:
        raise FdhcgError(
            f"{path} has format {version}, which is newer than this fdhcg reads "
            f"({FORMAT_VERSION}). Upgrade fdhcg."
        )
    if version < 1:
        raise ValueError(f"there is no format {version}")


# What reading JSON of the wrong shape can raise.
MALFORMED = (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError)


class CertificateFile:
    """Reads one certificate at a time, so memory does not grow with their number."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with path.open("rb") as file:
                opening = json.loads(file.readline(4096))
                if opening["format"] != _MAGIC:
                    raise ValueError("this is not a certificate file")
                check_version(opening["version"], path)
                listed = json.loads(file.readline())["replacements"]
                self.replacements = {whole(unit): _portfolio(pairs) for unit, pairs in listed}
                self._start = file.tell()
        except (OSError, *MALFORMED) as error:
            raise damaged(path, error) from None

    def __iter__(self) -> Iterator[Certificate]:
        size = self.path.stat().st_size
        with self.path.open("rb") as file:
            offset = file.seek(self._start)
            while offset < size:
                try:
                    fields = json.loads(file.readline())
                    if not 0 <= whole(fields["tree"]) <= size - file.tell():
                        raise ValueError("a tree is cut short")
                    if fields["kind"] not in ("score", "super"):
                        raise ValueError("a certificate is of an unknown kind")
                    prices = fields["prices"] and tuple(map(whole, fields["prices"]))
                    tree = file.read(fields["tree"])
                    score, unit = score_from_json(fields), whole(fields["unit"])
                except MALFORMED as error:
                    raise damaged(self.path, error, f" at byte {offset}") from None
                offset = file.tell()
                yield Certificate(fields["kind"], unit, score, prices or None, tree)


def damaged(path: Path, error: Exception, place: str = "") -> DamagedReportError:
    reason = f"{error} is missing" if isinstance(error, KeyError) else str(error)
    if isinstance(error, OSError):
        reason = error.strerror or reason
    return DamagedReportError(f"The report is damaged: {path}{place}: {reason[:200]}.")


def score_to_json(score: Score) -> dict[str, Any]:
    fields = {
        "status": score.status,
        "score": None if score.value is None else str(score.value),
        "bound": None if score.bound is None else str(score.bound),
        "portfolio": None if score.portfolio is None else sorted(score.portfolio.items()),
        "nodes": score.nodes,
    }
    designs = [
        {
            "set": design.production_set,
            "copies": design.copies,
            "values": {name: str(value) for name, value in design.values.items()},
        }
        for design in score.designs
    ]
    return {**fields, "designs": designs} if designs else fields


def score_from_json(fields: dict[str, Any]) -> Score:
    if fields["status"] not in get_args(Status):
        raise ValueError("a status is unknown")
    return Score(
        status=fields["status"],
        value=None if fields["score"] is None else fraction(fields["score"]),
        bound=None if fields["bound"] is None else fraction(fields["bound"]),
        portfolio=None if fields["portfolio"] is None else _portfolio(fields["portfolio"]),
        nodes=whole(fields["nodes"]),
        designs=tuple(
            Design(
                str(design["set"]),
                {name: fraction(value) for name, value in design["values"].items()},
                whole(design["copies"]),
            )
            for design in fields.get("designs", ())
        ),
    )


def whole(value: Any) -> int:
    if type(value) is not int:
        raise ValueError(f"{value!r:.40} is not a whole number")
    return value


def fraction(text: Any) -> Fraction:
    if not isinstance(text, str) or not _FRACTION.fullmatch(text):
        raise ValueError(f"{text!r:.40} is not a fraction")
    return Fraction(text)


def _portfolio(pairs: Any) -> Portfolio:
    portfolio = {whole(unit): whole(copies) for unit, copies in pairs}
    if len(portfolio) != len(pairs):
        raise ValueError("a portfolio lists a unit twice")
    return portfolio


def _line(fields: dict[str, Any]) -> bytes:
    return json.dumps(fields, separators=(",", ":")).encode() + b"\n"
