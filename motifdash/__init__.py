"""Stability, reactivity and functional motifs of food webs. What is listed here is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from motifdash.analyses import ANALYSES
from motifdash.errors import MotifdashError, MotifdashWarning
from motifdash.version import VERSION

if TYPE_CHECKING:
    from motifdash.analyses.batch.question import batch
    from motifdash.analyses.comparison.question import compare
    from motifdash.analyses.ensemble.question import ensemble
    from motifdash.analyses.explanation.question import explain
    from motifdash.analyses.press.question import press
    from motifdash.analyses.ranking.question import species
    from motifdash.analyses.reconstruction.question import reconstruct
    from motifdash.analyses.state.question import analyze
    from motifdash.analyses.survey.question import survey
    from motifdash.analyses.sweep.question import sweep
    from motifdash.analyses.transect.question import transect
    from motifdash.api.models import Draws, Model, open_model
    from motifdash.api.webs import niche_web, read_web
    from motifdash.lessons.teaching import check_lesson, lesson_sheet

__version__ = VERSION
__all__ = [
    "Draws",
    "Model",
    "MotifdashError",
    "MotifdashWarning",
    "analyze",
    "batch",
    "check_lesson",
    "compare",
    "ensemble",
    "explain",
    "lesson_sheet",
    "niche_web",
    "open_model",
    "press",
    "read_web",
    "reconstruct",
    "species",
    "survey",
    "sweep",
    "transect",
]
_MODULES = {
    **dict.fromkeys(("Draws", "Model", "open_model"), "api.models"),
    **dict.fromkeys(("niche_web", "read_web"), "api.webs"),
    **dict.fromkeys(("check_lesson", "lesson_sheet"), "lessons.teaching"),
    **{name: f"analyses.{folder}.question" for name, (folder, _) in ANALYSES.items()},
}


def __getattr__(name: str) -> Any:
    """Load a function on first use, so that ``motifdash --help`` does not wait for SciPy and numba."""
    if name in _MODULES:
        return getattr(import_module(f"motifdash.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'motifdash' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
