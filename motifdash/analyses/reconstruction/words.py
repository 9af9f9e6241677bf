"""What a fitted series says, in words. Everything here is made from a finished ``Reconstruction``."""

import numpy as np

from motifdash.analyses.reconstruction.study import FitStudy
from motifdash.analyses.reconstruction.warning_study import EarlyWarning
from motifdash.errors import join_names
from motifdash.findings.account import Account, Fact, briefly, paragraph
from motifdash.findings.number_words import decimals, percent, rounded
from motifdash.inference.field.result import Reconstruction
from motifdash.models.spectrum import leading_real_part, reactivity
from motifdash.numerics import SIGNIFICANT, TINY, Floats
from motifdash.version import VERSION

# An interval that just leaves out zero does so in half of such series. For four in five it takes
# ((1.96 + 0.84) / 1.96)² times the data, which is twice as much.
_FOR_POWER = 2.0
_TOLD_FROM_ZERO = 1.5  # an interval that reaches further past the estimate leaves even its sign open
WEATHER = "Rougher weather can fake a warning: variance also rises when the weather grows more variable."
_COVERS = {
    "not reactive": "This does not clear the web: a shock may grow among species that were not counted.",
    "reactive": "This is evidence and no proof: species that were not counted move with these, "
    "and can bias it.",
}
_NO_GAIN = 0.01  # of a rival's squared error: less would be written as 0%
_LEAST_SHARE = 0.05  # of an estimate's variance, for an effect to be worth ruling out


def _decided(found: Reconstruction) -> str:
    alone = len(found.names) == 1
    who = f"{found.names[0]} alone" if alone else f"the {len(found.names)} counted species"
    verdicts = {"stability": found.stability_verdict, "reactivity": found.reactivity_verdict}
    settled = [verdict for verdict in verdicts.values() if verdict != "undecided"]
    if not settled:
        return f"For {who}, stability and reactivity are both undecided."
    rest = "".join(f", and {what} is undecided" for what, x in verdicts.items() if x == "undecided")
    return f"{who[0].upper()}{who[1:]} {'is' if alone else 'are'} {' and '.join(settled)}{rest}."


def account(study: FitStudy, found: Reconstruction, warning: EarlyWarning | None = None) -> Account:
    facts = [
        Fact("Estimates", verdicts(found)),
        Fact("Cycle", cycle(found)),
        Fact("Forecasts", skill(found)),
        Fact("Model", found.model.get("summary", "")),
        Fact("What would help", paragraph(remedies(found, study.visits))),
        Fact("Early warning", drift(warning) if warning else ""),
    ]
    return Account(
        verdict=briefly([_decided(found)], [warned(warning) if warning else skill_in_brief(found)]),
        caveats=[
            _COVERS.get(found.reactivity_verdict, ""),
            WEATHER if warning and warning.variance_rises else "",
        ],
        facts=facts,
        warnings=found.warnings,
        notes=found.notes,
        methods=[_what_we_did(study, found), _how_warned(warning) if warning else ""],
    )


def _how_warned(warning: EarlyWarning) -> str:
    return (
        f"For the early warning we fit {len(warning.ends)} overlapping windows, each from the visits up to "
        "its end alone and less their season, trend and drivers, and compared their rise with that in "
        f"{warning.surrogates} series simulated from one constant fit. The rise of the variance was "
        "tested over the whole series, less those terms, against "
        "series with randomised Fourier phases."
    )


def _what_we_did(study: FitStudy, found: Reconstruction) -> str:
    if study.noise is not None:
        how = "the closed form of Barter et al. (2021), with intervals from a block bootstrap"
    else:
        how = (
            "the exact likelihood of a linear state-space model in continuous time (after Ives et al. 2003). "
            "Intervals come from draws of the posterior, and upper limits from a test that allows for a "
            "random walk"
        )
    said = (
        f"We estimated the Jacobian of {len(found.names)} variables ({study.free.sum()} free entries) with "
        f"motifdash {VERSION}, by {how}. {found.model.get('summary', '')}"
    )
    said = said.strip()
    if found.skill is None:
        return said
    return (
        f"{said} To check its forecasts we chose and fitted the model again on the first 70% of visits, and "
        "forecast each later visit from those before it."
    )


def verdicts(found: Reconstruction) -> str:
    def stated(value: float, ends: tuple[float, float]) -> str:
        return f"{decimals(value)} (95% interval {decimals(ends[0])} to {decimals(ends[1])})"

    return (
        f"The leading eigenvalue is {stated(found.leading.real, found.leading_interval)}, "
        f"and the reactivity {stated(found.reactivity, found.reactivity_interval)}. "
        f"Rates are per {found.unit}."
    )


def cycle(found: Reconstruction) -> str:
    if found.cycle_period is None:
        return ""
    return f"The populations cycle about every {found.cycle_period:.3g} {found.unit}s."


