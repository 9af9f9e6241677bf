"""Let the data choose a survey's model, and keep the rivals that they cannot rule out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from motifdash.errors import join_names
from motifdash.inference.seasons import check_period, likely_season
from motifdash.inference.series import Series
from motifdash.inference.survey import SurveyFit, Terms, fit_survey
from motifdash.models.spectrum import leading_real_part
from motifdash.numerics import Bools

_WORTH = 2.0  # by how much a further term must lower Akaike's criterion
_RIVAL = 2.0  # a model within this of the best cannot be told from it


@dataclass(frozen=True)
class Wishes:
    """What the user decided. ``None`` leaves it to the data, and a ``season`` of 0 means none."""

    season: float | None = None
    trend: bool = False
    observation_noise: bool | None = None
    shared_noise: bool | None = None

    def least(self, series: Series) -> Terms:
        """Return the simplest model that these wishes allow."""
        check_period(series, self.season)
        period, harmonics = (likely_season(series, self.season) if self.season else None) or (None, 0)
        shared = int(bool(self.shared_noise) and len(series.names) > 1)
        return Terms(period, harmonics, self.trend, bool(self.observation_noise), shared)


@dataclass(frozen=True, eq=False)
class Choice:
    """``cautious`` is the chosen model with observation error, which a series seldom rules out."""

    best: SurveyFit
    rivals: list[SurveyFit]
    cautious: SurveyFit
    gain: float  # in Akaike's criterion, over the simplest model


def choose(series: Series, free: Bools, wishes: Wishes) -> Choice:
    """Add or drop one term at a time, for as long as that pays."""
    least, season = wishes.least(series), likely_season(series) if wishes.season is None else None
    fits = {least: fit_survey(series, free, least)}
    best = fits[least]

    def fitted(terms: Terms) -> SurveyFit:
        if terms not in fits:
            fits[terms] = fit_survey(series, free, terms, best.parts)
        return fits[terms]

    def burden(fit: SurveyFit) -> float:
        terms = fit.model.terms
        return fit.score + _WORTH * (bool(terms.period) + terms.blurred + terms.factors + 2 * terms.hidden)

    if season:  # a season that is left in would pass for every other term
        best = min(best, fitted(replace(least, period=season[0], harmonics=season[1])), key=burden)
    for _ in range(5):
        better = min(map(fitted, _neighbours(best.model.terms, len(free), wishes)), key=burden, default=best)
        if burden(better) >= burden(best):
            break
        best = better
    if wishes.observation_noise and wishes.shared_noise is None and len(free) > 1:
        # That there is observation error does not make it large: shared noise may explain as much.
        fitted(replace(best.model.terms, blurred=False, factors=max(best.model.terms.factors, 1)))
    rivals = [fit for fit in fits.values() if fit is not best and _is_a_rival(fit, best)]
    cautious = best if wishes.observation_noise is False else fitted(replace(best.model.terms, blurred=True))
    return Choice(best, sorted(rivals, key=burden)[:3], cautious, fits[least].score - best.score)


def _is_a_rival(fit: SurveyFit, best: SurveyFit) -> bool:
    """A slow driver looks much like a slow mode of the species, so between them more doubt is left."""
    rates = [abs(float(leading_real_part(x.model.jacobian(x.parts)))) for x in (fit, best)]
    confounded = fit.model.terms.hidden != best.model.terms.hidden and max(rates) > 1.5 * min(rates)
    return fit.score < best.score + _RIVAL * (4 if confounded else 1)


def _neighbours(terms: Terms, species: int, wishes: Wishes) -> Iterator[Terms]:
    if wishes.observation_noise is None:
        yield replace(terms, blurred=not terms.blurred)
    if wishes.shared_noise is not False and species > 1:
        # With this many factors any covariance can be matched.
        full = int(np.ceil((2 * species + 1 - np.sqrt(8 * species + 1)) / 2)) + (species == 3)
        counts = (terms.factors + 1, terms.factors - 1)
        yield from (
            replace(terms, factors=x) for x in counts if bool(wishes.shared_noise) <= x <= min(full, 3)
        )
        yield replace(terms, hidden=not terms.hidden)
        if terms.factors and not terms.hidden and not wishes.shared_noise:
            yield replace(terms, factors=0, hidden=True)


def described(terms: Terms, series: Series) -> str:
    parts = [
        f"a season of {terms.period or 0:.4g} {series.unit}s" * bool(terms.period),
        "a linear trend" * terms.trend,
        f"the drivers {join_names(series.drivers)}".replace("drivers", "driver", len(series.drivers) == 1)
        * bool(series.drivers),
        "a slow shared driver that was not measured" * terms.hidden,
        "correlated noise, as from shared weather" * bool(terms.factors),
        "observation error" * terms.blurred,
    ]
    return join_names([part for part in parts if part], 9) or "independent noise and nothing else"


def sentence(choice: Choice, series: Series, wishes: Wishes) -> str:
    """Say which model was chosen, and why."""
    terms = choice.best.model.terms
    if None not in (wishes.season, wishes.observation_noise) and wishes.shared_noise is False:
        why = "as asked"
    elif terms == wishes.least(series):
        why = "since no further term improves the fit enough"
    else:
        why = f"since that fits best (Akaike's criterion falls by {choice.gain:.0f})"
    spans = "; the intervals also span models that fit about as well" * bool(choice.rivals)
    return f"The model has {described(terms, series)}, {why}{spans}."
