"""All the requests for some voyages, and the file that keeps them beside the weather."""

from __future__ import annotations

import glob
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.errors import InputError, located
from seaweigh.fetch import era5
from seaweigh.fetch.currents import current_commands
from seaweigh.fetch.depths import depth_request
from seaweigh.fetch.era5 import Era5Request, era5_requests
from seaweigh.fetch.forecast import ForecastRequest, forecast_end, forecast_requests
from seaweigh.fetch.regions import regions_of
from seaweigh.files.formats import FORMAT_VERSION, require_format
from seaweigh.files.output import write_text
from seaweigh.geo.times import HOUR, short_time, to_datetime
from seaweigh.weather.io.crop import Extent

Request = Era5Request | ForecastRequest
REQUESTS_FILE = "requests.json"
# A folder for work in hand, which no pattern for weather files matches.
UNFINISHED = ".unfinished"


@dataclass(frozen=True)
class Plan:
    """What to get into a ``folder``. ``spare`` are earlier requests, for files of other voyages."""

    folder: Path
    voyages: int
    era5: list[Era5Request]
    forecast: list[ForecastRequest]
    currents: list[dict[str, Any]]
    depths: dict[str, Any]
    spare: list[Era5Request]
    warnings: list[str]

    @classmethod
    def of(cls, needs: Mapping[str, Extent], folder: Path, now: float, every_h: int) -> Plan:
        """From each voyage's extent, under its name. Nothing is asked of any service."""
        refusals = {name: _out_of_reach(extent, now) for name, extent in needs.items()}
        notes = [f"{name}: {why}" for name, why in refusals.items() if why]
        extents = [extent for name, extent in needs.items() if not refusals[name]]
        if not extents:
            raise InputError(notes[0])
        warnings = [f"A voyage is left out. {note}" for note in notes]
        spans = [(float(np.min(each.spans)), float(np.max(each.spans))) for each in extents]
        if max(end for _, end in spans) > forecast_end(now):
            warnings.append(
                f"The forecast ends at {short_time(forecast_end(now))}, before a slow passage does."
            )
        regions = [region for each in extents for region in regions_of(each, every_h * HOUR)]
        today = to_datetime(now).date()
        earlier = [each for each in _earlier(folder / REQUESTS_FILE) if _begun(each, folder)]
        past = era5_requests(regions, today, every_h, earlier)
        return cls(
            folder,
            len(extents),
            past,
            forecast_requests(spans, now),
            current_commands(regions, today, folder),
            depth_request(extents),
            [each for each in earlier if each not in past],
            warnings,
        )

    def has(self, request: Request) -> bool:
        """Whether its file is there. A file takes its name only once it is whole."""
        return (self.folder / request.file).is_file()

    def patterns(self, beside: Path) -> list[str]:
        """The ``weather`` key of a file in some folder. It leaves out runs that are superseded."""
        names = ["era5_*.grib"] if self.era5 else []
        names += dict.fromkeys(f"{each.prefix}*.grib" for each in self.forecast)
        return [self.pattern(name, beside) for name in names]

    def pattern(self, name: str, beside: Path) -> str:
        """Some of the files, as a file in another folder names them."""
        try:
            folder = Path(os.path.relpath(self.folder.resolve(), beside.resolve()))
        except ValueError:  # on another drive
            folder = self.folder.resolve()
        return (Path(glob.escape(str(folder))) / name).as_posix()

    def save(self) -> Path:
        """Write the requests, each as its provider's client takes it."""
        content = {
            "format_version": FORMAT_VERSION,
            "era5": [
                {"file": each.file, "dataset": era5.DATASET, "request": each.body()}
                for each in (*self.era5, *self.spare)
            ],
            "forecast": [{"file": each.file, "request": each.body()} for each in self.forecast],
            "currents": self.currents,
            "depths": self.depths,
        }
        write_text(self.folder / REQUESTS_FILE, json.dumps(content, indent=2) + "\n")
        return self.folder / REQUESTS_FILE


def _out_of_reach(extent: Extent, now: float) -> str | None:
    depart = float(np.min(extent.spans))
    if to_datetime(depart).date() < era5.FIRST_DAY:
        return f"she leaves before {era5.FIRST_DAY}, when ERA5 begins; check the date"
    if depart >= forecast_end(now):
        return (
            f"she leaves at {short_time(depart)}, and the forecast ends at "
            f"{short_time(forecast_end(now))}; ask again nearer the time, or plan on the same "
            "dates of an earlier year"
        )
    return None


def _begun(request: Era5Request, folder: Path) -> bool:
    """Whether its file is there, or its job is in the queue."""
    job = (folder / UNFINISHED / request.file).with_suffix(".json")
    return (folder / request.file).is_file() or job.is_file()


def _earlier(path: Path) -> list[Era5Request]:
    if not os.path.isfile(path):
        return []
    with located(path):
        try:
            content = json.loads(path.read_bytes())
            require_format(content["format_version"])
            return [Era5Request.of_body(each["request"]) for each in content["era5"]]
        except InputError:
            raise
        except (OSError, ValueError, LookupError, TypeError, ZeroDivisionError):
            raise InputError(
                "this is not a list of requests that seaweigh wrote; remove it, or choose another "
                "folder"
            ) from None
