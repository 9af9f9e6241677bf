"""Is the series drifting towards instability?"""

import numpy as np
from dash import html

from motifdash.figures import series
from motifdash.studies.fieldwork import SURROGATES, EarlyWarning, WarningStudy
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
    True,
)


def layout() -> html.Section:
    return WARNING.layout(
        above=c.fields(c.number("opt-warning_window", "Window, as a part of the series", value=0.4))
    )


def _warning(ask: Ask, view: View) -> None:
    data = reading.prepared(ask)
    window = ask.option("warning_window", float, 0.4)
    study = WarningStudy.asked(data.series, data.free, reading.wishes(ask), window, ask.scenario.seed)
    found: EarlyWarning | None = view.run(study)
    if found is None:
        view.say(view.waiting)
    elif np.isnan(found.rise).any():
        view.say(
            "Too few windows hold enough values of every variable. "
            "Widen the window, or leave out the scarcest variables."
        )
    else:
        tests = [
            f"{name}: {'rising' if p <= 0.05 else 'no rise beyond chance'} (p = {p:.2g})."
            for name, p in zip(("Leading eigenvalue", "Reactivity"), found.p_values, strict=True)
        ]
        note = (
            f"{' '.join(tests)} By the likelihood, against {SURROGATES} series with no change, "
            "since overlapping windows fake trends."
            + " Drivers are not allowed for here."
            * bool(data.series.drivers)
        )
        waiting = f"The trend test has {found.surrogates} of its {SURROGATES} no-change series."
        view.show(
            WARNING,
            series.early_warning(found, *reading.axis_of(data.file, found.ends)),
            note if found.surrogates == SURROGATES else waiting,
        )


SLOTS = (Slot("warning", _warning, (WARNING,), (*reading.OPTIONS, "warning_window"), reading.SHOWN, 800),)
