"""The shipping lanes, as points and the pairs of them that are joined."""

from __future__ import annotations

import json

import numpy as np

from tables.sources import packaged_file


def lane_table() -> dict[str, np.ndarray]:
    """What ``seaweigh.geo.lanes`` reads."""
    file = packaged_file("searoute", "data/marnet_searoute.geojson")
    pairs = []
    for feature in json.loads(file.read_bytes())["features"]:
        geometry = feature["geometry"]
        several = geometry["type"] == "MultiLineString"
        for line in geometry["coordinates"] if several else [geometry["coordinates"]]:
            pairs += [line[i : i + 2] for i in range(len(line) - 1)]
    ends = np.array(pairs).reshape(-1, 2)[:, ::-1]
    ends[:, 1] = (ends[:, 1] + 180) % 360 - 180
    points, index = np.unique(ends.round(6), axis=0, return_inverse=True)
    edges = np.unique(np.sort(index.reshape(-1, 2), axis=1), axis=0)
    return {"points": points, "edges": edges[edges[:, 0] != edges[:, 1]]}
