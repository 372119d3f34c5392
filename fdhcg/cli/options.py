"""Flags, made from the declared options, and the few that belong to the command line alone."""

from collections.abc import Callable, Collection
from dataclasses import Field, fields
from typing import Any, Literal, TypeVar, get_args, get_origin

import click

from fdhcg.cli.config import NAME_LIST, load_config
from fdhcg.cli.help_page import Flag
from fdhcg.model.declared import Names, Options, flag_of, kind_of
from fdhcg.model.labels import split_names
from fdhcg.model.read_options import PREPARING, ROLES, ReadOptions

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path()


class NameList(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
    """Names parted by commas. One that holds a comma goes in double quotes."""

    name = NAME_LIST

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, str):
            return tuple(split_names(value))
        return tuple(name.strip() for name in value if name.strip())


def flag(section: str, *names: str, **settings: Any) -> Callable[[Command], Command]:
    """Return a decorator like `click.option`, for an option listed under `section` in --help."""
    return click.option(*names, cls=Flag, section=section, **settings)


def together(*options: Any) -> Callable[[Command], Command]:
    """Combine decorators into one, which adds their options in the order given."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def declared(
    section: str, kind: type[Options], *only: str, but: Collection[str] = ()
) -> Callable[[Command], Command]:
    """Return a decorator that adds a flag for each field of the class of options `kind`.

    `only` restricts it to the fields named, and `but` leaves fields out.
    """
    chosen = (each for each in fields(kind) if each.name in (only or [each.name]))
    return together(*(_from_field(section, each) for each in chosen if each.name not in but))


def _from_field(section: str, field: Field[Any]) -> Any:
    kind, metavar, repeated = kind_of(field), field.metadata["metavar"], field.metadata["repeated"]
    if kind is bool:
        form: dict[str, Any] = {"is_flag": True}
    elif field.metadata["spelling"]:
        form = {"type": str}
    elif get_origin(kind) is Literal:
        form = {"type": click.Choice(get_args(kind))}
    elif repeated and kind == Names:
        form = {"multiple": True}
    elif get_origin(kind) is tuple:
        form = {"type": NameList(), "multiple": repeated}
    else:
        form = {"type": PATH if metavar in ("FILE", "DIR") else kind}
    return flag(section, flag_of(field.name), metavar=metavar, help=field.metadata["help"], **form)


COLUMNS, READING, MEASURE, PEERS = (
    "Columns",
    "Reading the file",
    "What is measured",
    "Whom a unit is compared with",
)
FURTHER, SEARCH, OUTPUT, OTHER = "Further analyses", "Search and limits", "Output", "Other"
ESTIMATES = "Estimates, which no proof covers"

roles = declared(COLUMNS, ReadOptions, *ROLES)
reading = together(
    declared(COLUMNS, ReadOptions, "id"),
    declared("Preparing the table", ReadOptions, *PREPARING),
    declared(READING, ReadOptions, but=(*ROLES, *PREPARING, "id")),
)
output_format = flag(
    OUTPUT,
    "--format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    help="What goes to standard output. Default: table.",
)
quiet = flag(OUTPUT, "--quiet", "-q", is_flag=True, help="No notes or progress; warnings remain.")
config = flag(
    OTHER,
    "--config",
    type=PATH,
    metavar="FILE",
    is_eager=True,
    expose_value=False,
    callback=load_config,
    help="A YAML file of options, by their long names. Flags win.",
)
one_unit = flag(MEASURE, "--dmu", metavar="NAME", required=True, help="The unit.")
