"""fdhcg score"""

from collections.abc import Sequence
from typing import Any

import click

from fdhcg.cli.help_page import Explained
from fdhcg.cli.studies import flags, run_on_files


@click.command(
    "score",
    cls=Explained,
    short_help="Score every unit.",
    examples=[
        "score branches.csv",
        "score branches.csv --hull vrs --scale",
        "score clinics.csv --hull vrs --bootstrap",
        "score farms.xlsx --inputs land,labour --outputs milk --slacks",
        "score plants.csv --bad co2 --orientation both --group year",
        "score plants.csv --measure cost --prices staff=wage,fuel=2.5",
    ],
)
@flags("score")
def command(files: Sequence[str], **values: Any) -> int:
    """Score every unit of each FILE (a table, a workbook, or - for standard input).

    The report goes to ./<stem>-report/ unless --out names a folder.
    """
    return run_on_files("score", files, values)
