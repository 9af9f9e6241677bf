"""The Python API: networkx graphs, NumPy arrays and pandas tables in and out.

Each public function has a module, with its result. ``motifdash`` itself exports them.
"""

from motifdash.api.analysis import analyze
from motifdash.api.comparisons import compare
from motifdash.api.ensembles import ensemble
from motifdash.api.presses import press
from motifdash.api.rankings import species
from motifdash.api.reconstruction import reconstruct
from motifdash.api.transects import transect
from motifdash.api.webs import niche_web, read_web

__all__ = [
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
