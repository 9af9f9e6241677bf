"""Stability, reactivity and functional motifs of food webs. What is listed here is the public API."""

from typing import TYPE_CHECKING, Any

from motifdash.errors import MotifdashError
from motifdash.version import VERSION

if TYPE_CHECKING:
    from motifdash.api import (
        analyze,
        compare,
        ensemble,
        niche_web,
        press,
        read_web,
        reconstruct,
        species,
        transect,
    )

__version__ = VERSION
__all__ = [
    "MotifdashError",
    "analyze",
    "compare",
    "ensemble",
    "niche_web",
    "press",
    "read_web",
    "reconstruct",
    "species",
    "transect",
]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that ``motifdash --help`` does not wait for SciPy and numba."""
    if name in __all__:
        from motifdash import api

        return getattr(api, name)
    raise AttributeError(f"module 'motifdash' has no attribute {name!r}")
