"""fdhcg malmquist"""

from collections.abc import Sequence
from typing import Any

import click

from fdhcg.cli.help_page import Explained
from fdhcg.cli.studies import flags, run_on_files


@click.command(
    "malmquist",
    cls=Explained,
    short_help="How did each unit's productivity change over time?",
    examples=[
        "malmquist plants.csv --id plant --period year",
        "malmquist plants.csv --id plant --period year --base global",
        "malmquist plants.csv --id plant --period year --hull crs --scale",
    ],
    scope="the Malmquist index is a ratio of efficiencies on observed units, and adds no other.",
)
@flags("malmquist")
def command(files: Sequence[str], **values: Any) -> int:
    """The Malmquist index of each unit of the panel FILE, from each period to the next.

    The report goes to ./<stem>-malmquist-report/ unless --out names a folder.
    """
    return run_on_files("malmquist", files, values)
