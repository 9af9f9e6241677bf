"""A press, a comparison of two webs, and a web against chance."""

from collections.abc import Sequence

import numpy as np

from motifdash.figures import style as s
from motifdash.figures.shares import kinds_axis
from motifdash.motifs.catalogue import KEYS, MOTIFS
from motifdash.motifs.press import Press
from motifdash.numerics import Floats
from motifdash.studies.chance import Chance
from motifdash.studies.pressing import SURE
from motifdash.studies.wording import percent

_RANKED = 14


def _species_axis(names: Sequence[str]) -> s.Part:
    labels = [s.text(name) for name in names]
    order: s.Part = {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": labels,
        "autorange": "reversed",
    }
    return s.axis(**order, tickvals=labels, ticktext=[s.text(name, 24) for name in names])


def press(found: Press, names: Sequence[str], per_unit: bool = False) -> s.Figure:
    """The species that change most, from the greatest gain to the greatest loss, with 95% of the draws."""
    shown = np.argsort(-np.abs(found.median), kind="stable")[:_RANKED]
    shown = shown[np.argsort(-found.median[shown], kind="stable")]
    sure, gains = found.agreement[shown] >= SURE, found.median[shown] > 0
    data = []
    for name, colour, rows in (
        ("Gains", s.RED, sure & gains),
        ("Loses", s.BLUE, sure & ~gains),
        ("Sign unsure", s.MUTED, ~sure),
    ):
        who = shown[rows]
        hover = [f"{s.text(names[i])}: the sign holds in {percent(found.agreement[i])} of draws" for i in who]
        limits = s.bars(found.median[who], found.low[who], found.high[who], colour)
        trace = s.dots(
            found.median[who], [s.text(names[i]) for i in who], name, colour, 9, text=hover, error_x=limits
        )
        data += [trace] * bool(len(who))
    reach = 3 * np.abs(found.median).max()
    ends = s.extent(np.clip([found.low[shown], found.high[shown]], -reach, reach), 0)
    title = "Change in biomass" + " for each unit of mortality" * per_unit
    x = s.axis(title, range=ends, zeroline=True, **({} if per_unit else {"tickformat": "+.1~%"}))
    return s.figure(data, x, _species_axis([names[i] for i in shown]))


def participation_change(names: Sequence[str], before: Floats, after: Floats) -> s.Figure:
    """The species whose participation changed most. One that is absent from a web has no mark for it."""
    shown = np.argsort(-np.abs(np.nan_to_num(after) - np.nan_to_num(before)), kind="stable")[:_RANKED]
    labels = [s.text(names[i]) for i in shown]
    data = [
        s.dots(before[shown], labels, "Before", s.MUTED, 9, "square-open"),
        s.dots(after[shown], labels, "After", s.RED, 9),
    ]
    return s.figure(data, s.axis("Participation", tickformat=".0%"), _species_axis([names[i] for i in shown]))


def against_chance(found: Chance) -> s.Figure:
    """Each count, and the reactivity, as a multiple of its median in the rewired webs."""
    keys = [key for key in KEYS[2:] if found.motifs[key].median > 0]
    standings = [found.motifs[key] for key in keys] + [found.reactivity] * (found.reactivity.median > 0)
    names = [MOTIFS[key].name for key in keys] + ["Reactivity"] * (found.reactivity.median > 0)
    own, low, high = (
        np.array([[x.observed / x.median, x.low / x.median, x.high / x.median] for x in standings])
        .reshape(-1, 3)
        .T
    )
    ones, hover = (
        np.ones(len(names)),
        [f"{x.observed:,.4g} against {x.median:,.4g}; p = {x.p:.2g}" for x in standings],
    )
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
