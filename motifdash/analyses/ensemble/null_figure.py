"""A web against chance."""

import numpy as np

from motifdash.analyses.ensemble.null_study import NullTest
from motifdash.figures import style as s
from motifdash.figures.shares import kinds_axis
from motifdash.motifs.catalogue import KEYS, MOTIFS


def against_chance(found: NullTest) -> s.Figure:
    """Each count, and the reactivity, as a multiple of its median in the rewired webs."""
    keys = [key for key in KEYS[2:] if found.motifs[key].median > 0]
    standings = [found.motifs[key] for key in keys]
    names = [MOTIFS[key].name for key in keys]
    if found.reactivity.median > 0:
        standings.append(found.reactivity)
        names.append("Reactivity")
    own, low, high = (
        np.array([[x.observed / x.median, x.low / x.median, x.high / x.median] for x in standings])
        .reshape(-1, 3)
        .T
    )
    ones = np.ones(len(names))
    hover = [f"{x.observed:,.4g} against {x.median:,.4g}; p = {x.p:.2g}" for x in standings]
    data = [
        s.dots(names, ones, "Rewired webs (95%)", s.MUTED, 6, error_y=s.bars(ones, low, high, s.MUTED)),
        s.dots(names, own, "This web", s.RED, 10, "diamond", text=hover),
    ]
    x = kinds_axis(keys)
    x |= {
        "tickvals": names,
        "categoryarray": names,
        "ticktext": [*x["ticktext"], "Reac-<br>tivity"][: len(names)],
    }
    return s.figure(data, x, s.axis("Times the rewired median"))
