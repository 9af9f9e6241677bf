"""What the two experiments of Habermann et al. show alike."""

from typing import Any

from dash import html

from motifdash.figures import shares
from motifdash.findings import draw_words
from motifdash.findings.number_words import decimals, percent
from motifdash.motifs.catalogue import MOTIFS
from motifdash.motifs.ensemble import Ensemble
from motifdash.ui import controls as c
from motifdash.ui.cards import Card
from motifdash.ui.slots import View

HISTOGRAM_HELP = (
    "For each kind, how the share of its most reactive instance is spread over draws; "
    "click the legend to hide a kind."
)
SCATTER_HELP = (
    "Each dot is one draw: a rising cloud means that the more reactive the web, "
    "the more one motif of the chosen kind explains it."
)


def distributions(
    found: Ensemble,
    key: str,
    view: View,
    histograms: Card,
    scatter: Card,
    own: Ensemble | None = None,
    remark: str = "",
) -> None:
    note = f"{draw_words.count(found)}. {remark}".strip()
    if found.not_reactive == len(found):
        view.say(f"No draw is reactive, so there are no shares. {note}", histograms, scatter)
        return
    view.show(histograms, shares.histograms(found, key), note)
    if not len(found.shares(key)):
        view.say(f"There is no {MOTIFS[key].name.lower()} motif here. Pick another kind.", scatter)
        return
    correlation = found.correlation(key)
    summary = f"{MOTIFS[key].name}: median share {percent(found.median_share(key) or 0)}"
    view.show(
        scatter,
        shares.share_against_reactivity(found, key, own),
        summary + ("." if correlation is None else f", correlation {decimals(correlation)}."),
    )


def beside_the_paper(rows: list[list[str]], remark: Any, *, unfolded: bool = False) -> html.Details:
    table = c.table(["Claim of Habermann et al.", "The paper's figure", "Computed here"], rows)
    return c.fold("Beside the paper's figures", table, html.P(remark, className="caption"), open=unfolded)
