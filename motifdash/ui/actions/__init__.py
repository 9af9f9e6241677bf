"""What the buttons do. Importing each module registers its actions."""

from motifdash.ui.actions import editing, exports, looking, opening, pressing, settings, teaching
from motifdash.ui.actions.registry import ACTIONS, perform

__all__ = [
    "ACTIONS",
    "editing",
    "exports",
    "looking",
    "opening",
    "perform",
    "pressing",
    "settings",
    "teaching",
]
