"""The weather that some voyages need, as a result and as tables."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from seaweigh.fetch import era5, forecast
from seaweigh.fetch.plan import Plan
from seaweigh.fetch.regions import Box
from seaweigh.geo.times import to_datetime
from seaweigh.report.tables.content import Content, Emphasised, Result, Table, Verbatim

_CREDITS = {
    "ERA5": "ERA5 is from the Copernicus Climate Change Service, whose licence asks for credit.",
    "forecast": "The forecast is ECMWF's open data, under CC BY 4.0, which asks for credit.",
}
_GLOBE = Box(-90, 90, -180, 180)
_MOST_COMMANDS = 4


def requests_result(plan: Plan, file: Path) -> Result:
    """A row for each source and box, and the key to put in the study or scenario ``file``."""
    rows: dict[tuple[str, Box], list[Any]] = {}
    for past in plan.era5:
        rows.setdefault(("ERA5", past.box), []).append((past, past.days))
    for coming in plan.forecast:
        rows.setdefault(("forecast", _GLOBE), []).append(
            (coming, [to_datetime(coming.valid).date()])
        )
    boxes = []
    for (source, box), pairs in rows.items():
        days = sorted({day for _, each in pairs for day in each})
        missing = [request for request, _ in pairs if not plan.has(request)]
        boxes.append(
            {
                "source": source,
                **box._asdict(),
                "start": str(days[0]),
                "end": str(days[-1]),
                "days": len(days),
                "variables": list(era5.VARIABLES if source == "ERA5" else forecast.VARIABLES),
                "requests": len(pairs),
                "missing": len(missing),
                "bytes": sum(request.size for request, _ in pairs),
                "missing_bytes": sum(request.size for request in missing),
            }
        )
    return {
        "for": str(file),
        "folder": str(plan.folder),
        "voyages": plan.voyages,
        "boxes": boxes,
        "weather": plan.patterns(file.parent),
        "depths": plan.depths,
        "currents": plan.currents,
        "currents_weather": plan.pattern("currents_*.nc", file.parent),
    }


def requests_tables(result: Result) -> Iterator[Content]:
    """What is needed, how much of it is still to get, and what to do next."""
    boxes = result["boxes"]
    yield Emphasised(
        f"{result['voyages']} voyage(s)",
        " need wind at 10 m, and the height, peak period and direction of waves.",
    )
    rows = [
        [
            "{source}".format(**each),
            "{south} to {north}".format(**each),
            "{west} to {east}".format(**each),
            *(str(each[key]) for key in ("start", "end", "days", "requests")),
            _megabytes(each["bytes"]),
        ]
        for each in boxes
    ]
    yield Table(["source", "latitude", "longitude", "from", "to", "days", "files", "MB"], rows)
    if missing := sum(each["missing"] for each in boxes):
        size = _megabytes(sum(each["missing_bytes"] for each in boxes))
        yield f"{missing} file(s) of about {size} MB are still to get. Run this again with:"
        yield Verbatim(f'  --download "{result["folder"]}"')
    else:
        yield f"All the files are in {result['folder']}."
    yield from dict.fromkeys(_CREDITS[each["source"]] for each in boxes)
    yield f"In {result['for']}, write:"
    yield Verbatim(f"  weather = {json.dumps(result['weather'], ensure_ascii=False)}")
    yield (
        "To check her clearance under the keel, ask {page} for GEBCO's grid as {format}, from "
        "{south:g} to {north:g} in latitude and {west:g} to {east:g} in longitude. It is about "
        '{size} MB. Then add depth = "FILE.nc".'
    ).format(**result["depths"], size=_megabytes(result["depths"]["bytes"]))
    if commands := result["currents"]:
        size = _megabytes(sum(each["bytes"] for each in commands))
        yield (
            f"Currents are optional, and about {size} MB. They need a free Copernicus Marine "
            f'account and its toolbox. Run these, and add "{result["currents_weather"]}" there:'
        )
        yield from (Verbatim(f"  {each['command']}") for each in commands[:_MOST_COMMANDS])
        if len(commands) > _MOST_COMMANDS:
            yield f"and the {len(commands) - _MOST_COMMANDS} more in the file of requests."


def _megabytes(size: float) -> str:
    return f"{max(size / 1e6, 1):,.0f}"
