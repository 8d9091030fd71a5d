import time
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.geo.times import has_zone, iso_time, parse_time, to_seconds


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be set on this system")
@pytest.mark.parametrize("text", ["2023-03-12 12:00+10:00", "2023-03-12 02:00", "12 Mar 2023 2:00"])
def test_the_machines_zone_does_not_matter(text, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "EST5")
        time.tzset()
        read = iso_time(to_seconds(parse_time(text)))
    time.tzset()
    assert read == "2023-03-12T02:00:00Z"


def test_day_and_month_are_never_guessed():
    with pytest.raises(sw.InputError, match="day-first or month-first"):
        parse_time("03/04/2023 06:00")
    assert parse_time("03/04/2023 06:00", day_first=True).month == 4


@settings(max_examples=400)
@given(
    st.from_regex(r"\d{1,4}[-/. ](\d\d?|Mar|Foo)[-/. ]\d{1,4}([T ]\d\d?:\d\d)?(Z|\+\d\d| PM)?")
    | st.text(max_size=12)
)
def test_any_text_is_a_time_or_the_packages_error(text):
    with suppress(sw.InputError):
        assert 1700 < parse_time(text).year < 2200


@pytest.mark.parametrize(
    "text",
    [
        *("2023-03-04 08:30 UTC+2", "20230304T083000 GMT+02:00", "2023-03-04 0630Z"),
        *("Sat Mar 04 08:30:00 GMT+02:00 2023", "2023-03-04 07:30:00 +0100 CET"),
        *("Sat Mar 04 2023 03:00:00 GMT-0330 (Newfoundland Time)", "04/Mar/2023:06:30:00 +0000"),
        *("March 4th, 2023 6:30 AM Z", "2023-03-04 18:30 PM +12", "2023-03-04-06:30"),
    ],
)
def test_an_offset_is_east_of_greenwich_however_it_is_written(text):
    assert iso_time(to_seconds(parse_time(text))) == "2023-03-04T06:30:00Z"
    assert has_zone(text)


@pytest.mark.parametrize(
    "text",
    ["March 2023", "4 Mar", "06:30", "2023-03-04 06:30 EST", "2023-03-04 06:30 P", "03/13/2023"],
)
def test_what_is_left_out_or_out_of_order_is_not_made_up(text):
    with pytest.raises(sw.InputError, match="is not a time"):
        parse_time(text, day_first=True)
