"""An account on the page: its verdict, and under that short items that open."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from motifdash.findings.account import Account
from motifdash.ui import controls as c
from motifdash.ui.glossary import glossed

Offer = tuple[str, str, dict[str, Any]]  # the label of a button, its act, and the act's details
_MOST_DOUBTS = 2  # that have an item each. Any others share one


def verdict_of(account: Account) -> list[Any]:
    return [html.Strong(glossed(account.verdict))]


def items_of(account: Account, offers: Mapping[str, Offer] | None = None) -> list[html.Button]:
    """Doubts come first. The last item opens all the facts. ``offers`` go with the texts that they mend."""

    def item(label: str, kind: str, rows: Sequence[tuple[str, str]]) -> html.Button:
        return c.button(
            label, "item", f"item {kind}", rows=[(*row, (offers or {}).get(row[1])) for row in rows]
        )

    doubts = [*account.warnings, *account.caveats]
    shown = doubts if len(doubts) <= _MOST_DOUBTS + 1 else doubts[:_MOST_DOUBTS]
    items = [item(_lead(text), "doubt", [("", text)]) for text in shown]
    if rest := doubts[len(shown) :]:
        items.append(item(f"{len(rest)} more doubts", "doubt", [("", text) for text in rest]))
    briefs = [fact for fact in account.facts if fact.brief]
    items += [item(fact.brief, "", [("", fact.said)]) for fact in briefs[:-1]]
    if account.facts:
        facts = dict.fromkeys([*briefs[-1:], *account.facts])
        label = f"{briefs[-1].brief} …" if briefs else "Details"
        items.append(item(label, "", [(fact.name, fact.said) for fact in facts]))
    return items


def _lead(text: str) -> str:
    """The first clause."""
    return re.split(r": |\. |, (?:so|but|which|since) ", text.removesuffix("."))[0]
