"""The Response tab: what a press or a kick does, which species matter, and why."""

from typing import Any

from motifdash.ui import controls as c
from motifdash.ui.panels.response import explain, kick, matrix, press, ranking, subject, sweep, why

SLOTS = (
    *explain.SLOTS,
    *press.SLOTS,
    *sweep.SLOTS,
    *ranking.SLOTS,
    *kick.SLOTS,
    *why.SLOTS,
    *matrix.SLOTS,
    *subject.SLOTS,
)
RESETS = {"matrix_file": ("mode", "kick"), "tab": ("mode",), "around": ("group",)}


def layout() -> list[Any]:
    views = {
        "press": ("Lasting press", press.layout()),
        "sweep": ("How far", sweep.layout()),
        "ranking": ("Ranking", ranking.layout()),
        "kick": ("Brief kick", kick.layout()),
        "explain": ("Why it grows", explain.layout()),
        "why": ("Ladder", why.layout()),
        "matrix": ("Jacobian", matrix.layout()),
    }
    tabs = c.tabs("opt-response_view", views, variant="pills", className="subtabs")
    network, source = subject.layout()
    return [network, tabs, source]
