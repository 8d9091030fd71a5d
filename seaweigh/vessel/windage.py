"""A ship's shape above water, and the wind's force along her."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from seaweigh.arrays import Values

AIR_KG_M3 = 1.226


class Windage(NamedTuple):
    """AL, CMC, HC, AOD, AF and HBR. Heights are above the water, and CMC is from midships."""

    lateral_area_m2: float
    lateral_centre_forward_m: float
    lateral_centre_height_m: float
    superstructure_area_m2: float
    frontal_area_m2: float
    bridge_height_m: float


# Kitamura et al. (2017), from Sharif et al. (2024) table B.5: a, b and c of aB + bL + c, for each
# field of Windage. The letters are factors that the table leaves out, inferred from magnitudes.
_KITAMURA = {
    ("tanker", True): """.00152 -.00027 .07559 LL; .6627 -.132 .1386; 0 .03099 1.766;
        -21.72 5.48 -33.03; 0 -.00003 .02571 LL; -.1684 .1203 6.663""",
    ("tanker", False): """.00044 -.0002 .07791 LL; 1.131 -.2479 1.33; -.1704 .04311 2.637;
        -21.72 5.48 -33.03; 0 -.00003 .02094 LL; -.00092 0 .1335 L""",
    ("bulker", True): """86.63 4.665 -602.7; 0 .02314 -9.521; .1617 -.00966 5.962;
        27.61 0 -129.6; 17.92 1.14 -75.15; -.4104 .07818 19.42""",
    ("bulker", False): """69.44 -3.466 559.3; .2793 -.1067 3.462; .1122 -.00933 5.459;
        27.61 0 -129.6; 26.06 -2.447 218.3; .08064 -.03038 21.13""",
    ("lng", True): """1.159 -.09198 .9336 L; .2566 -.04442 -1.855; .8172 -.07892 .2241;
        0 -.00359 2.74 BB; 1.132 -.06409 4.221 B; 1.422 -.08359 2.407""",
    ("lng", False): """.9472 -.06462 .5185 L; -.1959 .02552 -1.726; .7349 -.07028 .3823;
        0 -.00359 2.74 BB; 1.018 -.05437 4.203 B; 1.306 -.0731 2.354""",
    ("container", False): """.2762 .03156 2.718 L; .1529 .04705 -19.32; .1853 .00906 2.711;
        0 12.42 -944.6; 0 .08992 8.5 B; .1891 .07587 7.196""",
    ("passenger", False): """-.01352 .00376 .5285 LB; -.6052 0 11.52; .2334 .0365 -.8895;
        0 .00229 .03658 LB; -.02765 .00518 .8259 BB; -.02008 .00351 .9266 B""",
    ("other", False): """-2.745 1.017 1.566 B; .02854 0 -.04393; .1437 .03011 .461;
        -.2489 .06123 .9861 L; .5127 .08065 -.6399 B; .4048 .08309 .8092""",
}
SHIP_TYPES = tuple(dict.fromkeys(kind for kind, _ in _KITAMURA))


def kitamura(ship_type: str, ballast: bool, length_overall_m: float, breadth_m: float) -> Windage:
    """A regression on the length and breadth; measured areas are much to be preferred."""
    values = []
    for row in _KITAMURA.get((ship_type, ballast), _KITAMURA[ship_type, False]).split(";"):
        a, b, c, factors = [*row.split(), ""][:4]
        scale = length_overall_m ** factors.count("L") * breadth_m ** factors.count("B")
        values.append((float(a) * breadth_m + float(b) * length_overall_m + float(c)) * scale)
    return Windage(*values)


def apparent_wind(head_wind: Values, beam_wind: Values, speed: Values) -> tuple[Values, Values]:
    """Its speed, in the unit of the arguments, and its angle off the bow in degrees."""
    ahead = head_wind + speed
    return np.sqrt(ahead * ahead + beam_wind * beam_wind), np.degrees(np.arctan2(beam_wind, ahead))


def fujiwara_cx(
    windage: Windage, length_overall_m: float, breadth_m: float, off_bow_deg: Values
) -> Values:
    """The coefficient of resistance, after Sharif et al. (2024) B.12 to B.16.

    Two misprints are mended: AOD is over the length squared, and the aft CALF starts with ε20.
    """
    al, cmc, hc, aod, af, hbr = windage
    loa, b = length_overall_m, breadth_m
    ahead = (
        0.922 - 0.507 * al / (loa * b) - 1.162 * cmc / loa,
        -0.458 - 3.245 * al / (loa * hbr) + 2.313 * af / (b * hbr),
        0.585 + 0.906 * aod / al - 3.239 * b / loa,
    )
    astern = (
        -0.018 + (5.091 * b - 10.367 * hc) / loa + 3.011 * aod / loa**2 + 0.341 * af / b**2,
        1.901 + (5.481 * af / b - 12.727 * al / loa) / hbr - 24.407 * af / al + 40.31 * b / loa,
        0.314 + 1.117 * aod / al,
    )

    def cx(degrees: Values) -> Values:
        sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        flow, lift, eddy = (np.where(cos > 0, *pair) for pair in zip(ahead, astern, strict=True))
        return flow * cos + lift * sin * cos * (sin - sin * cos**2 / 2) + eddy * sin * cos**3

    return np.where(off_bow_deg == 90, (cx(80) + cx(100)) / 2, cx(off_bow_deg))
