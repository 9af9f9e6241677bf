"""A view option that holds some species, which are picked in a list or by clicks on the graph.

It holds their ids as text, so that a pick outlasts a renaming.
"""

from collections.abc import Sequence

from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.slots import View


def picked(ask: Ask, option: str) -> list[int] | None:
    """Return the places of those that are still in the web, or ``None`` if no pick was made."""
    ids = ask.option(option, list[str])
    places = {str(species.id): place for place, species in enumerate(ask.scenario.species)}
    return None if ids is None else [places[id] for id in ids if id in places]


def offer_species(ask: Ask, view: View, option: str, places: Sequence[int]) -> list[str]:
    """Show these as picked, and return their ids."""
    species = ask.scenario.species
    ids = [str(species[place].id) for place in places]
    view.set(f"opt-{option}", data=c.choices({one.id: one.name for one in species}), value=ids)
    view.paint["picking"] = {"option": option, "ids": ids}
    return ids
