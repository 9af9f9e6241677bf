"""Let the data choose a survey's model, and keep the rivals that they cannot rule out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from motifdash.errors import join_names
from motifdash.inference.field.seasons import check_period, likely_season
from motifdash.inference.field.series import Series
from motifdash.inference.field.state_space import StateSpaceFit, Terms, fit_state_space
from motifdash.models.spectrum import leading_real_part
from motifdash.numerics import Bools

# Models within 2 of Akaike's criterion have about equal support (Burnham & Anderson 2002, section 2.6). So a
# further term must gain that much, and a model that is no further behind stays a rival.
_EQUAL_SUPPORT = 2.0
_LITTLE_SUPPORT = 8.0  # the same source: beyond 4 to 7 a model has little support
_MOST_RIVALS = 3  # models besides the best whose intervals are taken in; each costs a fit's draws
_MOST_FACTORS = 3  # of shared noise; a survey is seldom long enough to show more
_MOST_STEPS = 5  # one for each term that can be added
CLEARLY_FASTER = 1.5  # the ratio of two rates of recovery from which a reader would tell them apart


@dataclass(frozen=True)
class ModelOptions:
    """What the user decided. ``None`` leaves it to the data, and a ``season`` of 0 means none."""

    season: float | None = None
    trend: bool = False
    observation_noise: bool | None = None
    shared_noise: bool | None = None

    def least(self, series: Series) -> Terms:
        """Return the simplest model that these options allow."""
        check_period(series, self.season)
        season = likely_season(series, self.season) if self.season else None
        period, harmonics = season or (None, 0)
        return Terms(
            period=period,
            harmonics=harmonics,
            trend=self.trend,
            observation_error=bool(self.observation_noise),
            factors=1 if self.shared_noise and len(series.names) > 1 else 0,
        )

    @property
    def leave_a_choice(self) -> bool:
        return None in (self.season, self.observation_noise) or self.shared_noise is not False


@dataclass(frozen=True, eq=False)
class Choice:
    """``cautious`` is the chosen model with observation error, which a series seldom rules out."""

    best: StateSpaceFit
    rivals: list[StateSpaceFit]
    cautious: StateSpaceFit
    gain: float  # in Akaike's criterion, over the simplest model


def searched_rows(series: Series) -> int:
    """Return on how many rows models are compared: all of them, unless that would take minutes."""
    return min(len(series.times), max(int(3e6 / (len(series.names) + 4) ** 3), 500))


def penalised_aicc(fit: StateSpaceFit) -> float:
    terms = fit.model.terms
    # A hidden driver counts twice, because it can take the place of real effects.
    extras = bool(terms.period) + terms.observation_error + terms.factors + 2 * terms.hidden_driver
    return fit.aicc + _EQUAL_SUPPORT * extras


def choose(series: Series, free: Bools, options: ModelOptions) -> Choice:
    """Add or drop one term at a time, for as long as that pays."""
    least = options.least(series)
    best = fit_state_space(series, free, least)
    fits = {least: best}

    def fitted(terms: Terms) -> StateSpaceFit:
        if terms not in fits:
            fits[terms] = fit_state_space(series, free, terms, best.parameters)
        return fits[terms]

    if options.season is None and (season := likely_season(series)):
        # A season that is left in would pass for every other term, so it comes first.
        best = min(best, fitted(replace(least, period=season[0], harmonics=season[1])), key=penalised_aicc)
    for _ in range(_MOST_STEPS):
        neighbours = map(fitted, _neighbours(best.model.terms, len(free), options))
        better = min(neighbours, key=penalised_aicc, default=best)
        if penalised_aicc(better) >= penalised_aicc(best):
            break
        best = better
    terms = best.model.terms
    if options.observation_noise and options.shared_noise is None and len(free) > 1:
        # That there is observation error does not make it large: shared noise may explain as much.
        fitted(replace(terms, observation_error=False, factors=max(terms.factors, 1)))
    rivals = sorted((fit for fit in fits.values() if _is_a_rival(fit, best)), key=penalised_aicc)
    cautious = best if options.observation_noise is False else fitted(replace(terms, observation_error=True))
    return Choice(best, rivals[:_MOST_RIVALS], cautious, gain=fits[least].aicc - best.aicc)


def _is_a_rival(fit: StateSpaceFit, best: StateSpaceFit) -> bool:
    """A slow driver looks much like a slow mode of the species, so between them more doubt is left."""
    rates = [abs(float(leading_real_part(x.jacobian))) for x in (fit, best)]
    differs = fit.model.terms.hidden_driver != best.model.terms.hidden_driver
    confounded = differs and max(rates) > CLEARLY_FASTER * min(rates)
    return fit is not best and fit.aicc < best.aicc + (_LITTLE_SUPPORT if confounded else _EQUAL_SUPPORT)


def _neighbours(terms: Terms, species: int, options: ModelOptions) -> Iterator[Terms]:
    if options.observation_noise is None:
        yield replace(terms, observation_error=not terms.observation_error)
    if options.shared_noise is False or species == 1:
        return
    # With this many factors any covariance can be matched (Ledermann's bound, and one more for three
    # species).
    full = int(np.ceil((2 * species + 1 - np.sqrt(8 * species + 1)) / 2)) + (species == 3)
    fewest = 1 if options.shared_noise else 0
    for factors in (terms.factors + 1, terms.factors - 1):
        if fewest <= factors <= min(full, _MOST_FACTORS):
            yield replace(terms, factors=factors)
    yield replace(terms, hidden_driver=not terms.hidden_driver)
    if terms.factors and not terms.hidden_driver and not options.shared_noise:
        yield replace(terms, factors=0, hidden_driver=True)


def model_facts(
    series: Series, options: ModelOptions, terms: Terms, choice: Choice | None = None
) -> dict[str, Any]:
    """Describe a finished fit. Without a ``choice``, no other model was tried."""
    sentence = f"The model has {_described(terms, series)}"
    if choice is None:
        sentence += "."
    elif not options.leave_a_choice:
        sentence += ", as asked."
    elif terms == options.least(series):
        sentence += ", since no further term improves the fit enough."
    else:
        sentence += f", since that fits best (Akaike's criterion falls by {choice.gain:.0f})."
    if choice and options.leave_a_choice and searched_rows(series) < len(series.times):
        sentence += (
            f" It was chosen on the first {searched_rows(series):,} of {len(series.times):,} rows, "
            "and then fitted to all."
        )
    if choice and choice.rivals:
        sentence += " The intervals also span models that fit about as well."
    return {
        "summary": sentence,
        "season": terms.period,
        "trend": terms.trend,
        "drivers": list(series.drivers),
        "observation_noise": terms.observation_error,
        "noise": "correlated" if terms.factors else "independent",
        "hidden_driver": terms.hidden_driver,
        "sites": int(series.sites.max()) + 1,
    }


def _described(terms: Terms, series: Series) -> str:
    drivers = "driver" if len(series.drivers) == 1 else "drivers"
    has = {
        f"a season of {terms.period or 0:.4g} {series.unit}s": terms.period,
        "a linear trend": terms.trend,
        f"the {drivers} {join_names(series.drivers)}": series.drivers,
        "a slow shared driver that was not measured": terms.hidden_driver,
        "correlated noise, as from shared weather": terms.factors,
        "observation error": terms.observation_error,
    }
    return join_names([part for part in has if has[part]], len(has)) or "independent noise and nothing else"
