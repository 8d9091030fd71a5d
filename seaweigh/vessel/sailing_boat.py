"""A sailing boat, which always goes as fast as her polar allows."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Bools, Floats, Values
from seaweigh.errors import InputError, checked_number, unknown_name
from seaweigh.files.text import PathLike
from seaweigh.geo.geodesy import KNOT_MS
from seaweigh.geo.times import HOUR
from seaweigh.vessel.base import COURSE_CHANGE, Drive, Measure, Vessel, by_name
from seaweigh.vessel.polar import ANGLES_DEG, WINDS_KN, Polar, generated_polar
from seaweigh.vessel.polar_kernel import trims
from seaweigh.vessel.state import State

PRESETS: dict[str, dict[str, Any]] = {"yacht": {"name": "12 m yacht", "draught_m": 2.0}}
_USUAL = {"draught_m": 2.0, "no_go_deg": 30.0, "board_nmi": 2.0, "tack_s": 15.0}
_WATERLINE_M = 12.0
_BECALMED_KN = 1e-3
_UPWIND, _DOWNWIND = 1, -1


class Trim(NamedTuple):
    """On a heading: the speed that she makes good, her heel, and the degrees an hour she tacks."""

    speed_kn: Floats
    heel_deg: Floats
    turning_deg_h: Floats


class BoatState(State["SailingBoat"]):
    """What several of a boat's measures share."""

    @cached_property
    def wind_over_water_kn(self) -> tuple[Floats, Floats]:
        """From ahead and from abeam. A current shifts the wind that a polar is read in."""
        (_, east, north), sea = self._motion, self._sea
        wind = [(sea.wind_ms[axis] - sea.current_ms[axis]) / KNOT_MS for axis in (0, 1)]
        return 0.0 - (wind[0] * east + wind[1] * north), np.abs(wind[0] * north - wind[1] * east)

    @cached_property
    def adrift(self) -> Bools:
        """Where she holds her place at sea, although a current would carry her off."""
        return np.asarray(self.hove_to & (np.hypot(*self._sea.current_ms) > 0))

    @cached_property
    def trim(self) -> Trim:
        """Her speed, heel and rate of turning at each point, from her polar."""
        still, step_kn = self.hove_to | self.in_port, float(WINDS_KN[1])
        return Trim(*trims(self.vessel._table, step_kn, *self.wind_over_water_kn, still))


MEASURES = by_name(
    Measure("heel", "deg", lambda s: s.trim.heel_deg, key="heel_deg", usual=30.0, standard=True),
    Measure(COURSE_CHANGE, "deg/h", lambda s: s.trim.turning_deg_h, total="deg"),
)


