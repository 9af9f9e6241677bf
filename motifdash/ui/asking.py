"""What the browser sends, and its checking. ``assets/logic/requests.js`` is the other end.

Every question is one POST to ``/_ask/NAME``, where the name is a slot or ``action``. The server keeps nothing
of it, so a question whose answer was lost can simply be put again.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import Field, TypeAdapter, ValidationError

from motifdash import limits
from motifdash.errors import InvalidInput
from motifdash.jobs.queue import JobQueue, Wish
from motifdash.memo import remembered
from motifdash.numerics import cached_property
from motifdash.scenario.schema import Among, Frozen, Scenario, complaint
from motifdash.scenario.system import System, system_of
from motifdash.ui.typed import typed_number

Value = TypeVar("Value")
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
    """``scenario`` is JSON as text, so that one that was seen before is neither parsed nor hashed again."""

    viewer: str = Field(max_length=64)
    scenario: str = Field("{}", max_length=limits.SCENARIO_BYTES)
    options: dict[str, Any] = {}
    wish: Wish = "auto"
    decimal_comma: bool = False  # whether the user's language writes one


@dataclass(frozen=True, eq=False)
class Subject:
    scenario: Scenario

    @cached_property
    def system(self) -> System:
        """What changes no number is left out, so that all its variants share one system."""
        idle = {
            "motif": "AC",
            "baseline": None,
            "baseline_is_edit": False,
            "press": Scenario().press,
            "title": "",
            "note": "",
            "notes": (),
            "doubts": (),
        }
        return system_of(self.scenario.model_copy(update=idle))

    @cached_property
    def baseline(self) -> "Subject | None":
        return Subject(self.scenario.baseline) if self.scenario.baseline else None

    @cached_property
    def whole(self) -> "Subject":
        """The same web looked at as a whole, whose draws serve every choice of species."""
        if self.scenario.among == Among():
            return self
        return Subject(self.scenario.model_copy(update={"among": Among()}))

    def once(self, make: Callable[..., Value], *arguments: Any) -> Value:
        """Call ``make(scenario, *arguments)`` once, however often a running job is asked about."""
        scenario = self.system.scenario
        key = make, scenario.digest(), arguments
        return remembered(key, lambda: make(scenario, *arguments), lambda _: 80 * len(scenario.species) ** 2)


def _subject(text: str) -> Subject:
    try:
        return Subject(Scenario.parse(json.loads(text)))
    except (ValueError, RecursionError):
        raise InvalidInput("The scenario did not arrive whole. Reload the page.") from None


@dataclass
class Ask:
    """One request, with the server's queue at hand."""

    request: Request
    queue: JobQueue

    @cached_property
    def subject(self) -> Subject:
        text = self.request.scenario
        return remembered(
            ("sent", text),
            lambda: _subject(text),
            lambda x: 20 * len(text) + 100 * len(x.scenario.species) ** 2,
        )

    @property
    def scenario(self) -> Scenario:
        return self.subject.scenario

    @property
    def system(self) -> System:
        return self.subject.system

    def once(self, make: Callable[..., Value], *arguments: Any) -> Value:
        return self.subject.once(make, *arguments)

    def option(self, name: str, kind: Any, default: Any = None) -> Any:
        value = self.request.options.get(name)
        if kind in (int, float):
            value = self.number(value, whole=kind is int)
        return default if value is None or value == "" else checked(value, kind, name)

    def given(self, name: str, kind: Any) -> Any:
        """Return an option that has no default."""
        value = self.option(name, kind) if kind in (int, float) else self.request.options.get(name)
        return checked(value, kind, name)

    def number(self, value: Any, *, whole: bool = False, percent: bool = False) -> Any:
        """Read what was typed. A value that is no text is left to be checked."""
        if not isinstance(value, str):
            return value
        return typed_number(value, whole=whole, percent=percent, decimal_comma=self.request.decimal_comma)

    def upload(self, name: str) -> tuple[str, str] | None:
        """Return the id and the file name of the upload in an option."""
        return self.option(name, tuple[str, str])

    def files(self, name: str) -> list[tuple[str, bytes]]:
        """Return the names and contents of the uploads in an option that holds several."""
        listed = self.option(name, list[tuple[str, str]], [])
        limits.check(len(listed), limits.FILES, "files", "Choose the files of one web only.")
        return [(filename, self.queue.store.upload(upload)) for upload, filename in listed]
