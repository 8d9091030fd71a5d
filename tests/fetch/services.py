"""Stand-ins for the Climate Data Store and ECMWF's open data, as their clients expect them."""

import json
import re
import threading
from datetime import UTC, datetime, timedelta
from itertools import product

import eccodes
import numpy as np

KEY = "0123abcd-made-up-for-tests"
# Each variable's name in a request to the store, its ecCodes number and its grid's step.
FIELDS = {
    "10u": ("10m_u_component_of_wind", 165, 0.25),
    "10v": ("10m_v_component_of_wind", 166, 0.25),
    "swh": ("significant_height_of_combined_wind_waves_and_swell", 140229, 0.5),
    "pp1d": ("peak_wave_period", 140231, 0.5),
    "mwd": ("mean_wave_direction", 140230, 0.5),
    "msl": ("mean_sea_level_pressure", 151, 0.25),
}


def height(time, lat):
    """The waves that both services have."""
    return 2 + time.day / 20 + lat / 100


def message(edition, name, run, step, area, step_deg):
    north, west, south, east = area
    rows, columns = (round(each / step_deg) + 1 for each in (north - south, east - west))
    lat = np.linspace(north, south, rows).repeat(columns)
    usual = {"10u": 3, "10v": 4, "pp1d": 9, "mwd": 270, "msl": 1e5}
    values = height(run + timedelta(hours=step), lat) if name == "swh" else usual[name] + lat / 1e3
    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    keys = {
        "paramId": FIELDS[name][1],
        "dataDate": int(f"{run:%Y%m%d}"),
        "dataTime": run.hour * 100,
    }
    keys |= {"step": step, "Ni": columns, "Nj": rows, "bitsPerValue": 16}
    keys |= {f"{axis}DirectionIncrementInDegrees": float(step_deg) for axis in "ij"}
    for end, corner in (("First", (north, west)), ("Last", (south, east))):
        for axis, degrees in zip(("latitude", "longitude"), corner, strict=True):
            keys[f"{axis}Of{end}GridPointInDegrees"] = float(degrees)
    for key, value in keys.items():
        eccodes.codes_set(handle, key, value)
    eccodes.codes_set_values(handle, values)
    data = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return data


def as_json(content, status=200):
    return status, json.dumps(content).encode(), {"Content-Type": "application/json"}


