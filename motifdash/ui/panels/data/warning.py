"""Is the series drifting towards instability?"""

from functools import partial

import numpy as np
from dash import html

from motifdash.analyses.reconstruction import figures
from motifdash.analyses.reconstruction import words as field
from motifdash.analyses.reconstruction.result import window_table
from motifdash.analyses.reconstruction.warning_study import SURROGATES, EarlyWarning, WarningStudy
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels.data import reading
from motifdash.ui.slots import Slot, View

WARNING = Card(
    "warning",
    "Is it drifting towards instability?",
    "Estimates from a sliding window, which uses no later rows, with 95% bands. Overlapping windows fake "
    f"trends, so a rise counts only if series in which nothing changes seldom show it. {field.WEATHER}",
    440,
    progress=True,
    in_report=False,  # it is in the fit's result
)


def layout() -> html.Section:
    return WARNING.layout(
        above=c.fields(c.number("opt-warning_window", "Window, as a part of the series", value=0.4))
    )


def found_so_far(ask: Ask, view: View) -> EarlyWarning | None:
    data = reading.prepared(ask, causal=True)
    window = ask.option("warning_window", float, 0.4)
    return view.run(
        WarningStudy.asked(data.series, data.free, reading.model_options(ask), window, ask.scenario.seed)
    )


def _warning(ask: Ask, view: View) -> None:
    found = found_so_far(ask, view)
    if found is None:
        view.say(view.waiting)
    elif np.isnan(found.rise).any():
        view.say(field.drift(found))
    else:
        file = reading.opened(ask)
        waiting = f"The trend test has {found.surrogates} of its {SURROGATES} no-change series."
        figure = figures.early_warning(found, *file.axis(found.ends))
        view.show(WARNING, figure, field.drift(found) if found.surrogates == SURROGATES else waiting)
        view.tables[WARNING.id] = partial(window_table, file, found)


SLOTS = (Slot("warning", _warning, (WARNING,), (*reading.OPTIONS, "warning_window"), reading.SHOWN, 800),)
