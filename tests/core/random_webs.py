import numpy as np

from motifdash.models.parameters import ParameterSpace
from motifdash.webs.foodweb import FoodWeb


def tangled_web(rng, species=8, density=0.25):
    """A weighted web with loops, mutual links and cannibals."""
    while True:
        eats = rng.random((species, species)) < density
        eats[:2] = False
        links = [(a, b, rng.uniform(0.2, 3)) for a, b in np.argwhere(eats)]
        web = FoodWeb.from_links([str(i) for i in range(species)], links)
        if not web.consumers_without_a_producer():
            return web


def tangled_state(rng, species=8):
    """A space in which α, σ and λ differ between species, and one state of it."""
    pins = {
        i: {"alpha": rng.uniform(0.2, 2), "sigma": rng.random(), "lambda": rng.uniform(0.5, 2)}
        for i in range(species)
    }
    space = ParameterSpace.of(tangled_web(rng, species), pins=pins)
    return space, space.at(rng.random((4, species)))
