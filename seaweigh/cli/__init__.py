"""The command line. Commands import what they need when they run, so ``--help`` is instant."""

from __future__ import annotations

import click

from seaweigh import __version__
from seaweigh.cli.calibrate import calibrate
from seaweigh.cli.demo import demo
from seaweigh.cli.evaluate import evaluate
from seaweigh.cli.init import init
from seaweigh.cli.route import route
from seaweigh.cli.weather import weather

__all__ = ["main"]


@click.group(
    commands=[demo, init, route, evaluate, calibrate, weather],
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 on success, 2 on bad input, 3 when no route is feasible.",
)
@click.version_option(__version__, prog_name="seaweigh")
def main() -> None:
    """Route a ship on time, fuel and safety, and recover weights from experts' routes.

    Start with 'seaweigh demo'.
    """
