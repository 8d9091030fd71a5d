"""The command line. Commands import what they need when they run, so ``--help`` is instant."""

from __future__ import annotations

import atexit
import gc
from importlib import import_module

import click

from seaweigh import __version__
from seaweigh.files.inputs import protecting_inputs

__all__ = ["main"]

# Each is a function of that name, in a module of that name.
_COMMANDS = (
    "demo init route evaluate front score calibrate scorecard ask compare trial weights rank "
    "tracks weather vessel"
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS.split()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return command


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 on success, 2 on bad input, 3 when no route is feasible.",
)
@click.version_option(__version__, prog_name="seaweigh")
@click.pass_context
def main(context: click.Context) -> None:
    """Route a ship on time, fuel and safety, and recover weights from experts' routes.

    Start with 'seaweigh demo'.
    """
    context.with_resource(protecting_inputs())
    # Collecting among the objects that imports leave, as they come and at the end, would take a
    # fifth of a small route's time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