def skill_in_brief(found: Reconstruction) -> str:
    check = found.skill
    if check is None:
        return "The series is too short to test forecasts."
    if len(found.names) == 1:
        return (
            "The fit forecasts better than the mean."
            if check.mean >= _NO_GAIN
            else "The fit forecasts no better than the mean."
        )
    if check.no_links < _NO_GAIN:
        return "The links do not improve forecasts."
    gain = "improve forecasts" if check.links_p <= SIGNIFICANT else "improve forecasts, but not beyond chance"
    rivals = {"the mean": check.mean, "repeating the last value": check.persistence}
    if better := [name for name, saved in rivals.items() if saved < _NO_GAIN]:
        return f"The links {gain}; yet the fit does no better than {' or '.join(better)}."
    return f"The links {gain}."


def skill(found: Reconstruction) -> str:
    check = found.skill
    if check is None:
        return skill_in_brief(found)
    rivals = {
        "a model with no links": check.no_links,
        "the mean": check.mean,
        "the last value": check.persistence,
    }
    if len(found.names) == 1:
        del rivals["a model with no links"]
    compared = [f"{_against(saved)} that of {name}" for name, saved in rivals.items()]
    return (
        f"{skill_in_brief(found)} On the last {check.visits:,} visits, which the fit had not seen, "
        f"its squared error was {join_names(compared)}."
    )


def _against(saved: float) -> str:
    if abs(saved) < _NO_GAIN:
        return "about equal to"
    return f"{percent(abs(saved))} {'below' if saved > 0 else 'above'}"


def remedies(found: Reconstruction, visits: int) -> list[str]:
    """Say what would decide each verdict that is undecided for want of data."""
    sentences = []
    if found.cycle_period is not None:
        sentences.append(
            "More visits cannot decide stability. That takes an experiment: start the populations "
            "near their means, and see whether the cycle comes back."
        )
    elif found.stability_verdict == "undecided" and "leading" not in found.withheld:
        needed = _more_visits(found.leading.real, found.leading_interval, visits)
        sentences.append(
            f"To decide stability: {needed}{_or_rule_out(found, leading_real_part(found.draws))}."
        )
    if found.reactivity_verdict == "undecided" and "reactivity" not in found.withheld:
        needed = _more_visits(found.reactivity, found.reactivity_interval, visits)
        sentences.append(f"To decide reactivity: {needed}{_or_rule_out(found, reactivity(found.draws))}.")
    return sentences


def _more_visits(estimate: float, ends: tuple[float, float], visits: int) -> str:
    """An interval narrows as 1/√visits, until the end that lies beyond zero no longer does."""
    reach = abs((ends[1] if estimate < 0 else ends[0]) - estimate)
    if reach > _TOLD_FROM_ZERO * abs(estimate):
        return "the estimate cannot be told from zero, so nobody can say how many more visits it would take"
    more = (_FOR_POWER * (reach / estimate) ** 2 - 1) * visits
    return f"roughly {rounded(more, 1)} more visits, if the estimate holds"


def _or_rule_out(found: Reconstruction, measure: Floats) -> str:
    """Name the two doubtful effects on which the measure depends most, over the draws."""
    low, high = found.entry_intervals
    spread = found.draws.std(axis=0)
    doubtful = (low * high <= 0) & (spread > 0) & ~np.eye(len(low), dtype=bool)
    covariance = np.tensordot(measure - measure.mean(), found.draws, 1) / len(measure)
    explained = np.where(doubtful, covariance**2 / np.maximum(spread**2 * measure.var(), TINY), 0)
    places = (np.unravel_index(place, low.shape) for place in np.argsort(-explained, axis=None)[:2])
    effects = [
        f"{found.names[of]} on {found.names[on]}" for on, of in places if explained[on, of] > _LEAST_SHARE
    ]
    return (
        f"; it helps to rule out an effect of {' or of '.join(effects)}, if you know there is none"
        if effects
        else ""
    )


def warned(found: EarlyWarning) -> str:
    """The one verdict of both tests."""
    if not found.warns:
        return f"No early warning, but {found.visits:,} visits would often miss one."
    if found.variance_rises and found.eigenvalue_rises:
        return "Early warning: the variance and the leading eigenvalue are rising."
    return f"Early warning: the {'variance' if found.variance_rises else 'leading eigenvalue'} is rising."


def drift(found: EarlyWarning) -> str:
    def tested(name: str, p: float, *, rises: bool) -> str:
        unsure = "a weak rise, too weak to warn" if p <= SIGNIFICANT else "no rise beyond chance"
        return f"{name}: {'rising' if rises else unsure} (p = {p:.2g})."

    said = [warned(found), tested("Variance", found.p_variance, rises=found.variance_rises)]
    if np.isnan(found.rise).any():
        said.append(
            "Too few windows hold enough values of every variable to follow the eigenvalue. "
            "Widen the window, or leave out the scarcest variables."
        )
    else:
        leading, growth = found.p_values
        said.append(tested("Leading eigenvalue", leading, rises=found.eigenvalue_rises))
        said.append(tested("Reactivity", growth, rises=growth <= 1 / (found.surrogates + 1)))
    return paragraph(said)
