import time
from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.geo.times import iso_time, parse_time, to_seconds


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
