"""A web against rewired ones, in words."""

from motifdash.analyses.ensemble.null_study import NullComparison, NullTest
from motifdash.errors import join_names
from motifdash.motifs.catalogue import MOTIFS
from motifdash.numerics import SIGNIFICANT

METHOD = (
    "Rewired webs keep each species' numbers of prey and predators. Both sides use generic rates and equal "
    "diets, and reactivity is the median over the same draws, stable or not."
)
AS_BY_CHANCE = "as by chance"
_FEWEST_WEBS = 39  # the smallest two-sided p is 2 / (webs + 1), which from here on can be significant


def verdict(standing: NullComparison) -> str:
    if standing.p > SIGNIFICANT:
        return AS_BY_CHANCE
    return "more" if standing.observed > standing.median else "less"


def sentence(found: NullTest) -> str:
    if found.webs < _FEWEST_WEBS:
        return (
            f"{found.webs} rewired webs are too few to show a difference. That takes {_FEWEST_WEBS} or more."
        )
    unusual = []
    for way in ("more", "less"):
        if kinds := [
            MOTIFS[key].name.lower() for key, count in found.motifs.items() if verdict(count) == way
        ]:
            unusual.append(f"{way} {join_names(kinds, len(MOTIFS))}")
    how = verdict(found.reactivity)
    reactive = "about as reactive" if how == AS_BY_CHANCE else f"{how} reactive"
    return (
        f"Against {found.webs:,} rewired webs, this one is {reactive} (p = {found.reactivity.p:.2g}), "
        "and has "
        f"{'; '.join(unusual) or 'no motif more or less often'}. "
        "One test in twenty flags a difference by chance."
    )
