"""The numbers by which the structures of food webs are usually compared (Williams & Martinez 2000)."""

import numpy as np

from motifdash.numerics import Floats
from motifdash.webs.foodweb import FoodWeb

DESCRIPTORS = {
    "connectance": "Connectance",
    "links_per_species": "Links per species",
    "basal": "Basal species",
    "top": "Top species",
    "omnivores": "Omnivores",
    "highest_trophic_level": "Highest trophic level",
}
SHARES = ("basal", "top", "omnivores")
_SAME_LEVEL = 1e-6  # what solving for the levels leaves between two that are equal


def descriptors(web: FoodWeb, levels: Floats) -> dict[str, float]:
    """Cannibalism is no link here. A species with no link is neither basal nor top.

    An omnivore has prey at more than one trophic level.
    """
    spread = np.array([np.ptp(levels[prey]) if prey.any() else 0 for prey in web.eats])
    return {
        "connectance": web.connectance,
        "links_per_species": float(web.eats.sum() / len(web)),
        "basal": float(np.mean(web.eaten & ~web.consumers)),
        "top": float(np.mean(web.consumers & ~web.eaten)),
        "omnivores": float(np.mean(spread > _SAME_LEVEL)),
        "highest_trophic_level": float(levels.max()),
    }
