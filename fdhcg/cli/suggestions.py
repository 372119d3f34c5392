"""The running command, spelt out again with some options changed, for the user to paste."""

import json
import os
import re
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from fdhcg.analyses.compatibility import refusal
from fdhcg.cli.main import cli as program
from fdhcg.model.declared import flag_of
from fdhcg.model.feedback import NamedColumn, OptionChanges, plain_value

_BARE = re.compile(r"[\w./:+-][\w./:+=,-]*")
# This matches what sh, cmd or PowerShell would act on even between double quotes.
_ACTIVE = re.compile(r'[$`"%!\u201c-\u201e]|\\(?=\\|\Z)')
# What a config file gave is spelt out, so that the command shows all that it does.
_GIVEN = ParameterSource.COMMANDLINE, ParameterSource.DEFAULT_MAP
# Another command would replace this one's report and workbook, and it names the units otherwise.
_OF_ONE_COMMAND = "out", "xlsx", "dmu", "number_rows"
_NAMING_UNITS = "dmu", "units", "start"


def suggest_command(file: str | None, changes: OptionChanges, other: str | None = None) -> str:
    """Spell out the running command, or the `other` one, on `file` and with these `changes`.

    Where the command has no such flags, as in a suite, the changes are given as YAML settings.
    """
    context = click.get_current_context(silent=True)
    command = context and (program.get_command(context, other) if other else context.command)
    if not (context and command and set(changes) <= {each.name for each in command.params}):
        # The options of this table come from a file, such as a suite.
        keys = (
            f"{flag_of(name)[2:]}: {json.dumps(plain_value(value), ensure_ascii=False)}"
            for name, value in changes.items()
        )
        return ", ".join(keys)
    arguments = _arguments(context, file)
    options: list[str] = []
    kept = _kept_options(context, file, other)
    for parameter in command.params:
        name = str(parameter.name)
        if isinstance(parameter, click.Argument):
            continue
        if name in changes:
            options += _words(parameter, changes[name])
        elif name in kept and _can_take(parameter, kept[name]):
            options += _words(parameter, kept[name])
    renames = changes.keys() & {"id", "number_rows"} and not other
    if renames and any(map(context.params.get, _NAMING_UNITS)):
        added = (w for p in command.params if p.name in changes for w in _words(p, changes[p.name]))
        return f"add {' '.join(map(_quote, added))}, and call the units by their new names"
    paths = [f"./{path}" if re.match("-.", str(path)) else str(path) for path in arguments]
    return " ".join(["fdhcg", other or str(context.info_name), *map(_quote, paths + options)])


def takes_ratios() -> bool:
    """Tell whether the running command would accept --ratio. A suite's tables are assumed to."""
    context = click.get_current_context(silent=True)
    if context is None:
        return True
    traits = {str(context.command.name): "", "--ratio": ""}
    traits |= {"--technology": ""} if context.params.get("technology") else {}
    return context.command.name != "explain" and not refusal(traits)  # explain has no such flag


def _arguments(context: click.Context, file: str | None) -> list[object]:
    """Return the running command's arguments, whatever it calls them. Of a batch, just `file`."""
    arguments: list[object] = []
    for parameter in context.command.params:
        if isinstance(parameter, click.Argument):
            value = context.params.get(str(parameter.name))
            several = value if isinstance(value, tuple | list) else [value]
            arguments += [file] if file in several else [v for v in several if v is not None]
    return arguments


def _kept_options(context: click.Context, file: str | None, other: str | None) -> dict[str, Any]:
    """Return the options that were given, less those that would do harm in the suggestion."""
    dropped = {"resume", *(_OF_ONE_COMMAND if other else ())}
    kept = {
        name: value
        for name, value in context.params.items()
        if name not in dropped and context.get_parameter_source(name) in _GIVEN
    }
    if other and kept.get("measure") == "revenue":
        kept["orientation"] = "output"  # The revenue measure implied this.
    files = context.params.get("files", ())
    if file and file in files and len(files) > 1:
        # One file of a batch keeps its own subfolder, and leaves the batch's workbook alone.
        kept.pop("xlsx", None)
        out, stem = kept.pop("out", None), Path(file).stem
        namesakes = [each for each in files if Path(each).stem.casefold() == stem.casefold()]
        if out is not None and len(namesakes) == 1:
            kept["out"] = str(Path(out, stem))
    return kept


def _can_take(option: click.Parameter, value: Any) -> bool:
    """Tell whether the option allows this value.

    Commands may share an option but not its choices.
    """
    return not isinstance(option.type, click.Choice) or value in option.type.choices


def _words(option: click.Parameter, value: Any) -> Iterator[str]:
    flag = option.opts[0]
    if isinstance(option, click.Option) and option.is_flag:
        yield from [flag] if value else option.secondary_opts[:1]
    elif value is not None:
        for each in value if option.multiple else [value]:
            yield flag
            yield ",".join(map(_item, each)) if isinstance(each, tuple | list) else _text(each)


def _text(value: object) -> str:
    if isinstance(value, NamedColumn):
        return value.name if _item(value) == value.name else str(value.position or value.name)
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _item(item: object) -> str:
    """Write one name of a list. A column whose name is awkward in a shell goes by its position."""
    name = item.name if isinstance(item, NamedColumn) else str(item)
    needs_quotes = "," in name or name.startswith('"')
    awkward = needs_quotes or not _portable(name) or not _can_be_shown(name)
    if isinstance(item, NamedColumn) and item.position and awkward:
        return str(item.position)
    return '"' + name.replace('"', '""') + '"' if needs_quotes else name


def _can_be_shown(text: str) -> bool:
    encoding = getattr(sys.stderr, "encoding", None) or "utf-8"
    return text.encode(encoding, "replace").decode(encoding) == text


def _portable(text: str) -> bool:
    return text.isprintable() and not _ACTIVE.search(text)


def _quote(word: str) -> str:
    """Quote a word for the shell, where possible in a way that sh, cmd and PowerShell all take."""
    word = "tab" if word == "\t" else word  # a delimiter; nothing else is a lone tab
    if _BARE.fullmatch(word):
        return word
    if _portable(word):
        return f'"{word}"'
    if os.name != "nt":
        return shlex.quote(word)
    # Between double quotes PowerShell would run $(...), so there its own quotes are used.
    if re.search("[$`]", word):
        return "'" + re.sub("(['\u2018-\u201b])", r"\1\1", word) + "'"
    return '"' + re.sub(r'(\\*)("|\Z)', r"\1\1\2\2", word) + '"'
