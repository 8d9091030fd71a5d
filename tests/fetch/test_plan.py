import shlex
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from pathlib import Path

from hypothesis import given, strategies as st

from seaweigh.fetch import currents
from seaweigh.fetch.plan import Plan
from seaweigh.geo.times import HOUR, to_datetime
from seaweigh.weather.io.crop import Extent

NOW, DAY = datetime(2026, 7, 20, 10, tzinfo=UTC).timestamp(), 24 * HOUR


def extent(south, west, width, days_ago, days):
    start = NOW - days_ago * DAY
    return Extent((south, south + 10, west, west + width), [(start, start + days * DAY)])


def plan(*extents):
    return Plan.of({str(n): each for n, each in enumerate(extents)}, Path("no such"), NOW, 3)


EXTENTS = st.builds(
    extent,
    st.integers(-90, 80),
    st.integers(0, 359),
    st.integers(1, 360),
    st.floats(50, 200),
    st.floats(0, 40),
)


@given(st.lists(EXTENTS, min_size=1, max_size=6))
def test_every_place_and_day_is_asked_for_within_the_limits(extents):
    bodies = [each.body() for each in plan(*extents).era5]
    asked = {}
    for body in bodies:
        north, west, south, east = body["area"]
        assert -90 <= south < north <= 90
        assert -180 <= west < east <= 180
        assert len(body["variable"]) * len(body["day"]) * len(body["time"]) <= 120_000
        for day in body["day"]:
            asked.setdefault(f"{body['year'][0]}-{body['month'][0]}-{day}", []).append(body["area"])
    for each in extents:
        (south, north, west, east), ((start, end),) = each.box, each.spans
        for time in (start, (start + end) / 2, end + 3 * HOUR):
            for lon in ((x + 180) % 360 - 180 for x in (west, (west + east) / 2, east)):
                areas = asked[f"{to_datetime(time):%Y-%m-%d}"]
                assert any(s <= south and north <= n and w <= lon <= e for n, w, s, e in areas)


def test_voyages_of_one_sea_share_a_box_and_oceans_do_not():
    atlantic = [extent(40 + n % 2, -50, 30, 100 + 9 * n, 12) for n in range(20)]
    requests = plan(*atlantic, extent(-20, 60, 30, 100, 12)).era5
    assert {each.box for each in requests} == {(39, 52, -51, -19), (-21, -9, 59, 91)}


def test_era5_earlier_runs_and_the_latest_leave_no_gap():
    made = plan(extent(0, 0, 10, 8, 30))
    assert made.era5[-1].days[-1] == date(2026, 7, 14)
    times = [to_datetime(each.valid) for each in made.forecast]
    assert (times[0], times[-1]) == (
        datetime(2026, 7, 15, tzinfo=UTC),
        datetime(2026, 8, 4, tzinfo=UTC),
    )
    steps = [b - a for a, b in pairwise(times)]
    assert steps == [timedelta(hours=3)] * 88 + [timedelta(hours=6)] * 36
    assert all(each.step < 12 for each in made.forecast if not each.latest)
    assert "The forecast ends at 2026-08-04" in made.warnings[0]


def test_currents_come_from_the_dataset_that_has_their_dates():
    old, recent = plan(extent(0, 0, 10, 2000, 3), extent(0, 0, 10, 2, 30)).currents
    assert (old["dataset_id"], recent["dataset_id"]) == (currents.REANALYSIS, currents.ANALYSIS)
    words = shlex.split(recent["command"])
    given = dict(pairwise(words))
    assert (given["--minimum-longitude"], given["--maximum-latitude"]) == ("-1", "11")
    assert (given["--start-datetime"], given["--output-directory"]) == (
        "2026-07-17T00:00:00",
        "no such",
    )
