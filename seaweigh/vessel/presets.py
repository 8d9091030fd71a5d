"""Two ships to start from."""

from __future__ import annotations

from typing import Any

SHIPS: dict[str, dict[str, Any]] = {
    "s175": {
        "name": "S-175",
        "ship_type": "container",
        "length_m": 175.0,
        "length_overall_m": 184.0,
        "breadth_m": 25.4,
        "depth_m": 15.4,
        "draught_m": 9.5,
        "displacement_t": 24_333.5,
        "bow_freeboard_m": 9.0,
        "gm_m": 1.022,
        "kg_m": 9.52,
        "bilge_keel_area_m2": 39.4,
        "flooding_angle_deg": 50.0,
        "min_speed_kn": 10.0,
        "service_speed_kn": 20.0,
        "top_speed_kn": 22.0,
        "engine_kw": 22_000.0,
        "top_fuel_t_h": 3.4,
    },
    "bulk_carrier": {
        "name": "Bulk carrier",
        "ship_type": "bulker",
        "length_m": 222.0,
        "length_overall_m": 229.0,
        "breadth_m": 32.26,
        "depth_m": 20.0,
        "draught_m": 14.0,
        "displacement_t": 87_337.0,
        "bow_freeboard_m": 9.0,
        "gm_m": 3.59,
        "kg_m": 9.9,
        "bilge_keel_area_m2": 56.0,
        "flooding_angle_deg": 40.0,
        "min_speed_kn": 7.0,
        "service_speed_kn": 13.0,
        "top_speed_kn": 14.5,
        "engine_kw": 10_000.0,
        "top_fuel_t_h": 1.5,
    },
}

# By Zhao et al. (2021) and Sharif et al. (2024). The other values are assumed.
PUBLISHED = {
    "s175": {"length_m", "breadth_m", "depth_m", "draught_m", "displacement_t", "gm_m"},
    "bulk_carrier": {"displacement_t", "gm_m"},
}
