"""A calibration as plain values, and as tables."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

from seaweigh.geo.times import iso_time
from seaweigh.lattice.chart import chart_of, voyage_of
from seaweigh.network.network import Network
from seaweigh.planning.detour import detour
from seaweigh.report.tables.content import Content, Named, Result, Table, criterion_cell, scale_cell
from seaweigh.report.tables.detour import detour_result, detour_sentences
from seaweigh.report.tables.experts import effect_table, experts_result, group_table, rates_result
from seaweigh.report.tables.verdict import (
    gain_words,
    planning_sentences,
    rate_sentences,
    rate_span,
    verdict_lines,
)
from seaweigh.report.words import criterion_words, unit_words
from seaweigh.study.calibration.certificate import Verdict, verdicts
from seaweigh.study.calibration.fit import VoyageFit
from seaweigh.tracks.track import Track
from seaweigh.weighting.weights import Weights

if TYPE_CHECKING:
    from seaweigh.inverse.validation import Validation
    from seaweigh.study.calibration.caps import Cap
    from seaweigh.study.calibration.estimator import InverseWeights

_MOST_VOYAGES = 10
_MOST_DETOURS = 50

_UNKNOWN = "not identified"


def calibration_result(
    model: InverseWeights,
    networks: Sequence[Network],
    *,
    groups: Mapping[Hashable, InverseWeights] | None = None,
) -> Result:
    """The object that ``calibrate --json`` prints; docs/calibration.md lists its keys."""
    checks = verdicts(networks, [fit.observed for fit in model.fits_], model.weights_)
    validation, voyage = model.validation_, voyage_of(networks[0])
    return (
        _weights(model)
        | experts_result(model)
        | {
            "units": model.units_,
            "zones": {zone.name: zone.charge for zone in (voyage.zones if voyage else ())},
            "confidence": model.confidence,
            "cross_validation": _validation(validation) if validation else None,
            "voyages": list(map(_voyage, model.fits_, checks)),
            "shortest_way": _beside_shortest_way(model, networks),
            "groups": {
                str(label): _weights(each) | {"tracks": [fit.name for fit in each.fits_]}
                for label, each in (groups or {}).items()
            },
        }
    )


def _beside_shortest_way(model: InverseWeights, networks: Sequence[Network]) -> Result | None:
    """On the voyages at sea that were not set aside, or on an even sample of very many."""
    cases = []
    for network, fit in zip(networks, model.fits_, strict=True):
        track = fit.observed if isinstance(fit.observed, Track) else fit.observed.track
        if network.geography and track and fit.route.track and not fit.outlier:
            cases.append((chart_of(network), [track, fit.route.track]))
    sample = cases[:: math.ceil(len(cases) / _MOST_DETOURS) or 1]
    shapes = any(chart.steady_kn for chart, _ in sample)
    return detour_result([detour(*each) for each in sample], shapes)


def weights_files(
    model: InverseWeights, groups: Mapping[Hashable, InverseWeights]
) -> dict[str, Weights]:
    """A name for each weights file that is safe, and differs even where case does not."""
    files = {"weights.toml": model.weights_}
    for number, group in enumerate(model.master_groups_, 1):
        notes = (
            f"Group {number} of {len(model.master_groups_)}: {group.size:.0%} of the experts.",
        )
        details = {"verdict": model.verdict_, "size": group.size, "tracks": group.names}
        files[f"weights_group_{number}.toml"] = replace(group.weights, notes=notes, details=details)
    for label, each in groups.items():
        stem = "weights_" + re.sub(r"[^\w-]+", "_", str(label).lower())[:80]
        while f"{stem}.toml" in files:
            stem += "_"
        files[f"{stem}.toml"] = each.weights_
    return files


def calibration_tables(result: Result) -> Iterator[Content]:
    """The verdict, the exchange rates, the weights and the groups; and last each voyage's fit."""
    yield from verdict_lines(result)
    yield from planning_sentences(result)
    yield ""
    yield from rate_sentences(result)
    yield from group_table(result)
    yield from effect_table(result)
    yield from detour_sentences(result, result["shares"], masters=True)
    yield from weight_tables(result)
    voyages = result["voyages"]
    if result.get("offered"):
        return
    if len(voyages) > _MOST_VOYAGES:  # or the verdict would scroll out of sight
        voyages = sorted(voyages, key=lambda each: -each["gap"])[:_MOST_VOYAGES]
        yield f"The {_MOST_VOYAGES} tracks that fit worst; --json and --out list them all:"
    yield voyage_table(result | {"voyages": voyages})


