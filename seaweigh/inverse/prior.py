"""What is known of the weights before any route is seen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.optimize import nnls

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_number, unknown_name
from seaweigh.weighting.weights import Weights, checked_amounts


@dataclass(frozen=True, kw_only=True)
class Prior:
    """Prior knowledge: rules that the weights must keep, and weights to lean towards.

    Parameters
    ----------
    bounds : dict of str to (float, float), optional
        The least and the most of a criterion's share, from 0 to 1.
    order : list of lists of str, optional
        Chains of criteria, each with a share at least as large as the next one's.
    prices : dict of str to float, optional
        Known prices per raw unit. They fix ratios, so give two or more; a price of 0 may stand
        alone.
    towards : Weights or dict of str to float, optional
        Weights from elsewhere, such as AHP's. They count for most where the routes say least.
    doubt : float, default 0.1
        The standard deviation of each share in ``towards``.

    Raises
    ------
    InputError
        If a rule is malformed.

    Examples
    --------
    >>> prior = Prior(order=[("slamming", "time")], prices={"time": 900, "fuel": 600})
    """

    bounds: Mapping[str, Sequence[float]] = field(default_factory=dict)
    order: Sequence[Sequence[str]] = ()
    prices: Mapping[str, float] = field(default_factory=dict)
    towards: Weights | Mapping[str, float] | None = None
    doubt: float = 0.1

    def __post_init__(self) -> None:
        for key in ("bounds", "prices"):
            if not isinstance(getattr(self, key), Mapping):
                raise InputError(f"{key} takes a table with an entry for each criterion")
        for name, pair in self.bounds.items():
            if np.shape(pair) != (2,) or not (
                checked_number(f"bounds of {name}", pair[0], above=False)
                <= checked_number(f"bounds of {name}", pair[1], above=False)
                <= 1
            ):
                raise InputError(
                    f"bounds of {name} are {pair!r}; give the least and the most of its share, "
                    "from 0 to 1, as in [0.1, 0.4]"
                )
        for chain in self.order:
            named = isinstance(chain, list | tuple) and all(isinstance(n, str) for n in chain)
            if not named or len(set(chain)) < max(len(chain), 2):
                raise InputError(
                    f"order has {chain!r}; give lists of two or more different criteria, the "
                    "weightiest first, as in [['slamming', 'time']]"
                )
        known = [checked_number(f"prices of {k}", p, above=False) for k, p in self.prices.items()]
        if np.count_nonzero(known) == 1:
            raise InputError(
                "prices has one price above 0, which fixes nothing, because only ratios decide a "
                "route; give another in the same currency"
            )
        if self.towards is not None and not isinstance(self.towards, Weights):
            checked_amounts(self.towards, "share")
        checked_number("doubt", self.doubt)

    @property
    def _ruled(self) -> list[str]:
        """The criteria that some rule names."""
        return [*self.bounds, *self.prices, *(name for chain in self.order for name in chain)]

    def _rules(self, names: Sequence[str], scales: Floats) -> Floats:
        """Rows R such that weights w keep the rules if R w ≤ 0, whatever they sum to."""
        unit = dict(zip(names, np.eye(len(names)), strict=True))
        rows = []
        for name, (least, most) in self.bounds.items():
            rows += [least - unit[name], unit[name] - most]
        for chain in self.order:
            rows += [unit[less] - unit[more] for more, less in pairwise(chain)]
        worth = {name: price * float(unit[name] @ scales) for name, price in self.prices.items()}
        rows += [unit[name] for name in worth if not worth[name]]
        for a, b in pairwise(name for name in worth if worth[name]):
            row = (worth[b] * unit[a] - worth[a] * unit[b]) / (worth[a] + worth[b])
            rows += [row, -row]
        return np.array([row for row in rows if row.max() > 0]).reshape(-1, len(names))

    def _target(self, scales: Mapping[str, float]) -> Floats | None:
        """The shares to lean towards, on the fit's scales."""
        if self.towards is None:
            return None
        given = self.towards if isinstance(self.towards, Weights) else Weights(self.towards)
        shares = given.on_scales(scales).shares
        return np.array([shares[name] for name in scales])


def nearest_allowed(weights: Floats, rules: Floats, root: Floats | None = None) -> Floats:
    """The nearest weights that are not negative and keep R w ≤ 0: a projection on a cone.

    With ``root``, a step of ``root @ u`` has the length of u.
    """
    root = np.eye(len(weights)) if root is None else root
    rows = np.vstack([-np.eye(len(weights)), rules]) @ root
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    point = np.linalg.solve(root, weights)
    nearest: Floats = root @ (point - rows.T @ nnls(rows.T, point, maxiter=50 * len(rows))[0])
    return np.where(nearest > 1e-11 * np.abs(weights).max(), nearest, 0.0)


def pull(shares: Floats, targets: Floats, spread: Floats, doubt: float, rules: Floats) -> Floats:
    """Rows of shares with covariance ``spread``, each averaged with its target by precision."""
    gain = np.linalg.solve(spread + doubt**2 * np.eye(len(spread)), spread)
    return allowed(shares + (targets - shares) @ gain, rules)


def allowed(rows: Floats, rules: Floats, root: Floats | None = None) -> Floats:
    """Each row's ``nearest_allowed``, as shares."""
    moved = rows.copy()
    for at in np.flatnonzero((rows < 0).any(axis=1) | (rows @ rules.T > 0).any(axis=1)):
        moved[at] = nearest_allowed(rows[at], rules, root)
    # The rules of a prior can be kept, so a projection that ends at 0 only came from too far.
    moved[~moved.any(axis=1)] = nearest_allowed(np.ones(rows.shape[1]), rules)
    shares: Floats = moved / moved.sum(axis=1, keepdims=True)
    return shares


def check_prior(prior: Prior, names: Sequence[str]) -> None:
    """Refuse a prior that does not match some criteria."""
    leaning = prior.towards.shares if isinstance(prior.towards, Weights) else prior.towards or {}
    for name in (*prior._ruled, *leaning):
        if name not in names:
            raise InputError(f"the prior names an {unknown_name('criterion', name, names)}")
    missing = [name for name in names if name not in leaning]
    if leaning and missing:
        raise InputError(f"towards has no share for {', '.join(missing)}; give each one, or 0")
