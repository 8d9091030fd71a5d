"""A property that is worked out once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

_Value = TypeVar("_Value")


class lazy(Generic[_Value]):
    """``functools.cached_property`` without the lock that Python 3.11 shares between instances.

    Under that lock, threads that each cost their own batch of legs would take turns.
    """

    def __init__(self, function: Callable[[Any], _Value]) -> None:
        self._function = function
        self.__doc__ = function.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._function.__name__] = self._function(instance)
        return value


def given_state(instance: object) -> dict[str, Any]:
    """An object's attributes, without those that ``lazy`` has worked out."""
    kind = type(instance)
    return {k: v for k, v in vars(instance).items() if not isinstance(getattr(kind, k, None), lazy)}