def other_warnings(result: Result) -> list[str]:
    """The warnings that are not among the findings, which are shown first."""
    return [each for each in result["warnings"] if each not in result["findings"].values()]


def weight_tables(result: Result) -> Iterator[Content]:
    """The shares, how well they fit and predict, and the groups'."""
    yield _weights_table(result)
    yield f"Estimator: {result['estimator'].replace('_', ' ')}, because {result['reason']}."
    if result["log_likelihood"] is not None:
        yield f"The log likelihood of the fit is {result['log_likelihood']:,.2f}."
    if result["consistent"]:
        yield "Under these weights, no route of its network beats any of the tracks."
    if (validation := result["cross_validation"]) and validation["left_out"]:
        yield (
            f"What leaving out each criterion loses, in held-out log likelihood a voyage "
            f"({validation['folds']} folds):"
        )
        yield Table(
            ["without", "loss", ""],
            [
                [criterion_cell(name), gain_words(each), "clear" if each["low"] > 0 else ""]
                for name, each in validation["left_out"].items()
            ],
        )
    if groups := result["groups"]:
        yield Table(
            ["group", "voyages", "verdict", *map(criterion_cell, result["shares"])],
            [
                [label, str(len(each["tracks"])), each["verdict"]]
                + [_share_and_span(each, name) for name in result["shares"]]
                for label, each in groups.items()
            ],
            left=(0, 2),
        )
        yield Table(
            ["group", "a unit of", "is worth", "in", "from–to"],
            [
                [
                    label,
                    criterion_cell(name),
                    f"{rate:.3g}",
                    criterion_cell(each["rate_base"]),
                    rate_span(each, name),
                ]
                for label, each in groups.items()
                for name, rate in each["rates"].items()
                if name not in each["not_identified"]
            ],
            left=(0, 1, 3),
        )


def _weights(model: InverseWeights) -> Result:
    weights, unknown = model.weights_, model.not_identified_
    in_fuel = weights.shares.get("fuel", 0) > 1e-6 and "fuel" not in unknown
    known = [name for name in weights.shares if name not in unknown]
    return {
        "verdict": model.verdict_,
        "findings": dict(model.findings_),
        "rate_base": model.rate_base_,
        **rates_result(model.rates_, model.rate_intervals_),
        "rates_resampled": model.rates_resampled_,
        "fuel_uncertainty": model.fuel_uncertainty_,
        "limits": weights.limits,
        "caps": {key: _cap(cap) for key, cap in model.limits_.items()},
        "shares": weights.shares,
        "scales": weights.scales,
        "prices": weights.prices,
        "prices_in_fuel": {name: weights.exchange_rate(name, "fuel") for name in known}
        if in_fuel
        else None,
        "share_ranges": model.share_ranges_,
        "share_intervals": model.share_intervals_,
        "not_identified": unknown,
        "estimator": model.estimator_,
        "reason": model.reason_,
        "log_likelihood": model.log_likelihood_,
        "gap": model.gap_,
        "consistent": model.consistent_,
        "goodness_of_fit": model.goodness_of_fit_,
        "outliers": [model.fits_[v].name for v in model.outliers_],
        "warnings": list(model.warnings_),
    }


def _cap(cap: Cap) -> Result:
    return asdict(cap) | {"high": cap.high if math.isfinite(cap.high) else None}


