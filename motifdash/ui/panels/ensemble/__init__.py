"""The Ensemble tab: many draws of the open web, of random webs, of rewired ones, and of many webs."""

from typing import Any

from motifdash.ui import controls as c
from motifdash.ui.panels.ensemble import many, niche, null_model, own

SLOTS = (*own.SLOTS, *null_model.SLOTS, *niche.SLOTS, many.SLOT)


def layout() -> list[Any]:
    views = {
        "web": ("This web", own.layout()),
        "chance": ("Against chance", null_model.layout()),
        "niche": ("Random niche webs", niche.layout()),
        "many": ("Many webs", many.layout()),
    }
    tabs = c.tabs("opt-experiment", views, variant="pills", className="subtabs")
    return [tabs]
