"""The species that matter most, in each sense."""

from functools import partial

import numpy as np

from motifdash.analyses.ranking.finding import Ranking
from motifdash.analyses.ranking.words import COLUMNS
from motifdash.figures import style as s
from motifdash.findings.number_words import units_or_none


def drawings(found: Ranking) -> dict[str, s.Drawing]:
    return {name: s.Drawing(COLUMNS[name][0], partial(leaders, found, name)) for name in found.spreads}


def leaders(found: Ranking, column: str) -> s.Figure:
    """The first species in one column of the ranking, with 95% of the draws."""
    median = found.medians(column)
    _, low, high = found.spreads[column]
    shown = np.argsort(-np.nan_to_num(median), kind="stable")[
        : min(s.LISTED_SPECIES, np.isfinite(median).sum())
    ]
    names = [found.web.names[i] for i in shown]
    limits = s.bars(median[shown], low[shown], high[shown], s.BLUE)
    title = COLUMNS[column][0]
    data = [s.dots(median[shown], [s.text(name) for name in names], title, s.BLUE, 9, error_x=limits)]
    unit = found.web.assumptions.time_unit
    if column == "recovery_time":
        title += f" ({units_or_none(unit)})"
    return s.figure(data, s.axis(title, rangemode="tozero"), s.species_axis(names))
