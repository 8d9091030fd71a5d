"""A motor ship, from the keys of a vessel file: their checks, and the presets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy, deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

from seaweigh.arrays import Values
from seaweigh.criteria import DISTANCE, FUEL, TIME
from seaweigh.errors import InputError, checked_choice, checked_number, unknown_name
from seaweigh.files.state import given_state
from seaweigh.files.text import PathLike
from seaweigh.vessel import measured
from seaweigh.vessel.base import Drive
from seaweigh.vessel.engine import Engine, propeller_law, rated
from seaweigh.vessel.ice import checked_class
from seaweigh.vessel.loading import draught_range_m, reloaded
from seaweigh.vessel.particulars import USUAL_FUEL_USD_T, Particulars, complete
from seaweigh.vessel.powering import RESISTANCE
from seaweigh.vessel.presets import BALLAST, PUBLISHED, SHIPS, preset_key
from seaweigh.vessel.ship_description import DescribedShip
from seaweigh.vessel.ship_measures import MEASURES
from seaweigh.vessel.ship_physics import ShipState
from seaweigh.vessel.speed_loss import MODELS, ZHAO_SIZE_FACTOR
from seaweigh.vessel.state import State

__all__ = ["MotorShip", "ShipState"]

_OTHER_KEYS = [
    *("name", "speed_loss", "seakeeping", "fixed_speed_kn", "sailing_draught_m", "ice_class"),
    *("gz", "fuel", "power", "responses", "fit"),
]


class MotorShip(DescribedShip):
    """A displacement monohull under power, from the keys of a vessel file.

    Six particulars are required. What is not given is estimated, and ``describe`` says how.
    Speeds are engine settings, given as the speed that they make in a calm.

    Parameters
    ----------
    name : str, default "ship"
        Her name in reports.
    speed_loss : str or list of str, default "resistance"
        How weather slows her. The default works from resistance and power. The others are the
        papers' formulas, with which fuel follows the propeller law: ``"zhao"``, ``"kwon"``,
        ``"wu"``, ``"bowditch"``, ``"fujiwara"`` or ``"none"``. A list combines ``"fujiwara"``,
        which is for wind alone, with ``"bowditch"`` or ``"wu"``.
    seakeeping : {"motions", "wave_only"}, default "motions"
        Whether slamming and green water follow from the bow's motion relative to the water, or
        from the waves alone, as in Sharif et al. (2024).
    fixed_speed_kn : float, optional
        One engine setting for the whole voyage, in knots. By default each leg has its own.
    sailing_draught_m : float, optional
        Her mean draught on this voyage, in metres, if it is not the ``draught_m`` to which the
        other keys belong. Displacement, freeboard, windage and power follow it.
    ice_class : str, optional
        For the ice numeral: ``"PC1"`` to ``"PC7"``, ``"IA Super"``, ``"IA"``, ``"IB"``, ``"IC"`` or
        ``"none"``; or in Canada's system ``"CAC 3"``, ``"CAC 4"``, or ``"Type A"`` to ``"Type E"``.
        By default she keeps out of ice altogether.
    gz : mapping, optional
        Her righting levers, as lists ``heel_deg`` and ``gz_m``, up to the flooding angle or 50°
        and at least to 30°. By default they are those of a box section with her GM.
    fuel : mapping, optional
        Her consumption in a calm, as lists ``speed_kn`` and ``fuel_t_h``, and the ``curve`` to fit:
        ``"power"`` (the default) or ``"exponential"``. It takes the place of ``top_fuel_t_h`` and
        ``fuel_exponent``.
    power : mapping, optional
        Her engine's power in a calm, as lists ``speed_kn`` and ``power_kw``. By default it follows
        from ``fuel``, or else from her hull's resistance.
    responses : str or path, optional
        A table of response amplitude operators, with a row for each ``speed_kn``, ``off_bow_deg``
        and ``omega_rad_s``, and the columns ``heave_m_m``, ``heave_phase_deg``, ``pitch_deg_m``,
        ``pitch_phase_deg`` and, if known, ``roll_deg_m``. By default heave and pitch are the closed
        forms of Jensen et al. (2004), and roll is a damped oscillator.
    fit : mapping, optional
        The record that ``fit_ship`` leaves. Speeds outside its ``speed_kn`` get a warning.
    **particulars : float, str or bool
        The keys under Other Parameters.

    Attributes
    ----------
    name, seakeeping, fixed_speed_kn, ice_class
        As given.
    particulars : Particulars
        Every key under Other Parameters as an attribute, whether given or estimated.
    estimates : dict of str to str
        How each particular that was not given is estimated.
    speed_loss : tuple of str
        The models in use, in the order in which they are applied.
    engine : Engine
        Her power and fuel in a calm.

    Other Parameters
    ----------------
    length_m, breadth_m, draught_m : float
        Required. Length between perpendiculars, breadth and draught, in metres.
    displacement_t : float
        Required. Displacement, in tonnes.
    gm_m : float
        Required. Metacentric height, in metres.
    service_speed_kn : float
        Required. Service speed, in knots.
    top_speed_kn, min_speed_kn : float, optional
        The engine's range in knots. By default 1.1 × service speed, or where ``engine_kw`` reaches
        85% load; and half the top speed, or the service speed if that is less.
    ship_type : str, default "other"
        Or ``"bulker"``, ``"tanker"``, ``"container"``, ``"lng"`` or ``"passenger"``.
    ballast : bool, default False
        Whether she is in ballast.
    trim_m : float, default 0
        The draught aft less that forward, in metres.
    entrance_m, run_m : float, optional
        The waterline's length from the stem, and to the stern, at 99% of the breadth, in metres.
        By default from her type and block coefficient.
    pitch_gyradius : float, default 0.25
        As a share of her length.
    length_overall_m : float, default 1.04 × length
        Length overall, in metres.
    depth_m : float, optional
        Keel to main deck, in metres. By default the more of 1.45 × draught and half the breadth.
    bow_freeboard_m : float, optional
        In metres. By default the freeboard, plus 2% of the length up to 3 m.
    kg_m : float, optional
        Keel to centre of gravity, in metres. By default an estimate of KM, less GM.
    roll_period_s : float, optional
        Natural period of roll, in seconds. By default from the IS Code's formula.
    roll_damping : float, default 0.063
        As a share of critical damping.
    bilge_keel_area_m2 : float, default 0.8% of length × breadth
        In square metres.
    flooding_angle_deg : float, default 40
        The heel at which she floods, in degrees.
    lateral_area_m2, frontal_area_m2, superstructure_area_m2 : float, optional
        Windage, in square metres. By default from Kitamura's regression, or the bare hull if more.
    lateral_centre_height_m, lateral_centre_forward_m, bridge_height_m : float, optional
        The lateral area's centre, above the water and forward of midships, and the bridge's
        height above the water, in metres. Estimated like the areas.
    engine_kw, top_fuel_t_h : float, optional
        The engine's rating in kW, and tonnes an hour at top speed. The rating limits her speed,
        and the fuel sets the level of her curve. By default they follow from her hull's resistance,
        with top speed at 85% load.
    fuel_exponent : float, optional
        Makes consumption this power of the engine setting. With the papers' formulas it is 3.
    sfoc_g_kwh : float, default 182
        Specific fuel consumption at 85% load, in g/kWh.
    propulsive_efficiency : float, optional
        Resistance × speed over the engine's power, in a calm. By default 0.66 to 0.74.
    thrust_loading : float, optional
        The propeller's thrust loading coefficient in a calm: the higher, the faster its efficiency
        falls with added resistance. By default from 0.8 for a fine hull to 2.5 for a full one.
    draught_exponent : float, default 2/3
        Power grows as this power of ``sailing_draught_m``.
    wind_factor, wave_factor : float, default 1
        Multiply the resistance that wind and waves add.
    fuel_uncertainty : float, default 0.15
        The standard deviation of the error in her fuel, as a fraction of it.
    co2_t_per_t : float, default 3.114
        Tonnes of CO2 from a tonne of fuel.
    fuel_usd_t, hire_usd_day : float, optional
        The prices in ``money``: US dollars for a tonne of fuel and for a day. By default 871,
        and the worth of a day at which her service speed then pays.
    forecast_error_m : float, default 0.48
        Standard deviation of the forecast wave height, in metres, for ``capsizing``.

    Raises
    ------
    InputError
        If a key is unknown, missing or out of range, the particulars contradict each other, a
        table cannot be used, or the models of speed loss overlap. Also for ``"zhao"`` once
        displacement × top speed passes 4.3 million t·kn, where its sign changes.

    References
    ----------
    Resistance: Holtrop and Mennen (1982) in a calm, and Liu and Papanikolaou (2020) in waves.
    Speed loss: Zhao et al. (2021) eq. 22, Kwon (2008), Wu et al. (2013) eq. 19, and Bowditch's
    curves and Fujiwara's coefficients. Motions: Jensen, Mansour and Olsen (2004). Stability: the
    2008 IS Code, part A. Dangerous seas: MSC.1/Circ.1228. Windage: Kitamura et al. (2017), as
    given by Sharif et al. (2024).

    Examples
    --------
    >>> coaster = MotorShip(
    ...     length_m=80, breadth_m=12, draught_m=5, displacement_t=3700, gm_m=0.8,
    ...     service_speed_kn=11,
    ... )
    >>> round(coaster.particulars.top_speed_kn, 1), coaster.estimates["top_speed_kn"]
    (12.1, '1.1 × service speed')
    >>> ship = MotorShip.preset("s175", speed_loss="kwon")
    >>> round(ship.particulars.roll_period_s, 1), "roll_period_s" in ship.estimates
    (18.1, True)
    """

    measures = MEASURES
    required_criteria = (TIME, FUEL, DISTANCE)
    default_criteria = ("slamming", "green_water")
    state_type = ShipState
    _preset = ""

    def __init__(
        self,
        *,
        name: str = "ship",
        speed_loss: str | Sequence[str] = RESISTANCE,
        seakeeping: str = "motions",
        fixed_speed_kn: float | None = None,
        sailing_draught_m: float | None = None,
        ice_class: str | None = None,
        gz: Mapping[str, Sequence[float]] | None = None,
        fuel: Mapping[str, Any] | None = None,
        power: Mapping[str, Sequence[float]] | None = None,
        responses: PathLike | None = None,
        fit: Mapping[str, Any] | None = None,
        **particulars: Any,
    ) -> None:
        choices = (name, speed_loss, seakeeping, fixed_speed_kn, sailing_draught_m, ice_class)
        tables = (gz, fuel, power, responses, fit)
        given = dict(zip(_OTHER_KEYS, (*choices, *tables), strict=True)) | particulars
        self._keys = deepcopy({key: value for key, value in given.items() if value is not None})
        self._origins = {}
        self._fuel_table = None if fuel is None else measured.fuel_curve(fuel)
        self._power_table = None if power is None else measured.power_table(power)
        self._fitted_kn = measured.fitted_speeds_kn(fit)
        self.speed_loss = _checked_models(speed_loss)
        ship, self.engine, self.estimates = self._powered(particulars)
        if "hire_usd_day" in self.estimates:
            tonnes = 24 * self.engine.price_of_time(ship.service_speed_kn)
            ship = replace(ship, hire_usd_day=float(f"{tonnes * USUAL_FUEL_USD_T:.3g}"))
        self._as_given = ship
        if sailing_draught_m is not None:
            draught_m = checked_number("sailing_draught_m", sailing_draught_m)
            ship, self.engine = reloaded(ship, self.engine, draught_m, self.estimates)
        self.name, self.particulars, self.draught_m = str(name), ship, ship.deepest_draught_m
        if (
            "zhao" in self.speed_loss
            and ship.displacement_t * ship.top_speed_kn * ZHAO_SIZE_FACTOR >= 1
        ):
            raise InputError(
                "speed_loss by Zhao's formula has the wrong sign once displacement_t × "
                'top_speed_kn passes 4.3 million; remove speed_loss, or set it to "kwon"'
            )
        self.seakeeping = checked_choice("seakeeping", seakeeping, ("motions", "wave_only"))
        self.fixed_speed_kn = fixed_speed_kn
        self.ice_class = None if ice_class is None else checked_class(ice_class)
        top_kn, least = ship.top_speed_kn, ship.min_speed_kn / ship.top_speed_kn
        if fixed_speed_kn is not None:
            top_kn, least = checked_number("fixed_speed_kn", fixed_speed_kn), 0.0
            if not ship.min_speed_kn <= top_kn <= ship.top_speed_kn:
                raise InputError(
                    f"fixed_speed_kn is {top_kn:g}, outside the engine's {ship.min_speed_kn:g} to "
                    f"{ship.top_speed_kn:g} kn; change it, or min_speed_kn or top_speed_kn"
                )
        self.drive = Drive(top_kn, least, fixed=fixed_speed_kn is not None)
        self._gz_table = None if gz is None else measured.gz_curve(gz, ship.flooding_angle_deg)
        self._responses = None if responses is None else measured.read_responses(Path(responses))

    def _powered(self, given: dict[str, Any]) -> tuple[Particulars, Engine, dict[str, str]]:
        """All her particulars, her engine, and how each particular that is not given was found."""
        fuel, power = self._fuel_table, self._power_table
        if fuel and {"top_fuel_t_h", "fuel_exponent"} & set(given):
            raise InputError("fuel is given as a table; remove top_fuel_t_h and fuel_exponent")
        if power and "sfoc_g_kwh" in given and (fuel or "top_fuel_t_h" in given):
            raise InputError("power and fuel are both given, and so fix sfoc_g_kwh; remove it")
        ship, estimates = complete(given, _OTHER_KEYS)
        if fuel:
            top = {"top_fuel_t_h": float(fuel(ship.top_speed_kn))}
            ship, estimates = complete(given | top, _OTHER_KEYS)
        if RESISTANCE not in self.speed_loss and not power:
            return ship, propeller_law(ship, fuel), estimates
        engine, ship, found = rated(ship, estimates, power, fuel)
        return ship, engine, estimates | found

    @classmethod
    def preset(cls, name: str, /, **changes: Any) -> MotorShip:
        """Make one of the built-in ships, with any keys changed.

        Parameters
        ----------
        name : str
            ``"feeder"``, ``"large_container"``, ``"handysize"``, ``"capesize"``,
            ``"product_tanker"``, ``"crude_tanker"``, ``"gas_carrier"`` or ``"ferry"``: a usual
            ship of her class, laden, whose values are all assumed. For her in ballast, end the
            name in ``_ballast`` or give ``ballast=True``. ``"s175"`` and ``"bulk_carrier"`` are
            the ships of two papers.
        **changes : object
            Any argument of ``MotorShip``. Where the preset's ``kg_m``, ``bow_freeboard_m`` or
            fuel depends on a changed key, it is worked out anew.

        Returns
        -------
        MotorShip
            Her ``describe`` marks each of the preset's values as published or assumed.

        Raises
        ------
        InputError
            If the name is unknown, or ``MotorShip`` refuses a change.

        References
        ----------
        Zhao et al. (2021) for the S-175's main dimensions, displacement and GM; Sharif et al.
        (2024) for the bulk carrier's displacement and GM.
        """
        key = preset_key(name)
        if key not in SHIPS:
            raise InputError(unknown_name("vessel", name, SHIPS))
        if changes.get("ballast") is True and key + BALLAST in SHIPS:
            key += BALLAST
        stale = set(changes)
        if stale & {"gm_m", "draught_m", "displacement_t"}:
            stale |= {"kg_m"}
        if stale & {"draught_m", "depth_m"}:
            stale |= {"bow_freeboard_m"}
        if stale & {"fuel", "power"}:
            stale |= {"top_fuel_t_h", "fuel_exponent"}
        kept = {k: value for k, value in SHIPS[key].items() if k not in stale}
        models = _checked_models(changes.get("speed_loss", RESISTANCE))
        if RESISTANCE in models and "top_speed_kn" in changes and "top_fuel_t_h" in kept:
            # Another top speed is another point on her curve.
            top_kn = checked_number("top_speed_kn", changes["top_speed_kn"])
            kept["top_fuel_t_h"] *= (top_kn / SHIPS[key]["top_speed_kn"]) ** 3
        origins = {k: "published" if k in PUBLISHED.get(key, ()) else "assumed" for k in kept}
        ship = with_origins(cls(**kept, **changes), origins)
        ship._preset = key
        return ship

    def at_draught(self, draught_m: float) -> MotorShip:
        """Make the same ship at another draught, as ``sailing_draught_m`` does.

        Parameters
        ----------
        draught_m : float
            Her mean draught, in metres.

        Returns
        -------
        MotorShip
            With the displacement, freeboard, windage and power of that draught. Her engine and her
            GM are the same.

        Raises
        ------
        InputError
            If she could not sail at that draught.

        Examples
        --------
        >>> laden = MotorShip.preset("product_tanker")
        >>> light = laden.at_draught(8.0)
        >>> light.particulars.top_speed_kn > laden.particulars.top_speed_kn
        True
        """
        return self.changed(sailing_draught_m=draught_m)

    def at_setting(self, knots: float) -> MotorShip | None:
        """The same ship, held at the nearest engine setting that she has."""
        if self.drive.fixed:
            return None
        ship = self.particulars
        return self.changed(fixed_speed_kn=min(max(knots, ship.min_speed_kn), ship.top_speed_kn))

    def changed(self, **changes: Any) -> MotorShip:
        """Make the same ship with some keys changed.

        Parameters
        ----------
        **changes : object
            Any of the class's parameters. None removes one.

        Returns
        -------
        MotorShip
            A new ship.
        """
        ship = copy(self)  # so that a subclass keeps its kind, whatever its own arguments are
        ship.__dict__ = given_state(self)
        keys = {key: value for key, value in (self._keys | changes).items() if value is not None}
        MotorShip.__init__(ship, **keys)
        return with_origins(ship, {k: how for k, how in self._origins.items() if k not in changes})

    def __repr__(self) -> str:
        ship = self.particulars
        return f"MotorShip({self.name!r}, {ship.length_m:g} m, {ship.service_speed_kn:g} kn)"

    def load(self, state: State[Any]) -> Values:
        """The engine setting that holds her speed, over her top or fixed setting."""
        return state["engine"] / self.drive.top_kn

    def default_prices(self) -> tuple[dict[str, float], str]:
        """Fuel at 1, and time at the price that makes service speed best in a calm."""
        price = self.engine.price_of_time(self.particulars.service_speed_kn)
        return {TIME: price, FUEL: 1.0}, (
            f"No prices are given, so an hour is priced at {price:.3g} t of fuel, which makes the "
            "service speed best in a calm; risks cost nothing."
        )


def _checked_models(given: str | Sequence[str]) -> tuple[str, ...]:
    listed = given if isinstance(given, list | tuple) else [given]
    names = [checked_choice("speed_loss", name, [RESISTANCE, *MODELS, "none"]) for name in listed]
    if RESISTANCE in names:
        if set(names) - {RESISTANCE, "none"}:
            raise InputError(f'speed_loss = "{RESISTANCE}" counts wind and waves; give it alone')
        return (RESISTANCE,)
    # The wind's resistance is added to the power that the waves have already raised.
    names = [name for name in MODELS if name in names]
    covered = [part for name in names for part in MODELS[name].covers]
    twice = {part for part in covered if covered.count(part) > 1}
    if twice:
        raise InputError(
            f"speed_loss would count the {min(twice)} twice; only fujiwara combines, with "
            "bowditch or wu"
        )
    return tuple(names)


def with_origins(ship: MotorShip, origins: Mapping[str, str]) -> MotorShip:
    """The same ship, with a word on where the keys came from that no user gave."""
    ship._origins = dict(origins)
    return ship


def file_keys(ship: MotorShip) -> dict[str, Any]:
    """The keys of a vessel file that makes her again."""
    if not ship._preset:
        return deepcopy(ship._keys)
    own = {key: value for key, value in ship._keys.items() if key not in ship._origins}
    return {"preset": ship._preset, **deepcopy(own)}


def estimated_sea_share(ship: MotorShip) -> float:
    """The waves that her fit found in a log without any, over the wind's usual."""
    share = ship._keys.get("fit", {}).get("estimated_sea_share", 1.0)
    return checked_number("fit estimated_sea_share", share)


def sailing_draughts_m(ship: MotorShip) -> tuple[float, float]:
    """The least and the greatest draught that ``at_draught`` takes."""
    return draught_range_m(ship._as_given)
