"""Building a study's networks from a command, which first says what that will cost."""

from __future__ import annotations

import time
from contextlib import suppress

import click

from seaweigh.cli import terminal
from seaweigh.errors import InputError, NoRouteError
from seaweigh.progress import until
from seaweigh.study.cluster import Cluster
from seaweigh.study.study import Fleet, Study, sample_of

# The first of these also loads the compiled code, so it is not timed.
_SAMPLE = 3


def built(study: Study, cache: bool, jobs: int | None, cluster: Cluster | None = None) -> Fleet:
    """With a progress bar. A study of a few voyages has its time left from that alone."""
    if len(study.tracks) > 3 * _SAMPLE and not cluster:
        with terminal.progress("Trying a few voyages"), until(0):
            cost = _cost(study, cache)
        if cost:
            click.echo(cost, err=True)
    with terminal.progress("Building the networks") as advance:
        return study.build(advance, cache=cache, jobs=jobs, cluster=cluster)


def _cost(study: Study, cache: bool) -> str | None:
    times: list[float] = []
    with suppress(InputError, NoRouteError):  # the whole build will say why
        sample = sample_of(study, _SAMPLE)
        some = sample.build(lambda *_: times.append(time.perf_counter()), cache=cache, jobs=1)
        count, networks = len(study.tracks), some.networks
        arcs = count * sum(each.n_arcs for each in networks) / len(networks)
        size = arcs * (networks[0].costs[0].nbytes + 2 * networks[0].tail.itemsize)
        seconds = count * (times[-1] - times[0]) / max(len(times) - 1, 1)
        building = (
            f"take {terminal.duration(seconds)} to build" if seconds >= 1 else "be ready at once"
        )
        return (
            f"By a sample, the networks of these {count:,} voyages will have about "
            f"{arcs / 1e6:,.1f} million arcs, fill {size / 1e9:,.1f} GB, and {building}."
        )
    return None
