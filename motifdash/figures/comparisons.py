"""A web against another, and against chance."""

from collections.abc import Sequence

import numpy as np

from motifdash.figures import style as s
from motifdash.figures.shares import kinds_axis
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.numerics import Floats
from motifdash.studies.null_model import NullTest


def participation_change(names: Sequence[str], before: Floats, after: Floats) -> s.Figure:
    """The species whose participation changed most. One that is absent from a web has no mark for it."""
    shown = np.argsort(-np.abs(np.nan_to_num(after) - np.nan_to_num(before)), kind="stable")[
        : s.LISTED_SPECIES
    ]
    labels = [s.text(names[i]) for i in shown]
    data = [
        s.dots(before[shown], labels, "Before", s.MUTED, 9, "square-open"),
        s.dots(after[shown], labels, "After", s.RED, 9),
    ]
    return s.figure(
        data, s.axis("Participation", tickformat=".0%"), s.species_axis([names[i] for i in shown])
    )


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
