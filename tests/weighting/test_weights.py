import pytest

import seaweigh as sw


def test_prices_keep_their_ratios_on_any_scales():
    weights = sw.Weights.from_prices({"time": 2.2, "fuel": 1}, {"time": 50, "fuel": 390})
    assert weights.shares == pytest.approx({"time": 0.22, "fuel": 0.78})
    assert weights.exchange_rate("time", "fuel") == pytest.approx(2.2)


@pytest.mark.parametrize(
    ("shares", "scales"),
    [({"a": -1, "b": 2}, {"a": 1, "b": 1}), ({"a": 0}, {"a": 1}), ({"a": 1, "b": 1}, {"a": 1})],
)
def test_impossible_weights_are_refused(shares, scales):
    with pytest.raises(sw.InputError):
        sw.Weights(shares, scales)


def test_shares_without_scales_have_no_prices_until_given_some():
    judged = sw.Weights({"time": 3, "fuel": 1}, method="points", notes=("Made up.",))
    with pytest.raises(sw.InputError, match="no scales"):
        judged.exchange_rate("time", "fuel")
    assert str(judged).splitlines()[1:] == [
        "time       0.750",
        "fuel       0.250",
        "Note: Made up.",
    ]
    scaled = judged.on_scales({"time": 50, "fuel": 100, "unused": 1})
    assert (scaled.shares, scaled.method) == (judged.shares, "points")
    assert scaled.on_scales({"time": 7, "fuel": 3}).exchange_rate("time", "fuel") == pytest.approx(
        6
    )


@pytest.mark.parametrize("scales", [{}, {'fuel "t".x': 0.1, "czas ż": 3e-9}])
def test_a_saved_file_gives_back_the_same_weights(tmp_path, scales):
    details = {"ratio": 0.1, "undefined": None, "rows": [{"a": 1}]}
    weights = sw.Weights(
        {'fuel "t".x': 1, "czas ż": 6}, scales, method="ahp", notes=("A\nB",), details=details
    )
    weights.save(tmp_path / "w.toml")
    loaded = sw.load_weights(tmp_path / "w.toml")
    assert loaded == weights
    assert (loaded.method, loaded.notes) == ("ahp", ("A\nB",))
    assert loaded.details == {"ratio": 0.1, "rows": [{"a": 1}]}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("format_version = 2\n[shares]\na = 1", "upgrade"),
        ("[shares]\na = 1\n[scale]\na = 2", "did you mean 'scales'"),
        ("[shares]\na = true", "shares.a is True"),
        ("[shares]\na = 0,5", "not valid TOML"),
        ("a = 1", r"no \[shares\]"),
        ("[shares]\na = 1\nb = 1\n[scales]\na = 2", "b needs a scale"),
    ],
)
def test_a_bad_weights_file_is_named(tmp_path, text, complaint):
    (tmp_path / "w.toml").write_text(text)
    with pytest.raises(sw.InputError, match=rf"w\.toml: .*{complaint}"):
        sw.load_weights(tmp_path / "w.toml")
