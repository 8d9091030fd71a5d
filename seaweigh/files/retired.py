"""The one table of migrations: what a stored file may say, and what stands in its place today."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from seaweigh.errors import InputError


class Retired(NamedTuple):
    """Some ``old`` values of a key, or else any; and the ``new``, or None to drop the key."""

    key: str
    old: tuple[str, ...]
    new: object
    instead: str


RETIRED = (
    Retired("estimator", ("absolute", "relative", "robust"), "kkt", '"kkt"'),
    Retired("estimator", ("varying", "matching"), "mixed_logit", '"mixed_logit"'),
    Retired("estimator", ("recursive_logit",), "logit", '"logit"'),
    Retired("estimator", ("cascade",), "auto", '"auto"'),
    Retired("origin", ("zero", "ideal"), None, "each voyage's ideal, as the origin of its costs"),
    Retired("canals", ("land_mask",), False, "false, which shuts canals but not rivers"),
)
RETIRED_IN_VESSELS = (Retired("steady_legs", (), None, "a speed that varies with the wind"),)
# Of a saved front, whose points and error_bound still hold.
RETIRED_IN_FRONTS = (Retired("resolution", (), None, "a tolerance, for a new front"),)


def migrated(
    data: Mapping[str, Any], table: tuple[Retired, ...] = RETIRED
) -> tuple[dict[str, Any], list[str]]:
    """A file's keys in today's settings, and a warning for each one that was changed."""
    today, warnings = dict(data), []
    for key, old, new, instead in table:
        if key in data and (not old or data[key] in old):
            today[key] = new
            if new is None:
                del today[key]
            if data[key]:  # one that was switched off changes nothing
                warnings.append(f"{key} = {data[key]!r} is retired; in its place stands {instead}.")
    return today, warnings


def refuse_retired(key: str, value: object) -> None:
    """In a program, a retired value is an error."""
    for each in RETIRED:
        if each.key == key and isinstance(value, str) and value in each.old:
            raise InputError(f"{key} = {value!r} is retired; use {each.instead}")
