"""The `schedcore` command. Each module in `commands` is one subcommand, loaded when used."""

import gc
import io
import os
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from .._base.errors import InputError
from .._base.flags import on_command_line
from .._base.garbage import collector_paused
from .._core import __version__
from . import commands
from .console import BAD_INPUT, INTERRUPTED, tell


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        # The libraries stay loaded, so no collection need walk them, not even at exit.
        with collector_paused():
            command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
            gc.freeze()
        return command

    @on_command_line()
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            tell(f"error: {error}")
            ctx.exit(BAD_INPUT)
        except MemoryError:
            tell("error: there is not enough memory for this input")
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            tell("interrupted")
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="schedcore %(version)s")
def cli() -> None:
    """Schedule jobs on machines that are not always available.

    Exit status: 0 a schedule or a passed check, 1 none or a failed check, 2 bad input or usage,
    130 interrupted.
    """


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's idle threads spin on every core
    cli(prog_name="schedcore")