class Services:
    """Answers for both. Its attributes set what goes wrong, and record what was asked."""

    def __init__(self):
        self.url = ""
        self.jobs, self.submitted, self.asked, self.ranges = {}, [], [], []
        self.most_queued = 0
        self.refusal = None  # of every submission
        self.busy = 0  # answers of 429 still to give
        self.breaks = 0  # transfers still to cut short
        self.failing = set()  # months whose jobs fail
        self.garbled = False
        self.last_step = 360
        self.queue_limit = 99  # a job beyond it is accepted, and then rejected
        self.refused = 0.0  # the share of replies that are 503
        self.stalls = 0  # later ranges of bytes still to leave unanswered
        self.no_forecast = False
        self.chance, self.released = np.random.default_rng(0), threading.Event()

    def __call__(self, request):
        path = request.path.partition("?")[0]
        self.asked.append(path)
        if self.chance.random() < self.refused or (self.no_forecast and "/ifs/" in path):
            return 503, b"Slow down"
        if path.startswith("/api/catalogue/v1/messages"):
            return as_json({"messages": []})
        if path.startswith("/api/retrieve/v1/"):
            return self.store(request, path.removeprefix("/api/retrieve/v1/").split("/"))
        if path.startswith("/files/"):
            assert "PRIVATE-TOKEN" not in request.headers
            return self.transfer(request, self.jobs[path.split("/")[2]]["data"])
        return self.open_data(request, path)

    def store(self, request, parts):
        if (key := request.headers["PRIVATE-TOKEN"]) != KEY:
            return as_json({"title": "Authentication failed", "detail": f"no token {key}"}, 401)
        if self.busy:
            self.busy -= 1
            return 429, b"", {"Retry-After": 17}
        if parts[0] == "processes":
            assert parts[1] == "reanalysis-era5-single-levels"
            if request.command == "GET":
                return as_json({"id": parts[1]})
            return self.refusal or self.submit(json.loads(request.body)["inputs"])
        if parts[1] not in self.jobs:
            return as_json({"title": "job not found"}, 404)
        job = self.jobs[parts[1]]
        if parts[-1] == "results":
            if job["states"] == ["failed"]:
                return as_json({"title": "The job has failed", "traceback": "MARS is down"}, 400)
            if job["states"] == ["rejected"]:
                said = "Number queued requests for this dataset is temporarily limited."
                return as_json({"title": "The job has been rejected", "traceback": said}, 400)
            asset = {"href": f"{self.url}/files/{parts[1]}", "file:size": len(job["data"])}
            return as_json({"asset": {"value": asset}})
        status = job["states"].pop(0) if len(job["states"]) > 1 else job["states"][0]
        return as_json({"status": status, "links": [self.link("self", parts[1])]})

    def link(self, rel, number):
        return {"rel": rel, "href": f"{self.url}/api/retrieve/v1/jobs/{number}"}

    def submit(self, body):
        self.submitted.append(body)
        (year,), (month,) = body["year"], body["month"]
        names = {long: (name, step_deg) for name, (long, _, step_deg) in FIELDS.items()}
        data = b""
        for day, time, variable in product(body["day"], body["time"], body["variable"]):
            valid = datetime.fromisoformat(f"{year}-{month}-{day}T{time}Z")
            data += message(1, names[variable][0], valid, 0, body["area"], names[variable][1])
        end = "failed" if month in self.failing else "successful"
        number = f"job-{len(self.submitted)}"
        data = data[:-100] if self.garbled else data
        self.jobs[number] = {"states": ["accepted", "running", end], "data": data}
        queued = sum("running" in job["states"] for job in self.jobs.values())
        if queued > self.queue_limit:
            self.jobs[number]["states"] = ["accepted", "rejected"]
        self.most_queued = max(self.most_queued, queued)
        return as_json({"links": [self.link("monitor", number)]}, 201)

    def transfer(self, request, data):
        status, headers = 200, {"Accept-Ranges": "bytes", "Content-Type": "application/x-grib"}
        if asked := request.headers["Range"]:
            first, last = re.fullmatch(r"bytes=(\d+)-(\d*)", asked).groups()
            first, last = int(first), int(last or len(data) - 1)
            self.ranges.append(first)
            if first and self.stalls:
                self.stalls -= 1
                assert self.released.wait(60), "the client never gave up"
            headers["Content-Range"] = f"bytes {first}-{last}/{len(data)}"
            status, data = 206, data[first : last + 1]
        headers["Content-Length"] = len(data)
        if self.breaks and request.command == "GET":
            self.breaks -= 1
            data = data[: len(data) // 2]
        return status, data, headers

    def open_data(self, request, path):
        form = r"/(\d{8})/(00|12)z/ifs/0p25/(oper|wave)/\1(?:\2)0000-(\d+)h-\3-fc\.(index|grib2)"
        found = re.fullmatch(form, path)
        if not found or int(found[4]) > self.last_step:
            return 404, b""
        run, step = datetime.strptime(found[1] + found[2], "%Y%m%d%H").replace(tzinfo=UTC), found[4]
        names = ["10u", "msl", "10v"] if found[3] == "oper" else ["swh", "mwd", "pp1d"]
        data, index = b"", []
        for name in names:
            field = message(2, name, run, int(step), (90, 0, -90, 355), 5)
            entry = {"type": "fc", "stream": found[3], "step": step, "param": name}
            index.append(json.dumps(entry | {"_offset": len(data), "_length": len(field)}))
            data += field
        if found[5] == "index":
            return 200, "\n".join(index).encode()
        return self.transfer(request, data)
