"""How finely a voyage is resolved: how many waypoints it may use, and how many times at each."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

from seaweigh.errors import InputError, checked_number


@dataclass(frozen=True, kw_only=True)
class Lattice:
    """The resolution of a voyage's network: its stages, lanes and time slots.

    Stages cut the base route, a short way by sea, into equal parts. A row of lanes lies across it
    at each cut. What is None follows from the voyage's length and the kind of vessel. Arcs grow
    with the square of both ``stages`` and ``slots``. Each parameter is an attribute.

    Parameters
    ----------
    stages : int, optional
        The number of stages, which via points may alter a little. By default about 9 for 100 nmi
        and 17 for 5,000; with a fixed engine setting, 15 and 29.
    lanes : int, optional
        The waypoints in a row, an odd number. By default 19; 41 with a fixed engine setting, and
        31 under sail.
    width_nmi : float, optional
        The width of a row in nautical miles, up to 10,000. By default 40% of the base route's
        length, or 50% under sail, and at most 1,500; it is then doubled, up to twice, while the
        fastest, the thriftiest or the default route touches its edge.
    fan : int, optional
        The most lanes by which a leg may shift. By default 2; 4 with a fixed engine setting, and 9
        under sail.
    slots : int, optional
        The time slots that pass while the ship sails one stage at top speed. By default 6 to 12;
        20 with a fixed engine setting or under sail.
    slowest_kn : float, optional
        Speeds over the ground are tried down to this, in knots, and lower where the weather holds
        her back: to her lowest setting, if neither this nor ``slots`` is given. By default the less
        of 40% of the top speed and 80% of the lowest; with a fixed engine setting or under sail,
        70% of the top speed.
    max_arcs : int, default 50,000,000
        A network that would have more arcs than about this is refused.
    ways : int, default 4
        The most distinct ways, such as Suez and the Cape, that get a lattice each. With 1 there is
        only the shortest, and no other is looked for even if it has no route.
    refine : bool, default True
        Whether ``Scenario.best_route``, when it is given no network, goes on from the lattice's
        best route in ever finer corridors.

    Raises
    ------
    InputError
        If a count is not a whole number, 1 or more; ``lanes`` is even; ``width_nmi`` or
        ``slowest_kn`` is out of range; or ``refine`` is not True or False.

    Examples
    --------
    >>> coarse = Lattice(stages=8, lanes=11, slots=4)
    >>> coarse.lanes, coarse.fan
    (11, None)
    """

    stages: int | None = None
    lanes: int | None = None
    width_nmi: float | None = None
    fan: int | None = None
    slots: int | None = None
    slowest_kn: float | None = None
    max_arcs: int = 50_000_000
    ways: int = 4
    refine: bool = True

    def __post_init__(self) -> None:
        for key in ("stages", "lanes", "fan", "slots", "max_arcs", "ways"):
            value = getattr(self, key)
            if value is None and key not in ("max_arcs", "ways"):
                continue
            whole = isinstance(value, Integral) and not isinstance(value, bool)
            if not (whole and value >= 1):
                raise InputError(f"{key} is {value!r}; give a whole number, 1 or more")
        if not isinstance(self.refine, bool):
            raise InputError(f"refine is {self.refine!r}; give true or false")
        if self.lanes and self.lanes % 2 == 0:
            raise InputError(f"lanes is {self.lanes}; make it odd, so that one is the middle lane")
        if self.slowest_kn is not None:
            checked_number("slowest_kn", self.slowest_kn)
        if self.width_nmi is not None and checked_number("width_nmi", self.width_nmi) > 10_000:
            raise InputError(f"width_nmi is {self.width_nmi}; give a number from 0 to 10000")
