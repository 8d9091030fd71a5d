"""The findings on the experts and the evidence, which say if the weights are supported."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from seaweigh.inverse.estimate import FEWEST
from seaweigh.inverse.findings import gravity
from seaweigh.inverse.logit import WIDE_SCATTER
from seaweigh.inverse.solution import Solution
from seaweigh.inverse.validation import Validation
from seaweigh.inverse.voyages import Voyages

# However steady a gain is, all the routes together must be this many times as likely: "strong"
# evidence, on the scale of Kass and Raftery (1995).
_STRONG = 20.0
# To say no, the routes must rule out a gain of even this share of the rival's log likelihood: that
# is McFadden's ρ².
_SLIGHT = 0.03
# Under this fall in BIC, the evidence for groups is short of "very strong".
_CLEAR_GROUPS = 10.0
# Experts must waste less than this share of what routes taken at random do.
_CHANCE = 0.5


def findings_of(
    solution: Solution, validation: Validation | None, others: Mapping[str, str]
) -> dict[str, str]:
    """Each finding's code and sentence, the gravest first, with those made elsewhere."""
    found = dict(_about_experts(solution)) | dict(others)
    if "no_trade" not in found:
        found = dict(_about_evidence(validation, solution.voyages)) | found
    order = sorted(found, key=gravity)
    return {code: found[code] for code in order}


def _about_experts(solution: Solution) -> Iterator[tuple[str, str]]:
    voyages = solution.voyages
    if voyages.free.sum() < 2:
        yield (
            "no_trade",
            "The routes show no trade between any two of the criteria. Add voyages on which the "
            "criteria conflict, or weigh others.",
        )
    groups = len(solution.population.shares) if solution.population else 1
    if groups > 1 and solution.for_groups <= 0:
        yield (
            "too_many_groups",
            f"The routes do not bear {groups} groups: fewer explain them as well, or one has under "
            "three experts. The groups may be chance. Ask for fewer, or leave their number to the "
            "evidence.",
        )
    elif groups > 1:
        doubt = " (though a steady spread of weights does nearly as well)" * (
            solution.for_groups < _CLEAR_GROUPS
        )
        yield (
            "two_groups",
            f"The experts fall into {groups} groups{doubt}, so one set of weights is a compromise. "
            "To plan as one group does, use its own weights.",
        )
    elif (scatter := solution.estimate.details.get("weight_scatter", 0)) > WIDE_SCATTER:
        yield (
            "experts_differ",
            f"Exchange rates differ between experts by a factor of about "
            f"{np.exp(np.sqrt(2) * scatter):.2g}, and the weights are the median expert's. To plan "
            "as one expert does, use their own prices.",
        )
    if voyages.n_experts < FEWEST <= len(voyages):
        yield (
            "few_experts",
            f"The {len(voyages)} voyages are of only {voyages.n_experts} experts, so the intervals "
            "and the evidence are weak. Add others; or, to learn of these alone, count each voyage "
            "as an expert.",
        )


def _about_evidence(validation: Validation | None, voyages: Voyages) -> Iterator[tuple[str, str]]:
    if validation is None:
        yield (
            "not_validated",
            "The weights were tried on no voyage that they were not fitted to. Give two voyages "
            "or more, and two folds or more.",
        )
        return
    if voyages.searcher.programmes:
        yield (
            "not_validated",
            "A programme's decisions have no likelihood, on which a verdict could rest. Judge the "
            f"weights by their held-out regret, which is {validation.regret:.2%}, against "
            f"{validation.equal_regret:.2%} for equal shares.",
        )
        return
    if (gain := validation.evidence) is None:
        yield (
            "not_validated",
            "There is no model of one criterion to test the weights against, for each leaves some "
            "cycle free. Weigh a criterion that every cycle costs, such as the number of arcs.",
        )
        return
    if gain.low > 0 and gain.mean * len(validation.errors) > np.log(_STRONG):
        return
    figures = f"{gain.mean:+z.2f} ± {gain.error:.2f} in log likelihood a voyage"
    if voyages.n_experts < FEWEST or gain.high > -_SLIGHT * np.mean(
        validation.rival_log_likelihoods
    ):
        yield (
            "near_baseline",
            f"There is too little evidence that the weights explain held-out routes better than "
            f"{validation.rival} alone ({figures}). Add voyages with a real choice to make.",
        )
        return
    if (validation.chance or 0) > _CHANCE:
        yield (
            "no_better_than_chance",
            f"At these weights the experts waste {validation.chance:.0%} as much as routes taken "
            "at random, so the criteria do not explain their choices. Look for a missing one.",
        )
    yield (
        "no_better_than_baseline",
        f"The weights explain held-out routes no better than {validation.rival} alone "
        f"({figures}). Plan by that criterion, or look for a missing criterion or limit.",
    )
