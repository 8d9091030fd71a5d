"""Reading ``Weights`` from a weights file, or from a command's JSON."""

from __future__ import annotations

import json
import tomllib
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError

from seaweigh.errors import InputError, located, unknown_name
from seaweigh.files.formats import FORMAT_VERSION, require_format
from seaweigh.files.text import PathLike, read_text
from seaweigh.weighting.effects import Effect
from seaweigh.weighting.weights import Weights
from seaweigh.weighting.weights_toml import KEYS

_EDITED = "The shares lie outside their [draws], as if changed by hand, so those are not used."


def load_weights(path: PathLike) -> Weights:
    """Read weights from a file.

    Parameters
    ----------
    path : str or path-like
        A TOML file as ``Weights.save`` writes it, in which only ``[shares]`` is required; or the
        JSON of ``seaweigh weights`` or ``seaweigh calibrate``.

    Returns
    -------
    Weights
        With any scales, effects, method, notes and details that the file has.

    Raises
    ------
    InputError
        If the file cannot be read, is not valid TOML or JSON, is of a later format, has no
        shares, has a share or a scale that ``Weights`` refuses, or is TOML with an unknown key.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     Weights({"time": 3, "fuel": 1}).save(f"{folder}/weights.toml")
    ...     load_weights(f"{folder}/weights.toml").shares
    {'time': 0.75, 'fuel': 0.25}
    """
    text = read_text(Path(path))
    with located(path):
        is_json = text.lstrip().startswith("{")
        try:
            data = json.loads(text) if is_json else tomllib.loads(text)
        except ValueError as error:
            raise InputError(
                f"this is not valid {'JSON' if is_json else 'TOML'}: {error}. A weights file has a "
                "line [shares], and under it lines such as time = 0.6"
            ) from None
        require_format(data.get("format_version", FORMAT_VERSION))
        if "shares" not in data:
            raise InputError("there are no [shares]; add that line, then lines such as time = 0.6")
        # A command's JSON holds other results beside the weights.
        unknown = [key for key in data if key not in KEYS]
        if unknown and not is_json:
            raise InputError(unknown_name("key", unknown[0], KEYS))
        notes, details = data.get("notes", []), data.get("details", {})
        if not isinstance(details, dict):
            raise InputError("details must be a table; remove it, or write it as [details]")
        weights = Weights(
            _numbers(data, "shares"),
            _numbers(data, "scales"),
            effects=_effects(data.get("effects") or {}),
            limits=_numbers(data, "limits"),
            method=str(data.get("method", "")),
            notes=tuple(map(str, notes if isinstance(notes, list) else [notes])),
            details=details,
            draws=data.get("draws") or {},
        )
    return (
        weights
        if _within_draws(weights)
        else replace(weights, draws={}, notes=(*weights.notes, _EDITED))
    )


def _within_draws(weights: Weights) -> bool:
    if not weights.draws:
        return True
    drawn = np.array([np.multiply(weights.draws[k], scale) for k, scale in weights.scales.items()])
    drawn, shares = drawn / drawn.sum(axis=0), np.array([*weights.shares.values()])
    return bool(((shares > drawn.min(axis=1) - 0.01) & (shares < drawn.max(axis=1) + 0.01)).all())


def _effects(tables: Any) -> dict[str, Effect]:
    if not (isinstance(tables, dict) and all(isinstance(each, dict) for each in tables.values())):
        raise InputError("give each covariate's effect a table, such as [effects.fuel_price]")
    effects, keys = {}, [each.name for each in fields(Effect)]
    for name, table in tables.items():
        with located(f"effects.{name}"):
            for key in set(table) - set(keys):
                raise InputError(unknown_name("key", key, keys))
            try:
                effect = effects[name] = TypeAdapter(Effect).validate_python(table)
            except ValidationError as errors:
                error = errors.errors()[0]
                raise InputError(f"{'.'.join(map(str, error['loc']))}: {error['msg']}") from None
            if bool(effect.slopes) == bool(effect.levels) or (effect.log and effect.reference <= 0):
                raise InputError(
                    "give either slopes, with a reference (above 0 if log is true), or levels"
                )
    return effects


def _numbers(data: Mapping[str, Any], key: str) -> dict[str, float]:
    table = data.get(key) or {}
    if not isinstance(table, dict):
        raise InputError(f"write {key} as a line [{key}], then lines such as time = 0.6")
    for name, value in table.items():
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise InputError(f"{key}.{name} is {value!r}; give a number, without quotes")
    return table
