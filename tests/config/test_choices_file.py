import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seaweigh as sw

LONG = """\
ship,request,route,time,fuel,comfort,chosen,laden
Ida,1,north,10,5,1,0,yes
IDA,1,south,12,3,4,1,yes
Bo,1,north,7,9,2,1,no
Bo,1,south,8,8,-1,0,no
Bo,1,canal,6,12,0,0,no
"""
WIDE = """\
ship;laden;time_1;fuel_1;comfort_1;time_2;fuel_2;comfort_2;time_3;fuel_3;comfort_3;choice
Ida;yes;10,0;5;1;12;3;4;;;;2
Bo;no;7;9;2;8;8;-1;6;12;0;1
"""
FLAGGED = """\
Ship,Laden,N_TIME,N_FUEL,N_COMFORT,S_TIME,S_FUEL,S_COMFORT,C_TIME,C_FUEL,C_COMFORT,C_AV,CHOICE
Ida,yes,10,5,1,12,3,4,0,0,0,0,S
Bo,no,7,9,2,8,8,-1,6,12,0,1,n
"""
KEYS = {"experts": "ship", "covariates": ["laden"], "benefits": ["comfort"]}
CRITERIA = ["time", "fuel", "comfort"]


def read(tmp_path, text):
    (tmp_path / "choices.csv").write_text(text)
    return sw.read_choices(tmp_path / "choices.csv", CRITERIA, **KEYS)


@pytest.mark.parametrize("text", [LONG, WIDE, FLAGGED])
def test_every_form_reads_alike(tmp_path, text):
    from_file = read(tmp_path, text)
    frame = pd.read_csv(
        tmp_path / "choices.csv", **{"sep": ";", "decimal": ","} if ";" in text else {}
    )
    for choices in (from_file, sw.read_choices(frame, CRITERIA, **KEYS)):
        assert [network.costs.tolist() for network in choices.networks] == [
            [[10, 5, 3], [12, 3, 0]],
            [[7, 9, 0], [8, 8, 3], [6, 12, 2]],
        ]
        assert [route.arcs for route in choices.routes] == [[1], [0]]
        assert (choices.experts, choices.covariates["laden"].tolist()) == (
            ["Ida", "Bo"],
            ["yes", "no"],
        )
        assert [each.endswith("'route' is not used.") for each in choices.warnings] == [True] * (
            text is LONG
        )


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (
            LONG,
            "4,1,yes",
            "4,0,yes",
            "line 2: the choice with ship Ida and request 1 has no chosen row",
        ),
        (LONG, "-1,0,no", "-1,1,no", "line 4: .* has 2 chosen rows"),
        (LONG, "4,1,yes", "4,2,yes", "line 3: chosen is '2'"),
        (LONG, "12,3", "12,", "line 3: fuel is ''"),
        (LONG, "0,0,no", "0,0,yes", "line 4: laden differs"),
        (LONG, "Ida,1,north,10,5,1,0,yes\n", "", "line 2: only one route"),
        (LONG, "Bo,1,canal", ",1,canal", "line 6: ship is empty"),
        (LONG, LONG[LONG.index("Ida") :], "", "no rows"),
        (LONG, "request", "nr", "which rows are one choice"),
        (LONG, "fuel", "feul", "did you mean 'feul'"),
        (WIDE, ";;;;2", ";;;;3", "line 2: the route taken was not offered"),
        (WIDE, ";;;;2", ";;;;", "line 2: choice is '', so no route is chosen"),
        (WIDE, ";;;;2", ";9;;;2", "line 2: fuel_3 is ''"),
        (WIDE, "fuel_3", "feul_3", "route 3 has no column for fuel"),
        (WIDE, "Bo;no", "Bo;", "line 3: laden is missing"),
        (WIDE, "Bo;no", "Bo;yes", "laden is constant"),
    ],
)
def test_a_fault_names_its_place(tmp_path, text, old, new, words):
    with pytest.raises(sw.InputError, match=f"choices.csv.*{words}"):
        read(tmp_path, text.replace(old, new))


def test_the_command_prices_a_benefit_and_writes_each_groups_weights(run):
    rng, ships = np.random.default_rng(0), np.arange(400) // 10
    totals = rng.uniform(0, 3, (400, 3, 3))
    prices = np.array([[4, 2, -1], [0.5, 2, -4]])[ships % 2]
    taken = ((totals * prices[:, None]).sum(axis=2) - rng.gumbel(size=(400, 3))).argmin(axis=1)
    columns = [f"{name}{route}" for route in "123" for name in CRITERIA]
    frame = pd.DataFrame(totals.reshape(400, 9), columns=columns)
    frame.assign(ship=[f"=<b>{n}" for n in ships], choice=taken + 1).to_csv(
        "offers.csv", index=False
    )
    assert "--criteria time,fuel" in " ".join(run("calibrate", "offers.csv", status=2).split())
    keys = ["--criteria", ",".join(CRITERIA), "--benefits", "comfort", "--experts", "ship"]
    result = run("calibrate", "offers.csv", *keys, "--out", "fit", "--json")
    assert result["verdict"] == "supported"
    assert json.loads(Path("fit/calibration.json").read_text())["experts"] == result["experts"]
    files = sorted(Path("fit").glob("weights_group_*.toml"))
    rates = sorted(sw.load_weights(file).exchange_rate("comfort", "fuel") for file in files)
    assert rates == pytest.approx([0.5, 2], rel=0.3)
    experts = pd.read_csv("fit/experts.csv")
    assert (len(experts), experts["expert"][0]) == (80, "'=<b>0")
    assert Path("fit/experts.png").stat().st_size
    assert "=&lt;b&gt;0" in Path("fit/report.html").read_text(encoding="utf-8")
