"""Rosenzweig–MacArthur with quadratic mortality, for prey ``x`` and predator ``y``::

dx/dt = r x (1 − x/K) − y f,    dy/dt = y (e f − c − w y),    f = a x / (1 + a h x)
"""

from dataclasses import dataclass, replace

import numpy as np

from motifdash.budgets.budget import Rates
from motifdash.errors import InvalidInput
from motifdash.models.parameters import Meaning, ParameterSpace
from motifdash.numerics import Complexes, Floats
from motifdash.webs.foodweb import FoodWeb

MEANINGS = {
    "r": Meaning("Prey growth rate", "r", 0.01, 100),
    "K": Meaning("Carrying capacity", "K", 0.01, 1000),
    "a": Meaning("Attack rate", "a", 0.01, 100),
    "h": Meaning("Handling time", "h", 0.001, 100),
    "e": Meaning("Conversion efficiency", "e", 0.001, 10),
    "c": Meaning("Predator mortality", "c", 0.001, 100),
    "w": Meaning("Predator crowding", "w", 0.001, 100),
}


@dataclass(frozen=True)
class Rosenzweig:
    r: float = 2
    K: float = 10
    a: float = 2.1
    h: float = 0.5
    e: float = 1
    c: float = 1
    w: float = 0.2

    def prey_roots(self) -> Complexes:
        """Return the roots of the cubic that the prey's density obeys at coexistence."""
        handling = np.array([self.a * self.h, 1])
        crowding = np.convolve(np.convolve(handling, handling), [-1 / self.K, 1]) * self.w * self.r / self.a
        gain = np.array([0, 0, self.e * self.a - self.c * handling[0], -self.c])
        return np.roots(gain - crowding).astype(complex)

    def steady_state(self) -> Floats | None:
        """Return the coexistence state with the most prey, if there is one."""
        prey = [x.real for x in self.prey_roots() if x.imag == 0 and 0 < x.real < self.K]
        if not prey:
            return None
        x = max(prey)
        return np.array([x, self.r * (1 - x / self.K) * (1 + self.a * self.h * x) / self.a])

    def jacobian(self, steady: Floats) -> Floats:
        """Return the Jacobian in the model's own units, prey first."""
        x, y = steady
        handling = 1 + self.a * self.h * x
        intake = self.a * x / handling
        slope = self.a / handling**2
        return np.array(
            [[self.r * (1 - 2 * x / self.K) - y * slope, -intake], [self.e * y * slope, -self.w * y]]
        )

    def as_generalized(self, web: FoodWeb) -> ParameterSpace:
        """Return the one point of the generalized model with this Jacobian, on the relative scale.

        Each parameter is the logarithmic slope of its process at the steady state: of growth, of feeding by
        prey and by predator, and of mortality.
        """
        steady = self.steady_state()
        if steady is None:
            raise InvalidInput(
                "The predator cannot persist with these Rosenzweig–MacArthur parameters. "
                "Raise the attack rate (a) or the carrying capacity (K), or lower its mortality (c)."
            )
        x, y = steady
        room = 1 - x / self.K
        death = self.c + self.w * y
        phi = 2 - 1 / room
        gamma = 1 / (1 + self.a * self.h * x)
        psi = 1
        mu = 1 + self.w * y / death
        values = np.outer([phi, gamma, psi, mu], np.ones(2))
        alpha = np.where(web.consumers, death, self.r * room)
        return ParameterSpace(web, replace(Rates.generic(web), alpha=alpha), np.ones(2), values, values)
