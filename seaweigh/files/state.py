"""What an object was given, apart from what it has worked out since."""

from __future__ import annotations

from typing import Any

from propcache import cached_property


def given_state(instance: object) -> dict[str, Any]:
    """Its attributes without the cached properties, for a copy, a pickle or a digest."""
    kind = type(instance)
    return {
        k: v
        for k, v in vars(instance).items()
        if not isinstance(getattr(kind, k, None), cached_property)
    }
