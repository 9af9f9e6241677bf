"""Is the series drifting towards instability?"""

import numpy as np
from dash import html

from motifdash.figures import series
from motifdash.findings import field
from motifdash.studies.field_fit import SURROGATES, EarlyWarning, WarningStudy
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels.data import reading
from motifdash.ui.slots import Slot, View

WARNING = Card(
    "warning",
    "Is it drifting towards instability?",
    "Estimates from a sliding window with 95% bands, "
    "and whether they rise more than in simulated series where nothing changes.",
    330,
    progress=True,
)


def layout() -> html.Section:
    return WARNING.layout(
        above=c.fields(c.number("opt-warning_window", "Window, as a part of the series", value=0.4))
    )


def _warning(ask: Ask, view: View) -> None:
    data = reading.prepared(ask, causal=True)
    window = ask.option("warning_window", float, 0.4)
    study = WarningStudy.asked(data.series, data.free, reading.model_options(ask), window, ask.scenario.seed)
    found: EarlyWarning | None = view.run(study)
    if found is None:
        view.say(view.waiting)
    elif np.isnan(found.rise).any():
        view.say(field.drift(found))
    else:
        waiting = f"The trend test has {found.surrogates} of its {SURROGATES} no-change series."
        figure = series.early_warning(found, *data.file.axis(found.ends))
        view.show(WARNING, figure, field.drift(found) if found.surrogates == SURROGATES else waiting)


SLOTS = (Slot("warning", _warning, (WARNING,), (*reading.OPTIONS, "warning_window"), reading.SHOWN, 800),)
