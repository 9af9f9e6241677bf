"""The lesson file format (TOML), and the lessons on offer."""

import operator
import re
import tomllib
from importlib.resources import files
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from motifdash.errors import InvalidInput
from motifdash.formats.sources import library_files, open_listed, read_bytes
from motifdash.formats.tables.text import decode
from motifdash.lessons.readings import READINGS
from motifdash.scenario import edits
from motifdash.scenario.schema import Frozen, Scenario
from motifdash.scenario.system import System

_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
_CLAIM = re.compile(r"(\w+) *(<=|>=|==|<|>) *(-?\d*\.?\d+|[a-z_]+)")


class Edit(Frozen):
    """Applied in the order of its fields. Links are (predator, prey) by name; a new name adds a species.

    ``baseline`` freezes the scenario as it is before the other changes.
    """

    source: str | None = None
    baseline: bool = False
    remove: tuple[str, ...] = ()
    link: tuple[tuple[str, str], ...] = ()
    unlink: tuple[tuple[str, str], ...] = ()
    set: dict[str, Any] = {}
    pin: dict[str, dict[str, float]] = {}

    def applied(self, scenario: Scenario) -> Scenario:
        if self.source:
            scenario, has_state = open_listed(self.source)
            scenario = scenario if has_state else edits.draw_state(scenario)
        scenario = edits.with_baseline(scenario, scenario) if self.baseline else scenario
        for pair in self.link:
            for name in pair:
                scenario = scenario if name in scenario.names else edits.add_species(scenario, 0, 0, name)
            scenario = edits.tidy(edits.link(scenario, _id(scenario, pair[0]), _id(scenario, pair[1])))
        if self.remove or self.unlink:
            cut = [(_id(scenario, a), _id(scenario, b)) for a, b in self.unlink]
            scenario = edits.remove(scenario, [_id(scenario, name) for name in self.remove], cut)
        scenario = edits.set_values(scenario, self.set)
        for name, pins in self.pin.items():
            for parameter, value in pins.items():
                scenario = edits.pin(scenario, _id(scenario, name), parameter, value)
        return scenario


def _id(scenario: Scenario, name: str) -> int:
    if name not in scenario.names:
        raise InvalidInput(
            f"This step needs a species called {name}. Restart the step, or correct the lesson."
        )
    return scenario.species[scenario.names.index(name)].id


class Step(Frozen):
    """``outcome`` is shown once every claim in ``expect`` holds. ``solution`` is one way to get there."""

    text: str
    start: Edit
    view: dict[str, str] = {}
    question: str
    choices: tuple[str, ...] = Field(min_length=2)
    answer: int = Field(ge=1)
    task: str
    solution: Edit
    readings: tuple[str, ...]
    expect: tuple[str, ...] = Field(min_length=1)
    outcome: str

    @model_validator(mode="after")
    def _check(self) -> Self:
        claims = [_CLAIM.fullmatch(claim) for claim in self.expect]
        if not all(claims) or self.answer > len(self.choices) or not self.start.source:
            raise InvalidInput(
                "A step needs start.source, an answer that is one of its choices, "
                "and claims such as “leading < 0”."
            )
        named = {
            *self.readings,
            *(word for claim in claims if claim for word in claim.group(1, 3) if word[0].isalpha()),
        }
        if unknown := sorted(named - set(READINGS)):
            raise InvalidInput(f"“{unknown[0]}” is not a reading. Choose from {', '.join(READINGS)}.")
        return self

    def holds(self, system: System) -> bool:
        for left, sign, right in (match.groups() for match in map(_CLAIM.fullmatch, self.expect) if match):
            a, b = (
                READINGS[word].read(system) if word in READINGS else float(word) for word in (left, right)
            )
            if a is None or b is None or not _COMPARE[sign](a, b):
                return False
        return True


class Lesson(Frozen):
    version: Literal[1]
    title: str
    summary: str
    steps: tuple[Step, ...] = Field(min_length=1)


def lesson_files() -> dict[str, bytes]:
    """Return the built-in lessons in their order, then the lab's own, by the name used in links."""
    own = sorted(
        (file for file in files(__package__).iterdir() if file.name.endswith(".toml")),
        key=lambda file: file.name,
    )
    built_in = {re.sub(r"^\d+-|\.toml$", "", file.name): file.read_bytes() for file in own}
    return built_in | {path.stem: read_bytes(path) for path in library_files({".toml"}).values()}


def load_lesson(name: str) -> Lesson:
    data = lesson_files().get(name)
    if data is None:
        raise InvalidInput(f"This server has no lesson called “{name[:60]}”. Choose one from the list.")
    try:
        return Lesson.parse(tomllib.loads(decode(data)))
    except (tomllib.TOMLDecodeError, InvalidInput) as error:
        raise InvalidInput(f"The lesson file {name}.toml needs correcting. {error}") from None
