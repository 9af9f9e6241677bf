"""A survey's Jacobian under the model that its data choose, with intervals that span the rivals."""

from dataclasses import replace
from typing import Any

import numpy as np

from motifdash.inference import earned
from motifdash.inference.diagnostics import ASSUMPTIONS, diagnose
from motifdash.inference.field import Reconstruction, by_likelihood, draw_count, interval
from motifdash.inference.likelihood import fit_series
from motifdash.inference.seasons import without_cycles
from motifdash.inference.selection import Choice, Wishes, choose, described, sentence
from motifdash.inference.series import Series
from motifdash.inference.survey import SurveyFit, Terms, fit_survey
from motifdash.models.spectrum import leading_real_part, reactivity
from motifdash.numerics import Bools, Floats

MOST_SPECIES = 20
_HIDDEN = (
    "A slow shared driver that was not measured {}. It can pass for effects between species and for "
    "reactivity. Add temperature, nutrients or the like as drivers, if you have them."
)
_CYCLE = (
    "The series keeps up a cycle of about {:.3g} {}s, with too steady an amplitude for a damped oscillation. "
    "A limit cycle surrounds an unstable state, so stability is undecided."
)
_WALK = (
    "The slowest change cannot be told from a random walk in a series of this length, "
    "so stability is undecided."
)


def searched_rows(series: Series) -> int:
    """Return on how many rows models are compared: all of them, unless that would take very long."""
    return min(len(series.times), max(int(3e6 / (len(series.names) + 4) ** 3), 500))


