"""How far a lattice keeps a front from the true one, by what refining its routes saves."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from seaweigh.arrays import Bools, Ints
from seaweigh.costing.voyage import Voyage
from seaweigh.geo.positions import Position
from seaweigh.lattice.chart import Chart, chart_of
from seaweigh.models.best import best_route
from seaweigh.network.network import Network
from seaweigh.planning.refinement import refine
from seaweigh.planning.vetting import Vetting


class RefinableChart(Chart):
    """The chart of a scenario's network, which is ``Refinable`` for the network's fronts."""

    def lattice_error(self, network: Network, ranges: Mapping[str, float]) -> float | None:
        """See ``Refinable``."""
        if self.voyage is None:
            return None
        # Each of time and fuel alone, and all the criteria evenly. A risk alone may be nearly
        # nothing, and a share of that says little.
        probes = [{name: 1.0} for name in ranges if name in self.voyage.vessel.required_criteria]
        if even := {name: 1 / size for name, size in ranges.items() if size}:
            probes.append(even)
        routes = [refine(best_route(network, prices), network, {}, {}) for prices in probes]
        return max((abs(each.refinement.gain) for each in routes if each.refinement), default=None)

    def failing(self, network: Network, arcs: Ints) -> Bools | None:
        """See ``Refinable``."""
        return Vetting(self.voyage.costing).breaking(network, arcs) if self.voyage else None


def refinable(network: Network) -> Network:
    """A voyage's network, with such a chart."""
    return replace(network, geography=RefinableChart(**vars(chart_of(network))))


def rejoined(chart: Chart, voyage: Voyage) -> Chart:
    """A chart that was stored or sent without its voyage, with that again."""
    start, end = (Position(*chart.base_route[at].tolist()) for at in (0, -1))
    return replace(RefinableChart(**vars(chart)), voyage=replace(voyage, start=start, end=end))
