"""A web as a file gives it, and what became of it."""

from dataclasses import dataclass, field
from typing import Any

from motifdash.budgets.measurements import Weights
from motifdash.notes import Question
from motifdash.scenario.edits import Link
from motifdash.scenario.schema import Scenario


@dataclass
class RawWeb:
    """``flows`` holds (first, second, value): row and column, or source and target.

    ``first_eats`` is set where the file says which way they run, with the reason in ``evidence``.
    ``readings`` describes the two possibilities: the first is prey, the first is the predator.
    A matrix has the ``sides`` of its rows and columns; a list has ``columns``, of which some were ``chosen``.
    ``webs`` names the file's webs if it has several, the one that was read first. ``traits`` are further
    fields of a ``Species``, such as its stock. A file that ``is_model`` was saved by a modelling program, and
    so asks for its measured rates.
    """

    names: list[str]
    flows: list[Link]
    readings: tuple[str, str]
    notes: list[str] = field(default_factory=list)
    first_eats: bool | None = None
    evidence: str = "the headers"
    non_living: set[int] = field(default_factory=set)
    columns: list[str] = field(default_factory=list)
    chosen: dict[str, int | None] = field(default_factory=dict)
    used_columns: set[int] = field(default_factory=set)  # besides those
    sides: tuple[list[int], list[int]] | None = None
    has_ids: bool = False
    webs: list[str] = field(default_factory=list)
    facts: dict[int, dict[str, float]] = field(default_factory=dict)
    traits: dict[int, dict[str, Any]] = field(default_factory=dict)
    meaning: Weights | None = None
    time_unit: str = ""
    fates: list[tuple[int, int, float, float]] = field(default_factory=list)
    title: str = ""
    is_model: bool = False
    doubts: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)  # the doubts that a choice can settle
    faults: list[str] = field(default_factory=list)
    mass_unit: str = ""
    biomass_unit: float | None = None

    @property
    def ends(self) -> tuple[int, int]:
        """A list's columns of prey and of predators."""
        return self.chosen["prey"] or 0, self.chosen["predator"] or 0


@dataclass(frozen=True)
class Opened:
    """The scenario that a ``raw`` web became, and whether its direction is ``guessed``.

    ``name_matches`` holds pairs of labels that may be one species, and whether they were merged. ``together``
    marks several files opened as one, or a whole model. Both ask for measured rates.
    """

    scenario: Scenario
    raw: RawWeb
    guessed: bool
    name_matches: list[tuple[str, str, bool]]
    together: bool = False
