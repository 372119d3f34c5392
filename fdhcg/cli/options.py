"""The options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar, get_args

import click

from fdhcg.cli.config import NAME_LIST, load_config
from fdhcg.model.options import (
    DEFAULT_PRICING_AIDS,
    DecimalMark,
    Method,
    Orientation,
    PricingAid,
    Solver,
)

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path()
MOST_JOBS = 1024


class NameList(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
    """Names parted by commas. One that holds a comma goes in double quotes."""

    name = NAME_LIST

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        import csv

        if isinstance(value, str):
            value = next(csv.reader([" ".join(value.splitlines())], skipinitialspace=True), [])
        return tuple(name.strip() for name in value if name.strip())


def _choice(kind: Any) -> click.Choice[str]:
    return click.Choice(get_args(kind))


def _group(*options: Any) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


roles = _group(
    click.option(
        "--inputs", type=NameList(), help="Input columns, if the header does not mark them."
    ),
    click.option("--outputs", type=NameList(), help="Output columns, likewise."),
)
reading = _group(
    click.option("--id", type=NameList(), help="The column, or columns, that name the units."),
    click.option("--sheet", metavar="NAME", help="The sheet of an .xlsx file, by name or number."),
    click.option("--delimiter", metavar="CHAR", help="What parts the cells. Default: detected."),
    click.option(
        "--decimal", type=_choice(DecimalMark), help="The decimal mark. Default: detected."
    ),
    click.option("--encoding", metavar="NAME", help="The text encoding. Default: detected."),
    click.option(
        "--drop-incomplete", is_flag=True, help="Leave out, and list, rows with bad cells."
    ),
)
reference = _group(
    click.option("--reference", type=PATH, help="Score against the units of this table only."),
    click.option("--reference-sheet", metavar="NAME", help="Its sheet, if it is an .xlsx file."),
)
model = _group(
    click.option(
        "--orientation",
        type=_choice(Orientation),
        help="Shrink inputs (the default) or grow outputs.",
    ),
    click.option("--fixed", type=NameList(), help="Columns that are respected but not scaled."),
    reference,
    click.option("--technology", type=PATH, help="Also generate units from these production sets."),
    click.option(
        "--pricing-aids",
        type=NameList(),
        help=f"With --technology: none, or some of {', '.join(get_args(PricingAid))}. "
        f"Default: {','.join(DEFAULT_PRICING_AIDS)}.",
    ),
)
search = _group(
    click.option("--solver", type=_choice(Solver), help="Default auto: CBC on small tables."),
    click.option("--method", type=_choice(Method), help="Default: branch."),
    click.option("--time-limit", type=float, metavar="S", help="Seconds allowed for each unit."),
    click.option("--node-limit", type=int, metavar="N", help="Nodes allowed for each unit."),
)
resources = _group(
    click.option(
        "--jobs", type=click.IntRange(1, MOST_JOBS), metavar="N", help="Cores. Default: all."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)
output_format = click.option(
    "--format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    help="What goes to standard output. Default: table.",
)
quiet = click.option("--quiet", "-q", is_flag=True, help="No notes or progress; warnings remain.")
config = click.option(
    "--config",
    type=PATH,
    is_eager=True,
    expose_value=False,
    callback=load_config,
    help="A YAML file of options, by their long names. Flags win.",
)
one_unit = click.option("--dmu", metavar="NAME", required=True, help="The unit.")
