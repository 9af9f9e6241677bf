"""What would be worth measuring, to be surer of a press or of the reactivity."""

from collections.abc import Sequence

from dash import html

from motifdash.analyses.press import words as press_words
from motifdash.analyses.press.finding import PressFinding
from motifdash.findings.number_words import decimals, percent, signed
from motifdash.findings.spread import Spread
from motifdash.motifs.ensemble import Ensemble
from motifdash.presses.sensitivity import Sensitivity, of_reactivity
from motifdash.scenario.schema import Scenario
from motifdash.ui import controls as c
from motifdash.ui.asking import Ask
from motifdash.ui.cards import Card
from motifdash.ui.slots import View

LEVERS = Card(
    "levers",
    "What to measure next",
    "The few unknown sensitivities that explain most of how the answer differs between draws. "
    "Pin one to see how much a measurement of it would narrow the interval.",
    0,
)


def layout() -> html.Section:
    return LEVERS.layout(html.Div(id="levers-list"))


def question_of(scenario: Scenario) -> str:
    """Name all that an interval depends on. After any other change, a pin cannot take the credit."""
    return scenario.bare(state=False).digest() + scenario.press.digest()


def for_reactivity(ask: Ask, view: View, found: Ensemble) -> None:
    _, low, high = map(decimals, Spread.of(found.leading.reactivity))
    ranked = of_reactivity(ask.system.space, found)
    _show(ask, view, ranked, "The reactivity", f"{low} to {high}")


def for_press(ask: Ask, view: View, finding: PressFinding) -> None:
    watched = finding.watched
    interval = f"{signed(finding.response.low[watched])} to {signed(finding.response.high[watched])}"
    _show(ask, view, finding.worth_measuring, f"The change in {finding.names[watched]}", interval)


def _show(ask: Ask, view: View, ranked: Sequence[Sensitivity], about: str, interval: str) -> None:
    rows = [
        [
            press_words.sensitivity_words(ask.scenario.names, sensitivity),
            percent(sensitivity.share),
            c.button(
                f"Pin at {sensitivity.typical:.2f}",
                "pin-lever",
                "small",
                species=ask.scenario.species[sensitivity.species].id,
                parameter=sensitivity.parameter,
                value=round(sensitivity.typical, 2),
                before=(about, interval),
            ),
        ]
        for sensitivity in ranked
    ]
    lead = f"{about}: {interval} in 95% of draws."
    then_about, was, pinned = [*ask.option("before_pinning", list[str], []), "", "", ""][:3]
    if pinned == question_of(ask.scenario) and then_about == about and was != interval:
        lead += f" Before the last pin it was {was}."
    view.set("levers-list", [html.P(lead), c.table(["Measure", "Explains", ""], rows) if rows else None])
    view.show(LEVERS, note="" if rows else "No single parameter explains more of it than chance would.")
