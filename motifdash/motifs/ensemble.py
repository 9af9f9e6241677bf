"""Many states of a web, and what their leading motifs have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from motifdash.models.generalized import shock_jacobian
from motifdash.models.parameters import ParameterSpace
from motifdash.models.peak import Peaks
from motifdash.models.spectrum import reactivity, share, symmetric_part
from motifdash.motifs.catalogue import KEYS, LARGEST, MOTIFS
from motifdash.motifs.search import MotifFinder
from motifdash.numerics import NORMAL_95, Bools, Floats, Ints, cached_property
from motifdash.sampling.convergence import AGREEMENT, ENOUGH, diagnose
from motifdash.sampling.samplers import Sampler, batch_size


@dataclass(frozen=True, eq=False)
class Leading:
    """System reactivity ``(draws,)``, and each kind's leading ``values`` and ``members``."""

    reactivity: Floats
    values: Floats
    members: np.ndarray

    @classmethod
    def join(cls, parts: Sequence["Leading"]) -> "Leading":
        empty = cls(np.empty(0), np.empty((0, len(KEYS))), np.empty((0, len(KEYS), LARGEST), np.int16))
        return cls(*(np.concatenate([vars(part)[name] for part in (empty, *parts)]) for name in vars(empty)))


def measure(
    space: ParameterSpace, states: Floats, finder: MotifFinder, keys: Sequence[str] = KEYS
) -> Leading:
    """Find the leading instance of each kind in each state. Kinds not among ``keys`` have none."""
    parts = []
    size = batch_size(len(space.web))
    for start in range(0, len(states), size):
        syms = symmetric_part(shock_jacobian(space, states[start : start + size]))
        values = np.full((len(syms), len(KEYS)), np.nan)
        members = np.full((len(syms), len(KEYS), LARGEST), -1)
        asked = [KEYS.index(key) for key in keys]
        values[:, asked], members[:, asked] = finder.most_reactive(syms, [MOTIFS[key] for key in keys])
        parts.append(Leading(reactivity(syms), values, members.astype(np.int16)))
    return Leading.join(parts)