def _validation(validation: Validation) -> Result:
    means = ("log_likelihood", "error", "equal_error", "baseline_error", "regret", "equal_regret")
    found = asdict(validation) | {key: getattr(validation, key) for key in means}
    for key in ("over_baseline", "over_equal"):
        found[key]["answer"] = getattr(validation, key).answer
    return found


def _voyage(fit: VoyageFit, verdict: Verdict) -> Result:
    keys = ("totals", "gap", "gap_in", "excess", "mean_nmi", "farthest_nmi", "outlier")
    track = fit.route.track
    points = zip(track.points.tolist(), track.seconds, strict=True) if track else ()
    waypoints = [{"lat": lat, "lon": lon, "time": iso_time(time)} for (lat, lon), time in points]
    return {"track": fit.name, **{key: getattr(fit, key) for key in keys}} | {
        "route": {"totals": fit.route.totals, "waypoints": waypoints},
        "certificate": asdict(verdict),
    }


def voyage_table(result: Result) -> Table:
    """Each voyage's gap, and how far its track lies from the best route."""
    voyages = result["voyages"]
    known = list(voyages[0]["excess"])
    natural = [name for name in ("time", "fuel") if name in known] or known[:1]
    folder = voyages[0]["track"].rpartition(os.sep)[0]
    while folder and not all(each["track"].startswith(folder + os.sep) for each in voyages):
        folder = folder.rpartition(os.sep)[0]
    headings = [
        "track",
        "gap\n%",
        *(_excess_heading(name, result["units"][name]) for name in natural),
    ]
    return Table(
        [*headings, "apart\nnmi", "at most\nnmi", Named("KKT", "best on\nits network")],
        [
            [
                _track_cell(each["track"].removeprefix(folder + os.sep)),
                _fixed(100 * each["gap"], 3),
                *(_fixed(each["excess"][name], 2) for name in natural),
                *(_fixed(each[key], 0) for key in ("mean_nmi", "farthest_nmi")),
                _status_cell(each),
            ]
            for each in voyages
        ],
    )


def _status_cell(voyage: Result) -> Named:
    if voyage["outlier"]:
        return Named("set\naside", "set aside")
    return Named("holds", "yes") if voyage["certificate"]["holds"] else Named("fails", "no")


def _track_cell(file: str) -> Named:
    """A terminal has no room for the suffix after the names that ``seaweigh tracks`` gives."""
    return Named(file.removesuffix(".csv"), file)


def _excess_heading(name: str, unit: str) -> Named:
    return Named(f"extra {name}\n{unit}", f"extra {criterion_words(name)}\n{unit_words(unit)}")


def _weights_table(result: Result) -> Table:
    rows = []
    for name, share in result["shares"].items():
        spans = [_span(result[key], name) for key in ("share_intervals", "share_ranges")]
        label, scale = (
            criterion_cell(name),
            scale_cell(result["scales"][name], result["units"][name]),
        )
        if name in result["not_identified"]:
            rows.append([label, _UNKNOWN, "", "", "", ""])
        else:
            rows.append([label, f"{share:.3f}", *spans, scale, f"{result['prices'][name]:.4g}"])
    interval = f"{100 * result['confidence']:g}%\ninterval"
    return Table(["criterion", "share", interval, "range\nthat fits", "scale", "price"], rows)


def _share_and_span(result: Result, name: str) -> str:
    if name in result["not_identified"]:
        return _UNKNOWN
    return f"{result['shares'][name]:.3f}\n{_span(result['share_intervals'], name)}"


def _span(spans: Mapping[str, Sequence[float]] | None, name: str) -> str:
    return "{:.3f}–{:.3f}".format(*spans[name]) if spans else "not measured"


def _fixed(value: float | None, digits: int) -> str:
    # Adding 0 turns a rounded -0.0 into 0.0.
    return "" if value is None else f"{round(value, digits) + 0:,.{digits}f}"
