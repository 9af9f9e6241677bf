"""The Ensemble tab: many draws of the open web, of random webs, and of rewired ones."""

from typing import Any

from motifdash.ui import controls as c
from motifdash.ui.panels.ensemble import niche, null_model, own

SLOTS = (*own.SLOTS, *null_model.SLOTS, *niche.SLOTS)


def layout() -> list[Any]:
    views = {
        "web": ("This web", own.layout()),
        "chance": ("Against chance", null_model.layout()),
        "niche": ("Random niche webs", niche.layout()),
    }
    tabs = c.tabs("opt-experiment", views, variant="pills", className="subtabs")
    return [tabs]
