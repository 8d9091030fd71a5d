"""From a front that was found to the result and the files of ``seaweigh front``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from seaweigh.cli import terminal
from seaweigh.errors import located
from seaweigh.models.acceptability import acceptability
from seaweigh.models.pareto.front import Front, spread_points
from seaweigh.models.pareto.front_file import front_record, save_front
from seaweigh.network.network import Network
from seaweigh.planning.scenario import Scenario
from seaweigh.report.tables.doubt import doubt_result
from seaweigh.report.tables.front import point_result
from seaweigh.report.tables.results import evaluation_result
from seaweigh.weighting.weights import Weights


def network_front_result(
    found: Front,
    network: Network,
    given: dict[str, Any],
    out: Path | None,
    weights: Weights | None = None,
) -> tuple[Front, dict[str, Any]]:
    """Mark and thin a front and write its files; return the front as thinned, and the result."""
    marks = found.supported() if given["mark_supported"] else None
    if given["points"]:
        marks = None if marks is None else marks[spread_points(found, given["points"])]
        found = found.spread(given["points"])
    result = front_record(found, marks, vetted=given["point"] is None or bool(out))
    result["network"] = {"nodes": network.n_nodes, "arcs": network.n_arcs}
    if weights:
        units = {each.name: each.unit for each in found.criteria}
        with located(given["weights"]):
            result["doubt"] = doubt_result(acceptability(found, weights), units)
        result["warnings"] += weights.notes
    files = []
    if out and (not given["load"] or weights or given["points"] or given["mark_supported"]):
        from seaweigh.cli.reporting import REPORT, write_report
        from seaweigh.report.pages.front import front_page

        files += save_front(found, out, marks)
        write_report(front_page(result, found, network), {}, out)
        files.append(out / REPORT)
    point = given["point"]
    if point is not None:
        result["route"] = route = point_result(found, point, network)
        result["warnings"] = route.get("warnings", found.warnings)
        if out and network.geography:
            files.append(out / f"route_{point}.csv")
            found.track(point).to_csv(files[-1])
    result["files"] = [str(file) for file in files]
    if out and point is not None:
        terminal.save(route, out / f"route_{point}.json")
        result["files"] += route.pop("files")
    return found, result


def open_sea_front_result(
    found: Front, scenario: Scenario, given: dict[str, Any], out: Path | None
) -> tuple[Front, dict[str, Any]]:
    """The same for a front on the open sea, whose routes are tracks."""
    found = found.spread(given["points"]) if given["points"] else found
    marks = found.supported() if given["mark_supported"] else None
    result, files = front_record(found, marks), []
    if (point := given["point"]) is not None:
        evaluation = scenario.evaluate(found.track(point))
        result["route"] = {"point": point} | evaluation_result(evaluation, None)
        result["warnings"] = result["route"]["warnings"]
    if out:
        files = [*save_front(found, out, marks), out / "tracks"]
        write_tracks(found, out / "tracks")
    return found, result | {"files": [str(file) for file in files]}


def write_tracks(front: Front, folder: Path) -> None:
    """Write each point's track as point_N.csv."""
    for point in range(len(front)):
        front.track(point).to_csv(folder / f"point_{point}.csv")
