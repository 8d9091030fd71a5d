"""How much of a heuristic's lead over the exact front the lattice alone could explain."""

from __future__ import annotations

from dataclasses import replace

from seaweigh.errors import InputError, checked_number
from seaweigh.geo.geodesy import along_nmi
from seaweigh.lattice.build import build_network
from seaweigh.lattice.chart import chart_of, voyage_of
from seaweigh.lattice.size import size_for
from seaweigh.models.pareto.front import Front
from seaweigh.models.pareto.methods import pareto_front
from seaweigh.models.pareto.score import Score, score_front


def lattice_error(exact: Front, factor: float = 2.0) -> Score:
    """Estimate a lattice's discretisation error, by scoring the front of a finer one.

    The rows and their width stay, as they do for a ``VoyageProblem``, and so does the front's
    tolerance. The finer network is built and solved, which takes longer than ``exact`` did.

    Parameters
    ----------
    exact : Front
        From ``pareto_front``, on a network that a scenario has built.
    factor : float, default 2.0
        Lanes, fan and slots are multiplied by this. It must be above 1.

    Returns
    -------
    Score
        Of the finer front against ``exact``. The excess of ``hypervolume_ratio`` over 1 is what
        the refinement gains: an estimate of the lattice's error, from below. ``warnings`` says
        if the finer front is partial.

    Raises
    ------
    InputError
        If ``exact`` is not such a front, or ``factor`` is not above 1.
    NoRouteError
        If the finer lattice has no route.
    """
    network = exact.network if isinstance(exact, Front) else None
    voyage = voyage_of(network)
    if not (network and voyage):
        raise InputError("give a front from pareto_front, on a network that a scenario has built")
    factor = checked_number("factor", factor, 1)
    nmi = along_nmi(chart_of(network).base_route)[-1]
    size = size_for(voyage.lattice, nmi, voyage.vessel.drive)
    finer = replace(
        voyage.lattice,
        lanes=2 * round(size.lanes // 2 * factor) + 1,
        fan=round(size.fan * factor),
        slots=round(size.slots * factor),
    )
    refined = build_network(replace(voyage, lattice=finer))
    front = pareto_front(
        refined, exact.names, tolerance=exact.tolerance if exact.complete else None
    )
    notes = [] if front.complete else [f"The finer front is partial: {front.reason}."]
    return replace(score_front(front, exact), warnings=notes)
