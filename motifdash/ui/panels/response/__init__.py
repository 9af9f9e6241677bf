"""The Response tab: what a press or a kick does, and why."""

from typing import Any

from motifdash.ui import controls as c
from motifdash.ui.panels.response import kick, matrix, press, subject, why

SLOTS = (*press.SLOTS, *kick.SLOTS, *why.SLOTS, *matrix.SLOTS, *subject.SLOTS)
RESETS = {"matrix_file": ("mode", "kick"), "tab": ("mode",)}


def layout() -> list[Any]:
    views = {
        "press": ("Lasting press", press.layout()),
        "kick": ("Brief kick", kick.layout()),
        "why": ("Why a motif matters", why.layout()),
        "matrix": ("Jacobian", matrix.layout()),
    }
    tabs = c.tabs("opt-response_view", views, variant="pills", className="subtabs")
    network, source = subject.layout()
    return [network, tabs, source]
