"""What a brief kick does, played on the graph."""

from itertools import compress
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import html

from motifdash.errors import InvalidInput, join_names
from motifdash.figures import series
from motifdash.findings.number_words import units
from motifdash.memo import remembered
from motifdash.models.response import Envelope, envelope, linear_response, nonlinear_response, upright
from motifdash.motifs.analysis import Analysis, Instance
from motifdash.numerics import Floats
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask, checked
from motifdash.ui.cards import Card
from motifdash.ui.draws import quick_counts
from motifdash.ui.panels.response.subject import SUBJECT, connected_sets, is_stiff, shown_on, subject_of
from motifdash.ui.picking import picked
from motifdash.ui.slots import Slot, View

TOTAL = Card(
    "total",
    "Response to a kick",
    "How far the whole web strays after the kick, "
    "against the furthest that any kick of that size could push it.",
    220,
)
DEVIATIONS = Card(
    "deviations",
    "Each species",
    "Each species' departure from its steady state after the kick, in the linear approximation.",
    220,
)
_KICKS = {"worst": "Worst direction", "motif": "Leading motif"}


def layout() -> list[Any]:
    player = html.Div(
        [
            c.button("Play", "play", "small", "Play the response on the graph", "play"),
            dmc.Slider(
                id="kick-time",
                min=0,
                max=100,
                step=0.5,
                value=0,
                updatemode="drag",
                label=None,
                size="sm",
                flex=1,
                thumbLabel="Time after the kick",
            ),
        ],
        className="player",
    )
    choosing = c.fields(
        c.select("opt-kick", "Kick", _KICKS, searchable=True, limit=60),
        c.number("opt-kick_size", "Size, % of steady state", value=20, placeholder="20"),
    )
    return [choosing, TOTAL.layout(player), DEVIATIONS.layout()]


def _direction(
    analysis: Analysis, kick: str, leading: Instance | None, group: list[int], found: Envelope
) -> tuple[Floats, str]:
    """Return a kick of unit length in the norm that is in force, and its name."""
    if kick == "motif" and (leading := leading or connected_sets(analysis).get("pair")):
        members = list(leading.members)
    elif kick == "group":
        members = group
    elif kick[0] == ":":
        members = [analysis.names.index(kick[1:])]
    else:
        return found.worst_kick, "the worst direction"
    direction = np.zeros(len(analysis.names))
    direction[members] = upright(np.linalg.eigh(analysis.symmetric[np.ix_(members, members)])[1][:, -1])
    return direction, join_names([analysis.names[i] for i in members])


def _size(ask: Ask) -> float:
    typed = ask.number(ask.request.options.get("kick_size"), percent=True)
    percent = 20 if typed is None else checked(typed, float, "kick size")
    if not 0 < abs(percent) <= 100:
        raise InvalidInput(
            f"A kick cannot be {percent:g}%. Type a percentage from −100 to 100 other than 0, such as 20."
        )
    return percent / 100


def _kick(ask: Ask, view: View) -> None:
    analysis = subject_of(ask)
    stiff = is_stiff(ask)
    is_web = ask.upload("matrix_file") is None
    unit = ask.system.time_unit if is_web else "time unit of the matrix"
    found = remembered(
        ("envelope", analysis),
        lambda: envelope(analysis.weighted_jacobian, analysis.watched, logarithmic=stiff),
        lambda _: 24 * analysis.jacobian.size,
    )
    watched = np.ones(len(analysis.names), bool) if analysis.watched is None else analysis.watched
    kicks = _KICKS | {f":{name}": name for name in compress(analysis.names, watched)}
    group = [i for i in (picked(ask, "group") if is_web else None) or [] if watched[i]]
    if group:
        kicks = {"group": "The picked group", **kicks}
    view.set("opt-kick", data=c.choices(kicks))
    kick = ask.option("kick", str, "worst")
    if kick not in kicks:
        kick = view.options["kick"] = "worst"
    motifs = quick_counts(ask.subject).motifs if is_web else analysis.motifs
    direction, name = _direction(analysis, kick, motifs.get(ask.scenario.motif), group, found)
    # Species are shown by their relative deviations, and only the total is weighted.
    weights = np.ones(len(direction)) if analysis.shock_weights is None else analysis.shock_weights
    weights = weights * np.linalg.norm(direction / weights)
    direction = direction / weights
    weights = np.where(watched, weights, 0.0)
    linear = linear_response(analysis.jacobian, direction, found.times)
    nonlinear = None
    view.set("opt-kick_size", disabled=ask.upload("matrix_file") is not None)
    if is_web:
        size = _size(ask)
        nonlinear = nonlinear_response(ask.system.space, ask.system.values, size * direction, found.times)
        nonlinear *= weights / abs(size)
        linear *= np.sign(size)
    total = np.linalg.norm(linear * weights, axis=1)
    if analysis.stability == "unstable" and found.amplification.argmax() == len(found.times) - 1:
        worst = "The state is unstable, so the worst case grows without bound."
    elif found.peak > 1 + 1e-9:
        worst = (
            f"In this state, peak amplification is {found.peak:.3g}× after "
            f"{found.peak_time:.3g} {units(unit)}."
        )
    else:
        worst = "No kick is amplified."
    x = series.time_axis("Time after the kick", unit, logarithmic=stiff)
    local = " The kick hits every patch alike." if analysis.landscape.patches.count > 1 else ""
    if analysis.watched is not None:
        local += " Only the species that you look among are kicked and counted."
    view.show(
        TOTAL,
        series.total_response(found, linear * weights, nonlinear, x),
        f"{worst} This kick ({name}) reaches {total.max():.3g}×.{local}",
    )
    view.show(
        DEVIATIONS,
        series.deviations(found.times, linear, analysis.names, x),
        ("The 24 species that move most. The CSV has all." if len(direction) > 24 else ""),
    )
    by_species = {f"{name} (deviation ÷ kick)": linear[:, i] for i, name in enumerate(analysis.names)}
    view.attach(DEVIATIONS, f"time ({units(unit)})", found.times.tolist(), by_species)
    view.paint = {"times": found.times, "frames": linear.round(4)}


SLOTS = (
    Slot("kick", _kick, (TOTAL, DEVIATIONS), (*SUBJECT, "kick", "kick_size", "group"), shown_on("kick"), 120),
)
