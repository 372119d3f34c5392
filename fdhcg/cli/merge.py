"""fdhcg merge"""

from collections.abc import Sequence
from typing import Any

import click

from fdhcg.cli.help_page import Explained
from fdhcg.cli.studies import flags, run_on_files


@click.command(
    "merge",
    cls=Explained,
    short_help="What would units gain by merging?",
    examples=["merge branches.csv --units Alder,Cedar", "merge branches.csv --all-pairs"],
    scope="the gains are ratios of radial scores on observed units, and merge adds no other.",
)
@flags("merge")
def command(files: Sequence[str], **values: Any) -> int:
    """The gains from merging units of FILE: learning, harmony and size.

    The report goes to ./<stem>-merge-report/ unless --out names a folder.
    """
    return run_on_files("merge", files, values)
