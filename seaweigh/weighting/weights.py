"""Weights in the three forms that keep hours, tonnes and probabilities apart."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import Alert, InputError, checked_number, unknown_name
from seaweigh.files.notebook import table_html
from seaweigh.files.text import PathLike
from seaweigh.weighting.effects import Effect, effect_at
from seaweigh.weighting.weights_toml import FIELDS, write_weights

# With so many, a chance is known to within 2.5 points.
_DRAWS = 400


@dataclass(frozen=True)
class Weights:
    """Weights on criteria: how much each one matters.

    Routing uses ``prices``, share ÷ scale. Shares compare only on the same scales. A judgement
    such as "time matters three times as much" names no amounts, so its ``scales`` are empty,
    and it has no prices until ``on_scales`` supplies some.

    The parameters are also attributes. Equality ignores ``draws``, ``method``, ``notes`` and
    ``details``.

    Parameters
    ----------
    shares : mapping of str to float
        Each criterion's weight, 0 or more. They are rescaled to sum to 1.
    scales : mapping of str to float, optional
        How many raw units of each criterion, such as hours or tonnes, a whole share stands for.
        By default there are none.
    effects : mapping of str to Effect, optional
        By covariate, how it moves the prices; see ``given``. By default there are none.
    limits : mapping of str to float, optional
        Caps within which these weights hold, by a key of ``Limits`` or a network's maximum. Routes
        that are planned with the weights keep them.
    draws : mapping of str to sequence of float, optional
        How sure the weights are: for each criterion, its price in each of some equally likely sets.
    method : str, default ""
        Where the weights came from.
    notes : tuple of str, default ()
        What to know before relying on them.
    details : mapping, optional
        The method's own figures, such as a consistency ratio. By default there are none.

    Attributes
    ----------
    prices : dict of str to float
        Cost per raw unit of each criterion.

    Raises
    ------
    InputError
        If a share or a scale is negative or not finite, every share is 0, or there are scales
        and a criterion has none above 0.

    Examples
    --------
    >>> weights = Weights({"time": 3, "fuel": 1}, scales={"time": 50, "fuel": 100})
    >>> weights.shares
    {'time': 0.75, 'fuel': 0.25}
    >>> weights.exchange_rate("time", "fuel")  # an hour is worth 6 t of fuel
    6.0
    """

    shares: Mapping[str, float]
    scales: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    effects: Mapping[str, Effect] = field(default_factory=dict, repr=False)
    limits: Mapping[str, float] = field(default_factory=dict, repr=False)
    draws: Mapping[str, Sequence[float]] = field(default_factory=dict, compare=False, repr=False)
    method: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    details: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        shares = checked_amounts(self.shares, "share")
        # Shares that already sum to 1 are kept to the last digit, so saving and loading is exact.
        if abs(sum(shares.values()) - 1) > 1e-14:
            largest = max(shares.values())
            unit = largest if largest > 1e300 else 1.0  # or the sum could overflow
            total = math.fsum(share / unit for share in shares.values())
            shares = {name: share / unit / total for name, share in shares.items()}
        object.__setattr__(self, "shares", shares)
        scales = _checked_scales(self.scales, shares) if self.scales else {}
        object.__setattr__(self, "scales", scales)
        object.__setattr__(self, "notes", tuple(self.notes))
        for key, cap in self.limits.items():
            checked_number(f"the limit {key}", cap, above=False)
        object.__setattr__(self, "draws", _checked_draws(self.draws, scales) if self.draws else {})
        for covariate, effect in self.effects.items():
            for name in set(effect.criteria) - set(shares):
                raise InputError(
                    f"{covariate} has an effect on an {unknown_name('criterion', name, shares)}"
                )

    @classmethod
    def from_prices(cls, prices: Mapping[str, float], scales: Mapping[str, float]) -> Weights:
        """Make the weights whose prices are in the given proportions.

        Parameters
        ----------
        prices : mapping of str to float
            Cost per raw unit of each criterion, such as an hour or a tonne, in any one currency.
        scales : mapping of str to float
            How many raw units of each criterion a whole share stands for.

        Returns
        -------
        Weights
            On those scales, with shares in proportion to price × scale.

        Raises
        ------
        InputError
            If a price is negative or not finite, all are 0, or a criterion has no scale above 0.

        Examples
        --------
        >>> Weights.from_prices({"time": 6, "fuel": 1}, {"time": 50, "fuel": 100}).shares
        {'time': 0.75, 'fuel': 0.25}
        """
        prices = checked_amounts(prices, "price")
        scales = _checked_scales(scales, prices)
        return cls({name: price * scales[name] for name, price in prices.items()}, scales)

    def on_scales(self, scales: Mapping[str, float]) -> Weights:
        """State these weights on the given scales.

        Weights that have scales keep their prices, so their shares change. Weights that have none
        keep their shares.

        Parameters
        ----------
        scales : mapping of str to float
            How many raw units of each criterion a whole share stands for.

        Returns
        -------
        Weights
            A copy on those scales, with all else the same.

        Raises
        ------
        InputError
            If a criterion has no finite scale above 0.

        Examples
        --------
        >>> judged = Weights({"time": 1, "fuel": 1}).on_scales({"time": 10, "fuel": 30})
        >>> judged.exchange_rate("time", "fuel")
        3.0
        >>> judged.on_scales({"time": 30, "fuel": 30}).shares
        {'time': 0.75, 'fuel': 0.25}
        """
        scales = _checked_scales(scales, self.shares)
        shares = Weights.from_prices(self.prices, scales).shares if self.scales else self.shares
        return replace(self, shares=shares, scales=scales)

    def given(self, covariates: Mapping[str, Any]) -> Weights:
        """State these weights for a voyage's own conditions.

        Parameters
        ----------
        covariates : mapping of str to float or str
            The values of some of the covariates in ``effects``. The others stay at their means.

        Returns
        -------
        Weights
            With those effects applied, and so no longer listed. A value beyond those that were
            fitted adds a note.

        Raises
        ------
        InputError
            If a covariate has no effect here, or a value is not one that it can take.

        Examples
        --------
        >>> dearer = {"fuel_price": Effect({"time": -1}, reference=500, log=True)}
        >>> weights = Weights({"time": 3, "fuel": 1}, {"time": 1, "fuel": 1}, effects=dearer)
        >>> round(weights.given({"fuel_price": 750}).exchange_rate("time", "fuel"), 6)
        2.0
        """
        logs, notes = dict.fromkeys(self.shares, 0.0), list(self.notes)
        for name, value in covariates.items():
            if name not in self.effects:
                raise InputError(
                    "the weights have no effect of an "
                    f"{unknown_name('covariate', name, self.effects)}"
                )
            effect = self.effects[name]
            for criterion, amount in effect_at(effect, name, value).items():
                logs[criterion] += amount
            if effect.seen and not effect.seen[0] <= float(value) <= effect.seen[1]:
                notes.append(
                    f"{name} is {value}, and was from {effect.seen[0]:g} to {effect.seen[1]:g} on "
                    "the voyages fitted, so its effect is extrapolated."
                )
        most = max(logs.values())
        shares = {name: share * math.exp(logs[name] - most) for name, share in self.shares.items()}
        effects = {name: each for name, each in self.effects.items() if name not in covariates}
        draws = {k: [each * math.exp(logs[k] - most) for each in v] for k, v in self.draws.items()}
        return replace(self, shares=shares, effects=effects, draws=draws, notes=tuple(notes))

    def save(self, path: PathLike) -> None:
        """Write a TOML file that ``load_weights`` reads.

        Parameters
        ----------
        path : str or path-like
            The file, which is written whole or not at all, and replaces any that is there.

        Raises
        ------
        InputError
            If the file cannot be written.
        """
        write_weights(Path(path), {name: getattr(self, name) for name in FIELDS})

    @property
    def prices(self) -> dict[str, float]:
        """Cost per raw unit of each criterion: share ÷ scale.

        Raises
        ------
        InputError
            If the weights have no scales.
        """
        if not self.scales:
            raise InputError(
                "these weights have shares but no scales, so they have no prices yet; say how many "
                "raw units each share stands for, as in weights.on_scales(default_scales(network))"
            )
        return {name: share / self.scales[name] for name, share in self.shares.items()}

    def exchange_rate(self, of: str, to: str) -> float:
        """Find the trade-off between two criteria: the ratio of their prices.

        Parameters
        ----------
        of : str
            The criterion to be valued.
        to : str
            The criterion in whose unit it is valued.

        Returns
        -------
        float
            How many units of ``to`` one unit of ``of`` is worth.

        Raises
        ------
        InputError
            If the weights have no scales or lack either criterion, or ``to`` has no weight.
        """
        prices = self.prices
        for name in (of, to):
            if name not in prices:
                raise InputError(f"these weights cover {', '.join(prices)}, not {name!r}")
        if prices[to] == 0:
            raise InputError(f"{to} has no weight, so nothing can be valued in it")
        return prices[of] / prices[to]

    def __str__(self) -> str:
        width = max(len(name) for name in [*self.shares, "criterion"])
        rows = [f"{'criterion':<{width}}  share"]
        if self.scales:
            rows[0] += "      scale      price"
        for name, share in self.shares.items():
            rows.append(f"{name:<{width}}  {share:5.3f}")
            if self.scales:
                rows[-1] += f"  {self.scales[name]:9.4g}  {share / self.scales[name]:9.4g}"
        rows += [f"Limit: {key} = {cap:g}" for key, cap in self.limits.items()]
        return "\n".join([*rows, *(f"Note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        columns: dict[str, Any] = {"criterion": self.shares, "share": self.shares.values()}
        if self.scales:
            columns |= {"scale": self.scales.values(), "price": self.prices.values()}
        title = f"Weights, by {self.method}" if self.method else "Weights"
        return table_html(title, columns, self.notes)


def checked_amounts(amounts: Mapping[str, float], kind: str) -> dict[str, float]:
    """Prices, shares or scales as floats: finite, not negative, and not all zero."""
    if not hasattr(amounts, "items"):
        raise InputError(f"give each {kind} by name, as in {{'time': 2, 'fuel': 1}}")
    checked = {}
    for name, amount in amounts.items():
        try:
            checked[name] = float(amount)
        except (TypeError, ValueError):
            checked[name] = math.nan
        if not 0 <= checked[name] < math.inf:
            raise InputError(f"the {kind} of {name} is {amount}; give a finite number, 0 or more")
    if not any(checked.values()):
        raise InputError(f"no {kind} is above 0; give at least one criterion a positive {kind}")
    return checked


def _checked_scales(scales: Mapping[str, float], names: Mapping[str, float]) -> dict[str, float]:
    checked = checked_amounts(scales, "scale")
    for name in names:
        if not checked.get(name):
            raise InputError(f"{name} needs a scale above 0, in its own unit")
    return {name: checked[name] for name in names}


def _checked_draws(
    draws: Mapping[str, Sequence[float]], scales: Mapping[str, float]
) -> dict[str, list[float]]:
    try:
        table = np.array([draws[name] for name in scales], dtype=float)
    except (KeyError, TypeError, ValueError):
        table = np.empty(0)
    sound = table.ndim == 2 and table.size and np.isfinite(table).all() and table.min() >= 0
    if not (sound and len(draws) == len(scales) and table.any(axis=0).all()):
        raise InputError(
            "draws need scales, and for each criterion a list of as many prices, 0 or more; or "
            "remove them"
        )
    return dict(zip(scales, table.tolist(), strict=True))


def draws_of(names: Sequence[str], prices: Floats) -> dict[str, list[float]]:
    """For ``Weights``, from rows of prices: an even sample, to the figures that mean something."""
    some = prices[np.linspace(0, len(prices) - 1, min(len(prices), _DRAWS)).astype(int)]
    return {name: [float(f"{each:.4g}") for each in some[:, k]] for k, name in enumerate(names)}


DOUBTED = "These weights"
# Saaty's bound on the consistency ratio of judgements that can be used.
ACCEPTABLE_RATIO = 0.1


def doubts(weights: Weights) -> list[str]:
    """Alerts for weights that their own method found unsound. Each begins with ``DOUBTED``."""
    verdict, ratio = (weights.details.get(key) for key in ("verdict", "consistency_ratio"))
    found: list[str] = []
    if verdict in ("unsupported", "doubtful"):
        words = f'are "{verdict}" by the calibration that gave them. Read its findings first.'
        found.append(Alert(f"{DOUBTED} {words}"))
    if isinstance(ratio, int | float) and ratio > ACCEPTABLE_RATIO:
        words = (
            f"a consistency ratio of {ratio:.2g}, where up to {ACCEPTABLE_RATIO:g} is acceptable"
        )
        found.append(Alert(f"{DOUBTED} come from judgements that contradict each other: {words}."))
    return found


def unchecked_limits(weights: Weights) -> list[str]:
    """The warning where weights that have limits choose among routes that were found without."""
    note = (
        f"The weights' limits ({', '.join(weights.limits)}) are not checked here. A front keeps "
        "them if it was made with these as its --weights."
    )
    return [note] * bool(weights.limits)