class SailingBoat(Vessel):
    """A sailing boat, which always goes as fast as her polar allows.

    The polar is read in the true wind less the current, and waves do not slow her. Below its
    lightest wind her speed falls linearly to nothing; above its strongest it is held.

    Parameters
    ----------
    polar : str or path
        A file of her speeds in knots: a table of wind angles by wind speeds, Expedition's pairs of
        angle and speed, or an ORC speed guide or certificate in JSON. Without a column for heel,
        heel is estimated.
    name : str, default "boat"
        Her name in reports. In a file of several ORC certificates, it picks hers.
    short_tacks : bool, default True
        Where a leg lies too close to the wind, or runs too square, she makes it good by tacking or
        gybing along it. With False she turns only at waypoints.
    **keys : float
        The keys under Other Parameters.

    Attributes
    ----------
    name, draught_m, short_tacks
        As given, or by default.

    Other Parameters
    ----------------
    draught_m : float, default 2
        Her draught, in metres.
    no_go_deg : float, default 30
        The closest that she points to the true wind, in degrees; under 90.
    board_nmi : float, default 2
        The length of each short board, in nautical miles. Boards are not checked against land.
    tack_s : float, default 15
        The time lost at each turn between short boards, in seconds.

    Raises
    ------
    InputError
        If a key is unknown or out of range, or the polar cannot be read.

    References
    ----------
    Her standard limit of 30° of heel is after Sobecka et al. (2020).

    Examples
    --------
    >>> SailingBoat.preset("yacht")
    SailingBoat('12 m yacht')
    >>> SailingBoat.preset("yacht", no_go_deg=40).describe()["origins"]["no_go_deg"]
    'given'
    """

    measures = MEASURES
    default_criteria = ("mean_heel",)
    state_type = BoatState

    def __init__(
        self,
        *,
        polar: PathLike | Polar,
        name: str = "boat",
        short_tacks: bool = True,
        **keys: float,
    ) -> None:
        unknown = [key for key in keys if key not in _USUAL]
        if unknown:
            key = unknown[0]
            known = ["polar", "name", "short_tacks", *_USUAL]
            raise InputError(f"{key} is an {unknown_name('key', key, known)}")
        if not isinstance(short_tacks, bool):
            raise InputError(f"short_tacks is {short_tacks!r}; give true or false")
        self._keys = _USUAL | {
            k: checked_number(k, v, above=k != "tack_s") for k, v in keys.items()
        }
        self._given, self.short_tacks, self._of_file = set(keys), short_tacks, list[str]()
        if self._keys["no_go_deg"] >= 90:
            raise InputError("no_go_deg is 90 or more; give her closest angle to the true wind")
        self.name, self.draught_m = str(name), self._keys["draught_m"]
        if not isinstance(polar, Polar):
            from seaweigh.vessel.polar_file import read_polar

            polar = read_polar(Path(polar), self.name)
        self._polar = polar
        self._table = self._make_good(*self._polar.tables())
        top_kn = float(self._table[..., 0].max())
        self.drive = Drive(top_kn, least=0.0, power=1, fixed=True, too_fast="polar")

    @classmethod
    def preset(cls, name: str, /, **changes: Any) -> SailingBoat:
        """Make the built-in boat, with any keys changed.

        Parameters
        ----------
        name : {"yacht"}
            A 12 m cruiser, whose polar is generated and is that of no real boat.
        **changes : object
            Any argument of ``SailingBoat``.

        Returns
        -------
        SailingBoat
            The boat.

        Raises
        ------
        InputError
            If the name is unknown, or ``SailingBoat`` refuses a change.
        """
        if str(name).lower() not in PRESETS:
            raise InputError(unknown_name("boat", name, PRESETS))
        changes.setdefault("polar", generated_polar(_WATERLINE_M))
        return cls(**PRESETS[name.lower()] | changes)

    def describe(self) -> dict[str, Any]:
        """Her keys, and her best speeds made good to windward and to leeward in some winds.

        Returns
        -------
        dict
            The keys of ``Vessel.describe``. The speeds, in knots, are among the ``models``.
        """
        made_good = self._table[..., 0] * np.cos(np.radians(ANGLES_DEG))
        winds = sorted(self._polar.curves.keys() - {0.0})
        rows = [int(np.abs(WINDS_KN - wind).argmin()) for wind in winds[:: len(winds) // 8 + 1]]
        particulars = self._keys | {"short_tacks": self.short_tacks}
        origins = {key: "given" if key in self._given else "a usual value" for key in particulars}
        return {
            "name": self.name,
            "particulars": particulars,
            "origins": origins,
            "estimates": [key for key in self._keys if key not in self._given],
            "models": {
                "polar": f"{self._polar.origin}, for {winds[0]:g} to {winds[-1]:g} kn of wind",
                "heel": "from the polar" if self._polar.has_heel else "estimated",
            }
            | {
                f"in {WINDS_KN[row]:g} kn": f"best {self._table[row, :, 0].max():.1f} kn; makes "
                f"good {made_good[row].max():.1f} up, {-made_good[row].min():.1f} down"
                for row in rows
            },
            "warnings": self.notes(),
        }

    def __repr__(self) -> str:
        return f"SailingBoat({self.name!r})"

    def load(self, state: State[Any]) -> Values:
        """Her speed through the water over what her polar allows; 0 at rest."""
        assert isinstance(state, BoatState)
        load = state.speed_kn / np.maximum(state.trim.speed_kn, _BECALMED_KN)
        return np.where(state.hove_to | state.in_port, 0.0, load)

    def caveats(self, state: State[Any]) -> dict[str, Bools]:
        """Where the wind is above her polar, she makes short boards, or would drift."""
        assert isinstance(state, BoatState)
        most, board = max(self._polar.curves), self._keys["board_nmi"]
        return {
            f"The wind is above the polar's {most:g} kn, whose speeds and heel are held": (
                np.hypot(*state.wind_over_water_kn) > most + 1e-3
            ),
            f"She tacks or gybes along the line in boards of {board:g} nmi, which are not checked "
            "against land": state.trim.turning_deg_h > 0,
            "She makes no headway in a current, and is taken to hold her place": state.adrift,
        }

    def notes(self) -> list[str]:
        """A warning if her polar is generated, or has no heel."""
        notes = [*self._of_file, *self._polar.passed_over]
        if self._polar.origin == "generated":
            return [*notes, "The boat's polar is generated, and is that of no real boat."]
        if not self._polar.has_heel:
            return [*notes, "The polar has no heel, so heel is a rough estimate."]
        return notes

    def _make_good(self, speed: Floats, heel: Floats) -> Floats:
        """On each heading, the better of sailing it and of two boards at her best angle."""
        speed = np.where(self._keys["no_go_deg"] <= ANGLES_DEG, speed, 0.0)
        turning, cosine = np.zeros_like(speed), np.cos(np.radians(ANGLES_DEG))
        winds = np.arange(len(WINDS_KN))
        sides = (_UPWIND, _DOWNWIND) if self.short_tacks else ()
        for side in sides:
            best = np.argmax(np.where(turning == 0, side * cosine * speed, 0.0), axis=1)
            tacks_h = speed[winds, best] / self._keys["board_nmi"]
            kept = 1 / (1 + tacks_h * self._keys["tack_s"] / HOUR)
            within = side * cosine > side * cosine[best][:, None]
            boards = (speed[winds, best] * cosine[best] * kept)[:, None] / cosine
            better = within & (side * cosine > 0) & (boards > speed)
            swing = 2 * np.minimum(ANGLES_DEG[best], 180 - ANGLES_DEG[best]) * tacks_h * kept
            heel = np.where(better, heel[winds, best][:, None], heel)
            speed = np.where(better, boards, speed)
            turning = np.where(better, swing[:, None], turning)
        return np.stack([speed, heel, turning], axis=-1).astype(np.float32)


def made_good_kn(boat: SailingBoat) -> Floats:
    """The speed that she makes good, by ``WINDS_KN`` and ``ANGLES_DEG``."""
    return boat._table[:, :, 0].astype(float)


def with_notes(boat: SailingBoat, notes: list[str]) -> SailingBoat:
    """The same boat, with warnings about the file that she came from."""
    boat._of_file = notes
    return boat
