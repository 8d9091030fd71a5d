"""The analytic hierarchy process, for one person or a group."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError, checked_choice, located, unknown_name
from seaweigh.weighting import priorities
from seaweigh.weighting.pairwise import Pairwise, as_pairwise, linked, spoken
from seaweigh.weighting.weights import ACCEPTABLE_RATIO, Weights, checked_amounts

PRIORITIES = ("eigenvector", "geometric-mean")
COMPLETIONS = ("least-eigenvalue", "harker")
AGGREGATIONS = ("judgements", "priorities")


def ahp(
    comparisons: Any,
    names: Sequence[str] | None = None,
    *,
    children: Mapping[str, Any] | None = None,
    priority: str = "eigenvector",
    random_index: str | float = "saaty-1980",
    incomplete: str = "least-eigenvalue",
) -> Weights:
    """Weigh criteria by the analytic hierarchy process (AHP).

    Parameters
    ----------
    comparisons : mapping, DataFrame or array_like
        How many times one criterion outweighs another: ratios by pair of names, a square data
        frame, or rows with their ``names``. A cell may be text, such as ``"1/3"``. One cell of a
        pair is enough, and pairs may be left out so long as a chain links all criteria.
    names : sequence of str, optional
        The criteria, in the order of the rows. By default those of the pairs or of the data
        frame, or else c1, c2, and so on.
    children : mapping, optional
        For a criterion, the comparisons, or the ``Weights``, of its sub-criteria. The result is
        over the leaves, and a leaf that appears under several parents gets the sum.
    priority : {"eigenvector", "geometric-mean"}, default "eigenvector"
        The principal right eigenvector, or each row's geometric mean, which with missing pairs
        becomes logarithmic least squares.
    random_index : str or float, default "saaty-1980"
        The divisor of the consistency ratio: a number above 0, or the table ``"saaty-1980"``
        [1]_ (to 10 criteria), ``"saaty-2005"`` [2]_ or ``"donegan-dodd"`` [3]_ (to 15), or
        ``"simulated"``. Past a table's end, a seeded simulation is used.
    incomplete : {"least-eigenvalue", "harker"}, default "least-eigenvalue"
        Fill the missing pairs so that the largest eigenvalue is least [4]_; or, as Harker (1987)
        does, count each as 0 and add 1 to its row's diagonal.

    Returns
    -------
    Weights
        Shares without scales. Among the ``details`` are ``lambda_max``, ``consistency_ratio``,
        ``random_index_table``, and any missing pairs as ``filled``. Above a consistency ratio of
        0.1 the shares are still given, with a note, and ``details["reconsider"]`` lists up to
        three judgements whose change would help most.

    Raises
    ------
    InputError
        If the table is not square, a cell is not a positive ratio, the two cells of a pair are
        not reciprocal, no chain links all criteria, or an option or a parent is unknown.

    References
    ----------
    .. [1] Saaty (1980).
    .. [2] Saaty (2005). Theory and Applications of the ANP, p. 31.
    .. [3] Donegan and Dodd (1991). Math. Comput. Modelling 15(10), 135–137.
    .. [4] Bozóki, Fülöp and Rónyai (2010). Math. Comput. Modelling 52, 318–333.

    Examples
    --------
    >>> weights = ahp({("time", "fuel"): 2, ("time", "risk"): 3, ("fuel", "risk"): 4})
    >>> round(weights.details["consistency_ratio"], 3), weights.details["random_index_table"]
    (0.093, 'saaty-1980')
    """
    priority = checked_choice("priority", priority, PRIORITIES)
    incomplete = checked_choice("incomplete", incomplete, COMPLETIONS)
    top = _one_table(as_pairwise(comparisons, names), priority, random_index, incomplete)
    if not children:
        return top

    parts = {}
    for name, child in children.items():
        if name not in top.shares:
            raise InputError(
                f"parts are given for an {unknown_name('criterion', name, top.shares)}"
            )
        with located(f"under {name}"):
            if isinstance(child, Weights):
                parts[name] = child
            else:
                parts[name] = ahp(
                    child, priority=priority, random_index=random_index, incomplete=incomplete
                )
    leaves: dict[str, float] = {}
    for name, share in top.shares.items():
        local_shares = parts[name].shares if name in parts else {name: 1.0}
        for leaf, part in local_shares.items():
            leaves[leaf] = leaves.get(leaf, 0.0) + share * part
    notes = [f"Under {name}: {note}" for name, part in parts.items() for note in part.notes]
    details = {
        "local_shares": top.shares,
        "children": {name: {"shares": p.shares, **p.details} for name, p in parts.items()},
    }
    return Weights(
        leaves, method="ahp", notes=(*top.notes, *notes), details={**top.details, **details}
    )


def ahp_group(
    experts: Mapping[str, Any] | Sequence[Any],
    names: Sequence[str] | None = None,
    *,
    aggregate: str = "judgements",
    influence: Mapping[str, float] | None = None,
    **options: Any,
) -> Weights:
    """Weigh criteria by AHP, from several experts' pairwise comparisons.

    Parameters
    ----------
    experts : mapping or sequence
        Each expert's comparisons, in any form that ``ahp`` takes. In a sequence, the experts are
        named "expert 1", "expert 2", and so on.
    names : sequence of str, optional
        The criteria, as for ``ahp``.
    aggregate : {"judgements", "priorities"}, default "judgements"
        ``"judgements"`` takes each cell's geometric mean over those who filled it, for a group
        that acts as one. ``"priorities"`` takes the arithmetic mean of each expert's own shares.
    influence : mapping of str to float, optional
        Each expert's relative weight in that mean. By default they count equally.
    **options : dict
        The keyword arguments of ``ahp``.

    Returns
    -------
    Weights
        Shares without scales. ``details["experts"]`` has the shares and the consistency ratio of
        each expert whose own judgements link their criteria. With ``"judgements"``, ``details``
        also has those of ``ahp`` for the pooled table.

    Raises
    ------
    InputError
        If there are no experts, ``influence`` does not name exactly those there are, an expert
        left a criterion out under ``"priorities"``, or ``ahp`` refuses a table or an option.

    Examples
    --------
    >>> group = ahp_group({"master": {("time", "fuel"): 9}, "owner": {("time", "fuel"): 1}})
    >>> round(group.shares["time"], 3)
    0.75
    """
    aggregate = checked_choice("aggregate", aggregate, AGGREGATIONS)
    if not isinstance(experts, Mapping):
        experts = {f"expert {number}": each for number, each in enumerate(experts, 1)}
    if not experts:
        raise InputError("there are no comparisons; give a table for each expert")
    expert_weights = checked_amounts(influence or dict.fromkeys(experts, 1), "influence")
    if set(expert_weights) != set(experts):
        raise InputError(f"give an influence to each of {', '.join(experts)}, and to nobody else")

    tables, own = {}, {}
    for expert, comparisons in experts.items():
        with located(expert):
            table = tables[expert] = as_pairwise(comparisons, names)
            if aggregate == "priorities" or linked(table.judged).all():
                own[expert] = ahp(table, **options)
    criteria = list(dict.fromkeys(name for table in tables.values() for name in table.names))
    notes = [f"{expert}: {note}" for expert, each in own.items() for note in each.notes]
    for expert, table in tables.items():
        if absent := ", ".join(name for name in criteria if name not in table.names):
            if aggregate == "priorities":
                raise InputError(
                    f"{expert} did not judge {absent}; aggregate the judgements instead"
                )
            notes.append(f"{expert} did not judge {absent}; check that the names are spelt alike.")

    if aggregate == "judgements":
        group = ahp(_pooled(tables, criteria, expert_weights), **options)
    else:
        leaves = next(iter(own.values())).shares
        group = Weights(
            {
                leaf: sum(expert_weights[expert] * own[expert].shares[leaf] for expert in own)
                for leaf in leaves
            }
        )
    people = {
        expert: {"shares": each.shares, "consistency_ratio": each.details["consistency_ratio"]}
        for expert, each in own.items()
    }
    return replace(
        group,
        method="ahp-group",
        notes=(*notes, *(f"The group: {note}" for note in group.notes)),
        details={"aggregate": aggregate, **group.details, "experts": people},
    )


def _pooled(
    tables: Mapping[str, Pairwise], names: list[str], expert_weights: Mapping[str, float]
) -> Pairwise:
    """Each cell's weighted geometric mean over the experts who filled it."""
    logs, total_weight = np.zeros((2, len(names), len(names)))
    for expert, table in tables.items():
        at = [names.index(name) for name in table.names]
        logs[np.ix_(at, at)] += expert_weights[expert] * np.nan_to_num(np.log(table.ratios))
        total_weight[np.ix_(at, at)] += expert_weights[expert] * ~np.isnan(table.ratios)
    return Pairwise(names, np.exp(logs / np.where(total_weight > 0, total_weight, np.nan)))


