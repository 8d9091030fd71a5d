"""The network: arrays of arcs, with a column of costs for each criterion."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from propcache import cached_property

from seaweigh.arrays import Floats, Ints
from seaweigh.criteria import TIME, Criterion
from seaweigh.errors import InputError, unknown_name
from seaweigh.files.text import PathLike
from seaweigh.network.geography import Geography
from seaweigh.network.graph import Graph
from seaweigh.network.route import Route

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

    from seaweigh.tracks.track import Track


def overflow(name: str = "cost") -> InputError:
    """The error for a total that is too large for a float."""
    return InputError(
        f"a route's {name} overflows; scale the prices or costs down, and leave out an arc that "
        "stands for no way at all"
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Network:
    """A directed graph with a source, a sink and a non-negative cost for each arc and criterion.

    It may have cycles and parallel arcs. Make one with ``from_arcs``, ``from_networkx``,
    ``read_arcs`` or ``Scenario.build_network``. Each parameter is also an attribute, and the arrays
    are made read-only.

    Parameters
    ----------
    tail, head : ndarray of int, shape (n_arcs,)
        Where each arc starts and ends, as positions in ``nodes``.
    costs : ndarray of float, shape (n_arcs, n_criteria)
        Each arc's value on each criterion, in the criterion's unit.
    criteria : tuple of Criterion
        One for each column of ``costs``.
    nodes : sequence of hashable
        The nodes' labels.
    source, sink : hashable
        The labels of the two ends.
    removed : mapping of str to int, default empty
        How many arcs were left out, by cause.
    warnings : list of str, default empty
        Warnings that hold for every route.
    geography : Geography, optional
        On a voyage's network, the way from nodes to places and times.

    Raises
    ------
    InputError
        If the ends are not two of the nodes, the arrays do not fit together, a cost is negative or
        not finite, or a criterion is a mean and none is named ``time``.

    Examples
    --------
    >>> import pandas as pd
    >>> arcs = pd.DataFrame({"tail": ["a", "m"], "head": ["m", "z"], "time": [2, 3]})
    >>> Network.from_arcs(arcs, source="a", sink="z").route(["a", "m", "z"]).totals
    {'time': 5.0}
    """

    tail: Ints
    head: Ints
    costs: Floats
    criteria: tuple[Criterion, ...]
    nodes: Sequence[Hashable]
    source: Hashable
    sink: Hashable
    removed: Mapping[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    geography: Geography | None = None

    def __post_init__(self) -> None:
        self._check_ends()
        # The compiled searches trust these.
        ends = (self.tail, self.head)
        if (
            self.costs.shape != (len(self.head), len(self.criteria))
            or len(self.head) != self.n_arcs
        ):
            raise InputError("tail, head and costs must have a row for each arc")
        if self.n_arcs and not all(end.min() >= 0 and end.max() < self.n_nodes for end in ends):
            raise InputError("tail and head must be positions in nodes")
        if self.n_arcs and not (self.costs.min() >= 0 and self.costs.max() < np.inf):
            arc, column = np.argwhere(~((self.costs >= 0) & (self.costs < np.inf)))[0]
            raise InputError(
                f"arc {arc} ({self.nodes[self.tail[arc]]!r} to {self.nodes[self.head[arc]]!r}) has "
                f"{self.names[column]} = {self.costs[arc, column]:g}; costs must be finite and not "
                "negative, so correct it or leave the arc out"
            )
        for each in self.criteria:
            if each.aggregation == "mean" and TIME not in self.names:
                raise InputError(f"{each.name} is a mean over time; add a criterion named 'time'")
        for array in (self.tail, self.head, self.costs):
            array.flags.writeable = False

    @classmethod
    def from_arcs(
        cls,
        frame: pd.DataFrame,
        source: Hashable,
        sink: Hashable,
        criteria: Sequence[str | Criterion] | None = None,
    ) -> Network:
        """Make a network from a table with a row for each arc.

        Parameters
        ----------
        frame : pandas.DataFrame
            The columns ``tail`` and ``head``, of node labels, and a column for each criterion.
        source, sink : hashable
            The labels of the two ends.
        criteria : sequence of str or Criterion, optional
            By default, the rest of the columns. A name stands for a sum to minimise; a
            ``Criterion`` can say otherwise.

        Returns
        -------
        Network
            With the arcs in the table's order.

        Raises
        ------
        InputError
            If a column is missing or repeated, an arc lacks an end, a cost is negative or not a
            finite number, or the source and the sink are not two of the nodes.

        Examples
        --------
        >>> import pandas as pd
        >>> arcs = pd.DataFrame({"tail": ["a", "a"], "head": ["z", "z"], "time": [2, 3]})
        >>> Network.from_arcs(arcs, source="a", sink="z")
        Network(2 nodes, 2 arcs; time)
        """
        from seaweigh.network.exchange import arrays_from_frame

        return cls(**arrays_from_frame(frame, criteria), source=source, sink=sink)

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph[Any],
        source: Hashable,
        sink: Hashable,
        criteria: Sequence[str | Criterion],
    ) -> Network:
        """Make a network from any networkx graph whose edges carry the criteria.

        Parameters
        ----------
        graph : networkx.Graph
            A graph or multigraph. Undirected edges go both ways.
        source, sink : hashable
            Two of its nodes.
        criteria : sequence of str or Criterion
            The edge attributes to use. A name stands for a sum to minimise.

        Returns
        -------
        Network
            With the arcs in the order of ``graph.edges``, and then any reversed ones.

        Raises
        ------
        InputError
            If an edge lacks a criterion, a cost is negative or not a finite number, or the source
            and the sink are not two of the nodes.
        """
        from seaweigh.network.exchange import arrays_from_graph

        return cls(**arrays_from_graph(graph, criteria), source=source, sink=sink)

    def between(self, source: Hashable, sink: Hashable) -> Network:
        """Get the same graph with other ends, for another trip on it.

        No arc is copied. Calibration searches and factorises such trips together, so a thousand
        take little more memory than one.

        Parameters
        ----------
        source, sink : hashable
            The labels of the new ends.

        Returns
        -------
        Network
            On a voyage's network the result is a plain graph, whose routes have no track.

        Raises
        ------
        InputError
            If the source and the sink are not two of the nodes.

        Examples
        --------
        >>> import pandas as pd
        >>> arcs = pd.DataFrame({"tail": ["a", "b"], "head": ["b", "c"], "time": [2, 3]})
        >>> Network.from_arcs(arcs, "a", "c").between("b", "c").route(["b", "c"]).totals
        {'time': 3.0}
        """
        trip = copy.copy(self)
        state = vars(trip)
        state.update(source=source, sink=sink, geography=None, warnings=list(self.warnings))
        state.update(_graph_costs=self._graph_costs, _positions=self._positions, _keeping={})
        trip._check_ends()
        state["ends"] = trip._position(source), trip._position(sink)
        state["_graph"] = self._graph.with_ends(*trip.ends)
        return trip

    def to_networkx(self) -> nx.MultiDiGraph[Any]:
        """Copy the network to a networkx multigraph.

        Returns
        -------
        networkx.MultiDiGraph
            Its edges are keyed by arc number and carry the costs. Its attributes name the
            ``source``, ``sink`` and ``criteria``.
        """
        from seaweigh.network.exchange import to_graph

        return to_graph(
            self.tail, self.head, self.costs, self.nodes, self.names, self.source, self.sink
        )

    def save(self, path: PathLike) -> None:
        """Write a file for ``load_network``: an ``.npz`` archive, with nothing pickled.

        Parameters
        ----------
        path : str or path-like
            The file. It holds a voyage's lattice, but no weather and no criterion's function.

        Raises
        ------
        InputError
            If the file cannot be written, or a node's label is not text, a number or a tuple.
        """
        from seaweigh.network.storage import save_network

        save_network(path, vars(self) | {"ends": self.ends})

    @property
    def n_arcs(self) -> int:
        """The number of arcs."""
        return len(self.tail)

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    @property
    def names(self) -> list[str]:
        """The criteria's names, in the order of the columns of ``costs``."""
        return [criterion.name for criterion in self.criteria]

    def route(
        self,
        nodes: Iterable[Hashable] | None = None,
        *,
        arcs: Iterable[int] | None = None,
        prices: Mapping[str, float] | None = None,
    ) -> Route:
        """Make the route through given nodes or, where parallel arcs leave a choice, given arcs.

        Parameters
        ----------
        nodes : iterable of hashable, optional
            Labels, from the source to the sink. Of parallel arcs, the one that costs least on
            every criterion is taken. Give either this or ``arcs``.
        arcs : iterable of int, optional
            Rows of the arc table, from 0, in the order travelled.
        prices : mapping of str to float, optional
            Cost per unit of some criteria, for the route's ``cost``. By default there are none.

        Returns
        -------
        Route
            With its total on every criterion.

        Raises
        ------
        InputError
            If not exactly one of ``nodes`` and ``arcs`` is given, it is no path from the source to
            the sink, parallel arcs leave a choice, a price is not on a known sum to minimise, or a
            total overflows.
        """
        if (nodes is None) == (arcs is None):
            raise InputError("give a route by its nodes or by its arcs, and not by both")
        rows = np.array(self._arcs_through(nodes) if arcs is None else list(arcs), dtype=int)
        # On so few numbers, lists are several times as quick as arrays.
        numbers = rows.tolist()
        if not numbers or min(numbers) < 0 or max(numbers) >= self.n_arcs:
            raise InputError(f"a route needs one arc or more, each from 0 to {self.n_arcs - 1}")
        tails, heads = self.tail[rows].tolist(), self.head[rows].tolist()
        if (tails[0], heads[-1]) != self.ends or tails[1:] != heads[:-1]:
            raise InputError(f"a route must lead, unbroken, from {self.source!r} to {self.sink!r}")
        if prices:
            weighable_columns(self, prices)  # refuses a price that no criterion can take
        totals = dict(zip(self.names, self._totals(rows), strict=True))
        labels = [self.nodes[node] for node in (tails[0], *heads)]
        route = Route(labels, numbers, totals, dict(prices or {}), self.warnings, self.geography)
        for name, total in (*totals.items(), ("cost", route.cost)):
            if not math.isfinite(total):
                raise overflow(name)
        return route

    def evaluate(self, track: Track) -> Any:
        """Find the cost and safety of any track, with this network's ship, weather and limits.

        Parameters
        ----------
        track : Track
            Places and times, which need not lie on the network.

        Returns
        -------
        Evaluation
            The track's totals, legs and breaches of limits.

        Raises
        ------
        InputError
            If the network is a plain graph or from a file, or the weather does not cover the track.
        """
        if self.geography is None:
            raise InputError("this network has no sea to sail a track in; give nodes or a Route")
        return self.geography.evaluate(track)

    def __repr__(self) -> str:
        return f"Network({self.n_nodes:,} nodes, {self.n_arcs:,} arcs; {', '.join(self.names)})"

    @cached_property
    def ends(self) -> tuple[int, int]:
        """The positions of the source and the sink in ``nodes``."""
        return self.nodes.index(self.source), self.nodes.index(self.sink)

    @cached_property
    def _graph(self) -> Graph:
        return Graph.of(self.tail, self.head, self.n_nodes, *self.ends)

    @cached_property
    def _graph_costs(self) -> Floats:
        if self._graph.order is None:
            return self.costs
        costs = self.costs[self._graph.order]
        costs.flags.writeable = False
        return costs

    @cached_property
    def _keeping(self) -> dict[Hashable, np.ndarray]:
        """By caps at sea, a bit for each arc that keeps them. To learn it is as slow as a build."""
        return {}

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        if isinstance(self.nodes, range):  # which finds its own members
            return {}
        # Backwards, so that a repeated label has its first position, as with ``index``.
        return {label: at for at, label in reversed(list(enumerate(self.nodes)))}

    def _position(self, label: Hashable) -> int | None:
        if isinstance(self.nodes, range):
            return self.nodes.index(label) if label in self.nodes else None  # type: ignore[arg-type]
        try:
            return self._positions.get(label)
        except TypeError:  # a list, say, cannot be a node
            return None

    def _check_ends(self) -> None:
        for end in ("source", "sink"):
            if getattr(self, end) not in self.nodes:
                some = ", ".join(repr(node) for node in self.nodes[:5])
                raise InputError(f"the {end} {getattr(self, end)!r} is not a node; some are {some}")
        if self.source == self.sink:
            raise InputError(f"the source and the sink are both {self.source!r}; give two nodes")

    def columns(self, names: Iterable[str]) -> list[int]:
        """Find the columns of ``costs`` that hold some criteria.

        Parameters
        ----------
        names : iterable of str
            The criteria.

        Returns
        -------
        list of int
            A column for each.

        Raises
        ------
        InputError
            If a name is unknown.
        """
        names, own = list(names), self.names
        for name in names:
            if name not in own:
                raise InputError(unknown_name("criterion", name, own))
        return list(map(own.index, names))

    def price_vector(self, prices: Mapping[str, float]) -> Floats:
        """Lay prices out by column, so that ``costs @ vector`` prices every arc.

        Parameters
        ----------
        prices : mapping of str to float
            The cost of one unit of some criteria.

        Returns
        -------
        ndarray
            A price for each column of ``costs``.
        """
        vector = np.zeros(len(self.criteria))
        vector[weighable_columns(self, prices)] = list(prices.values())
        return vector

    def _totals(self, arcs: Ints) -> list[float]:
        if len(arcs) == 1 and all(each.aggregation != "mean" for each in self.criteria):
            return list(self.costs[arcs[0]].tolist())
        costs = self.costs[arcs]
        hours = costs[:, self.names.index(TIME)] if TIME in self.names else None
        with np.errstate(over="ignore", invalid="ignore"):
            return [float(each.total(costs[:, k], hours)) for k, each in enumerate(self.criteria)]

    def _arcs_through(self, nodes: Iterable[Hashable] | None) -> list[int]:
        labels = [] if nodes is None else list(nodes)
        stops = []
        for label in labels:
            position = self._position(label)
            if position is None:
                raise InputError(f"the route passes {label!r}, which is not a node")
            stops.append((label, position))
        rows = []
        for (a, tail), (b, head) in pairwise(stops):
            arcs = self._graph.rows_of(self._graph.joining(tail, head))
            if not len(arcs):
                raise InputError(f"the route goes from {a!r} to {b!r}, but no arc does")
            best = np.all(self.costs[arcs] == self.costs[arcs].min(axis=0), axis=1)
            if not best.any():
                raise InputError(
                    f"arcs {arcs.tolist()} all join {a!r} to {b!r}, and none is best on every "
                    "criterion; say which was taken, with network.route(arcs=[...])"
                )
            rows.append(int(arcs[np.argmax(best)]))
        return rows


def weighable_columns(network: Network, names: Iterable[str] | None = None) -> list[int]:
    """The columns of some criteria that are to take prices, or of all that can."""
    if names is None:
        return [k for k, criterion in enumerate(network.criteria) if criterion.weighable]
    columns = network.columns(names)
    for column in columns:
        network.criteria[column].require_weighable()
    return columns


def part_of(network: Network, arcs: slice) -> Network:
    """Some arcs of a plain graph, which need not be checked again as a new network's are."""
    part = object.__new__(Network)
    vars(part).update(
        {name: getattr(network, name) for name in ("criteria", "nodes", "source", "sink", "ends")},
        **{name: getattr(network, name)[arcs] for name in ("tail", "head", "costs")},
        removed={},
        warnings=[],
    )
    return part


def graph_of(network: Network) -> Graph:
    """The arcs in the order that a search wants them."""
    return network._graph


def graph_costs(network: Network) -> Floats:
    """The costs, in the order of ``graph_of``."""
    return network._graph_costs