def by_survey_model(series: Series, free: Bools, wishes: Wishes, rng: np.random.Generator) -> Reconstruction:
    if len(free) > MOST_SPECIES:
        return _unsearched(series, free, wishes, rng)
    choice = choose(series.rows(slice(searched_rows(series))), free, wishes)
    words, terms = sentence(choice, series, wishes), choice.best.model.terms
    plain = terms == Terms() and not series.drivers and not series.sites.any()
    if searched_rows(series) < len(series.times):
        if plain:  # so long a series would have shown observation error, and has no need of the filter
            return _unsearched(series, free, wishes, rng, choice)
        whole = fit_survey(series, free, terms, choice.best.parts)
        choice = replace(choice, best=whole, rivals=[], cautious=whole)
    best, count = choice.best, draw_count(len(free))
    # The plain model has an exact likelihood in moments, which needs no guess at the first state.
    jacobian = (
        fit_series(series.times, series.values, free).jacobian if plain else best.model.jacobian(best.parts)
    )
    samples = [
        (fit.model, fit.parts, fit.draws(count if fit is best else count // 3, rng))
        for fit in (best, *choice.rivals)
    ]
    drawn = [np.array([model.jacobian(x) for x in draws]) for model, _, draws in samples]
    estimates = [jacobian, *(model.jacobian(parts) for model, parts, _ in samples[1:])]

    def spanned(measure: Any, highest: Any) -> Floats:
        low = min(
            interval(float(measure(x)), measure(draws))[0] for x, draws in zip(estimates, drawn, strict=True)
        )
        others = [fit for fit in choice.rivals if fit.model.terms.hidden != terms.hidden][:1]
        return np.array([low, max(float(measure(jacobian)), *map(highest, [choice.cautious, *others]))])

    def slows(fit: SurveyFit) -> bool:
        """Whether the estimate would be much slower than this rival's, had the rival's driver been real."""
        return bool(leading_real_part(fit.model.jacobian(fit.parts)) < 1.5 * leading_real_part(jacobian) < 0)

    limits = {
        "leading": spanned(leading_real_part, earned.highest_leading),
        "reactivity": spanned(reactivity, earned.highest_reactivity),
    }
    # Slowly wandering series seem to act on each other more often than the normal approximation allows.
    stretch = earned.critical_value(best, limits["leading"][1]) / earned.NORMAL
    limits["entries"] = jacobian + stretch * (_widest(drawn) - jacobian)
    limits["leading"][0] += (stretch - 1) * (limits["leading"][0] - leading_real_part(jacobian))
    warnings = [*series.warnings]
    if period := earned.cycle_period(choice.cautious):
        limits["leading"][1] = max(limits["leading"][1], 0)
        warnings.append(_CYCLE.format(period, series.unit))
    elif limits["leading"][0] <= 0 <= limits["leading"][1]:
        warnings.append(_WALK)
    limits["reactivity"][1] = max(limits["reactivity"][1], limits["leading"][1])  # it is never the lower
    if terms.hidden or any(fit.model.terms.hidden and slows(fit) for fit in choice.rivals):
        warnings.append(
            _HIDDEN.format(
                "shows in the residuals, and was allowed for" if terms.hidden else "may be at work"
            )
        )
    effects = _widest([np.array([model.driver_effects(x) for x in draws]) for model, _, draws in samples])
    predicted, errors, left = _forecasts(best)
    warnings += diagnose(series, jacobian, errors, free, best.converged, left)
    return Reconstruction(
        names=series.names,
        unit=series.unit,
        jacobian=jacobian,
        draws=drawn[0],
        notes=(*series.notes, ASSUMPTIONS),
        warnings=tuple(warnings),
        model=_facts(terms, series, words),
        limits=limits,
        effects=np.array([best.model.driver_effects(best.parts), *effects]),
        predicted=predicted,
        errors=errors,
    )


def _widest(drawn: list[Floats]) -> Floats:
    limits = np.array(
        [np.quantile(draws, [0.025, 0.975], axis=0) if draws.size else draws[:2] for draws in drawn]
    )
    return np.array([limits[:, 0].min(axis=0), limits[:, 1].max(axis=0)])


def _forecasts(fit: SurveyFit) -> tuple[Floats, Floats, Floats]:
    """Return one-step predictions, their standardised errors, and the values less their means."""
    model = fit.model
    found, means = model.filtered(fit.parts)[0], model.design @ fit.parts["means"]
    first = np.append(True, model.group < 0)[:, None]
    predicted = (found.predicted[:, : model.n] + means) * model.unit + np.nanmean(model.series.values, axis=0)
    return (
        np.where(first, np.nan, predicted),
        np.where(first, np.nan, found.errors[:, : model.n]),
        model.values - means,
    )


def _facts(terms: Terms, series: Series, words: str) -> dict[str, Any]:
    return {
        "summary": words,
        "season": terms.period,
        "trend": terms.trend,
        "drivers": list(series.drivers),
        "observation_noise": terms.blurred,
        "noise": "correlated" if terms.factors else "independent",
        "hidden_driver": terms.hidden,
        "sites": int(series.sites.max()) + 1,
    }


def _unsearched(
    series: Series, free: Bools, wishes: Wishes, rng: np.random.Generator, choice: Choice | None = None
) -> Reconstruction:
    """Fit the plain model.

    Its upper limit is moved out to where a random walk would seldom pass for stable.
    """
    found = by_likelihood(
        without_cycles(series, wishes.trend, wishes.season), free, bool(wishes.observation_noise), rng
    )
    low, high = found.leading_interval
    high += 0.5 * (high - found.leading.real) / np.sqrt(1 + max(-high, 0) * series.span / 3)
    terms, bare = wishes.least(series), replace(series, drivers=())
    unchecked = (
        f"With over {MOST_SPECIES} variables, drivers, "
        "shared weather and observation error are not looked for, "
        "and each can fake effects. Choose fewer variables."
    )
    words = sentence(choice, series, wishes) if choice else f"The model has {described(terms, bare)}."
    warnings = (*[unchecked] * (choice is None), *found.warnings)
    return replace(
        found, model=_facts(terms, bare, words), limits={"leading": np.array([low, high])}, warnings=warnings
    )
