from contextlib import suppress

import pytest
from hypothesis import given, settings, strategies as st

import seaweigh as sw
from seaweigh.geo.positions import parse_latitude, parse_longitude, parse_position


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("0°30'W", -0.5), ("-0 30", -0.5), ("47,5", 47.5), ("W 52 15.0", -52.25), ("350", -10)],
)
def test_longitudes(text, degrees):
    assert parse_longitude(text) == degrees


@pytest.mark.parametrize("text", ["47N 52W", "47, -52", "N47 W52", "47°00'N 52°00'W", "47,0;-52,0"])
def test_pairs(text):
    assert parse_position(text) == (47, -52)


@pytest.mark.parametrize("text", ["47E", "-47S", "47 61", "nan", "91", "", "47.5 30"])
def test_what_is_no_latitude(text):
    with pytest.raises(sw.InputError):
        parse_latitude(text)


@settings(max_examples=400)
@given(st.text("0123456789 .,;:-+°'\"NSEWe", max_size=16) | st.text(max_size=8))
def test_any_text_is_a_position_or_the_packages_error(text):
    with suppress(sw.InputError):
        lat, lon = parse_position(text)
        assert abs(lat) <= 90
        assert abs(lon) <= 180
