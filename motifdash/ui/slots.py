"""A slot is a part of the page that is computed on its own: the browser asks, the server returns a view.

``assets/page/slots.js`` decides when to ask, dims what is stale, and drops any answer but the newest.
"""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from dash import html

from motifdash import limits
from motifdash.api.options import Options, WithBaseline
from motifdash.api.results import Result, Tables
from motifdash.api.tables import flat
from motifdash.errors import MotifdashError, Unavailable
from motifdash.figures.style import Figure
from motifdash.findings.account import Account
from motifdash.jobs.queue import JobQueue, Status
from motifdash.jobs.runner import UNEXPECTED
from motifdash.studies.base import Study
from motifdash.ui.asking import Ask, Request
from motifdash.ui.cards import Card, progress
from motifdash.ui.glossary import glossed
from motifdash.ui.request_priority import PRIORITY
from motifdash.ui.verdicts import items_of, verdict_of

log = logging.getLogger(__name__)
_WAIT = 0.25  # seconds to wait for live work, which often saves the browser a second request


@dataclass
class View:
    """``props`` sets properties by component id; ``paint`` is for the graph; ``options`` fills in guesses."""

    slot: "Slot"
    ask: Ask
    figures: dict[str, Figure] = field(default_factory=dict)
    props: dict[str, dict[str, Any]] = field(default_factory=dict)
    paint: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)  # by their titles in the report
    commands: list[list[str]] = field(default_factory=list)  # that give the same numbers, without “motifdash”
    notes: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, Callable[[], pd.DataFrame]] = field(default_factory=dict)  # by card, for its download
    statuses: list[Status] = field(default_factory=list)

    @property
    def status(self) -> Status | None:
        """Of this view's jobs, the first that is running, or else the first that is not done."""
        return min(self.statuses, key=lambda x: (x.state != "running", x.state == "done"), default=None)

    def set(self, id: str, children: Any = ..., **props: Any) -> None:
        self.props.setdefault(id, {}).update(props if children is ... else {"children": children, **props})

    def show(self, card: Card, figure: Figure | None = None, note: Any = None) -> None:
        if figure is not None:
            self.figures[card.id] = figure
        self.set(f"{card.id}-empty", None)
        self.set(f"{card.id}-note", glossed(note) if isinstance(note, str) else note)
        self.notes[card.id] = note if isinstance(note, str) else ""

    def attach(self, card: Card, index: str, labels: Iterable[Any], columns: Mapping[str, Any]) -> None:
        """Give a card that shows no result the whole table behind it."""
        self.tables[card.id] = lambda: flat(pd.DataFrame(columns, index=list(labels)), index)

    def offer(self, makers: Tables) -> None:
        """Give each card the table that it names."""
        self.tables |= {card.id: makers[card.table] for card in self.slot.cards if card.table in makers}

    def present(
        self, title: str, result: Result, *asked: Options, sources: Sequence[str] = ("scenario.json",)
    ) -> None:
        """Put a result in the report, with the commands that give it, and its tables in the downloads."""
        self.results[title] = result
        self.offer(result.table_makers())
        against = ["--baseline", "baseline.json"] if self.ask.scenario.baseline else []
        for options in asked:
            self.commands.append(
                [
                    options.command,
                    *sources,
                    *options.flags(),
                    *(against if isinstance(options, WithBaseline) else []),
                ]
            )

    def tell(self, account: Account, *lead: Any) -> None:
        """Put a verdict above the tabs, in place of the web's."""
        self.paint["topic"] = True
        self.set(
            f"topic-{self.slot.name}",
            [
                html.P([*lead, *verdict_of(account)], className="verdict"),
                html.P(items_of(account), className="items"),
            ],
        )

    def say(self, message: str, *cards: Card) -> None:
        """Put a message in place of these cards' plots, or of all the slot's."""
        for place, card in enumerate(cards or self.slot.cards):
            self.figures.pop(card.id, None)
            self.set(f"{card.id}-empty", message if cards or not place or self.slot.always else "–")
            self.set(f"{card.id}-note", None)

    def run(self, study: Study, unasked: float = limits.UNASKED_SECONDS, *, wait: bool = True) -> Any:
        """Return the study's result so far. It starts by itself unless it takes over ``unasked`` seconds."""
        request = self.ask.request
        queue = self.ask.queue
        study.check()
        wish = "look" if request.wish == "auto" and study.seconds() > unasked else request.wish
        try:
            status = queue.ask(study, request.viewer, self.slot.name + "+" * len(self.statuses), wish)
        except Unavailable as refusal:
            status = Status(None, "failed", 0, study.chunks(), 0, str(refusal))
        if wait and status.id and status.state == "running" and study.seconds() < 1:
            with PRIORITY.aside():
                queue.wait(status.id, _WAIT)
            status = queue.status(status.id) or status
        self.statuses.append(status)
        return queue.result(study, status)

    @property
    def is_final(self) -> bool:
        """Whether every study that this view has run so far is done."""
        return all(status.state == "done" for status in self.statuses)

    def run_next(self, study: Study) -> Any:
        """Run a study that builds on this view's earlier ones. Until those are done, return ``None``."""
        return self.run(study) if self.is_final else None

    @property
    def is_running(self) -> bool:
        return self.status is not None and self.status.state == "running"

    @property
    def waiting(self) -> str:
        """What to show in place of a result that has not come."""
        state = self.status.state if self.status else "running"
        words = {
            "running": "Computing…",
            "offered": "Press Start above to compute this.",
            "failed": (self.status and self.status.message) or "",
        }
        return words.get(state, "Cancelled.")


