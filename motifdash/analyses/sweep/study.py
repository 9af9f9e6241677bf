"""A lasting press at several amounts, on the same draws."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from motifdash.analyses.press.study import PressStudy
from motifdash.models.spectrum import reactivity, weighted
from motifdash.numerics import Floats, cached_property
from motifdash.presses.course import UNMOVED, Fate
from motifdash.presses.end_states import come_to_rest
from motifdash.presses.equations import Equations, equations_of, slopes
from motifdash.presses.periods import Period, lost
from motifdash.scenario.plans import Plan
from motifdash.scenario.schema import Change
from motifdash.scenario.system import system_of
from motifdash.studies.base import Chunk, Chunks
from motifdash.studies.given_draws import DrawsStudy


class SweepStudy(DrawsStudy):
    """Arrays have the draws first, and then the amounts. The first draws also get their eigenvalues."""

    title: ClassVar[str] = "Sweep"

    change: Change
    amounts: tuple[float, ...]

    def draw_seconds(self) -> float:
        species = len(self.scenario.species)
        return len(self.amounts) * (1.5e-4 + 2e-7 * species**2 + 6e-10 * species**3)

    def following_seconds(self) -> float:
        """As for a usual sweep, so that an amount has the same eigenvalue in any."""
        species = len(self.scenario.species)
        return 1e-3 + 2e-6 * species**2 + 1e-8 * species**3

    @cached_property
    def periods(self) -> list[Period]:
        system = system_of(self.scenario)
        return [Plan("", (self.change.changed(amount=x),)).periods(system)[0] for x in self.amounts]

    def answer(self, states: Floats, followed: int) -> Chunk:
        """Going out from 0 on each side, an amount starts from where the one before came to rest."""
        today = np.ones((len(states), len(self.space.web)))
        reached = {False: today, True: today}
        points = {}
        for index in np.argsort(np.abs(self.amounts)).tolist():
            side = self.amounts[index] > 0
            points[index] = self._point(states, followed, index, reached[side])
            settled = points[index]["fates"] == Fate.SETTLES
            reached[side] = np.where(settled[:, None], points[index]["ends"], today)
        return {key: np.stack([points[i][key] for i in sorted(points)], axis=1) for key in points[0]}

    def _point(self, states: Floats, followed: int, index: int, start: Floats) -> Chunk:
        period = self.periods[index]
        webs = equations_of(self.space, states, period)
        ends, rests = come_to_rest(webs, start)
        if (lost(self.space, period) & period.free).any():  # a web that starves has other equations
            rests[:] = False
        troughs = ends.copy()
        fates = np.full(len(states), Fate.SETTLES)
        if not rests.all():
            change = self.change.changed(amount=self.amounts[index])
            press = PressStudy.of_states(self.scenario, states[:1], changes=[change]).answer(
                states[~rests], 0
            )
            ends[~rests] = press["ends"]
            troughs[~rests] = press["troughs"]
            fates[~rests] = press["fates"]
        ends, troughs = (np.where(np.abs(x - 1) < UNMOVED, 1, x) for x in (ends, troughs))
        spectra = np.full((len(states), 3), np.nan)
        for draw in np.flatnonzero(fates[:followed] == Fate.SETTLES):
            spectra[draw] = self._spectrum(webs[draw], ends[draw])
        return {"ends": ends, "troughs": troughs, "fates": fates, "spectra": spectra}

    def _spectrum(self, web: Equations, biomass: Floats) -> Sequence[float]:
        """Return the leading eigenvalue among those that are left, whose it is, and the reactivity."""
        space = self.space
        left = np.flatnonzero(np.isnan(web.held) & (biomass > 0) & space.linked)
        if not len(left):
            return [np.nan] * 3
        matrix = slopes(np.log(np.maximum(biomass, 1e-300)), 0.0, *web)[np.ix_(left, left)]
        values, vectors = np.linalg.eig(matrix)
        leading = values.real.argmax()
        if space.shock_weights is not None:
            matrix = weighted(matrix, (space.shock_weights * np.sqrt(biomass))[left])
        watched = np.ones(len(left), bool) if space.watched is None else space.watched[left]
        growth = reactivity(matrix[np.ix_(watched, watched)][None])[0] if watched.any() else np.nan
        return [values.real[leading], left[np.abs(vectors[:, leading]).argmax()], growth]

    def combine(self, done: Chunks) -> Chunk | None:
        """The curves are drawn from the draws that are in so far."""
        return self.in_order(done) if done else None
