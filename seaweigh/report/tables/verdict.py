"""What a calibration found, in sentences that the terminal and the page share."""

from __future__ import annotations

from collections.abc import Iterator

from seaweigh.criteria import FUEL
from seaweigh.report.phrases import amount, in_words, one, priced, quantity
from seaweigh.report.tables.content import Content, Emphasised, Result, Tone
from seaweigh.report.tables.detour import events_per_unit
from seaweigh.report.words import criterion_words

_MEANINGS = {
    "doubtful": "Read the findings before you rely on these weights.",
    "unsupported": "Do not plan with these weights.",
}
_PLANS = {"better": "better than", "worse": "worse than", "unclear": "not clearly better than"}
_TONES: dict[str, Tone] = {"supported": "good", "doubtful": "caution", "unsupported": "bad"}


def verdict_sentences(result: Result) -> Iterator[str]:
    """The verdict with what it means, and then each finding."""
    meaning = _MEANINGS.get(result["verdict"], "")
    unproven = {"near_baseline", "not_validated"} & result["findings"].keys()
    if result["verdict"] != "unsupported" and not unproven:
        validation = result["cross_validation"]
        meaning = (
            f"The weights are real: they explain held-out routes better than the best single "
            f"criterion, {criterion_words(validation['rival'])}, by "
            f"{gain_words(validation['evidence'])} in log likelihood a voyage. {meaning}"
        ).rstrip()
    yield f"Verdict: {result['verdict']}. {meaning}"
    yield from result["findings"].values()


def verdict_lines(result: Result) -> Iterator[Content]:
    """The same, with the verdict emphasised and the findings as a list."""
    verdict, *findings = verdict_sentences(result)
    lead, stop, meaning = verdict.partition(".")
    yield Emphasised(lead + stop, meaning, _TONES[result["verdict"]])
    for finding in findings:
        yield f"- {finding}"


def gain_words(gain: Result) -> str:
    """A mean with its standard error."""
    return f"{gain['mean']:z.2f} ± {gain['error']:.2f}"


def planning_sentences(result: Result) -> Iterator[str]:
    """The second answer: whether one set of weights plans routes that lie nearer the experts'."""
    if held := result["cross_validation"]:
        naive, equal = (_PLANS[held[key]["answer"]] for key in ("over_baseline", "over_equal"))
        yield (
            f"As one set, they plan {naive} {held['baseline']}, and {equal} equal shares: the "
            f"prediction error is {held['error']:.3f}, against {held['baseline_error']:.3f} and "
            f"{held['equal_error']:.3f}."
        )


def rate_sentences(result: Result) -> Iterator[str]:
    """The exchange rates, each with its interval."""
    units, base, unknown = result["units"], result["rate_base"], result["not_identified"]
    events, worths = events_per_unit(result), []
    for name, rate in result["rates"].items():
        if name not in unknown:
            words, count = priced(name, units[name], events)
            worth = quantity(rate / count, base, units[base])
            worths.append(f"{words} {worth} ({rate_span(result, name, count)})")
    shown = f"value {in_words(worths)}" if worths else "show no price of one criterion in another"
    if unknown:
        shown += f"; {in_words(list(map(criterion_words, unknown)))} cannot be judged from them"
    key = ""
    if worths and result["rates_resampled"]:
        key = f" In brackets is a {100 * result['confidence']:g}% interval."
    elif worths:
        key = " In brackets is the range over all weights that fit the routes as well."
    if worths and FUEL in (base, *result["rates"]) and result["fuel_uncertainty"]:
        key += f" It allows for an error of {result['fuel_uncertainty']:.0%} in the fuel curve."
    yield f"These routes {shown}.{key}"
    # What is spent inside a zone counts under the zone's charge as well as under its name.
    for name, rate in result["rates"].items():
        if result["zones"].get(name) == base and name not in unknown:
            inside = f"So {one(base, units[base]).partition(' of ')[0]} inside {name}"
            yield f"{inside} costs as much as {amount(1 + rate)} outside."


def rate_span(result: Result, name: str, count: float = 1.0) -> str:
    """An exchange rate's interval over ``count``, with enough figures to tell its ends apart."""
    low, high = result["rate_intervals"][name]
    if low is None:
        return "no limit"
    if high is None:
        return f"{amount(low / count)} or more"
    low, high = low / count, high / count
    figures = next((n for n in (3, 4) if amount(low, "", n) != amount(high, "", n)), 5)
    return f"{amount(low, '', figures)}–{amount(high, '', figures)}"
