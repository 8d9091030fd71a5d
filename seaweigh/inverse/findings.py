"""Every finding that a calibration can make, and the verdict that each allows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal, NamedTuple

Support = Literal["supported", "doubtful", "unsupported"]
GRAVEST_FIRST: tuple[Support, ...] = ("unsupported", "doubtful", "supported")


class Finding(NamedTuple):
    """The best verdict beside it, what it means, and what to do. The manual prints these."""

    verdict: Support
    means: str
    next_step: str


FINDINGS = {
    "no_trade": Finding(
        "unsupported",
        "Fewer than two criteria had any bearing on the routes.",
        "Add voyages on which the criteria conflict, or weigh others.",
    ),
    "no_better_than_baseline": Finding(
        "unsupported",
        "Eight experts or more rule out a gain of even 3% in log likelihood over one criterion.",
        "Plan by that criterion, or look for one that is missing.",
    ),
    "no_better_than_chance": Finding(
        "unsupported",
        "Besides, the experts waste over half as much as routes taken at random would.",
        "Look for a missing criterion, and check the ship and the weather.",
    ),
    "no_better_than_great_circle": Finding(
        "unsupported",
        "The masters gain under 15% of what routing could gain on the shortest way.",
        "Use voyages that were routed for the weather, or ask the masters with `seaweigh ask`.",
    ),
    "near_baseline": Finding(
        "doubtful",
        "There is too little evidence either way.",
        "Add voyages with a real choice to make. `seaweigh trial` estimates how many.",
    ),
    "few_voyages": Finding(
        "doubtful", "Fewer than eight voyages are kept.", "Add voyages, or give a `[prior]`."
    ),
    "not_validated": Finding(
        "doubtful",
        "No held-out test was made, or the decisions have no likelihood.",
        "Give two voyages and two folds or more. For a programme, read the held-out regret.",
    ),
    "too_many_groups": Finding(
        "doubtful",
        "The routes do not bear the `n_groups` that was asked for.",
        "Ask for fewer, or leave the number to the evidence.",
    ),
    "steady_setting": Finding(
        "doubtful",
        "Most masters hold one engine setting or one speed, which a schedule may have set.",
        "Name scheduled voyages in `fixed_arrival`, or give time's price in `[prior]`.",
    ),
    "missing_criterion": Finding(
        "doubtful",
        "The experts keep down something that is not weighed, such as roll, and a price on it "
        "would explain 30% or more of their extra cost.",
        "Add it to `criteria`.",
    ),
    "forecast_error": Finding(
        "doubtful",
        "Some masters seem to have been caught out by the weather.",
        "Give the study the `forecasts` that they had.",
    ),
    "not_separable": Finding(
        "doubtful",
        "Some criteria move together, or a share's interval is wider than 0.6.",
        "Weigh only one of them, or give a `[prior]`.",
    ),
    "weakly_identified": Finding(
        "doubtful",
        "A few voyages met most of a risk, so its price can be too low by more than its interval.",
        "Add voyages that meet it, or price it with `seaweigh ask`.",
    ),
    "two_groups": Finding(
        "supported",
        "The experts fall into two groups or more.",
        "Plan for a ship with her group's weights file.",
    ),
    "experts_differ": Finding(
        "supported",
        "Within one group, exchange rates vary by a factor of over 2.5.",
        "Use each expert's own prices, from `experts.csv`.",
    ),
    "private_limits": Finding(
        "supported",
        "The experts keep a cap of their own, such as on the waves.",
        "Plan with the weights file, which keeps it.",
    ),
    "deadline_shadow": Finding(
        "supported",
        "The price of time may be that of deadlines, and no preference.",
        "Give the required arrivals as `arrive_by`, and add voyages with time to spare.",
    ),
    "says_otherwise": Finding(
        "supported",
        "Answers or a judged prior are at odds with the routes.",
        "Ask whether orders or a schedule keep the experts from doing as they would.",
    ),
    "few_experts": Finding(
        "supported",
        "There are eight voyages or more, but fewer than eight experts.",
        'Add other ships; or, to learn of these alone, set `experts = "voyage"`.',
    ),
    "sparse_fixes": Finding(
        "supported",
        "Gaps of over 4 h make up a quarter of a track, and were corrected for.",
        "Use hourly fixes if you have them.",
    ),
    "not_identified": Finding(
        "supported",
        "No voyage bears on a criterion, so its share is a stand-in.",
        "Add voyages that meet it, or price it with `seaweigh ask`.",
    ),
    "correlated": Finding(
        "supported",
        "Two criteria's totals have a correlation over 0.9.",
        "Quote their intervals, or weigh only one.",
    ),
    "may_be_zero": Finding(
        "supported",
        "A share's interval reaches 0.",
        "Quote the interval, and not the share.",
    ),
}


def gravity(code: str) -> int:
    """The place of a finding's verdict in ``GRAVEST_FIRST``."""
    return GRAVEST_FIRST.index(FINDINGS[code].verdict)


def verdict_of(codes: Iterable[str]) -> Support:
    """The worst that any finding calls for."""
    return GRAVEST_FIRST[min(map(gravity, codes), default=-1)]
