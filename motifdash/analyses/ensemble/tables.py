"""The tables that need only the draws."""

from collections.abc import Callable, Sequence

import pandas as pd

from motifdash.analyses.ensemble.null_study import NullTest
from motifdash.api.results import Tables
from motifdash.api.tables import flat
from motifdash.motifs.catalogue import KEYS
from motifdash.motifs.ensemble import Ensemble
from motifdash.numerics import Floats


def by_kind(measure: Callable[[str], Floats], index: Sequence[str] | None = None) -> pd.DataFrame:
    return pd.DataFrame({key: measure(key) for key in KEYS}, index=index)


def motifs(found: Ensemble) -> pd.DataFrame:
    columns = {
        "median_share": [found.median_share(key) for key in KEYS],
        "correlation": [found.correlation(key) for key in KEYS],
    }
    return pd.DataFrame(columns, index=KEYS, dtype=float)


def makers(found: Ensemble, names: Sequence[str]) -> Tables:
    def draws() -> pd.DataFrame:
        shares = by_kind(found.share_by_draw).add_prefix("share_")
        return flat(shares.assign(reactivity=found.leading.reactivity), "draw")

    def participation() -> pd.DataFrame:
        measures = {"participation": found.participation, "amplifying": found.amplifying}
        table = pd.DataFrame({name: by_kind(measure, names).stack() for name, measure in measures.items()})
        return table.rename_axis(["species", "motif"]).reset_index()

    return {
        "draws": draws,
        "motifs": lambda: flat(motifs(found), "motif"),
        "participation": participation,
        "top": lambda: flat(top(found, names)),
    }


def top(found: Ensemble, names: Sequence[str]) -> pd.DataFrame:
    rows = [
        (key, [names[i] for i in leader.members], leader.frequency, leader.low, leader.high)
        for key in KEYS
        for leader in found.leaders(key)
    ]
    return pd.DataFrame(rows, columns=["motif", "species", "frequency", "low", "high"])


def standings(chance: NullTest) -> pd.DataFrame:
    rows = {**chance.motifs, "reactivity": chance.reactivity}
    return pd.DataFrame([vars(row) for row in rows.values()], index=list(rows))