@dataclass(frozen=True)
class Leader:
    """An instance, how often it leads its kind, and a 95% interval on that."""

    members: tuple[int, ...]
    frequency: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Draws, and what was found in each. ``chains`` gives the chain of each draw, for that sampler.

    ``pilot`` holds how many plain draws were stable, and of how many. ``states`` are kept only if asked for,
    and ``peaks`` are known for the few draws that are ``peaked``.
    """

    leading: Leading
    species: int
    sampler: Sampler
    tried: int
    failures: Ints
    chains: Ints | None = None
    invalid_webs: int = 0
    pilot: tuple[int, int] = (0, 0)
    states: Floats | None = None
    peaks: Peaks | None = None
    peaked: Ints | None = None

    def __len__(self) -> int:
        return len(self.leading.reactivity)

    @property
    def kept_states(self) -> Floats:
        assert self.states is not None, "the ensemble was planned to keep its states"
        return self.states

    def evenly(self, count: int | None = None) -> Ints:
        """Return the numbers of so many draws, or of all.

        Chains take turns, so that any few are a fair sample.
        """
        if self.chains is None:
            return np.arange(len(self))[:count]
        place_in_chain = np.arange(len(self)) - np.searchsorted(self.chains, self.chains)
        return np.argsort(place_in_chain, kind="stable")[:count]

    def first(self, count: int) -> "Ensemble":
        """The draws that a smaller ensemble would have, without their peaks."""
        kept = np.sort(self.evenly(count))
        return replace(
            self,
            leading=Leading(*(part[kept] for part in vars(self.leading).values())),
            chains=None if self.chains is None else self.chains[kept],
            states=None if self.states is None else self.states[kept],
            peaks=None,
            peaked=kept[:0],
        )

    def of_kinds(self, keys: Sequence[str]) -> "Ensemble":
        """The same draws, as if only these kinds of motif had been looked for."""
        asked = np.isin(KEYS, keys)
        values = np.where(asked, self.leading.values, np.nan)
        members = np.where(asked[:, None], self.leading.members, -1)
        return replace(self, leading=Leading(self.leading.reactivity, values, members))

    @property
    def stable_of_tried(self) -> tuple[int, int]:
        """How many plain draws were stable, and of how many."""
        return (len(self), self.tried) if self.sampler == "rejection" else self.pilot

    @property
    def not_reactive(self) -> int:
        return int((self.leading.reactivity <= 0).sum())

    @cached_property
    def _diagnosis(self) -> tuple[float, float]:
        """The worst case over system reactivity and the leading reactivity of every kind present."""
        if self.chains is None:
            return float(len(self)), 1.0
        table = np.column_stack([self.leading.reactivity, self.leading.values])
        runs = [table[self.chains == chain] for chain in np.unique(self.chains)]
        if len(runs) < 2:
            return 0.0, np.inf
        stacked = np.array([run[: min(map(len, runs))] for run in runs])
        results = [diagnose(column) for column in np.moveaxis(stacked, 2, 0) if np.isfinite(column).all()]
        return min(size for size, _ in results), max(r_hat for _, r_hat in results)

    @property
    def effective_draws(self) -> float:
        return self._diagnosis[0]

    @property
    def r_hat(self) -> float:
        return self._diagnosis[1]

    @property
    def converged(self) -> bool:
        return self.chains is None or (self.r_hat <= AGREEMENT and self.effective_draws >= ENOUGH)

    def share_by_draw(self, key: str) -> Floats:
        """Return the leading instance's share in each draw; NaN where it is undefined."""
        return share(self.leading.values[:, KEYS.index(key)], self.leading.reactivity)

    def shares(self, key: str) -> Floats:
        """Return the shares that are defined: those of reactive draws with an instance."""
        shares = self.share_by_draw(key)
        return shares[np.isfinite(shares)]

    @cached_property
    def share_quantiles(self) -> dict[str, Floats]:
        """The 5, 25, 50, 75 and 95% points of the share, for each kind that has one."""
        points = [5, 25, 50, 75, 95]
        return {key: np.percentile(shares, points) for key in KEYS if len(shares := self.shares(key))}

    def median_share(self, key: str) -> float | None:
        return float(self.share_quantiles[key][2]) if key in self.share_quantiles else None

    def correlation(self, key: str) -> float | None:
        """Return Pearson's correlation of the share with system reactivity."""
        shares = self.shares(key)
        whole = self.leading.reactivity[np.isfinite(self.share_by_draw(key))]
        if len(shares) < 3 or min(np.ptp(shares), np.ptp(whole)) < 1e-12:
            return None
        return float(np.corrcoef(shares, whole)[0, 1])

    def participation(self, key: str) -> Floats:
        """Return the fraction of draws in which each species is in the leading instance."""
        members = self.leading.members[:, KEYS.index(key)]
        return np.bincount(members[members >= 0], minlength=self.species) / max(len(self), 1)

    def amplifies(self, key: str) -> Bools:
        """Return the draws in which the leading instance amplifies a shock by itself."""
        return (self.leading.values[:, KEYS.index(key)] > 0) & (self.leading.reactivity > 0)

    def amplifying(self, key: str) -> Floats:
        """As ``participation``, counting only those draws: some instance leads even where all damp."""
        members = self.leading.members[self.amplifies(key), KEYS.index(key)]
        return np.bincount(members[members >= 0], minlength=self.species) / max(len(self), 1)

    def leaders(self, key: str, most: int = 10) -> list[Leader]:
        """Return the instances that lead most often, with Wilson intervals on the effective draws."""
        members = self.leading.members[:, KEYS.index(key)]
        instances, counts = np.unique(members[members[:, 0] >= 0], axis=0, return_counts=True)
        leaders = []
        for row in np.argsort(-counts, kind="stable")[:most]:
            frequency = float(counts[row] / len(self))
            found = tuple(int(i) for i in instances[row] if i >= 0)
            leaders.append(Leader(found, frequency, *wilson_interval(frequency, self.effective_draws)))
        return leaders


def wilson_interval(frequency: float, draws: float) -> tuple[float, float]:
    """Return 95% limits of a proportion p, which stay within 0 and 1 (Wilson 1927, JASA 22: 209).

    With ``c = 1.96² / draws`` they are ``(p + c/2 ± √(c p (1 − p) + c²/4)) / (1 + c)``.
    """
    c = NORMAL_95**2 / max(draws, 1)
    centre = (frequency + c / 2) / (1 + c)
    spread = np.sqrt(c * frequency * (1 - frequency) + c**2 / 4) / (1 + c)
    return float(centre - spread), float(centre + spread)
