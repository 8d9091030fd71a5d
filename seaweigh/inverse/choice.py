"""The estimators by name, and the rule that chooses among them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from seaweigh.errors import InputError
from seaweigh.inverse import cuts, gap
from seaweigh.inverse.estimate import Estimate
from seaweigh.inverse.logit import logit
from seaweigh.inverse.matching import matching
from seaweigh.inverse.varying import own_weights, varying
from seaweigh.inverse.voyages import BEATS, NO_GAP, Voyages

ESTIMATORS: dict[str, Callable[[Voyages, np.random.Generator], Estimate]] = {
    "absolute": lambda voyages, _: gap.absolute(voyages),
    "relative": lambda voyages, _: gap.relative(voyages),
    "robust": gap.robust,
    "logit": lambda voyages, _: logit(voyages),
    "varying": varying,
    "matching": matching,
    "textbook": lambda voyages, _: gap.textbook(voyages),
}

# With fewer voyages, neither an outlier nor a kind of error can be told from chance.
FEWEST = 8
_MANY_BEAT = 0.2
_FEW_UNEXPLAINED = 0.1


def choose(voyages: Voyages, rng: np.random.Generator) -> tuple[str, str, Estimate]:
    """The estimator whose model of error the routes show, the reason, and its estimate."""
    size = len(voyages)
    least, corner = cuts.least_gap(voyages)
    enough = size >= FEWEST
    beating = int(np.sum(voyages.gaps(corner)[0] < -BEATS))
    if least <= NO_GAP and not (enough and beating >= _MANY_BEAT * size):
        why = "some weights make every route optimal, so a centre of them is taken"
        return "absolute", why, gap.absolute(voyages)
    if not enough:
        why = f"no weights make every route optimal, and {size} are too few to tell why"
        return "relative", why, gap.relative(voyages)

    kept, exact = gap.screen(voyages, rng)
    most = voyages.take(kept)
    gaps = voyages.gaps(cuts.least_gap(most)[1])[0]
    if (beating := int(np.sum(gaps < -BEATS))) >= _MANY_BEAT * size:
        # Among tracks that beat their networks, one with a small gap is no outlier.
        kept = gaps <= gap.FAR * np.quantile(np.abs(gaps), 0.75)
        why = f"{beating} of {size} tracks beat their networks, so their gaps alone say too little"
        return "matching", why, gap.setting_aside(matching(voyages.take(kept), rng), kept)
    if exact:
        why = f"some weights make {kept.sum()} of the {size} routes optimal, and none fit the rest"
        return "robust", why, gap.setting_aside(gap.absolute(most), kept)
    misses = int(_FEW_UNEXPLAINED * size)
    own = own_weights(voyages, misses)
    if (explained := sum(each is not None for each in own)) >= size - misses:
        why = f"no weights fit all routes, but {explained} of {size} are optimal for their own"
        return "varying", why, varying(voyages, rng, own)
    why = "over a tenth of the routes are optimal for no weights at all, so the experts err"
    try:
        return "logit", why, gap.setting_aside(logit(most), kept)
    except InputError:
        why += ", and the logit does not apply to these networks"
        return "relative", why, gap.setting_aside(gap.relative(most), kept)
