"""The names under which arcs are removed and breaches are reported."""

from __future__ import annotations

LAND, NO_WEATHER, DEAD_END = "land", "no_weather", "dead_end"
SHALLOW_PASSAGE, SHUT_PASSAGE, FAR_SOUTH = "shallow_passage", "shut_passage", "south_of_60s"
ENGINE_MAX, ENGINE_MIN = "engine_max", "engine_min"
ARRIVAL, DEPARTURE = "arrival_window", "departure_window"
# These are keys of a scenario too.
UNDER_KEEL, COAST_DISTANCE = "under_keel_m", "coast_distance_nmi"
TURNING_RADIUS, LIMIT_PROBABILITY = "turning_radius_nmi", "limit_probability"
CONCENTRATION, THICKNESS, NUMERAL = "ice_concentration", "ice_thickness_m", "ice_numeral"
ICE_DISTANCE, SEASONAL_ICE = "ice_distance_nmi", "seasonal_ice"
OFFING, DEEP_WATER, TRAFFIC = "offing_nmi", "deep_water", "traffic_separation"

CAUSE_WORDS = {
    LAND: "land or lack of sea room",
    SHALLOW_PASSAGE: "a passage too shallow for her",
    SHUT_PASSAGE: "a canal or strait that is shut to her",
    FAR_SOUTH: "the Southern Ocean",
    NO_WEATHER: "lack of weather",
    ARRIVAL: "the arrival window",
    ENGINE_MAX: "the engine's top setting",
    ENGINE_MIN: "the engine's lowest setting",
    "polar": "a lack of wind to sail in, or of a course that she can hold",
    DEAD_END: "dead ends",
}
CAUSES = (*CAUSE_WORDS, DEPARTURE)
