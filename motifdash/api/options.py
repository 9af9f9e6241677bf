"""An option is one field, from which follow its keyword, flag, help, check and provenance."""

import reprlib
from collections.abc import Callable, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, Union, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from motifdash.api import values
from motifdash.errors import InvalidInput
from motifdash.formats.webs.choices import Choices
from motifdash.scenario.schema import Norm, RateChoice, SamplerChoice, wanted

Column = int | str
Table = Annotated[Any, BeforeValidator(values.table)]
Web = Annotated[Any, BeforeValidator(values.web)]
Pairs = Annotated[list[tuple[str, str]], BeforeValidator(values.pairs)]
# How the command line writes several values: the flag again, 1,2,3, A=B, or NAME=FROM:TO.
Written = Literal["repeated", "commas", "pairs", "assignments"]


def option(
    default: Any, help: str, metavar: str = "", written: Written = "repeated", flag: str = "", **limits: Any
) -> Any:
    """``limits`` are pydantic's, such as ``ge``. ``exclude`` keeps an option out of the provenance."""
    on_the_command_line: Any = {"metavar": metavar, "written": written, "flag": flag}
    return Field(default, description=help, json_schema_extra=on_the_command_line, **limits)


class Shape(NamedTuple):
    """What an option holds: one value of a ``kind``, or ``several``."""

    kind: Any
    several: bool

    @classmethod
    def of(cls, annotation: Any) -> Self:
        if get_origin(annotation) in (Union, UnionType):
            annotation = Union[tuple(x for x in get_args(annotation) if x is not NoneType)]  # noqa: UP007
        several = get_origin(annotation) is list
        return cls(get_args(annotation)[0] if several else annotation, several)


class Options(BaseModel):
    """``positional`` options may follow the sources without their names."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)
    positional: ClassVar[tuple[str, ...]] = ()
    command: ClassVar[str] = ""

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, about: Any) -> Any:
        """R has no lone values and no integers, so one value is a list of one, and 100.0 is 100."""
        kind, several = Shape.of(cls.model_fields[about.field_name].annotation)
        if get_origin(kind) in (tuple, dict, Callable) or kind is Any or value is None:
            return value
        listed = list(value) if several and values.is_collection(value) else [value]
        meant = [values.scalar(one, is_flag=kind is bool) for one in listed]
        return meant if several else meant[0]

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            problem = error.errors()[0]
            raise refusal(str(problem["loc"][0]), given[str(problem["loc"][0])], wanted(problem)) from None

    @classmethod
    def spelling(cls, name: str) -> dict[str, str]:
        """How the command line writes an option: its ``flag``, its ``metavar``, and how it is ``written``."""
        extra: Any = cls.model_fields[name].json_schema_extra
        return {**extra, "flag": extra["flag"] or f"--{name.replace('_', '-')}"}

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults, and can change a number."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def flags(self) -> list[str]:
        """The same as words of a command. Options of several parts are not written."""
        words = []
        for name, value in self.given().items():
            flag = self.spelling(name)["flag"]
            if isinstance(value, bool):
                words.append(flag if value else flag.replace("--", "--no-"))
            elif isinstance(value, list) and self.spelling(name)["written"] == "commas":
                words.append(f"{flag}={','.join(map(str, value))}")
            else:
                words += [
                    word
                    for one in (value if isinstance(value, list) else [value])
                    for word in (flag, str(one))
                ]
        return words


def refusal(name: str, value: Any, remedy: str) -> InvalidInput:
    shown = " ".join(reprlib.repr(value).split())
    return InvalidInput(f"The argument {name} cannot be {shown}. Give {remedy}.")


class Progressing(Options):
    """A ``flag`` of "-" marks an option that only Python has."""

    progress: Annotated[Callable[[int, int], None] | None, BeforeValidator(values.progress)] = option(
        None,
        "True prints the progress. A function is given the work done and the total.",
        flag="-",
        exclude=True,
    )


class Reporting(Progressing):
    out: Annotated[Path | None, BeforeValidator(values.folder)] = option(
        None, "Also write the tables as CSV, and the report, to this folder.", "FOLDER", exclude=True
    )


class Parallel(Options):
    workers: int = option(1, "Processes to use. The result is the same.", ge=1, le=256, exclude=True)


class ReadOptions(Options):
    """How a web is read."""

    species: list[Table] = option(
        [], "A table of masses, abundances, biomasses or rates.", "FILE", exclude=True
    )
    rates: RateChoice | None = option(
        None, "By default measured, for a model, a folder, flows, or with species."
    )
    flip: bool = option(default=False, help="Reverse every link.")
    sheet: str | None = option(None, "The sheet of a workbook.")
    web_name: str | None = option(None, "The web to open, where there are several.")
    predator_column: Column | None = option(
        None, "In a link list: its header, or its number from 1.", "HEADER"
    )
    prey_column: Column | None = option(None, "Likewise.", "HEADER")
    weight_column: Column | None = option(None, "Likewise, or 0 for none.", "HEADER")
    negative_links: bool = option(default=False, help="Count negative cells as links.")
    header: bool | None = option(None, "Whether the first row of a link list is a header.")
    split_cells: bool | None = option(None, "Whether a cell of a link list can name several species.")
    fill_down: bool | None = option(None, "Whether a blank cell of a link list repeats the name above it.")
    same_order: bool = option(default=False, help="A matrix's columns are its rows, whatever their labels.")
    encoding: str | None = option(None, "The file's encoding, such as cp1251.")
    merge: Pairs = option([], "Two labels that are one species.", "A=B", "pairs")
    keep_apart: Pairs = option([], "Two labels that are not.", "A=B", "pairs")

    @property
    def choices(self) -> Choices:
        return Choices.parse({name: getattr(self, name) for name in Choices.model_fields})


class WebOptions(ReadOptions):
    """Those, and how it is modelled."""

    parameters: Annotated[dict[str, list[float] | dict[str, float]], BeforeValidator(values.parameters)] = (
        option(
            {},
            "Fix alpha, sigma, phi, gamma, psi, mu or lambda for all, or give a drawn one a range. "
            'It overrides measured values. In Python, {"mu": {"Pike": 2}} sets single species.',
            "NAME=VALUE[:VALUE]",
            "assignments",
            "--set",
        )
    )
    seed: int | None = option(None, "By default the scenario's own, or 0.")
    weights: bool | None = option(None, "With generic rates, whether diets follow the links' weights.")
    norm: Norm | None = option(
        None, "Whether all count alike in the size of a shock (the default), or by biomass."
    )
    among: list[str] = option(
        [], "Look for growing shocks among these only. Nobody is removed.", "all|living|level:N|NAME"
    )
    set_aside: list[str] = option([], "Look among all but these species.", "NAME")


class DrawOptions(WebOptions):
    """Those, and how its states are drawn."""

    sampler: SamplerChoice | None = option(
        None, "auto is rejection where that works, and else a Markov chain."
    )
    error: float | None = option(None, "A log-normal error on measured turnovers and flows.", "SD")


class OnDraws(Parallel, Reporting, DrawOptions):
    """All that an analysis of many draws takes."""

    draws: int | None = option(None, "Stable draws to use; by default 1,000.")


class WithBaseline(OnDraws):
    baseline: Web = option(
        None, "Put the same question to this web too, and say what differs.", "SOURCE", exclude=True
    )
