"""Networks whose arcs are in another process, and calling one function on many networks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, Protocol, TypeVar, cast

from seaweigh.arrays import side_by_side
from seaweigh.errors import InputError
from seaweigh.network.network import Network

_Answer = TypeVar("_Answer")

# With fewer arcs than this, a search is over before a thread would have helped.
_ARCS_FOR_THREADS = 100_000


class Host(Protocol):
    """Whatever holds the arcs of hosted networks."""

    def ask(self, question: Callable[..., Any], calls: list[tuple[Any, ...]]) -> list[Any]:
        """Each call is a hosted network, and then the question's other arguments."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Hosted(Network):
    """A network whose arcs are in another process. It can evaluate tracks, but not be searched."""

    host: Host
    key: str
    arc_count: int

    def __post_init__(self) -> None:
        """It was checked where it was built."""

    @property
    def n_arcs(self) -> int:
        """The number of arcs."""
        return self.arc_count

    def __getattribute__(self, name: str) -> Any:
        if name in ("tail", "head", "costs"):
            _refuse()
        return super().__getattribute__(name)


def _refuse() -> NoReturn:
    raise InputError(
        "this network's arcs are on a cluster, where it serves only to calibrate by cuts; for "
        "anything else, build it without a scheduler"
    )


def map_networks(
    function: Callable[..., _Answer], networks: Sequence[Network], *columns: Iterable[Any]
) -> list[_Answer]:
    """``function(network, ...)`` for each network, with its entry from each column."""
    calls = list(zip(networks, *columns, strict=False))
    if hosted := [call for call in calls if isinstance(call[0], Hosted)]:
        there = iter(cast(Hosted, hosted[0][0]).host.ask(function, hosted))
        return [next(there) if isinstance(call[0], Hosted) else function(*call) for call in calls]
    if len(calls) < 2 or calls[0][0].n_arcs < _ARCS_FOR_THREADS:
        return [function(*call) for call in calls]
    return side_by_side(lambda call: function(*call), calls)
