"""A lasting press: who gains and who loses, and what would be worth measuring."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import html

from motifdash.errors import InvalidInput
from motifdash.figures import what_if
from motifdash.memo import remembered
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.leverage import Lever, levers
from motifdash.motifs.press import HELD, Responses
from motifdash.studies import pressing, wording
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.draws import draws, study_of
from motifdash.ui.panels.response.subject import SUBJECT, shown_on
from motifdash.ui.slots import Slot, View

PRESS = Card(
    "press",
    "Who gains and who loses",
    "Where each species settles under the press, against where it was: the median over stable draws, "
    "with a bar "
    "that holds 95% of them.",
    300,
    True,
)
LEVERS = Card(
    "levers",
    "What to measure next",
    "The few unknown sensitivities that explain most of how the answer differs between draws. "
    "Pin one to see how "
    "much a measurement of it would narrow the interval.",
    0,
)
_KINDS = {"mortality": "Extra deaths", "lower": "Held lower"}


def layout() -> list[Any]:
    choosing = c.fields(
        html.Div(
            c.several("set-press-targets", "Species to press, as by fishing", placeholder="Type a name"),
            className="roomy",
        ),
        c.select("set-press-kind", "How", _KINDS),
        c.number("set-press-amount", "% of its turnover"),
    )
    watch = c.fields(c.select("set-press-watch", "To be surer of", searchable=True, limit=60))
    return [
        choosing,
        PRESS.layout(above=html.P(id="press-sentence", className="headline")),
        LEVERS.layout(html.Div(id="levers-list"), above=watch),
    ]


def _responses(ask: Ask, found: Ensemble) -> Responses:
    """The same draws serve every target, so each is factorised once."""
    key = "responses", study_of(ask.subject, ask.scenario.motif).digest(), len(found)
    most = max(HELD // found.species**2, 60)
    return remembered(
        key,
        lambda: pressing.responses_of(ask.system.space, found, most),
        lambda x: 8 * min(len(x.states) * found.species**2, HELD),
    )


def _press(ask: Ask, view: View) -> None:
    names, settings = ask.scenario.names, ask.scenario.press
    view.set("press-sentence", None)
    view.set("levers-list", None)
    view.set(
        "set-press-amount", label=f"% of {'its biomass' if settings.kind == 'lower' else 'its turnover'}"
    )
    if ask.upload("matrix_file"):
        raise InvalidInput(
            "A press needs turnover rates, which a bare Jacobian lacks. Go back to the food web."
        )
    pressing.check_stable(study_of(ask.subject, ask.scenario.motif).sampler)
    found, label = draws(ask.subject, view)
    if found.sampler == "unconditioned":
        view.say(f"A press needs stable draws. {view.waiting}")
        return
    targets, answers = [i for i, name in enumerate(names) if name in settings.targets], found.draws.reactivity
    about, states, shown = "The reactivity", found.states, wording.figure
    if targets:
        responses = _responses(ask, found)
        result = responses.press(targets, settings.kind, settings.amount)
        view.set("press-sentence", sentence := pressing.press_sentence(names, result, targets, settings.kind))
        thinned = f" {len(responses.states):,} of them are used." * (len(responses.states) < len(found))
        of = "biomass" if settings.kind == "lower" else "turnover"
        what = f"A press of {100 * settings.amount:g}% of {of}; medians with 95% of draws."
        view.show(PRESS, what_if.press(result, names), f"{what} {label}{thinned} {pressing.FIRST_ORDER}")
        view.prose = [sentence]
        view.paint = {
            "ids": [x.id for x in ask.scenario.species],
            "values": result.median,
            "agreement": result.agreement.round(3),
            "targets": targets,
            "label": label,
        }
        if settings.watch in names:
            answers = np.maximum(settings.amount * result.changes[:, names.index(settings.watch)], -1)
            about, states, shown = f"The change in {settings.watch}", responses.states, "{:+.1%}".format
    else:
        view.say(
            "Choose a species above, or select one on the graph and ask what happens if it is pressed.", PRESS
        )
    assert states is not None, "the colouring keeps its states"
    interval = " to ".join(shown(x).replace("-", "−") for x in np.percentile(answers, [2.5, 97.5]))
    _levers(ask, view, levers(ask.system.space, states, answers, found.effective_draws), about, interval)


def _levers(ask: Ask, view: View, found: Sequence[Lever], about: str, interval: str) -> None:
    names, before = ask.scenario.names, ask.option("before_pinning", tuple[str, str])
    rows = [
        [
            pressing.lever_words(names, x),
            wording.percent(x.share),
            c.button(
                f"Pin at {x.typical:.2f}",
                "pin-lever",
                "small",
                species=ask.scenario.species[x.species].id,
                parameter=x.parameter,
                value=round(x.typical, 2),
                before=(about, interval),
            ),
        ]
        for x in found
    ]
    was = (
        f" Before the last pin it was {before[1]}."
        if before and before[0] == about and before[1] != interval
        else ""
    )
    lead = html.P(f"{about}: {interval} in 95% of draws.{was}")
    view.set("levers-list", [lead, c.table(["Measure", "Explains", ""], rows) if rows else None])
    view.show(LEVERS, note="" if rows else "No single parameter explains more of it than chance would.")


SLOTS = (
    Slot(
        "press",
        _press,
        (PRESS, LEVERS),
        (*SUBJECT, "before_pinning"),
        shown_on("press"),
        60,
        extras=("press",),
    ),
)
