"""Which species shocks are looked for among. The others stay in the web, and respond as before."""

import numpy as np

from motifdash.errors import InvalidInput, join_names
from motifdash.numerics import Bools
from motifdash.scenario.measured import levels_of
from motifdash.scenario.schema import Scenario

_ROUND_OFF = 1e-9  # so that a level of exactly 3 counts as 3


def watched_in(scenario: Scenario, linked: Bools) -> Bools | None:
    """Return the species that are looked among, or ``None`` if that leaves out none that is ``linked``."""
    among = scenario.among
    ids = [one.id for one in scenario.species]
    living = np.array([one.living for one in scenario.species])
    watched = np.isin(ids, among.picked)
    if among.living:
        watched |= living
    if among.level is not None:
        watched |= living & (levels_of(scenario) >= among.level - _ROUND_OFF)
    if not (among.by_rule or among.picked):
        watched[:] = True
    watched &= ~np.isin(ids, among.aside) & linked
    if not watched.any():
        raise InvalidInput(
            "No species with a link is left to look among. Choose a lower trophic level, or set fewer aside."
        )
    return None if (watched == linked).all() else watched


def among_words(scenario: Scenario) -> str:
    """Return what follows “among”, such as “living groups”."""
    among = scenario.among
    name = {one.id: one.name for one in scenario.species}
    parts = []
    if among.living:
        parts.append("living groups")
    elif among.level is not None:
        parts.append(f"groups from trophic level {among.level:g} up")
    parts += [name[one] for one in among.picked]
    words = join_names(parts, 4) or "species"
    if among.aside:
        words += f" other than {join_names([name[one] for one in among.aside], 4)}"
    return words
