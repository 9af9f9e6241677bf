"""One state of a web, or a given Jacobian, as a result."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from motifdash.analyses.ensemble import words as web_words
from motifdash.analyses.ensemble.finding import WebFinding
from motifdash.analyses.state import words
from motifdash.api.results import Result, Tables
from motifdash.api.tables import (
    acting,
    eigenvalue_table,
    flat,
    matrix_table,
    motif_table,
    rate_table,
)
from motifdash.figures import spectra
from motifdash.figures.style import Drawing
from motifdash.findings import methods
from motifdash.findings.account import Account, Fact, briefly
from motifdash.motifs.analysis import Analysis
from motifdash.numerics import Floats, cached_property
from motifdash.scenario.assumptions import Assumptions
from motifdash.scenario.system import System
from motifdash.studies.motif_counts import MotifCounts


@dataclass(frozen=True, eq=False, repr=False)
class AnalysisResult(Result):
    """``jacobian[i, j]`` is the effect of ``species[j]`` on ``species[i]``.

    A given Jacobian has no ``system``. ``in_general`` is what holds over the draws of a web.
    """

    keys = ("species", "jacobian", "leading_eigenvalue", "reactivity", "assumptions")

    analysis: Analysis
    counted_motifs: MotifCounts
    motif: str = "PP"
    system: System | None = None
    in_general: WebFinding | None = None

    @property
    def species(self) -> list[str]:
        return list(self.analysis.names)

    @property
    def jacobian(self) -> Floats:
        return self.analysis.jacobian.copy()

    @property
    def leading_eigenvalue(self) -> complex:
        return self.analysis.leading

    @property
    def reactivity(self) -> float:
        return self.analysis.reactivity

    @property
    def assumptions(self) -> dict[str, Any] | None:
        return Assumptions.of(self.system).plain() if self.system else None

    @cached_property
    def motifs(self) -> pd.DataFrame:
        return motif_table(self.analysis.names, self.counted_motifs)

    @cached_property
    def rates(self) -> pd.DataFrame | None:
        return rate_table(self.system) if self.system else None

    @cached_property
    def parameters(self) -> pd.DataFrame | None:
        if self.system is None:
            return None
        space = self.system.space
        return pd.DataFrame(
            acting(space, self.system.values) | {"lambda": space.switching}, index=self.species
        )

    @property
    def eigenvalues(self) -> np.ndarray:
        """The leading one first. Those of groups with no link come last, since they never lead."""
        analysis = self.analysis
        if analysis.linked is None or analysis.linked.all():
            return analysis.spectrum[0].copy()
        return np.concatenate([analysis.spectrum[0], analysis.spectrum_of(~analysis.linked)[0]])

    def _account(self) -> Account:
        stability, motif = words.verdict(self.analysis, self.motif, self.counted_motifs.motifs)
        facts = [Fact("Motif", motif), Fact("Slowest", words.slowest(self.analysis))]
        if self.system is None:
            return Account(
                verdict=briefly([stability], [motif]),
                facts=facts,
                methods=[methods.matrix(len(self.species))],
            )
        label = "One example state" if self.system.space.varies.any() else "This state"
        verdict = briefly([f"{label}: {stability}"], [motif])
        if self.in_general is None:
            return Account(verdict=verdict, facts=facts)
        web = web_words.account(self.in_general)
        facts.append(Fact("Over all draws", web.verdict))
        return replace(web, verdict=verdict, facts=[*facts, *web.facts])

    def table_makers(self) -> Tables:
        of_a_web = {
            "rates": lambda: flat(self.rates, "species"),
            "parameters": lambda: flat(self.parameters, "species"),
        }
        return {
            "jacobian": lambda: matrix_table(self.species, self.jacobian),
            "eigenvalues": lambda: eigenvalue_table(self.eigenvalues),
            "motifs": lambda: flat(self.motifs, "motif"),
            **(of_a_web if self.system else {}),
        }

    def drawings(self) -> Mapping[str, Drawing]:
        stiff = self.system is not None and self.system.space.is_stiff
        matrices = {"Jacobian": self.analysis.jacobian}
        return {
            "spectrum": Drawing(
                "Eigenvalues", lambda: spectra.spectrum(self.analysis, clickable=False, stiff=stiff)
            ),
            "jacobian": Drawing(
                "The Jacobian",
                lambda: spectra.heat_maps(self.species, matrices),
                spectra.heat_map_caption(matrices),
            ),
        }

    def shown(self) -> Mapping[str, pd.DataFrame]:
        return {"The leading motif of each kind": flat(self.motifs, "motif")}

    def plain(self) -> dict[str, Any]:
        return {**super().plain(), "motifs": self.motifs.to_dict("index")}
