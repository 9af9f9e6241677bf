"""The niche model of Williams & Martinez (2000, Nature 404: 180)."""

import numpy as np

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.webs.foodweb import FoodWeb, reached


def check_niche(species: int, connectance: float) -> None:
    """Refuse arguments for which the model is undefined or the web too large."""
    if species < 2:
        raise InvalidInput("A niche web needs at least 2 species. Ask for more.")
    if not 0 < connectance < 0.5:
        raise InvalidInput(f"Connectance {connectance:g} is impossible. Choose a value between 0 and 0.5.")
    limits.check_web(species, round(connectance * min(species, limits.SPECIES) ** 2))


def niche_candidate(species: int, connectance: float, rng: np.random.Generator) -> FoodWeb | None:
    """Draw one web; ``None`` if it is disconnected or a consumer cannot reach a producer.

    Each species has a ``niche`` value from 0 to 1, and eats all whose values lie in an interval. Its width is
    that value times a Beta(1, 1/(2C) − 1) number, whose mean of 2C gives the connectance C. Its centre lies
    at or below the species' own value. The lowest species eats nothing.
    """
    niche = np.sort(rng.random(species))
    width = niche * rng.beta(1, 1 / (2 * connectance) - 1, species)
    low = width / 2
    high = np.minimum(niche, 1 - width / 2)
    centre = low + (high - low) * rng.random(species)
    eats = np.abs(niche - centre[:, None]) <= width[:, None] / 2
    eats[0] = False
    np.fill_diagonal(eats, False)
    if not reached(eats | eats.T, np.arange(species) == 0).all():
        return None
    web = FoodWeb(tuple(str(i + 1) for i in range(species)), eats.astype(float))
    return None if web.consumers_without_a_producer() else web


def niche_web(
    species: int, connectance: float, rng: np.random.Generator, tolerance: float | None = None
) -> FoodWeb:
    """Draw until the web is valid and, if asked, its connectance is within ``tolerance`` of the target."""
    check_niche(species, connectance)
    attempts = int(np.clip(2e8 / species**2, 200, 10_000))  # a few seconds at most
    for _ in range(attempts):
        web = niche_candidate(species, connectance, rng)
        if web is not None and (tolerance is None or abs(web.connectance - connectance) <= tolerance):
            return web
    raise InvalidInput(
        f"No connected web of {species} species at connectance "
        f"{connectance:g} came up in {attempts:,} draws. "
        f"Raise the connectance{'' if tolerance is None else ' or the tolerance'}."
    )
