"""What the buttons do. Importing each module registers its actions."""

from motifdash.ui.actions import editing, exports, opening, pressing, settings, teaching
from motifdash.ui.actions.registry import ACTIONS, perform

__all__ = ["ACTIONS", "editing", "exports", "opening", "perform", "pressing", "settings", "teaching"]
