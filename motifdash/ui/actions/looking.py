"""Looking at the same draws in another way."""

from motifdash.motifs.blame import culprit_kind
from motifdash.scenario.schema import Among, Norm, Scenario
from motifdash.ui.actions.registry import Outcome, action
from motifdash.ui.asking import Ask, Subject
from motifdash.ui.draws import first_look


def _with_blamed_kind(scenario: Scenario) -> Outcome:
    """Another kind of motif may hold the reactivity now, and the graph should show that one in red.

    Where several do, the choice starts afresh, as on opening the web, so earlier clicks play no part.
    """
    subject = Subject(scenario)
    usual = Scenario().motif
    of_all = culprit_kind(first_look(subject.whole, usual), usual) or usual
    blamed = culprit_kind(first_look(subject, of_all), of_all)
    return {"scenario": scenario.changed(motif=blamed or scenario.motif)}


@action
def _among(ask: Ask) -> Outcome:
    """A ``choice`` and ``picked`` species replace each other.

    Those set ``aside`` stay until they are changed.
    """
    aside = ask.option("aside", list[int], ask.scenario.among.aside)
    among = ask.scenario.among
    if choice := ask.option("choice", str):
        level = choice.removeprefix("level:") if choice.startswith("level:") else None
        among = Among.parse({"living": choice == "living", "level": level})
    elif (picked := ask.option("picked", list[int])) is not None:
        among = Among.parse({"picked": picked})
    outcome = _with_blamed_kind(ask.scenario.changed(among=among.changed(aside=aside)))
    return outcome | {"options": {"group": None, "around": None}}


@action
def _norm(ask: Ask) -> Outcome:
    return _with_blamed_kind(ask.scenario.changed(norm=ask.given("norm", Norm)))