@dataclass(frozen=True)
class Slot:
    """It is asked again ``delay`` ms after the scenario or one of its ``options`` changes, while shown.

    It is shown if the options match any entry of ``when``, or always if there is none. ``clears`` lists
    the properties to reset when there is an error in place of a result. The scenario comes without its
    layout, and without its baseline and press unless they are among ``extras``.
    """

    name: str
    render: Callable[[Ask, View], None]
    cards: tuple[Card, ...] = ()
    options: tuple[str, ...] = ()
    when: tuple[Mapping[str, Any], ...] = ()
    delay: int = 250
    uses_scenario: bool = True
    clears: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    error_goes_to: str | None = None
    urgent: bool = False
    extras: tuple[str, ...] = ()
    progress_at: str | None = None  # where a slot without a card shows its job

    @property
    def _job_places(self) -> list[str]:
        places = [card.id for card in self.cards if card.progress]
        return [*places, self.progress_at] if self.progress_at else places

    @property
    def always(self) -> bool:
        return not self.when

    def view(self, ask: Ask) -> View:
        view = View(self, ask)
        try:
            self.render(ask, view)
        except Exception as error:
            if not isinstance(error, MotifdashError):
                log.exception("The %s panel failed", self.name)
            message = str(error) if isinstance(error, MotifdashError) else UNEXPECTED
            for id, props in self.clears.items():
                view.set(id, **props)
            view.paint = {key: x for key, x in view.paint.items() if key == "picking"}  # to mend the pick
            view.results = {}
            view.tables = {}
            view.statuses = []
            view.say(message)
            if self.error_goes_to:
                view.set(self.error_goes_to, message)
        if view.status is None and self._job_places:
            ask.queue.leave(ask.request.viewer, self.name)
        return view

    def answer(self, request: Request, queue: JobQueue) -> dict[str, Any]:
        with PRIORITY.turn(urgent=self.urgent):
            view = self.view(Ask(request, queue))
        status = view.status
        for place in self._job_places:
            view.set(f"{place}-job", progress(status, self.name) if status else None)
        running = {"id": status.id, "revision": status.revision} if status and view.is_running else None
        parts = {key: getattr(view, key) for key in ("figures", "props", "paint", "options")}
        return {"job": running, "tables": list(view.tables), **parts}

    def description(self) -> dict[str, Any]:
        """What the browser needs to know."""
        facts = {
            key: getattr(self, key) for key in ("name", "options", "when", "delay", "uses_scenario", "extras")
        }
        return {**facts, "cards": [card.id for card in self.cards]}
