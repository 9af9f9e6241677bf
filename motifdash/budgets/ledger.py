"""The record of where each value came from, and the guess that stands in for a missing one."""

from dataclasses import dataclass, field

import numpy as np

from motifdash.budgets.measurements import QUANTITIES, Measurements
from motifdash.errors import InvalidWeb, join_names
from motifdash.notes import Kind, Remark, Remarked
from motifdash.numerics import Bools, Floats

_TAKES_PART = 0.3  # of the largest weight in a mode, for a group to be named with it

MUCH_GUESSED = 0.2  # of the groups: with more guesses than this, rates are not called measured


@dataclass
class Ledger(Remarked):
    """``origins[fact]`` holds "measured", "derived", "guessed", "default" or "" for each species.

    ``remarks`` say what was concluded on the way, and what is in doubt.
    """

    measured: Measurements
    values: dict[str, Floats] = field(default_factory=dict)
    origins: dict[str, np.ndarray] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)

    def note(self, kind: Kind, text: str, who: Bools | None = None, *, is_doubt: bool = False) -> None:
        species = () if who is None else tuple(self.measured.named(who))
        self.remarks.append(Remark(text, kind, species, is_doubt))

    def doubt(self, kind: Kind, text: str, who: Bools | None = None) -> None:
        self.note(kind, text, who, is_doubt=True)

    def complete(self, fact: str, values: Floats, *, needed: Bools | bool = True) -> Floats:
        """Enter ``values``, which are derived where the file did not give them.

        A missing one that is ``needed`` takes the geometric mean of the groups at the same rounded
        trophic level, or at the nearest level that has any.
        """
        known = np.isfinite(values) & (values > 0)
        missing = ~known & needed
        result = np.where(known, values, np.nan)
        words = QUANTITIES[fact].lower()
        if missing.any():
            names = join_names(self.measured.named(missing))
            if not known.any():
                raise InvalidWeb(f"No group has a {words}, which {names} need. Add that column.")
            level = np.round(self.measured.levels)
            for i in np.flatnonzero(missing):
                distance = np.where(known, np.abs(level - level[i]), np.inf)
                result[i] = np.exp(np.log(values[distance == distance.min()]).mean())
            # A biomass scales a whole row of the Jacobian, and trophic level says little about it.
            self.note(
                "guess",
                f"Guessed the {words} of {names} from groups at the same trophic level, "
                "because it is missing or zero.",
                missing,
                is_doubt=fact == "biomass" or missing.sum() > MUCH_GUESSED * (missing | known).sum(),
            )
        given = self.measured[fact] == values
        states = [missing | self.guessed(fact), known & given, known]
        self.values[fact] = result
        self.origins[fact] = np.select(states, ["guessed", "measured", "derived"], "")
        return result

    def mark(self, fact: str, who: Bools, origin: str) -> None:
        self.origins[fact] = np.where(who, origin, self.origins[fact])

    def guessed(self, *facts: str) -> Bools:
        """Return the species for which any of these facts is a guess."""
        found = [self.origins[fact] == "guessed" for fact in facts if fact in self.origins]
        return np.asarray(np.any([np.zeros(len(self.measured.web), bool), *found], axis=0))


@dataclass(frozen=True, eq=False)
class Flows:
    """A budget in absolute terms. ``flows[i, j]`` runs from ``j`` to ``i``, into pools too.

    ``outside`` is food from outside the web, and ``efficiency`` the share of each food that is assimilated.
    """

    biomass: Floats
    production: Floats
    flows: Floats
    outside: Floats
    efficiency: Floats | float = 1.0


def row_shares(matrix: Floats) -> Floats:
    """Scale each row to sum to 1. An empty row stays empty."""
    totals = matrix.sum(axis=-1, keepdims=True)
    return np.asarray(matrix / np.where(totals > 0, totals, 1))


def diets(measured: Measurements, biomass: Floats) -> Floats:
    """Return each consumer's diet inside the web: as measured, or else following prey biomass."""
    if measured.meaning == "preferences":
        return row_shares(measured.weights * biomass)
    return row_shares(measured.weights if measured.meaning else (measured.weights > 0) * biomass)


def solve_balance(matrix: Floats, demand: Floats, names: list[str], remedy: str) -> Floats:
    """Solve a balance whose unknowns cannot be negative, or name the groups that break it."""
    try:
        found = np.linalg.solve(matrix, demand)
    except np.linalg.LinAlgError:
        found = np.full(len(demand), np.nan)
    if (found >= -1e-12 * np.abs(found).max(initial=0)).all():
        return np.maximum(found, 0)
    # The groups that cannot be fed are those on which the mode that does not decay lies.
    values, vectors = np.linalg.eig(matrix)
    weight = np.abs(vectors[:, np.argmin(values.real)])
    culprits = [names[i] for i in np.argsort(-weight) if weight[i] > _TAKES_PART * weight.max()]
    raise InvalidWeb(
        f"The budget cannot be balanced: {join_names(culprits)} would eat more of "
        f"{'itself' if len(culprits) == 1 else 'each other'} than is produced. {remedy}"
    )
