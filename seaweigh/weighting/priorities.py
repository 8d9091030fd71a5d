"""Priorities and consistency of a reciprocal matrix, in which NaN is a missing judgement."""

from __future__ import annotations

from functools import cache

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import checked_choice, checked_number

# The mean consistency index of random matrices, from three criteria upwards.
RANDOM_INDEX = {
    "saaty-1980": (0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49),
    "saaty-2005": (0.52, 0.89, 1.11, 1.25, 1.35, 1.40, 1.45, 1.49, 1.52, 1.54, 1.56, 1.58, 1.59),
    "donegan-dodd": (
        *(0.4914, 0.8286, 1.0591, 1.1797, 1.2519, 1.3171, 1.3733),
        *(1.4055, 1.4213, 1.4497, 1.4643, 1.4822, 1.4969),
    ),
    "simulated": (),
}
SAATY_SCALE = np.concatenate([1 / np.arange(9.0, 1, -1), np.arange(1.0, 10)])


def perron(matrix: Floats) -> tuple[float, Floats]:
    """The largest eigenvalue, and its right eigenvector scaled to sum to 1."""
    values, vectors = np.linalg.eig(matrix)
    largest = values.real.argmax()
    vector = np.abs(vectors[:, largest])
    return float(values[largest].real), vector / vector.sum()


def log_least_squares(ratios: Floats) -> Floats:
    """The shares whose log ratios fit the judgements best: with none missing, geometric means."""
    judged = ~np.isnan(ratios)
    laplacian = np.diag(judged.sum(axis=1)) - judged
    logs = np.linalg.solve(laplacian + 1.0, np.nansum(np.log(ratios), axis=1))
    shares: Floats = np.exp(logs - logs.max())
    return shares / float(shares.sum())


def filled(ratios: Floats) -> Floats:
    """With each missing judgement at the ratio that the logarithmic fit gives it."""
    shares = log_least_squares(ratios)
    return np.where(np.isnan(ratios), shares[:, None] / shares, ratios)


def most_consistent(ratios: Floats) -> Floats:
    """With the missing judgements that make the largest eigenvalue least (Bozóki et al., 2010).

    The eigenvalue is convex in their logarithms, so the minimum found is the global one.
    """
    rows, columns = np.nonzero(np.triu(np.isnan(ratios)))
    if not len(rows):
        return ratios
    from scipy.optimize import minimize

    # Dividing out a first fit leaves the eigenvalues alone, and every entry near 1.
    shares = log_least_squares(ratios)
    fit = shares[:, None] / shares
    matrix = ratios / fit

    def eigenvalue(logs: Floats) -> tuple[float, Floats]:
        matrix[rows, columns], matrix[columns, rows] = np.exp(logs), np.exp(-logs)
        (value, right), left = perron(matrix), perron(matrix.T)[1]
        slopes = np.outer(left, right) * matrix / (left @ right)
        return value, (slopes - slopes.T)[rows, columns]

    found = minimize(
        eigenvalue,
        np.zeros(len(rows)),
        jac=True,
        method="L-BFGS-B",
        bounds=[(-30, 30)] * len(rows),
        options={"ftol": 1e-16, "gtol": 1e-11},
    )
    eigenvalue(found.x)
    return np.where(np.isnan(ratios), matrix * fit, ratios)


def harker(ratios: Floats) -> Floats:
    """Harker's matrix: a missing judgement counts 0, and adds 1 to its row's diagonal."""
    return np.array(np.nan_to_num(ratios) + np.diag(np.isnan(ratios).sum(axis=1)))


def random_index(size: int, table: str | float) -> tuple[float, str]:
    """The index for so many criteria, and its source. Past a table's end it is simulated."""
    if not isinstance(table, str):
        return checked_number("random_index", table), "given"
    name = checked_choice("random_index", table, RANDOM_INDEX)
    if size < 3:
        return 0.0, name
    if size - 3 < len(RANDOM_INDEX[name]):
        return RANDOM_INDEX[name][size - 3], name
    return _simulated(size), "simulated"


@cache
def _simulated(size: int) -> float:
    # The index varies less between large matrices, so fewer are needed for two decimals.
    count = max(20, 500_000 // size**2)
    logs = np.triu(np.random.default_rng(size).choice(np.log(SAATY_SCALE), (count, size, size)), 1)
    largest = np.linalg.eigvals(np.exp(logs - logs.transpose(0, 2, 1))).real.max(axis=1)
    return round(float(largest.mean() - size) / (size - 1), 2)
