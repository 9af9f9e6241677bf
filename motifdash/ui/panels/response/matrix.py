"""The Jacobian itself, and where its eigenvectors live."""

from functools import partial
from typing import Any

from motifdash.api.tables import matrix_table
from motifdash.figures import spectra
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.panels.response.subject import SUBJECT, is_stiff, shown_on, subject_of
from motifdash.ui.slots import Slot, View

HEAT_MAP = Card(
    "jacobian",
    "Jacobian",
    "The effect of a small rise in each column's species on the growth of each row's: "
    "orange raises it and blue lowers it.",
    400,
)
LOCALISATION = Card(
    "localisation",
    "Where each eigenvector lives",
    "A low dot is an eigenvector confined to few species; click it to paint it on the graph.",
)

_ROW = 9  # pixels for each name
_MARGINS = 150


def layout() -> list[Any]:
    return [HEAT_MAP.layout(), LOCALISATION.layout()]


def _matrix(ask: Ask, view: View) -> None:
    analysis = subject_of(ask)
    view.tables[HEAT_MAP.id] = partial(matrix_table, analysis.names, analysis.jacobian)
    matrices = {"Jacobian": analysis.jacobian}
    named = len(analysis.names) if len(analysis.names) <= spectra.NAMED_SIDE else 0
    view.set("jacobian-chart", style={"--height": f"{max(HEAT_MAP.height, _MARGINS + _ROW * named)}px"})
    view.show(HEAT_MAP, spectra.heat_maps(analysis.names, matrices), spectra.heat_map_caption(matrices))
    view.show(
        LOCALISATION,
        spectra.localisation(analysis, stiff=is_stiff(ask)),
        "Height is roughly the number of species that take part.",
    )


SLOTS = (Slot("matrix", _matrix, (HEAT_MAP, LOCALISATION), SUBJECT, shown_on("matrix"), 120),)
