"""--help: examples first, and then the options by purpose."""

from collections.abc import Sequence
from typing import Any

import click


class Flag(click.Option):
    """An option that knows under which `section` of --help it is listed."""

    def __init__(self, *arguments: Any, section: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.section = section


class Explained(click.Command):
    """A command whose --help shows `examples`, and then its options by section.

    `scope` is the reason given to a user who passes an option of `score` that this command lacks.
    """

    def __init__(
        self, *arguments: Any, examples: Sequence[str], scope: str = "", **settings: Any
    ) -> None:
        super().__init__(*arguments, **settings)
        self._examples, self._scope = examples, scope

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            for example in self._examples:
                formatter.write(f"  fdhcg {example}\n")
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "section", "Other"), []).append(record)
        for title, records in sections.items():
            with formatter.section(title):
                formatter.write_dl(records, col_max=26)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:
            root = ctx.find_root().command
            score = root.get_command(ctx, "score") if isinstance(root, click.Group) else None
            if self._scope and score and any(error.option_name in p.opts for p in score.params):
                message = f"{error.option_name} goes with 'fdhcg score' only: {self._scope}"
                raise click.UsageError(message, ctx) from None
            raise
