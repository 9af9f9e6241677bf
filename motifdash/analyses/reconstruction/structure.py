"""What a web says about a series: which species its columns are, and which effects it allows."""

import re
from collections.abc import Sequence

import numpy as np

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import loose
from motifdash.models.generalized import free_entries
from motifdash.numerics import Bools
from motifdash.webs.foodweb import FoodWeb


def match_species(variables: Sequence[str], species: Sequence[str]) -> list[str | None]:
    """Pair each variable with the species of its name, ignoring case, punctuation and a unit in brackets."""
    known = {loose(name): name for name in species}
    return [
        name if name in species else known.get(loose(name)) or known.get(loose(re.sub(r"[(\[].*", "", name)))
        for name in variables
    ]


def structure_from(
    web: FoodWeb, variables: Sequence[str], matched: Sequence[str | None]
) -> tuple[Bools, Bools]:
    """Return the effects that the web allows among the observed species, and who eats whom among them."""
    if lost := [name for name, match in zip(variables, matched, strict=True) if match not in web.names]:
        raise InvalidInput(
            f"No species of the web matches {join_names(lost)}. "
            "Match or rename them, leave them out, or leave the structure free."
        )
    if len(set(matched)) < len(matched):
        raise InvalidInput(
            "Two variables are matched to one species. Match each to its own, or leave one out."
        )
    places = np.ix_(*[[web.names.index(match or "") for match in matched]] * 2)
    return free_entries(web)[places], web.eats[places]
