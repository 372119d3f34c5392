"""Options from a YAML file. They become click's defaults, so a flag on the command line wins."""

from pathlib import Path
from typing import Any

import click

from fdhcg.model.declared import flag_of
from fdhcg.model.errors import FdhcgError
from fdhcg.model.labels import join_names

NAME_LIST = "a,b"
# These options change the question, so a command that does not take one warns that it is left out.
_DECISIVE = {"measure", "direction", "group", "max_copies", "max_total", "weights", "ratio"}
_DECISIVE |= {"outliers"}


def load_config(context: click.Context, _parameter: click.Parameter, path: str | None) -> None:
    """Make the options in the file `path` the command's defaults. This is --config's callback."""
    if path is None:
        return
    from fdhcg.cli.feedback import TerminalFeedback
    from fdhcg.tables.yaml_files import read_yaml

    # One file may serve several commands, each of which takes only some of its options.
    feedback = TerminalFeedback()
    root = context.find_root().command
    assert isinstance(root, click.Group)
    takers = filter(None, (root.get_command(context, n) for n in ("merge", "malmquist", "score")))
    known = {k: v for each in (*takers, context.command) for k, v in long_options(each).items()}
    values = convert_settings(read_yaml(path, feedback), known, path, Path(path).parent)
    ours = {option.name for option in long_options(context.command).values()}
    context.meta["fdhcg.config"] = path
    if unused := [flag_of(name) for name in values if name in _DECISIVE - ours]:
        feedback.warn(f"{path}: {context.info_name} does not take {', '.join(unused)}; left out.")
    context.default_map = {name: value for name, value in values.items() if name in ours}


def long_options(command: click.Command) -> dict[str, click.Option]:
    """Return the command's options by their long names, without the leading hyphens."""
    return {
        option.opts[0].removeprefix("--"): option
        for option in command.params
        if isinstance(option, click.Option) and option.expose_value
    }


def convert_settings(
    settings: dict[str, Any], options: dict[str, click.Option], place: str, folder: Path
) -> dict[str, Any]:
    """Convert settings from YAML as their flags would be, and key them by parameter name.

    `options` are those allowed, as `long_options` gives them. `place` names the settings in errors,
    and paths are relative to `folder`.
    """
    from fdhcg.tables.yaml_files import as_mapping, as_text, as_texts

    settings = {key.removeprefix("--").replace("_", "-"): value for key, value in settings.items()}
    values = {}
    for key, value in as_mapping(settings, place, options).items():
        option, here = options[key], f"{place}, {key}"
        try:
            if "\\x00" in repr(value):
                raise click.BadParameter("a zero byte is not text.")
            if option.multiple and option.type.name == NAME_LIST:
                converted: Any = _name_lists(option, value, here)
            elif option.multiple and "=" in (option.metavar or "") and isinstance(value, dict):
                converted = [f"{name}={as_text(each, here)}" for name, each in value.items()]
            elif option.multiple:
                converted = as_texts(value, here)
            elif option.type.name == NAME_LIST and isinstance(value, dict):
                converted = tuple(f"{name}={as_text(each, here)}" for name, each in value.items())
            elif option.type.name == NAME_LIST and not isinstance(value, str):
                converted = tuple(as_texts(value, here))
            elif option.metavar == "a,b" and isinstance(value, list):
                converted = join_names(as_texts(value, here))
            elif isinstance(option.type, click.Path):
                converted = str(folder / as_text(value, here))
            else:
                single = value[0] if isinstance(value, list) and len(value) == 1 else value
                converted = option.type.convert(as_text(single, here), None, None)
        except click.BadParameter as error:
            raise FdhcgError(f"{here}: {error.message}") from None
        values[str(option.name)] = converted
    return values


def _name_lists(option: click.Option, value: Any, place: str) -> list[tuple[str, ...]]:
    """Read the value of an option that takes several lists of names.

    [[A, B], [C, D]] and ["A,B", "C,D"] are two lists each, and [A, B] is one.
    """
    from fdhcg.tables.yaml_files import as_texts

    lists = [
        option.type.convert(each if isinstance(each, str) else as_texts(each, place), None, None)
        for each in (value if isinstance(value, list) else [value])
    ]
    return [tuple(each[0] for each in lists)] if {len(each) for each in lists} == {1} else lists
