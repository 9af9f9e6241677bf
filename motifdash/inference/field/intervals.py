"""A survey's Jacobian under the model that its data choose, with intervals that span the rivals."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from motifdash.inference.field import profile_limits
from motifdash.inference.field.cycles import cycle_period
from motifdash.inference.field.fit_checks import ASSUMPTIONS, check_fit
from motifdash.inference.field.plain_fits import by_likelihood, draw_count
from motifdash.inference.field.result import Reconstruction, interval
from motifdash.inference.field.seasons import suspected_season, without_cycles
from motifdash.inference.field.selection import (
    CLEARLY_FASTER,
    Choice,
    ModelOptions,
    choose,
    model_facts,
    searched_rows,
)
from motifdash.inference.field.series import Series
from motifdash.inference.field.state_space import StateSpaceFit, Terms, fit_state_space
from motifdash.inference.transect.likelihood import fit_series
from motifdash.models.spectrum import leading_real_part, reactivity
from motifdash.numerics import LIMITS_95, NORMAL_95, Bools, Floats

MOST_SPECIES = 20  # beyond this, comparing models takes many minutes
_HIDDEN = (
    "A slow shared driver that was not measured {}. It can pass for effects between species and for "
    "reactivity. Add temperature, nutrients or the like as drivers, if you have them."
)
_CYCLE = (
    "The series keeps up a cycle of about {:.3g} {}s. "
    "A linear fit cannot tell a damped cycle that noise keeps "
    "exciting from a sustained one, which surrounds an unstable state. So stability is undecided."
)
_WALK = (
    "The slowest change cannot be told from a random walk in a series of this length, "
    "so stability is undecided."
)
_SEASON = (
    "The series repeats every {0:g} {1}s, but has no calendar to show whether that is a season. It was left "
    "in. If it is one, it fakes effects between species: give {0:g} as the length of the season."
)
_UNSEARCHED = (
    f"With over {MOST_SPECIES} variables, drivers, shared weather and observation error are not looked for, "
    "and each can fake effects. Choose fewer variables."
)


def by_survey_model(
    series: Series, free: Bools, options: ModelOptions, rng: np.random.Generator
) -> Reconstruction:
    if len(free) > MOST_SPECIES:
        found = _plain(series, free, options, rng)
        found = replace(found, warnings=(_UNSEARCHED, *found.warnings))
    else:
        found = _chosen(series, free, options, rng)
    return _with_doubts_on_stability(found, series, options)


def is_plain(terms: Terms, series: Series) -> bool:
    return terms == Terms() and not series.drivers and not series.sites.any()


def _chosen(series: Series, free: Bools, options: ModelOptions, rng: np.random.Generator) -> Reconstruction:
    choice = choose(series.rows(slice(searched_rows(series))), free, options)
    terms = choice.best.model.terms
    plain = is_plain(terms, series)
    if searched_rows(series) < len(series.times):
        choice = replace(choice, rivals=[])
        if plain:  # so long a series would have shown observation error, and has no need of the filter
            return replace(
                _plain(series, free, options, rng), model=model_facts(series, options, terms, choice)
            )
        whole = fit_state_space(series, free, terms, choice.best.parameters)
        choice = replace(choice, best=whole, cautious=whole)
    best = choice.best
    # The plain model has an exact likelihood in moments, which needs no guess at the first state.
    jacobian = fit_series(series.times, series.values, free).jacobian if plain else best.jacobian
    count = draw_count(len(free))
    samples = [
        (fit.model, fit.draws(count if fit is best else count // 3, rng)) for fit in (best, *choice.rivals)
    ]
    jacobians = [np.array([model.jacobian(x) for x in draws]) for model, draws in samples]
    effects = [np.array([model.driver_effects(x) for x in draws]) for model, draws in samples]
    forecasts = best.forecasts(series)
    warnings, withheld = check_fit(series, jacobian, forecasts, free, converged=best.converged)
    return Reconstruction(
        names=series.names,
        unit=series.unit,
        jacobian=jacobian,
        draws=jacobians[0],
        notes=(*series.notes, ASSUMPTIONS),
        warnings=(*series.warnings, *_hidden_driver_warning(choice, jacobian), *warnings),
        model=model_facts(series, options, terms, choice),
        limits=_limits(choice, jacobian, jacobians),
        effects=np.array([best.model.driver_effects(best.parameters), *_widest(effects)]),
        predicted=forecasts.predicted,
        errors=forecasts.residuals,
        log_likelihood=forecasts.log_likelihood,
        cycle_period=cycle_period(
            series, choice.cautious.jacobian, forecasts.deviations, _states(choice.cautious)
        ),
        withheld=tuple(sorted(withheld)),
    )


def _states(fit: StateSpaceFit) -> Floats:
    model = fit.model
    states = model.filtered(fit.parameters, model.data)[0].states
    return np.asarray(states[model.series.visited, : model.n] * model.unit)


def _limits(choice: Choice, jacobian: Floats, drawn: list[Floats]) -> dict[str, Floats]:
    """Lower limits come from the draws of every model, and upper ones from the profile likelihood."""
    estimates = [jacobian, *(fit.jacobian for fit in choice.rivals)]
    hidden = choice.best.model.terms.hidden_driver
    unlike = [fit for fit in choice.rivals if fit.model.terms.hidden_driver != hidden]
    profiled = [choice.cautious, *unlike[:1]]

    def spanned(measure: Callable[[Floats], Floats], highest: Callable[[StateSpaceFit], float]) -> Floats:
        lows = [
            interval(float(measure(x)), measure(draws))[0] for x, draws in zip(estimates, drawn, strict=True)
        ]
        return np.array([min(lows), max(float(measure(jacobian)), *map(highest, profiled))])

    leading = spanned(leading_real_part, profile_limits.highest_leading)
    # Slowly wandering series seem to act on each other more often than the normal approximation allows.
    stretch = profile_limits.critical_value_of(choice.best, leading[1]) / NORMAL_95
    leading[0] += (stretch - 1) * (leading[0] - leading_real_part(jacobian))
    return {
        "leading": leading,
        "reactivity": spanned(reactivity, profile_limits.highest_reactivity),
        "entries": jacobian + stretch * (_widest(drawn) - jacobian),
    }


def _widest(drawn: list[Floats]) -> Floats:
    """Return the lowest of the models' lower limits and the highest of their upper ones."""
    limits = np.array(
        [np.percentile(draws, LIMITS_95, axis=0) if draws.size else draws[:2] for draws in drawn]
    )
    return np.array([limits[:, 0].min(axis=0), limits[:, 1].max(axis=0)])