def _one_table(table: Pairwise, priority: str, source: str | float, incomplete: str) -> Weights:
    table.check_connected()
    names, size = table.names, len(table.names)
    complete = priorities.harker if incomplete == "harker" else priorities.most_consistent
    matrix = complete(table.ratios)
    eigenvalue, shares = priorities.perron(matrix)
    if priority == "geometric-mean":
        shares = priorities.log_least_squares(table.ratios)
    index, index_table = priorities.random_index(size, source)

    def ratio_of(value: float) -> float:
        return max(value - size, 0) / (size - 1) / index if size > 2 else 0.0

    ratio, notes = ratio_of(eigenvalue), list(table.notes)
    details: dict[str, Any] = {
        "priority": priority,
        "lambda_max": eigenvalue,
        "consistency_index": max(eigenvalue - size, 0) / max(size - 1, 1),
        "random_index": index,
        "random_index_table": index_table,
        "consistency_ratio": ratio,
        "consistent": ratio <= ACCEPTABLE_RATIO,
    }
    if missing := np.argwhere(np.triu(np.isnan(table.ratios))).tolist():
        if incomplete == "harker" or priority == "geometric-mean":
            matrix = shares[:, None] / shares
        details["incomplete"] = incomplete
        details["filled"] = [
            {"row": names[i], "column": names[j], "ratio": float(matrix[i, j])} for i, j in missing
        ]
        if table.judged.sum() == 2 * (size - 1):  # a spanning tree
            notes.append("The judgements form no loop, so their consistency cannot be checked.")
        else:
            notes.append(
                f"{len(missing)} of {size * (size - 1) // 2} pairs were not judged. The random "
                "index is that of full tables, so the consistency ratio flatters this one."
            )
    if ratio > ACCEPTABLE_RATIO:
        details["reconsider"] = advice = [
            {
                "row": names[i],
                "column": names[j],
                "given": float(table.ratios[i, j]),
                "towards": float(changed[i, j]),
                "consistency_ratio": ratio_of(priorities.perron(complete(changed))[0]),
            }
            for i, j, changed in _best_revisions(table)
        ]
        notes.append(_advice(ratio, advice, size))
    shares_by_name = dict(zip(names, shares, strict=True))
    return Weights(shares_by_name, method="ahp", notes=tuple(notes), details=details)


