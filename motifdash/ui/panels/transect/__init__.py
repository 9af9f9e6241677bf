"""The Transect tab: the experiments of Barter et al., on any web."""

from typing import Any

from motifdash.ui import controls as c
from motifdash.ui.panels.transect import drift, landscape, points, sample_size, settings, survey

SLOTS = (*points.SLOTS, *survey.SLOTS, *drift.SLOTS, *sample_size.SLOTS, *landscape.SLOTS, settings.SLOT)


def layout() -> list[Any]:
    views = {
        "points": ("Transect", points.layout()),
        "survey": ("Plan a survey", survey.layout()),
        "drift": ("Drift", drift.layout()),
        "demand": ("Data needed", sample_size.layout()),
        "model": ("Model and patches", landscape.layout()),
    }
    tabs = c.tabs("opt-transect_view", views, variant="pills", className="subtabs")
    return [tabs, *settings.layout()]
