"""The `fdhcg` program: its commands, and how every way of ending becomes an exit code."""

import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

import click

from fdhcg._version import __version__
from fdhcg.cli.console import (
    BAD_INPUT,
    BROKEN_PIPE,
    INTERRUPTED,
    flush_streams,
    prepare_streams,
    report_error,
    say,
)
from fdhcg.cli.path_arguments import treat_arguments_as_paths
from fdhcg.model.errors import FdhcgError

_COMMANDS = (
    "score",
    "malmquist",
    "merge",
    "what-if",
    "frontier",
    "verify",
    "explain",
    "export",
    "check",
)
_LONGEST_INTEGER = 200_000  # digits; exact prices can outgrow Python's default limit
_STOP_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGBREAK")]


@contextmanager
def _endings_as_codes() -> Iterator[None]:
    """Report an expected error or an interruption, and raise click's Exit with its exit code."""
    try:
        yield
        sys.stdout.flush()
        return
    except click.ClickException as error:
        error.show(message := io.StringIO())
        say(message.getvalue().rstrip("\n"))
        code = BAD_INPUT
    except FdhcgError as error:
        report_error(error)
        code = BAD_INPUT
    except KeyboardInterrupt:
        say("Interrupted.")
        code = INTERRUPTED
    except BrokenPipeError:
        code = BROKEN_PIPE
    except OSError as error:
        report_error(f"{error.filename or 'the output'}: {error.strerror or error}.")
        code = BAD_INPUT
    except MemoryError:
        report_error("out of memory. Try --no-certificates, --node-limit or fewer --jobs.")
        code = BAD_INPUT
    raise click.exceptions.Exit(code)


class _Program(click.Group):
    """The group of all commands.

    It turns errors into exit codes before click sees them, since click would make a closed pipe
    exit with 1.
    """

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Import a command when it is wanted.

        An unknown name imports all, to be compared with them.
        """
        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:
            if name not in self.commands:
                module = "explain.command" if name == "explain" else name.replace("-", "_")
                command = import_module(f"fdhcg.cli.{module}").command
                self.add_command(treat_arguments_as_paths(command))
        return self.commands.get(cmd_name)

    def make_context(self, *arguments: Any, **settings: Any) -> click.Context:
        with _endings_as_codes():
            return super().make_context(*arguments, **settings)

    def invoke(self, ctx: click.Context) -> Any:
        with _endings_as_codes():
            return super().invoke(ctx)


@click.group(
    cls=_Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="fdhcg")
def cli() -> None:
    """Exact, provable efficiency scores on the free replicability hull.

    Each unit is scored against whole-number combinations of the others, or with --hull
    against the classical hulls. Start with:

    \b
        fdhcg score dmus.csv

    \b
    Exit codes: 0 done, 1 a difference was found, 2 bad usage or input,
    3 a limit stopped some unit, 130 interrupted.
    """


def run(arguments: list[str]) -> int:
    """Run a command line in this process, and return its exit code."""
    try:
        with _endings_as_codes():
            code = cli.main(arguments, "fdhcg", standalone_mode=False)
    except click.exceptions.Exit as finished:
        code = finished.exit_code
    except click.Abort as aborted:
        if not isinstance(aborted.__cause__, KeyboardInterrupt):
            raise
        code = INTERRUPTED
    return int(code or 0)


def _interrupt(_signal: int, _frame: object) -> NoReturn:
    # Further signals are ignored, so that a second Ctrl-C cannot cut the tidying up short.
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def main() -> NoReturn:
    """Set up the process, its signals and its streams, run the command line, and exit."""
    sys.set_int_max_str_digits(_LONGEST_INTEGER)
    # The search has its own threads, and starting BLAS's would only cost time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and tables make many objects and few cycles.
    gc.set_threshold(100_000, 50, 100)
    for number in _STOP_SIGNALS:
        signal.signal(number, _interrupt)
    prepare_streams()
    code = run(sys.argv[1:])
    if not flush_streams() or code in (INTERRUPTED, BAD_INPUT) or threading.active_count() > 1:
        # Leave at once: a thread may be compiling, and Python would complain of a failed flush.
        os._exit(code)
    gc.freeze()  # This spares the collector a last pass over all that was imported.
    sys.exit(code)