def _best_revisions(table: Pairwise) -> list[tuple[int, int, Floats]]:
    """The three changes of one judgement, to what the others imply, that help most."""
    trials = []
    before = priorities.perron(priorities.filled(table.ratios))[0]
    for i, j in np.argwhere(table.judged).tolist():
        if (table.ratios[i, j], table.names[j]) < (table.ratios[j, i], table.names[i]):
            continue  # each pair once, with the weightier criterion first
        changed = table.ratios.copy()
        changed[i, j] = changed[j, i] = np.nan
        if not linked(~np.isnan(changed)).all():
            continue
        implied = priorities.filled(changed)[i, j]
        step = np.abs(np.log(priorities.SAATY_SCALE / implied)).argmin()
        changed[i, j], changed[j, i] = priorities.SAATY_SCALE[[step, -1 - step]]
        after = priorities.perron(priorities.filled(changed))[0]
        if after < before - 1e-9:
            trials.append((round(after, 9), table.names[i], table.names[j], i, j, changed))
    trials.sort(key=lambda trial: trial[:3])  # by eigenvalue, with ties broken by name
    return [(i, j, changed) for _, _, _, i, j, changed in trials[:3]]


def _advice(ratio: float, changes: list[dict[str, Any]], size: int) -> str:
    verdict = f"The consistency ratio is {ratio:.3f}, above {ACCEPTABLE_RATIO:g}."
    if not changes:
        return f"{verdict} No single change within 1/9 to 9 lowers it; reconsider the extremes."
    best = changes[0]
    advice = (
        f"{verdict} Reconsider {best['row']} against {best['column']}: it is "
        f"{spoken(best['given'])}, and the others point towards {spoken(best['towards'])}, "
        f"which would make the ratio {best['consistency_ratio']:.3f}."
    )
    if size == 3:
        advice += " Among three criteria, though, any of the three judgements may be the odd one."
    return advice
