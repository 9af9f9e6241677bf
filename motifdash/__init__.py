"""Stability, reactivity and functional motifs of food webs. What is listed here is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from motifdash.errors import MotifdashError, MotifdashWarning
from motifdash.version import VERSION

if TYPE_CHECKING:
    from motifdash.api.analysis import analyze
    from motifdash.api.batches import batch
    from motifdash.api.comparisons import compare
    from motifdash.api.ensembles import ensemble
    from motifdash.api.models import Draws, Model, open_model
    from motifdash.api.presses import press
    from motifdash.api.rankings import species
    from motifdash.api.reconstruction import reconstruct
    from motifdash.api.transects import transect
    from motifdash.api.webs import niche_web, read_web

__version__ = VERSION
__all__ = [
    "Draws",
    "Model",
    "MotifdashError",
    "MotifdashWarning",
    "analyze",
    "batch",
    "compare",
    "ensemble",
    "niche_web",
    "open_model",
    "press",
    "read_web",
    "reconstruct",
    "species",
    "transect",
]
_MODULES = {
    "Draws": "models",
    "Model": "models",
    "analyze": "analysis",
    "batch": "batches",
    "compare": "comparisons",
    "ensemble": "ensembles",
    "niche_web": "webs",
    "open_model": "models",
    "press": "presses",
    "read_web": "webs",
    "reconstruct": "reconstruction",
    "species": "rankings",
    "transect": "transects",
}


def __getattr__(name: str) -> Any:
    """Load a function on first use, so that ``motifdash --help`` does not wait for SciPy and numba."""
    if name in _MODULES:
        return getattr(import_module(f"motifdash.api.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'motifdash' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
