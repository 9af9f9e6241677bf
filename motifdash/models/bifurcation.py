"""The analytic side of a transect: the leading eigenvalue along a path, and where it crosses zero."""

from dataclasses import dataclass

import numpy as np
import scipy

from motifdash.models.dispersal import KINDS, instability_kind
from motifdash.models.families import Family, Path, Steady
from motifdash.models.spectrum import are_stable, spectra
from motifdash.numerics import Complexes, Floats, cached_property

PAST_THE_CROSSING = 0.08  # how far a graded path runs on, as a share of its stable part
_LAST_GAP = 0.12  # of the stable part, before it is graded: how near the last stable point comes
_GRADING = 1.5  # the power that crowds points towards the crossing, where the eigenvalue bends
_LARGE_WEB = 100  # species, from which a spectrum takes a noticeable time
_FEW_VARIABLES = 30  # for which one batch of all spectra is faster than stopping early
_LEAST_OVERSHOOT = 0.004  # in the parameter's units, so that a path from the very edge has a length


@dataclass(frozen=True)
class Crossing:
    """Where stability changes. ``position`` runs from 0 to 1 along the path."""

    position: float
    parameters: dict[str, float]
    kind: str
    eigenvalue: complex
    kappa: float
    branch_ends: bool = False


@dataclass(frozen=True, eq=False)
class Transect:
    """A family followed along a path. ``inside`` says that the family is not around the current state.

    On a ``graded`` path, which ends just past its crossing, points lie closer together near that end.
    """

    family: Family
    path: Path
    inside: bool = False
    graded: bool = False

    def points(self, count: int) -> Floats:
        """Return the positions at which to simulate."""
        if not self.graded or count < 3:
            return np.linspace(0, 1, count)
        left = np.linspace(1, _LAST_GAP, count - 1)
        return np.append((1 - left**_GRADING) / (1 + PAST_THE_CROSSING), 1.0)

    @cached_property
    def branch_end(self) -> float | None:
        return self.family.branch_end(self.path)

    def steady(self, position: float) -> Steady | None:
        if self.branch_end is not None and position > self.branch_end:
            return None
        return self.family.steady(self.path.at(position))

    def last_steady(self, position: float) -> Steady:
        """Return the steady state here, or the last there was: where a simulation starts."""
        steady = self.steady(position if self.branch_end is None else min(position, self.branch_end))
        assert steady is not None, "a transect is checked to start at a steady state"
        return steady

    def spectrum(self, position: float) -> Complexes:
        """Return the eigenvalues, leading first; NaN beyond the end of the branch."""
        steady = self.steady(position)
        if steady is None:
            return np.full(self.family.variables, np.nan, complex)
        return self.family.landscape.spectrum(steady.jacobian)[0]

    def leading(self, position: float) -> float:
        return float(self.spectrum(position)[0].real)

    def is_stable(self, position: float) -> bool:
        steady = self.steady(position)
        landscape = self.family.landscape
        return steady is not None and bool(
            are_stable(landscape.blocks(steady.jacobian, landscape.patches.modes)).all()
        )

    @cached_property
    def positions(self) -> Floats:
        """Where the curve is evaluated: fewer places on a large web."""
        species = len(self.family.names)
        if species <= _LARGE_WEB:
            return np.linspace(0, 1, 41)
        return np.linspace(0, 1, 13 if species <= 400 else 5)  # each point costs species³

    @cached_property
    def spectra(self) -> Complexes:
        """The spectrum at each of ``positions``."""
        if not self._is_small:
            return np.array([self.spectrum(position) for position in self.positions])
        landscape = self.family.landscape
        local = self.family.jacobians([self.path.at(position) for position in self.positions])
        values = spectra(landscape.blocks(local[:, None], landscape.patches.modes))
        return np.asarray(-np.sort_complex(-values.reshape(len(local), -1)), complex)

    @property
    def _is_small(self) -> bool:
        """Whether all positions are best solved in one call, as opposed to one by one with an early stop."""
        return self.family.variables <= _FEW_VARIABLES and not self.family.steady_state_moves

    @cached_property
    def crossing(self) -> Crossing | None:
        """The first change of stability, located by Brent's method."""
        end = self.branch_end
        places = self.positions if end is None else self.positions * end
        stable = iter(self.spectra[:, 0].real < 0 if self._is_small else map(self.is_stable, places))
        first = next(stable)
        change = next((i for i, now in enumerate(stable, 1) if now != first), None)
        if change is None:
            return (
                None if end is None else Crossing(end, self.path.at(end), KINDS[0], 0j, 0.0, branch_ends=True)
            )
        low = places[change - 1]
        high = places[change]
        position = high if first else low  # stays so if that side is marginal: there is no sign change
        if self.leading(low) * self.leading(high) < 0:
            tolerance = 1e-10 if len(self.family.names) <= _LARGE_WEB else 1e-4
            position = scipy.optimize.brentq(self.leading, low, high, xtol=tolerance)
        values, kappa = self.family.landscape.spectrum(self.last_steady(position).jacobian)
        kind = instability_kind(values[0], kappa[0])
        at_end = end is not None and end - position < 1e-6
        return Crossing(float(position), self.path.at(position), kind, values[0], float(kappa[0]), at_end)


def default_path(family: Family, beyond_share: float = 0.22) -> Path:
    """Run from the current state to a little past the first loss of stability.

    φ is tried first, then γ. From a state that is not stable the path comes in from the stable side.
    """
    stable_now = Transect(family, Path({})).is_stable(0)
    for name, far in family.destabilising:
        now = family.current[name]
        meaning = family.meanings[name]
        if not stable_now:
            far = meaning.low if far > now else min(meaning.high, 2 * max(now, 1))
        crossing = Transect(family, Path({name: (now, far)})).crossing if far != now else None
        if crossing is not None:
            at = crossing.parameters[name]
            overshoot = abs(at - now) * (beyond_share if stable_now else 1)
            beyond = at + np.sign(far - now) * max(overshoot, _LEAST_OVERSHOOT)
            beyond = float(np.clip(beyond, min(now, far), max(now, far)))
            return Path({name: (now, beyond) if stable_now else (beyond, now)})
    name, far = family.destabilising[0]
    now = family.current[name]
    return Path({name: (now, far if far != now else family.meanings[name].low)})
