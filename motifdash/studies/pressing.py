"""A press on named species, over the stable draws of an ensemble, and what to measure next."""

from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np

from motifdash.errors import InvalidInput, join_names
from motifdash.formats.tables.cells import loose
from motifdash.models.parameters import MEANINGS, ParameterSpace
from motifdash.motifs.ensemble import Ensemble
from motifdash.motifs.leverage import Lever
from motifdash.motifs.press import Press, PressKind, Responses
from motifdash.studies.wording import percent

FIRST_ORDER = "The changes are first order: they hold for a small press, and no loss is shown beyond 100%."
SURE = 0.8  # the share of draws that must agree on a sign for it to be stated
_QUESTIONS = {
    "phi": "how the growth of {} slows as it crowds",
    "gamma": "how the feeding of {} responds to more food",
    "psi": "how the feeding of {} slows as it crowds",
    "mu": "how the mortality of {} rises as it crowds",
}


def find_species(names: Sequence[str], wanted: str) -> int:
    """Return the place of a name, despite case and spacing. An unknown one suggests the nearest."""
    keys, key = [loose(name) for name in names], loose(wanted)
    if wanted in names or keys.count(key) == 1:
        return names.index(wanted) if wanted in names else keys.index(key)
    near = [x for x in keys if key in x] + get_close_matches(key, keys, 3, 0.5)
    nearest = list(dict.fromkeys(names[keys.index(x)] for x in near))[:5]
    advice = f"Did you mean {' or '.join(nearest)}?" if nearest else f"Choose from {join_names(names, 12)}."
    raise InvalidInput(f"There is no species “{wanted[:60]}”. {advice}")


def check_amount(kind: PressKind, amount: float | None) -> None:
    if amount is not None and not (0 < amount <= 1 if kind == "lower" else 0 < abs(amount) <= 10):
        raise InvalidInput(f"A press of {amount:g} is impossible. Give a share, such as 0.1 for 10%.")


def check_stable(sampler: str) -> None:
    if sampler == "unconditioned":
        raise InvalidInput(
            "An unstable or marginal state has no press response, since the web would not settle again, and "
            "these draws are not stable ones. Choose ranges with stable states, "
            "and a sampler that keeps them."
        )


def responses_of(space: ParameterSpace, found: Ensemble, most: int | None = None) -> Responses:
    """``most`` thins the draws evenly."""
    check_stable(found.sampler)
    assert found.states is not None, "the ensemble was planned to keep its states"
    return Responses(space, found.states[:: -(-len(found) // (most or len(found)))])


def most_affected(press: Press, targets: Sequence[int]) -> list[int]:
    """Rank the other species by the size of their change, those whose sign is sure first."""
    order = np.lexsort((-np.abs(press.median), press.agreement < SURE))
    return [int(i) for i in order if i not in targets and press.median[i]]


def press_sentence(names: Sequence[str], press: Press, targets: Sequence[int], kind: PressKind) -> str:
    who = join_names([names[i] for i in targets], 3)
    subject = f"Extra mortality on {who}" if kind == "mortality" else f"Holding {who} lower"
    ranked, parts = most_affected(press, targets), []
    for verb, sign in (("raises", 1), ("lowers", -1)):
        if (i := next((i for i in ranked if press.median[i] * sign > 0), None)) is not None:
            parts.append(f"{verb} {names[i]} in {percent(press.agreement[i])} of draws")
    return f"{subject} {', and '.join(parts) or 'changes no other species'}."


def lever_words(names: Sequence[str], lever: Lever) -> str:
    question = _QUESTIONS[lever.parameter].format(names[lever.species])
    return f"{question[0].upper()}{question[1:]} ({MEANINGS[lever.parameter].symbol})"
