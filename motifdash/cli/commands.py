"""The ``motifdash`` command, which finds the others and words their errors."""

import logging
import signal
import warnings
from importlib import import_module
from typing import Any

import click

from motifdash.analyses import ANALYSES
from motifdash.cli.output import write_utf8
from motifdash.errors import MotifdashError, MotifdashWarning
from motifdash.version import VERSION

_OTHERS = {
    "inspect": ("inspection", "Show who eats whom, the measured rates, and how the file was read."),
    "lesson": ("lessons", "Check a lesson, or write its worksheet and key."),
}


class Commands(click.Group):
    """Serves when no command is named, and turns a user's error into one message and exit code 2."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        write_utf8()
        serves = not args or args[0].startswith(("--host", "--port"))
        return super().parse_args(ctx, ["serve", *args] if serves else args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*self.commands, *_OTHERS, *ANALYSES]

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        """A command is made when it is named, since that loads NumPy and pandas."""
        if name in ANALYSES:
            return import_module("motifdash.cli.analyses").command_of(name)
        if name in _OTHERS:
            return getattr(import_module(f"motifdash.cli.{_OTHERS[name][0]}"), name)
        return self.commands.get(name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        lines = {name: command.get_short_help_str() for name, command in self.commands.items()}
        lines |= {name: line for name, (_, line) in (_OTHERS | ANALYSES).items()}
        with formatter.section("Commands"):
            formatter.write_dl(list(lines.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings(action="ignore", category=MotifdashWarning):  # ``show`` prints them
                return super().invoke(ctx)
        except MotifdashError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except BaseException as error:
            if not _follows_ctrl_c(error):
                raise
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second one would break into the clean-up
            logging.disable()  # the cluster would report each task that it drops
            click.echo("Interrupted.", err=True)
            ctx.exit(128 + signal.SIGINT)


def _follows_ctrl_c(error: BaseException | None) -> bool:
    """Compiled code and imports turn an interruption into an error of their own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


@click.group(cls=Commands)
@click.version_option(VERSION, prog_name="motifdash")
def main() -> None:
    """Stability, reactivity and motifs of food webs. With no command, serves the dashboard.

    SOURCE is a food-web file, folder or zip, a saved scenario, example:NAME or niche:SPECIES,CONNECTANCE.
    """


@main.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other machines in.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8050, show_default=True, help="The port to listen on."
)
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    from motifdash.ui.serving import serve_forever

    serve_forever(host, port, click.echo)