def _hidden_driver_warning(choice: Choice, jacobian: Floats) -> list[str]:
    if choice.best.model.terms.hidden_driver:
        return [_HIDDEN.format("shows in the residuals, and was allowed for")]
    # A rival's driver matters if, with it, the species would recover clearly faster.
    faster = CLEARLY_FASTER * leading_real_part(jacobian)
    if any(x.model.terms.hidden_driver and leading_real_part(x.jacobian) < faster < 0 for x in choice.rivals):
        return [_HIDDEN.format("may be at work")]
    return []


def _plain(series: Series, free: Bools, options: ModelOptions, rng: np.random.Generator) -> Reconstruction:
    """Fit the plain model, with its upper limit moved out to where a random walk seldom passes for stable."""
    bare = replace(series, drivers=())
    adjusted = without_cycles(bare, options.season, trend=options.trend)
    found = by_likelihood(adjusted, free, rng, observation_noise=bool(options.observation_noise))
    low, high = replace(found, withheld=()).leading_interval
    stretch = profile_limits.critical_value(-high * series.span, trend=options.trend) / NORMAL_95
    high = found.leading.real + stretch * (high - found.leading.real)
    return replace(
        found,
        model=model_facts(bare, options, replace(options.least(series), factors=0)),
        limits={"leading": np.array([low, high])},
        predicted=None if found.predicted is None else found.predicted + series.values - adjusted.values,
    )


def _with_doubts_on_stability(found: Reconstruction, series: Series, options: ModelOptions) -> Reconstruction:
    as_computed = replace(found, withheld=())
    low, high = as_computed.leading_interval
    doubts = []
    if options.season is None and (season := suspected_season(series.rows(slice(searched_rows(series))))):
        doubts.append(_SEASON.format(season, series.unit))
    if found.cycle_period:
        found = replace(found, withheld=tuple(sorted({*found.withheld, "leading"})))
        doubts.append(_CYCLE.format(found.cycle_period, series.unit))
    elif low <= 0 <= high and "leading" not in found.withheld:
        doubts.append(_WALK)
    least, most = as_computed.reactivity_interval
    if found.cycle_period and most < 0:  # a state that may be unstable may be reactive
        found = replace(found, withheld=("leading", "reactivity"))
    limits = {
        "leading": np.array([low, high]),
        "reactivity": np.array([least, max(most, high)]),  # it is never below the leading eigenvalue
    }
    return replace(found, limits=found.limits | limits, warnings=(*doubts, *found.warnings))
