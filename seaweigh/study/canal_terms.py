"""The terms on which a track used its canals and rivers, which were not the expert's choice."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seaweigh.costing.evaluation import Evaluation, samples_of
from seaweigh.geo.channels import channels
from seaweigh.geo.geodesy import between
from seaweigh.geo.passages import RIVER
from seaweigh.sea.canals import SLOWEST_KN, CanalSetting, as_table, misfit
from seaweigh.sea.pilotage import ROADS_NMI
from seaweigh.vessel.state import STATIONARY_KN

# Less than this way in a passage says nothing of its speed.
_LEAST_NMI = 2.0
# A track that is this near to the table's speed or wait differs only by how it was logged.
_SAME_SHARE = 0.02


def as_sailed(canals: CanalSetting, evaluation: Evaluation) -> CanalSetting:
    """The setting, with the track's own mean speed and wait wherever it gives none.

    A longer wait for a convoy would otherwise be read as a low price on time.
    """
    sailed = samples_of(evaluation)
    confined, lines, waterways = sailed.legs.confined, sailed.legs.lines, sailed.costing.waterways
    if confined is None:
        return canals
    middles = between(lines.start, lines.end, 0.5)
    # A harbour is confined too, but says nothing of a passage that is far from it.
    confined = confined & channels().beside(middles, ROADS_NMI)
    if not confined.any():
        return canals
    keys = np.array([each.key for each in waterways.nearest(middles[confined])])
    nmi, hours = sailed.nmi[confined], sailed.hours[confined]
    still = nmi / hours < STATIONARY_KN
    table = as_table(canals)
    for key in dict.fromkeys(keys.tolist()):
        given, passage = table.get(key, True), waterways.terms[key]
        under_way, met = (keys == key) & ~still, {}
        if nmi[under_way].sum() >= _LEAST_NMI:
            met["speed_kn"] = max(float(nmi[under_way].sum() / hours[under_way].sum()), SLOWEST_KN)
        if passage.name in evaluation.passages:
            met["wait_h"] = float(hours[(keys == key) & still].sum())
        usual = {"speed_kn": min(passage.speed_kn, waterways.top_kn), "wait_h": passage.wait_h}
        own = {k: v for k, v in met.items() if abs(v - usual[k]) > _SAME_SHARE * usual[k]}
        if passage.kind == RIVER and misfit(
            passage, waterways.sizes
        ):  # she was light, or had the tide
            own["max_draught_m"] = waterways.sizes["draught"]
        if own and given is not False:
            table[key] = {**own, **given} if isinstance(given, Mapping) else own
    return table
