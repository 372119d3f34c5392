"""Reads the suite file of `fdhcg check`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from fdhcg.cli import malmquist, merge, score
from fdhcg.cli.config import convert_settings, long_options
from fdhcg.model.declared import check_choice
from fdhcg.model.errors import FdhcgError
from fdhcg.model.feedback import Feedback
from fdhcg.tables.yaml_files import as_mapping, as_text, read_yaml

_NOT_IN_A_SUITE = (
    "out",
    "xlsx",
    "no-report",
    "no-certificates",
    "resume",
    "format",
    "all-rows",
    "all-tables",
    "quiet",
)
_OWN_KEYS = "name", "file", "expected", "command"
_COMMANDS = {"score": score.command, "malmquist": malmquist.command, "merge": merge.command}


@dataclass(frozen=True)
class SuiteEntry:
    """One table of a suite: its file, how it is scored, and the file of its expected scores."""

    name: str
    file: Path
    expected: Path
    command: str
    settings: dict[str, Any]

    @property
    def inputs(self) -> list[str]:
        """The files that scoring this table reads."""
        further = (self.settings.get(name) for name in ("reference", "technology"))
        return [str(self.file), *filter(None, further)]


def _options(*commands: str) -> dict[str, click.Option]:
    options = (pair for name in commands for pair in long_options(_COMMANDS[name]).items())
    return {key: option for key, option in options if key not in _NOT_IN_A_SUITE}


def read_suite(path: str, feedback: Feedback) -> list[SuiteEntry]:
    """Read a suite file, and return its tables with the defaults merged into their settings."""
    document = as_mapping(read_yaml(path, feedback), path, ["defaults", "tables"])
    tables, folder = document.get("tables"), Path(path).parent
    if not isinstance(tables, list) or not tables:
        raise FdhcgError(f"{path}: 'tables' must list at least one table.")
    place = f"{path}, defaults"
    defaults = convert_settings(
        as_mapping(document.get("defaults") or {}, place),
        _options("merge", "malmquist", "score"),
        place,
        folder,
    )
    entries: dict[Path, SuiteEntry] = {}
    for number, table in enumerate(tables, 1):
        place = f"{path}, table {number}"
        fields = {key.replace("_", "-"): value for key, value in as_mapping(table, place).items()}
        command = as_text(fields.get("command", "score"), f"{place}, command")
        check_choice(f"{place}: the command", command, tuple(_COMMANDS))
        known = _options(command)
        as_mapping(fields, place, [*_OWN_KEYS, *known])
        name, file, expected, _ = (
            as_text(fields.pop(key, ""), f"{place}, {key}") for key in _OWN_KEYS
        )
        if not file or not expected:
            raise FdhcgError(
                f"{place}: each table needs a 'file' and an 'expected' file of scores."
            )
        settings = defaults | convert_settings(fields, known, place, folder)
        entry = SuiteEntry(
            name or Path(expected).stem, folder / file, folder / expected, command, settings
        )
        if entries.setdefault(entry.expected.resolve(), entry) is not entry:
            raise FdhcgError(f"{place}: {expected} is the 'expected' file of an earlier table too.")
    return list(entries.values())
