"""The built-in traffic separation schemes: python -m tables.schemes EXTRACT.geojson

The extract has OpenStreetMap's ways whose ``seamark:type`` begins with ``separation_``.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.geo import schemes

# The two-way routes inside the schemes off Ushant, Cape Roca and Cape St Vincent are not for
# through traffic, so they are left as parts of the inshore zones.
_COASTAL_ROUTES = ((48.4, 48.75, -5.5, -5.0), (38.6, 38.9, -9.75, -9.6), (36.78, 37.1, -9.24, -8.9))


def _within(feature: dict[str, Any], box: tuple[float, ...]) -> np.ndarray:
    lon, lat = np.array(feature["geometry"]["coordinates"]).T
    return (box[0] <= lat) & (lat <= box[1]) & (box[2] <= lon) & (lon <= box[3])


def _wanted(feature: dict[str, Any]) -> bool:
    is_lane = feature["properties"]["seamark:type"].endswith("lane")
    if is_lane and any(_within(feature, box).all() for box in _COASTAL_ROUTES):
        return False
    return any(_within(feature, box).any() for box in schemes.BUILT_IN)


features = json.loads(Path(sys.argv[1]).read_bytes())["features"]
found = schemes.Schemes({"features": list(filter(_wanted, features))}).rectangles
np.savez_compressed(schemes.TABLE, rectangles=found.round(4).astype(np.float32))
print(f"{len(found):,} rectangles, {schemes.TABLE.stat().st_size / 1e3:,.0f} kB")
