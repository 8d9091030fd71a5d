"""Joining the layers of one quantity and grid along time, run by run."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seaweigh.arrays import Floats
from seaweigh.errors import InputError
from seaweigh.geo.times import short_time
from seaweigh.weather.io.layers import Dates, Layer
from seaweigh.weather.time_axis import stretches

# The fields of one run, by valid time, each with the layer that it is in.
Run = dict[float, tuple[Layer, Floats]]


def join(layers: Sequence[Layer], notes: list[str]) -> Layer:
    """One layer, in which the later run stands alone over its span."""
    first = layers[0]
    runs = _runs(layers, notes)
    steps: Run = {}
    issued: dict[float, float] = {}
    spans: list[tuple[float, float, Layer]] = []
    overlap = ""
    for key in sorted(runs, reverse=True):
        run = runs[key]
        times = np.array(sorted(run))
        later = [span for span in spans if span[0] <= times[-1] and span[1] >= times[0]]
        for time, (layer, values) in run.items():
            if time in steps:
                winner = None if _same(steps[time][1], values) else steps[time][0]
            else:
                winner = next((own for start, end, own in later if start < time < end), None)
                if winner is None:
                    steps[time], issued[time] = (layer, values), key[0]
            if winner and not overlap:
                overlap = _overlap(layer, winner)
        # A file of some chosen weeks does not reach over the weeks between them.
        for part in stretches(times) if len(times) > 2 else [slice(None)]:
            start, end = times[part][[0, -1]]
            if start < end:
                spans.append((start, end, run[start][0]))
    if overlap:
        notes.append(overlap)
    if not steps:
        raise InputError(f"{first.file}: {first.variable} has no values; fetch an area with sea")

    order = sorted(steps)
    kept = list(dict.fromkeys(steps[time][0] for time in order))
    files = list(dict.fromkeys(layer.file for layer in kept))
    dates = np.array(order), np.array([issued[time] for time in order])
    return replace(
        kept[0],
        file=", ".join(files) if len(files) < 4 else f"{files[0]} and {len(files) - 1} more files",
        findings=tuple(dict.fromkeys(each for layer in kept for each in layer.findings)),
        dates=Dates(*dates, first.dates.declared, first.dates.yearly),
        values=np.stack([steps[time][1] for time in order]),
    )


def _runs(layers: Sequence[Layer], notes: list[str]) -> dict[tuple[float, int], Run]:
    """By when each was issued, and then by the order of the files that declare no run."""
    runs: dict[tuple[float, int], Run] = {}
    for number, layer in enumerate(layers):
        dates = layer.dates
        for time, issued, values in zip(
            dates.valid.tolist(), dates.issued.tolist(), layer.values, strict=True
        ):
            if np.isnan(values).all():
                notes.append(f"{layer.file}: times at which {layer.variable} is empty are skipped.")
                continue
            run = runs.setdefault((issued, -1 if dates.declared else number), {})
            if time not in run or _displaces(layer, values, *run[time], time, notes):
                run[time] = layer, values
    return runs


def _displaces(
    layer: Layer, values: Floats, earlier: Layer, held: Floats, time: float, notes: list[str]
) -> bool:
    """Within a run the better variable wins, such as the shallower, and then the later file."""
    rank, earlier_rank = layer.findings[0].rank, earlier.findings[0].rank
    if rank != earlier_rank:
        return rank < earlier_rank
    if _same(held, values):
        return False
    if earlier.file == layer.file:
        raise InputError(
            f"{layer.file} gives the {layer.quantity.words} twice for {short_time(time)}, with "
            "different values; keep one level, or give each ensemble member its number or its file"
        )
    notes.append(f"Where {earlier.file} and {layer.file} overlap, {layer.file} is used.")
    return True


def _same(first: Floats, second: Floats) -> bool:
    return np.array_equal(first, second, equal_nan=True)


def _overlap(loser: Layer, winner: Layer) -> str:
    if loser.file == winner.file:
        return f"Where forecasts in {winner.file} overlap, the later forecast is used."
    used = "the later forecast" if winner.dates.declared and loser.dates.declared else winner.file
    return f"Where {loser.file} and {winner.file} overlap, {used} is used."
