"""Which vessel sailed each of a study's tracks, and at what draught."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import PurePath

import numpy as np
from propcache import cached_property

from seaweigh.errors import InputError, checked_number, located
from seaweigh.geo.geodesy import along_nmi
from seaweigh.geo.times import HOUR
from seaweigh.tracks.static_data import ship_id
from seaweigh.tracks.track import Track
from seaweigh.vessel.base import Vessel
from seaweigh.vessel.from_ais import estimate_ship
from seaweigh.vessel.motor_ship import MotorShip

FROM_AIS, AS_GIVEN = "ais", "vessel"

_NO_DRAUGHT = "AIS gives no draught that fits the ship's size, so she is taken as laden."
# A speed that is kept this long is the ship's, and no error of a fix or fair tide.
_SUSTAINED_H = 6
# Ships of one class differ in length by up to this share.
_SAME_SHIP = 0.25
# One ship burns up to 1.6 times as much laden as in ballast.
_COMMON_KN, _UNLIKE = 12.0, 2.0


def mmsi_of(track: Track) -> str | None:
    """From her AIS, or else from a file's name that starts with one."""
    if "mmsi" in track.ship:
        return ship_id(track.ship["mmsi"])
    named = re.match(r"\d{9}(?!\d)", PurePath(track.name).name)
    return ship_id(named[0]) if named else None


def key_for(track: Track, keys: Collection[str | int]) -> str | int | None:
    """The key that names a track, or else its ship."""
    if track.name in keys:
        return track.name
    mmsi = mmsi_of(track)
    return next((key for key in keys if ship_id(key) == mmsi), None)


class Ships:
    """Gives each track its vessel, from the keys of a ``Study``. Like loadings share one object."""

    def __init__(
        self,
        tracks: Sequence[Track],
        default: Vessel | None,
        vessels: Mapping[str | int, Vessel],
        draughts: Mapping[str | int, float] | str,
    ) -> None:
        if not isinstance(vessels, Mapping) or not all(
            isinstance(each, Vessel) for each in vessels.values()
        ):
            raise InputError("vessels takes a mapping from a track's name or an MMSI to a Vessel")
        if not isinstance(draughts, Mapping) and draughts not in (FROM_AIS, AS_GIVEN):
            raise InputError(
                f'draughts is {draughts!r}; give "{FROM_AIS}", "{AS_GIVEN}", or a table of them'
            )
        self._tracks, self._default, self._vessels = tracks, default, vessels
        self._table = draughts if isinstance(draughts, Mapping) else {}
        self._from_ais = draughts != AS_GIVEN
        self._made: dict[object, Vessel] = {}
        for name, table in (("vessels", vessels), ("draughts", self._table)):
            used = {key_for(track, table) for track in tracks}
            spare = [key for key in table if key not in used]
            # A list of a whole fleet does no harm, unless a track may have been meant.
            if spare and None in used:
                raise InputError(f"{name} names {spare[0]}, which is no track or MMSI of the study")
        others = (track for track in tracks if key_for(track, vessels) is None)
        self._sharing = len(set(map(mmsi_of, others)) - {None})

    @cached_property
    def with_vessels(self) -> list[tuple[Track, Vessel]]:
        """The tracks that have a vessel, each with her. If none has, the first one's error."""
        found, errors = [], []
        for track in self._tracks:
            try:
                found.append((track, self.vessel_of(track)[0]))
            except InputError as error:
                errors.append(error)
        if not found:
            raise errors[0]
        return found

    @cached_property
    def about_sizes(self) -> list[str]:
        """A larger ship's hour is worth more tonnes, so unlike ships should not share a rate."""
        ships = [each for _, each in self.with_vessels if isinstance(each, MotorShip)]
        sizes = [float(each.engine.fuel_t_h(np.array([_COMMON_KN]))[0]) for each in ships]
        if not sizes or max(sizes) < _UNLIKE * min(sizes):
            return []
        return [
            f"At one speed, some ships here burn {max(sizes) / min(sizes):.1f} times what others "
            'do, so one price in tonnes is unlikely to suit all. Set groups = "vessel", or study '
            "each class alone."
        ]

    def vessel_of(self, track: Track) -> tuple[Vessel, list[str]]:
        """A track's vessel at its draught, and warnings."""
        with located(track.name):
            key, row = key_for(track, self._vessels), key_for(track, self._table)
            vessel = self._default if key is None else self._vessels[key]
            if row is not None:
                draught_m = checked_number("its draught", self._table[row])
                return self._loaded(vessel or self._estimated(track, draught_m), draught_m), []
            draught_m = track.ship.get("draught_m", 0.0) if self._from_ais else 0.0
            if vessel is None:
                ship = self._estimated(track, draught_m)
                if ship.draught_m == draught_m:
                    return ship, []
                return ship, [_NO_DRAUGHT]
        length_m = track.ship.get("length_m")
        if key is not None and length_m and isinstance(vessel, MotorShip):
            own_m = vessel.particulars.length_overall_m
            if abs(own_m / length_m - 1) > _SAME_SHIP:
                return vessel, [
                    f"AIS gives a length of {length_m:g} m, and the track's vessel has {own_m:.0f} "
                    "m, so she keeps her own draught. Check [vessels]."
                ]
        if key is None and self._sharing > 1:
            return vessel, [
                f"The tracks of {self._sharing} ships share one vessel, at her own draught. Give "
                "each its own under [vessels], or remove vessel to estimate them from AIS."
            ]
        if not draught_m or not isinstance(vessel, MotorShip):
            return vessel, []
        try:
            return self._loaded(vessel, draught_m), []
        except InputError as error:
            return vessel, [f"The vessel's own draught is used, and not that from AIS: {error}."]

    def _loaded(self, vessel: Vessel, draught_m: float) -> Vessel:
        if not isinstance(vessel, MotorShip):
            raise InputError("only a motor ship's draught can be changed; remove it from draughts")
        if draught_m == vessel.particulars.draught_m:
            return vessel
        key = (id(vessel), draught_m)
        if key not in self._made:
            self._made[key] = vessel.at_draught(draught_m)
        return self._made[key]

    @cached_property
    def _fastest_kn(self) -> dict[str | None, float]:
        """By MMSI, so that a ship is of one type on all her voyages."""
        fastest: dict[str | None, float] = {}
        for track in self._tracks:
            mmsi = mmsi_of(track)
            if mmsi:
                fastest[mmsi] = max(fastest.get(mmsi, 0), _sustained_kn(track))
        return fastest

    def _estimated(self, track: Track, draught_m: float) -> Vessel:
        ais = {**track.ship, "draught_m": draught_m}
        knots = max(_sustained_kn(track), self._fastest_kn.get(mmsi_of(track), 0))
        key = (*sorted(ais.items()), knots)
        if key not in self._made:
            try:
                self._made[key] = estimate_ship(ais, knots)
            except InputError as error:
                raise InputError(
                    f'the track has no vessel, and {error}; add vessel = "handysize" or another '
                    "preset or file, or give it one under [vessels]"
                ) from None
        return self._made[key]


def _sustained_kn(track: Track) -> float:
    """Her best speed over some hours, between the ends of that stretch so that noise adds none."""
    span = min(_SUSTAINED_H * HOUR, float(np.ptp(track.seconds)))
    times = np.arange(track.seconds[0], track.seconds[-1] + 1, span)
    fixes = np.unique(np.searchsorted(track.seconds, times).clip(max=len(track) - 1))
    knots = np.diff(along_nmi(track.points[fixes])) / np.diff(track.seconds[fixes]) * HOUR
    return float(np.quantile(knots, 0.9))
