"""What ``seaweigh front --clear`` does."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seaweigh.cli import terminal
from seaweigh.errors import InputError

_ALLOWED = ("clear", "point")


def run(inputs: Sequence[Path], given: dict[str, Any], out: Path | None) -> terminal.Shown:
    """Find the front of length against hazards cleared, and write its files."""
    from seaweigh.cli.front_inputs import is_scenario
    from seaweigh.cli.front_outputs import write_tracks
    from seaweigh.config.scenario_file import load_scenario
    from seaweigh.models.pareto.front_file import front_record, save_front
    from seaweigh.planning.clearance import clearance_front
    from seaweigh.report.tables.front import clearance_tables, point_result

    for key, value in given.items():
        if key not in _ALLOWED and terminal.was_given(value):
            raise InputError(f"--{key.replace('_', '-')} cannot go with --clear; drop one")
    if len(inputs) > 1 or not is_scenario(inputs[0]):
        raise InputError("--clear needs one scenario file, with [[hazards]]")
    with terminal.progress("Finding the front"):
        found = clearance_front(load_scenario(inputs[0]), given["clear"])
        front, network = found.front, found.network
        result: dict[str, Any] = front_record(front) | {"cleared": found.cleared, "files": []}
        result["network"] = {"nodes": network.n_nodes, "arcs": network.n_arcs}
        if given["point"] is not None:
            result["route"] = point_result(front, given["point"], network)
            result["warnings"] = [*dict.fromkeys([*front.warnings, *result["route"]["warnings"]])]
        if out:
            result["files"] = [*map(str, save_front(front, out)), str(out / "tracks")]
            write_tracks(front, out / "tracks")
            terminal.save(result, out / "clearance.json")
    return result, clearance_tables(result, front)
