"""A slot is a part of the page that is computed on its own: the browser asks, the server returns a view.

``assets/slots.js`` decides when to ask, dims what is stale, and drops any answer but the newest.
"""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pydantic import Field, TypeAdapter, ValidationError

from motifdash import limits
from motifdash.errors import InvalidInput, MotifdashError, Unavailable
from motifdash.jobs.queue import JobQueue, Status, Wish
from motifdash.jobs.runner import UNEXPECTED
from motifdash.memo import remembered
from motifdash.numerics import cached_property
from motifdash.scenario.schema import Frozen, Scenario, complaint
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import Study
from motifdash.ui.cards import Card, progress
from motifdash.ui.figures.style import Figure
from motifdash.ui.turnstile import TURNSTILE

log = logging.getLogger(__name__)
Value = TypeVar("Value")
_WAIT = 0.25  # seconds to wait for live work, which often saves the browser a second request
_adapters: dict[Any, TypeAdapter] = {}


def checked(value: Any, kind: Any, name: str) -> Any:
    """Validate something that the browser sent."""
    if kind not in _adapters:
        _adapters[kind] = TypeAdapter(kind)
    try:
        return _adapters[kind].validate_python(value)
    except ValidationError as error:
        raise InvalidInput(complaint(error, name)) from None


class Request(Frozen):
    viewer: str = Field(max_length=64)
    scenario: Any = None
    options: dict[str, Any] = {}
    wish: Wish = "auto"
    serial: int = 0


@dataclass
class Ask:
    """One request, with the server's queue at hand."""

    request: Request
    queue: JobQueue

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario.parse(self.request.scenario)

    @cached_property
    def system(self) -> System:
        # The choice of motif changes no number, so all choices share one system.
        return system_of(self.scenario.model_copy(update={"motif": "AC"}))

    def option(self, name: str, kind: Any, default: Any = None) -> Any:
        value = self.request.options.get(name)
        return default if value is None or value == "" else checked(value, kind, name)

    def upload(self, name: str) -> tuple[str, str] | None:
        """Return the id and the file name of the upload in an option."""
        return self.option(name, tuple[str, str])

    def plan(self, make: Callable[..., Value], *arguments: Any) -> Value:
        """Call ``make(scenario, *arguments)`` once, however often a running job is asked about."""
        scenario = self.system.scenario
        key = make, scenario.digest(), arguments
        return remembered(key, lambda: make(scenario, *arguments), lambda _: 10 * len(scenario.species) ** 2)


@dataclass
class View:
    """``props`` sets properties by component id; ``paint`` is for the graph; ``options`` fills in guesses."""

    slot: "Slot"
    ask: Ask
    figures: dict[str, Figure] = field(default_factory=dict)
    props: dict[str, dict[str, Any]] = field(default_factory=dict)
    paint: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    prose: list[str] = field(default_factory=list)  # what the report says before this slot's figures
    status: Status | None = None
    pending: bool = False  # nothing to show yet: the old view stays, dimmed

    def set(self, id: str, children: Any = ..., **props: Any) -> None:
        self.props.setdefault(id, {}).update(props if children is ... else {"children": children, **props})

    def show(self, card: Card, figure: Figure | None = None, note: Any = None) -> None:
        if figure is not None:
            self.figures[card.id] = figure
        self.set(f"{card.id}-empty", None)
        self.set(f"{card.id}-note", note)

    def say(self, message: str, *cards: Card) -> None:
        """Put a message in place of these cards' plots, or of all the slot's."""
        for place, card in enumerate(cards or self.slot.cards):
            self.figures.pop(card.id, None)
            self.set(f"{card.id}-empty", message if cards or not place or self.slot.always else "–")
            self.set(f"{card.id}-note", None)

    def run(self, study: Study, unasked: float = limits.UNASKED_SECONDS) -> Any:
        """Return the study's result so far. It starts by itself unless it takes over ``unasked`` seconds."""
        request, queue = self.ask.request, self.ask.queue
        study.check()
        wish = "look" if request.wish == "auto" and study.seconds() > unasked else request.wish
        try:
            status = queue.ask(study, request.viewer, self.slot.name, wish)
        except Unavailable as refusal:
            status = Status(None, "failed", 0, study.chunks(), 0, str(refusal))
        if status.id and status.state == "running" and study.seconds() < 1:
            with TURNSTILE.aside():
                queue.wait(status.id, _WAIT)
            status = queue.status(status.id) or status
        self.status = status
        return queue.result(study, status)

    @property
    def is_running(self) -> bool:
        return self.status is not None and self.status.state == "running"

    @property
    def waiting(self) -> str:
        """What to show in place of a result that has not come."""
        state = self.status.state if self.status else "running"
        failure = (self.status and self.status.message) or ""
        return {"running": "Computing…", "failed": failure}.get(
            state, "Press Start above to compute this." if state == "offered" else "Cancelled."
        )


@dataclass(frozen=True)
class Slot:
    """It is asked again ``delay`` ms after the scenario or one of its ``options`` changes, while shown.

    It is shown if the options match any entry of ``when``, or always if there is none. ``clears`` lists
    the properties to reset when there is an error in place of a result.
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
            view.paint, view.status = {}, None
            view.say(message)
            if self.error_goes_to:
                view.set(self.error_goes_to, message)
        if view.status is None and any(card.progress for card in self.cards):
            ask.queue.leave(ask.request.viewer, self.name)
        return view

    def answer(self, data: Any, queue: JobQueue) -> dict[str, Any]:
        request = Request.parse(data)
        with TURNSTILE.turn(self.urgent):
            view = self.view(Ask(request, queue))
        status = view.status
        for card in self.cards:
            if card.progress:
                view.set(f"{card.id}-job", progress(status, self.name) if status else None)
        running = {"id": status.id, "revision": status.revision} if status and view.is_running else None
        parts = {key: getattr(view, key) for key in ("figures", "props", "paint", "options", "pending")}
        return {"slot": self.name, "serial": request.serial, "job": running, **parts}

    def description(self) -> dict[str, Any]:
        """What the browser needs to know."""
        facts = {key: getattr(self, key) for key in ("name", "options", "when", "delay", "uses_scenario")}
        return {**facts, "cards": [card.id for card in self.cards]}
