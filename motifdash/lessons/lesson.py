"""The lesson file format (TOML), and the lessons on offer."""

import operator
import re
import tomllib
from importlib.resources import files
from pathlib import Path
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, field_validator, model_validator

from motifdash.errors import InvalidInput
from motifdash.formats.sources import library_files, open_listed, read_bytes
from motifdash.formats.tables.text import decode
from motifdash.lessons.readings import READINGS
from motifdash.lessons.situation import Picks, Situation
from motifdash.scenario import edits
from motifdash.scenario.schema import Frozen, Scenario

_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
_NUMBER = re.compile(r"-?\d*\.?\d+")
_CLAIM = re.compile(rf"(\w+) *(<=|>=|==|<|>) *({_NUMBER.pattern}|[a-z_]+)")
VIEWS = {
    "tab": ("overview", "ensemble", "response", "transect", "data"),
    "experiment": ("web", "chance", "niche", "many"),
    "response_view": ("press", "sweep", "ranking", "kick", "explain", "why", "matrix"),
    "transect_view": ("points", "survey", "drift", "demand", "model"),
}
Values = dict[str, float | None]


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
    aside: tuple[str, ...] = ()
    pin: dict[str, dict[str, float]] = {}
    pick: Picks = Picks()

    def picked(self, picks: Picks) -> Picks:
        return picks.changed(**self.pick.model_dump(exclude_unset=True))

    def applied(self, scenario: Scenario, library: Path | None = None) -> Scenario:
        """A ``library`` takes the place of the server's."""
        if self.source:
            scenario, has_state = open_listed(self.source, library)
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
        if self.aside:
            aside = [_id(scenario, name) for name in self.aside]
            scenario = scenario.changed(among=scenario.among.changed(aside=aside))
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


class Claim(NamedTuple):
    """Each side is the name of a reading, or a number."""

    left: str
    sign: str
    right: str

    @classmethod
    def of(cls, text: str) -> "Claim":
        if not (match := _CLAIM.fullmatch(text)):
            raise InvalidInput(f"“{text[:60]}” is no claim. Write one such as “leading < 0”.")
        return cls(*match.groups())

    @property
    def readings(self) -> list[str]:
        return [side for side in (self.left, self.right) if not _NUMBER.fullmatch(side)]

    def holds(self, values: Values) -> bool:
        left, right = (values[side] if side in values else float(side) for side in (self.left, self.right))
        return left is not None and right is not None and _COMPARE[self.sign](left, right)

    def __str__(self) -> str:
        return " ".join(self)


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
        if not self.start.source:
            raise InvalidInput("Its start has no source. Name one, such as example:kelp-forest.")
        if self.answer > len(self.choices):
            raise InvalidInput(f"Its answer is no choice. Count from 1 to {len(self.choices)}.")
        if unknown := [name for name in self._named if name not in READINGS]:
            raise InvalidInput(f"“{unknown[0]}” is not a reading. Choose from {', '.join(READINGS)}.")
        return self

    @property
    def claims(self) -> list[Claim]:
        return list(map(Claim.of, self.expect))

    @property
    def _named(self) -> list[str]:
        return list(dict.fromkeys([*self.readings, *(x for claim in self.claims for x in claim.readings)]))

    def read(self, now: Situation) -> Values:
        """Return the readings that are shown, and those that are claimed."""
        return {name: READINGS[name].read(now) for name in self._named}

    def is_done(self, now: Situation, values: Values) -> bool:
        """The species that the solution picks must be picked, or the outcome would be told of others."""
        wanted = self.solution.pick
        has_picks = set(wanted.variables) <= set(now.picks.variables) and all(
            set(now.places(names)) <= set(now.places(picked))
            for names, picked in ((wanted.group, now.picks.group), (wanted.counted, now.picks.counted))
        )
        return has_picks and all(claim.holds(values) for claim in self.claims)


class Lesson(Frozen):
    version: Literal[1]
    title: str
    summary: str
    steps: tuple[Step, ...] = Field(min_length=1)

    @field_validator("steps", mode="before")
    @classmethod
    def _name_the_step(cls, steps: Any) -> Any:
        if not isinstance(steps, list):
            return steps
        parsed = []
        for number, step in enumerate(steps, 1):
            try:
                parsed.append(Step.parse(step))
            except InvalidInput as error:
                raise InvalidInput(f"Step {number}: {error}") from None
        return parsed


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
    return lesson_in(data, f"{name}.toml")


def lesson_in(data: bytes, filename: str) -> Lesson:
    try:
        return Lesson.parse(tomllib.loads(decode(data)))
    except (tomllib.TOMLDecodeError, InvalidInput) as error:
        raise InvalidInput(f"The lesson file {filename} needs correcting. {error}") from None
