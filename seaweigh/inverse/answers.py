"""What experts say, joined to what they do; and where the two differ."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.inverse.estimate import as_shares
from seaweigh.inverse.prior import Prior, allowed
from seaweigh.inverse.solution import Solution
from seaweigh.weighting.stated import belief_of, scales_of

# Two sources differ if the draws of one lie beyond the other's but for this share of the time.
_TAIL = 0.025


def with_answers(
    solution: Solution, choices: Sequence[Floats], prior: Prior, rng: np.random.Generator
) -> Solution:
    """The shares given both the routes and some stated choices, which are as in ``belief_of``.

    A criterion that no voyage bears on gets its price from the answers alone.
    """
    if not choices:
        return solution
    voyages, old = solution.voyages, solution.shares
    told = (old > 0) if voyages.free.sum() > 1 or prior.towards else np.zeros(len(old), dtype=bool)
    told |= voyages.free
    asked = np.any([np.ptp(each, axis=0) > 0 for each in choices], axis=0)
    known = solution.plausible(rng) * told / voyages.scales
    rules = prior._rules(voyages.names, voyages.scales)
    belief = belief_of(choices, np.where(asked, scales_of(choices), voyages.scales), known, rng)
    weights = voyages.scales * (told | asked)
    draws, new = (
        allowed(as_shares(each * weights), rules) for each in (belief.prices, belief.centre[None])
    )
    moved = told & (old > 0)
    factors = np.divide(new[0], old, out=np.zeros(len(old)), where=moved)

    def move(rows: Floats, rng: np.random.Generator | None) -> Floats:
        added = (rng.choice(draws, len(rows)) if rng else new) * ~moved
        return allowed(as_shares(rows * factors + added + 1e-300), rules)

    return replace(
        solution,
        idle={k: why for k, why in solution.idle.items() if not asked[voyages.names.index(k)]},
        estimate=replace(solution.estimate, corners=None),
        shares=new[0],
        draws=draws,
        adjustments=(*solution.adjustments, move),
    )


def about_saying(
    done: Solution, choices: Sequence[Floats], prior: Prior, base: str, rng: np.random.Generator
) -> Iterator[tuple[str, str]]:
    """The finding that answers or a judged prior are at odds with what the routes gave."""
    voyages, sources = done.voyages, {}
    if voyages.free.sum() < 2 or (done.draws is None and done.estimate.corners is None):
        return
    if choices:
        sources["The answers"] = belief_of(choices, scales_of(choices), None, rng).prices
    if (target := prior._target(done.scales)) is not None:
        judged = rng.normal(target, prior.doubt, (2000, len(target))).clip(1e-9)
        sources["The judged weights"] = judged / voyages.scales
    at, said = voyages.names.index(base), []
    if not (sources and voyages.free[at]):
        return
    prices = done.plausible(rng).clip(1e-9) / voyages.scales
    for source, other in sources.items():
        own, theirs = (each / each[:, [at]] for each in (rng.choice(prices, len(other)), other))
        above = (theirs > own).mean(axis=0)
        said += [
            f"{source} put a unit of {name} at {np.median(theirs[:, k]):.3g} of {base}, and the "
            f"routes at {np.median(own[:, k]):.3g}."
            for k, name in enumerate(voyages.names)
            if k != at and voyages.free[k] and not _TAIL < above[k] < 1 - _TAIL
        ]
    if said:
        yield (
            "says_otherwise",
            f"What the experts say differs from what they do. {' '.join(said)} The weights lie "
            "between; ask whether orders or a schedule keep them from doing as they would.",
        )
