"""Opens a report folder: run.json and the tables. Everything in it is read as plain data."""

import hashlib
from codecs import BOM_UTF8
from pathlib import Path
from typing import Any, NamedTuple

from fdhcg.certificates import record_format
from fdhcg.certificates.certificate_file import CertificateFile
from fdhcg.certificates.stored_tables import read_stored_table
from fdhcg.certificates.stored_tables import table_to_csv as table_to_csv
from fdhcg.certificates.values import (
    MALFORMED,
    check_version,
    damaged,
    fraction,
    open_plain_file,
    read_json,
)
from fdhcg.model.errors import FdhcgError
from fdhcg.model.table import Table
from fdhcg.model.technology import Inequality, ProductionSet, Technology

RUN_FILE = "run.json"
DATA_FILE = "data.csv"
REFERENCE_FILE = "reference.csv"
TECHNOLOGY_FILE = "technology.json"
HTML_FILE = "report.html"

LARGEST_JSON = 32 * 2**20
_MOST_JSON_MARKS = 1_100_000  # --dmu may name a million units
_DEEPEST_JSON, _LONGEST_TEXT = 10, 1_000_000


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class StoredReport(NamedTuple):
    """What a report folder holds, read but not yet verified.

    `run` is the content of run.json, and `version` is the number of the report's format.
    """

    folder: Path
    run: dict[str, Any]
    version: int
    table: Table
    reference: Table | None
    technology: Technology

    @classmethod
    def open(cls, folder: Path) -> "StoredReport":
        """Read the report in `folder`. Raise FdhcgError if there is none, or if it is damaged."""
        path = folder / RUN_FILE
        if not path.is_file():
            inner = sorted(found.parent for found in folder.glob(f"*/{RUN_FILE}"))
            hint = f" Did you mean {inner[0]}?" if inner else ""
            raise FdhcgError(f"{folder} is not a report folder: it has no {RUN_FILE}.{hint}")
        try:
            run = _read_json(path)
            version = check_version(run["format_version"], path)
            columns = run["further_columns"] if version > 1 else {}
            signed = version > 2 and run["options"].get("allow_negative") is True
            table = read_stored_table(folder / DATA_FILE, columns.get(DATA_FILE, {}), signed=signed)
            reference = None
            if run["reference_sha256"] is not None:
                reference = read_stored_table(
                    folder / REFERENCE_FILE, columns.get(REFERENCE_FILE, {}), signed=signed
                )
                if any(
                    getattr(reference, r) != getattr(table, r)
                    for r in ("inputs", "bads", "outputs")
                ):
                    raise ValueError(f"{REFERENCE_FILE} has other columns than {DATA_FILE}")
            technology = (
                _read_technology(folder / TECHNOLOGY_FILE, table) if run["technology"] else ()
            )
        except (OSError, *MALFORMED) as error:
            raise damaged(path, error) from None
        return cls(folder, run, version, table, reference, technology)

    def certificates(self) -> CertificateFile:
        """Open certificates.bin. Raise FdhcgError if the report was written without it."""
        if self.run.get("certificates") is False:
            raise FdhcgError(
                f"{self.folder} was written with --no-certificates, so it holds no proof. "
                "Score the table again without that option."
            )
        units = len((self.reference or self.table).names)
        stream = CertificateFile(self.folder / record_format.FILE_NAME, units)
        # A run that went on from a checkpoint of format 3 keeps the file that was begun then.
        if stream.version != self.version and (stream.version, self.version) != (3, 4):
            raise damaged(stream.path, ValueError(f"its format is not that of {RUN_FILE}"))
        return stream


def _read_json(path: Path) -> Any:
    """Read a JSON file, within limits on its size, its depth and the length of its texts."""
    with open_plain_file(path, LARGEST_JSON) as file:
        whole = read_json(file.read().removeprefix(BOM_UTF8), _MOST_JSON_MARKS)
    level = [whole]
    for _ in range(_DEEPEST_JSON):
        if any(isinstance(each, str) and len(each) > _LONGEST_TEXT for each in level):
            raise ValueError(f"a text is longer than {_LONGEST_TEXT:,} characters, the limit")
        nested = (each for each in level if isinstance(each, dict | list))
        level = [v for each in nested for v in (each.values() if isinstance(each, dict) else each)]
    if level:
        raise ValueError(f"it is nested more than {_DEEPEST_JSON} deep, the limit")
    return whole


def _read_technology(path: Path, table: Table) -> Technology:
    try:
        content = _read_json(path)
        sets = tuple(_read_set(entry, table) for entry in content["sets"])
        if not sets or len({each.name for each in sets}) < len(sets):
            raise ValueError("it has no set, or two of one name")
        if content != {"sets": [each.to_json() for each in sets]}:
            raise ValueError("it holds something that is no part of a production set")
        return sets
    except (OSError, *MALFORMED) as error:
        raise damaged(path, error) from None


def _read_set(entry: dict[str, Any], table: Table) -> ProductionSet:
    bounds = {
        each["name"]: (
            fraction(each["min"]),
            None if each["max"] is None else fraction(each["max"]),
        )
        for each in entry["variables"]
    }
    constraints = tuple(
        Inequality(
            {name: fraction(a) for name, a in each["terms"].items()}, fraction(each["at_most"])
        )
        for each in entry["constraints"]
    )
    used = {name for constraint in constraints for name in constraint.coefficients}
    if tuple(bounds)[: len(table.variables)] != table.variables or not used <= set(bounds):
        raise ValueError("a set's variables do not match the table or its constraints")
    if any(bounds[name][0] < 0 for name in table.variables):
        raise ValueError("a set allows a negative input or output")
    integers = tuple(each["name"] for each in entry["variables"] if each["integer"])
    return ProductionSet(str(entry["name"]), tuple(bounds), integers, bounds, constraints)
