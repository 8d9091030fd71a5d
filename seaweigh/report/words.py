"""The keys of criteria, limits, units and methods, in words for figures, pages and sentences.

A name that is not one of the package's own is a user's, and is shown as typed.
"""

from __future__ import annotations

# Each built-in criterion whose words are not simply its key.
_CRITERIA = {
    "sea_time": "time at sea",
    "co2": "CO₂",
    "course_change": "course change",
    "wave_height": "wave height",
    "wind_speed": "wind speed",
    "engine": "engine setting",
    "stability": "loss of stability",
    "green_water": "green water",
    "green_seas": "green seas",
    "bow_acceleration": "bow acceleration",
    "motion_sickness": "motion sickness",
    "seakeeping_index": "seakeeping index",
    "seakeeping_deficit": "lack of seakeeping",
    "surf_riding": "surf-riding",
    "high_waves": "high following waves",
    "synchronous_roll": "synchronous roll",
    "parametric_roll": "parametric roll",
    "safety_index": "safety index",
    "safety_deficit": "lack of safety",
    "wind_risk": "wind risk",
    "wave_risk": "wave risk",
    "seakeeping_risk": "seakeeping risk",
    "speed_ceiling": "excess speed in waves",
    "ice_concentration": "ice concentration",
    "ice_thickness": "ice thickness",
    "ice_numeral": "ice numeral",
    "ice_deficit": "ice beyond her class",
    "ice_distance": "distance from ice",
    "ice_proximity": "nearness to ice",
    "breach_chance": "chance of breaking a limit",
}
_PLAIN = ("time", "fuel", "distance", "money", "slamming", "slams", "roll", "pitch", "heel")
_KNOWN = {name: name for name in (*_PLAIN, "risk", "capsizing")} | _CRITERIA
_AGGREGATES = {"max": "highest", "min": "lowest", "mean": "mean"}

# Each limit and other cause of a breach, with the unit of its bound.
_LIMITS = {
    "traffic_separation": ("traffic separation", ""),
    "seasonal_ice": ("waters that freeze", ""),
    "stability": ("stability in a beam wind", "heeling ÷ righting energy"),
    "slamming": ("slamming", "chance per wave"),
    "green_water": ("green water", "chance per wave"),
    "slams_per_h": ("slams", "per hour"),
    "green_seas_per_h": ("green seas", "per hour"),
    "bow_acceleration_g": ("bow acceleration", "g, RMS"),
    "roll_deg": ("roll", "degrees, RMS"),
    "pitch_deg": ("pitch", "degrees, RMS"),
    "heel_deg": ("heel", "degrees"),
    "motion_sickness_pct": ("motion sickness", "% of people"),
    "capsizing_per_h": ("capsizing", "chance per hour"),
    "wave_height_m": ("significant wave height", "m"),
    "wind_speed_kn": ("wind speed", "kn"),
    "under_keel_m": ("clearance under the keel", "m"),
    "coast_distance_nmi": ("distance off the coast", "nmi"),
    "ice_thickness_m": ("ice thickness", "m"),
    "ice_distance_nmi": ("distance from ice", "nmi"),
    "turning_radius_nmi": ("turning radius", "nmi"),
    "limit_probability": ("chance that a leg breaks a limit", ""),
    "engine_max": ("the engine's top setting", ""),
    "engine_min": ("the engine's lowest setting", ""),
}
_UNITS = {
    "prob": "chance per wave",
    "prob·h": "chance × hours",
    "prob/h": "chance per hour",
    "−ln prob": "chance",
    "a/b": "heeling ÷ righting energy",
    "a/b·h": "energy ratio × hours",
    "deg": "degrees",
    "deg/h": "degrees an hour",
    **{f"{unit}·h": f"{unit} × hours" for unit in ("m", "kn", "g", "%")},
    "deg·h": "degrees × hours",
}
_METHODS = {
    "inverse": "inverse optimisation",
    "equal": "equal shares",
    "ahp": "AHP",
    "ahp-group": "group AHP",
    "critic": "CRITIC",
    "delphi": "Delphi",
    "linguistic": "linguistic values",
    **{
        key: key.replace("-", " ")
        for key in ("point-allocation", "direct-rating", "standard-deviation", "nominal-group")
    },
    **{f"rank-{rule}": f"rank {rule}" for rule in ("sum", "exponent", "reciprocal", "centroid")},
}
# The danger zones of MSC.1/Circ.1228.
DANGERS = {
    "surf_riding": "surf-riding and broaching",
    "high_waves": "successive high waves",
    "synchronous_roll": "synchronous roll",
    "parametric_roll": "parametric roll",
}
# A risk that is a chance per wave, and the criterion that counts its events.
EVENTS = {"green_water": "green_seas", "slamming": "slams"}


def criterion_words(name: str) -> str:
    """A criterion's name in words.

    >>> [criterion_words(name) for name in ("green_water", "max_wave_height", "my_zone")]
    ['green water', 'highest wave height', 'my_zone']
    """
    prefix, _, rest = name.partition("_")
    if prefix in _AGGREGATES and rest in _KNOWN:
        return f"{_AGGREGATES[prefix]} {_KNOWN[rest]}"
    return _KNOWN.get(name, name)


def unit_words(unit: str) -> str:
    """A unit as a reader would say it, where its symbol is not one in common use."""
    return _UNITS.get(unit, unit)


def unit_beside(name: str, unit: str) -> str:
    """The unit's words after a criterion's own; none for a count, which is its own unit."""
    return "" if unit == criterion_words(name) else unit_words(unit)


def criterion_label(name: str, unit: str = "", note: str = "") -> str:
    """A criterion with its unit, for an axis or a table.

    >>> criterion_label("green_water", "prob·h"), criterion_label("green_seas", "green seas")
    ('green water (chance × hours)', 'green seas')
    """
    words = criterion_words(name)
    notes = ", ".join(filter(None, [unit_beside(name, unit), note]))
    return f"{words} ({notes})" if notes else words


def method_words(name: str) -> str:
    """A weighting method's name in words."""
    return _METHODS.get(name, name)


def limit_words(key: str) -> str:
    """What a limit bounds, in words."""
    return _LIMITS[key][0] if key in _LIMITS else criterion_words(key)


def limit_label(key: str) -> str:
    """The same, with the unit of its bound.

    >>> limit_label("roll_deg"), limit_label("surf_riding")
    ('roll (degrees, RMS)', 'surf-riding')
    """
    unit = _LIMITS[key][1] if key in _LIMITS else ""
    return f"{limit_words(key)} ({unit})" if unit else limit_words(key)
