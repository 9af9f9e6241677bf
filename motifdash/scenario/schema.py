"""A scenario: a web, its layout, parameters, patches, experiments and seed. Validated and versioned."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, Self, cast

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from motifdash import limits
from motifdash.budgets.measurements import QUANTITIES, Weights, impossible
from motifdash.errors import InvalidInput
from motifdash.inference.transect.experiment import Method
from motifdash.models import rosenzweig
from motifdash.models.parameters import MEANINGS, PAPER_RANGES, SAMPLED, Meaning
from motifdash.models.simulation import Integrator
from motifdash.motifs.catalogue import KEYS
from motifdash.numerics import cached_property

FORMAT = "motifdash-scenario"
VERSION = 5
USUAL_FLOOR = 0.4  # of today's biomass; 40% is the usual target of fisheries advice
DISPERSAL = Meaning("Dispersal rate", "d", 0, 1000)
PINS = {**MEANINGS, "dispersal": DISPERSAL}

Quantile = Annotated[float, Field(ge=0, le=1)]
Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
Seed = Annotated[int, Field(ge=0, lt=2**53)]  # the largest whole number that a browser holds exactly
Amount = Annotated[float, Field(ge=0, le=1e100)]
_REMARK_LENGTH = 2000  # half a page
_MOST_REMARKS = 60  # more than anyone reads
Remarks = Annotated[
    tuple[Annotated[str, Field(max_length=_REMARK_LENGTH)], ...], Field(max_length=_MOST_REMARKS)
]
FleetName = Annotated[str, Field(min_length=1, max_length=limits.NAME_LENGTH)]
RateChoice = Literal["generic", "measured"]
PressKind = Literal["mortality", "lower", "catch", "gone", "effort", "production"]
Norm = Literal["relative", "biomass"]
SamplerChoice = Literal["auto", "rejection", "chain", "unconditioned"]


_FIELD_WORDS = {
    "catches": "fleets",
    "discards_from": "fleets",
    "supply": "flows into pools",
    "more": "changes",
}
# By how the kind of pydantic's complaint begins.
_WANTED = {
    "greater_than_equal": "{} or more",
    "greater_than": "more than {}",
    "less_than_equal": "{} or less",
    "less_than": "less than {}",
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "bool": "True or False",
    "string_too_long": "at most {} characters",
    "string": "a name",
    "literal": "{}",
    "value_error": "{}",
    "too_short": "more values",
    "list": "a list",
    "tuple": "a list",
}


def fitting(remarks: Iterable[str]) -> list[str]:
    """Return as many distinct remarks, and as much of each, as a scenario holds."""
    return [remark[:_REMARK_LENGTH] for remark in dict.fromkeys(remarks)][:_MOST_REMARKS]


def complaint(error: ValidationError, name: str = "value") -> str:
    """Put pydantic's first complaint in plain words."""
    first = error.errors()[0]
    field = next((part for part in reversed(first["loc"]) if isinstance(part, str) and "[" not in part), name)
    what = _FIELD_WORDS.get(field, field[:80].replace("_", " "))
    if first["type"] == "too_long":
        count, most = (first["ctx"][key] for key in ("actual_length", "max_length"))
        return (
            f"There are {count or 'too many'} {what}, and the limit is {most}. Merge some, or leave some out."
        )
    if first["type"] in ("missing", "extra_forbidden"):
        problem = "is missing" if first["type"] == "missing" else "is not known here"
        return f"The entry “{what}” {problem}. Check the spelling, or save the file again."
    return f"The entry for {what} cannot be used. Give {wanted(first)}."


def wanted(problem: ErrorDetails) -> str:
    """Say what should have been given."""
    limit = next(iter(problem.get("ctx", {}).values()), "")
    limit = f"{limit:,.12g}" if isinstance(limit, int | float) else str(limit).replace("'", "")
    words = next(
        (words for kind, words in _WANTED.items() if problem["type"].startswith(kind)), "another value"
    )
    return words.format(limit)


class Frozen(BaseModel):
    """An immutable value that is checked whenever it is made or changed."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, ignored_types=(cached_property,)
    )

    @classmethod
    def parse(cls, data: Any) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InvalidInput(complaint(error)) from None

    def changed(self, **changes: Any) -> Self:
        return self.parse({**{name: getattr(self, name) for name in type(self).model_fields}, **changes})

    def plain(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    def digest(self) -> str:
        """Name the value. It is worked out once, since a large web takes milliseconds to write out."""
        if "_digest" not in vars(self):
            text = f"{type(self).__name__}{self.model_dump_json()}"
            vars(self)["_digest"] = hashlib.sha256(text.encode()).hexdigest()
        return str(vars(self)["_digest"])

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Change fields without checking them, and without carrying over what was derived from the old."""
        fields = {name: getattr(self, name) for name in type(self).model_fields}
        return cast(Self, self.model_construct(**{**fields, **(update or {})}))


def check_value(meaning: Meaning, value: float, owner: str = "") -> None:
    if not meaning.low <= value <= meaning.high:
        raise InvalidInput(
            f"{meaning.label}{owner} cannot be {value:g}. "
            f"Choose a value from {meaning.low:g} to {meaning.high:g}."
        )


def _check_names(given: Any, known: Any, what: str) -> None:
    if unknown := sorted(set(given) - set(known)):
        raise InvalidInput(f"“{unknown[0][:40]}” is not {what}. Choose from {', '.join(known)}.")


class Species(Frozen):
    """``id`` never changes. ``quantiles`` place the current state within the ranges of φ, γ, ψ, μ.

    ``measured`` holds facts as the user gave them; rates are derived from them when needed.
    Species of one ``stock`` are its life stages, in the order of ``stage``. ``catches`` holds each fleet's
    landings and discards, which say how the species' catch is shared. A pool gets shares of the
    ``discards_from`` fleets. An ``eater`` is known to be a consumer, even if it has no prey left.
    """

    id: int = Field(ge=0, lt=2**31)
    name: str = Field(min_length=1, max_length=limits.NAME_LENGTH)
    x: Coordinate = 0
    y: Coordinate = 0
    cannibal: bool = False
    pins: dict[str, float] = {}
    quantiles: tuple[Quantile, Quantile, Quantile, Quantile] = (0.3, 0.6, 0.3, 0.7)
    living: bool = True
    measured: dict[str, float] = {}
    stock: str = Field("", max_length=limits.NAME_LENGTH)
    stage: float = Field(0, ge=0, le=1e6)
    catches: dict[FleetName, tuple[Amount, Amount]] = Field({}, max_length=limits.FLEETS)
    discards_from: dict[FleetName, Amount] = Field({}, max_length=limits.FLEETS)
    eater: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_names(self.pins, PINS, "a parameter")
        for name, value in self.pins.items():
            check_value(PINS[name], value, f" of {self.name}")
        if self.stock and not self.living:
            raise InvalidInput(f"{self.name} is not alive, so it is no life stage. Clear its stock.")
        _check_names(self.measured, QUANTITIES, "a measurement")
        for name, value in self.measured.items():
            if fault := impossible(name, value, self.name):
                raise InvalidInput(fault)
        return self


class BudgetSettings(Frozen):
    """What was measured on the web as a whole.

    ``weights`` says what the links' weights are. ``supply`` holds (pool id, donor id, flow, share of the
    donor's dead matter). ``faults`` are flaws of the file that forbid its rates, though not its links.
    ``error`` is the standard deviation of the logarithm of each turnover and flow, in ensembles.
    ``biomass_unit`` turns body mass × abundance into a biomass. Until an edit it follows from the groups.
    """

    weights: Weights | None = None
    time_unit: str = Field("", max_length=40)
    mass_unit: str = Field("", max_length=40)
    supply: tuple[tuple[int, int, Amount, Amount], ...] = Field((), max_length=limits.LINKS)
    guessed_links: tuple[tuple[int, int], ...] = Field((), max_length=limits.LINKS)
    edited: bool = False
    faults: Remarks = ()
    error: float = Field(0, ge=0, le=2)
    biomass_unit: float | None = Field(None, gt=0)


class Patches(Frozen):
    """``dispersal`` is the rate of every species that has none pinned."""

    count: int = Field(1, ge=1, le=limits.PATCHES)
    links: tuple[tuple[int, int], ...] = Field((), max_length=limits.LINKS)
    names: tuple[Annotated[str, Field(max_length=limits.NAME_LENGTH)], ...] = Field(
        (), max_length=limits.PATCHES
    )
    dispersal: float = Field(0.1, ge=DISPERSAL.low, le=DISPERSAL.high)

    @model_validator(mode="after")
    def _check(self) -> Self:
        pairs = {frozenset(link) for link in self.links if 0 <= min(link) < max(link) < self.count}
        if len(pairs) < len(self.links):
            raise InvalidInput("A route is repeated or does not join two of the patches. Remove it.")
        if len(self.names) not in (0, self.count):
            raise InvalidInput("Some patches have no name. Name all of them, or none.")
        return self


class EnsembleSettings(Frozen):
    """``draws`` is for the experiments of the Ensemble tab; the graph's colours need fewer."""

    draws: int = Field(10_000, ge=1, le=limits.DRAWS)
    sampler: SamplerChoice = "auto"


class TransectSettings(Frozen):
    """With no ``path``, ``methods`` or ``interval``, they are chosen from the model.

    ``start`` is the state that a path moves: the current one, or one ``inside`` the stable region.
    On a ``graded`` path the points lie closer together near the end.
    """

    path: dict[str, tuple[float, float]] | None = Field(None, min_length=1, max_length=2)
    points: int = Field(9, ge=2, le=limits.TRANSECT_POINTS)
    start: Literal["current", "inside"] = "current"
    graded: bool = False
    methods: tuple[Method, ...] | None = Field(None, min_length=1, max_length=2)
    noise: float = Field(1e-4, ge=1e-7, le=1)
    samples: int = Field(30_000, ge=100, le=limits.SAMPLES)
    interval: float | None = Field(None, ge=1e-14, le=1e14)
    integrator: Integrator = "heun"
    repeats: int = Field(1, ge=1, le=50)
    window: float = Field(0.2, ge=0.04, le=0.6)


class Change(Frozen):
    """One change of a ``plan``, to species or to fleets by name, from a ``start`` and perhaps ``until`` a
    time.

    ``amount`` is a share: of their turnover, their biomass, today's effort or their production, by ``kind``.
    """

    targets: tuple[str, ...] = Field((), max_length=limits.SPECIES)
    kind: PressKind = "mortality"
    amount: float = Field(0.1, ge=-10, le=100)
    start: float = Field(0, ge=0, le=1e12)
    until: float | None = Field(None, ge=0, le=1e12)
    plan: str = Field("", max_length=limits.NAME_LENGTH)


class PressSettings(Change):
    """The first change, and any ``more``. ``watch`` is whose response is looked at closely, if anyone's.

    ``floor`` is the share of today's biomass above which every group should stay.
    """

    watch: str = Field("", max_length=limits.NAME_LENGTH)
    more: tuple[Change, ...] = Field((), max_length=limits.CHANGES)
    floor: float = Field(USUAL_FLOOR, gt=0, le=1)

    @property
    def changes(self) -> list[Change]:
        return [Change(**{name: getattr(self, name) for name in Change.model_fields}), *self.more]

    def with_changes(self, changes: Sequence[Change]) -> "PressSettings":
        first, *more = changes or [Change()]
        return self.changed(**first.plain(), more=more)

    def renamed(self, names: Mapping[str, str | None]) -> "PressSettings":
        """Follow species to their new names, and drop those that have none."""

        def kept(change: Change) -> Change:
            new = [names.get(name, name) for name in change.targets]
            return change if change.kind == "effort" else change.changed(targets=list(filter(None, new)))

        watch = names.get(self.watch, self.watch) or ""
        return self.with_changes(list(map(kept, self.changes))).changed(watch=watch)


class Among(Frozen):
    """The species among which shocks are looked for. With no choice, that is all.

    They are the ``living``, the living from a trophic ``level`` up, and the ``picked``, less those set
    ``aside``.
    """

    living: bool = False
    level: float | None = Field(None, ge=1, le=100)
    picked: tuple[int, ...] = Field((), max_length=limits.SPECIES)
    aside: tuple[int, ...] = Field((), max_length=limits.SPECIES)

    @property
    def by_rule(self) -> bool:
        return self.living or self.level is not None


class Scenario(Frozen):
    """``links`` holds (predator id, prey id, weight). ``rosenzweig`` switches to that model.

    ``notes`` say how the web was read, and ``doubts`` why it may have been misread. ``norm`` says whether
    every species counts alike in the size of a shock, or by its biomass. A baseline that
    ``baseline_is_edit`` is this web before an edit, and means nothing for another.
    """

    format: Literal["motifdash-scenario"] = "motifdash-scenario"
    version: Literal[5] = 5
    title: str = Field("Untitled web", max_length=limits.NAME_LENGTH)
    note: str = Field("", max_length=2000)
    species: tuple[Species, ...] = ()
    links: tuple[tuple[int, int, Annotated[float, Field(ge=1e-100, le=1e100)]], ...] = ()
    use_weights: bool = False
    ranges: dict[str, tuple[float, float]] = PAPER_RANGES
    seed: Seed = 0
    motif: str = "AC"
    patches: Patches = Patches()
    rosenzweig: dict[str, float] | None = None
    ensemble: EnsembleSettings = EnsembleSettings()
    transect: TransectSettings = TransectSettings()
    press: PressSettings = PressSettings()
    rates: RateChoice = "generic"
    norm: Norm = "relative"
    among: Among = Among()
    budget: BudgetSettings = BudgetSettings()
    notes: Remarks = ()
    doubts: Remarks = ()
    baseline: "Scenario | None" = None
    baseline_is_edit: bool = False

    @model_validator(mode="before")
    @classmethod
    def _admit(cls, data: Any) -> Any:
        if isinstance(data, dict):
            if data.get("version") in range(
                1, VERSION
            ):  # each only adds fields, whose defaults change nothing
                data = {**data, "version": VERSION}
            if isinstance(data.get("baseline"), dict) and data["baseline"].get("baseline") is not None:
                raise InvalidInput("A baseline cannot have a baseline of its own. Remove the inner one.")
            parts = (data.get(key) for key in ("species", "links"))
            limits.check_web(*(len(part) if isinstance(part, list | tuple) else 0 for part in parts))
        return data

    @model_validator(mode="after")
    def _check_web(self) -> Self:
        ids = {species.id for species in self.species}
        if len(ids) < len(self.species) or len(set(self.names)) < len(self.species):
            raise InvalidInput("Two species have the same name or id. Give each its own.")
        if len({(a, b) for a, b, _ in self.links if a != b and a in ids and b in ids}) < len(self.links):
            raise InvalidInput("A link is repeated or does not join two of the species. Remove it.")
        if not ids.issuperset(end for flow in self.budget.supply for end in flow[:2]):
            raise InvalidInput("A flow into a pool does not join two of the species. Remove it.")
        if not ids.issuperset([*self.among.picked, *self.among.aside]):
            raise InvalidInput("A species that is picked or set aside is not in the web. Choose again.")
        limits.check(
            len(ids) * self.patches.count,
            limits.SPECIES_TIMES_PATCHES,
            "species × patches",
            "Use fewer patches or a smaller web.",
        )
        return self

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        _check_names([self.motif], KEYS, "a motif")
        _check_names(self.ranges, SAMPLED, "a parameter with a range")
        for name in SAMPLED:
            low, high = self.ranges.get(name, (1, 0))
            if low > high:
                raise InvalidInput(f"{MEANINGS[name].label} needs a range with its lower end first.")
            check_value(MEANINGS[name], low)
            check_value(MEANINGS[name], high)
        if self.rosenzweig is not None:
            if not self.is_pair:
                raise InvalidInput(
                    "Rosenzweig–MacArthur describes one predator and one prey. "
                    "Open such a web, or use the generalized model."
                )
            _check_names(self.rosenzweig, self.movable, "a parameter of this model")
            for name, value in self.rosenzweig.items():
                check_value(self.movable[name], value)
        _check_names(self.transect.path or (), self.movable, "a parameter that a transect can move")
        for name, ends in (self.transect.path or {}).items():
            for end in ends:
                check_value(self.movable[name], end)
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(species.name for species in self.species)

    @property
    def is_pair(self) -> bool:
        return len(self.species) == 2 and len(self.links) == 1

    @property
    def movable(self) -> dict[str, Meaning]:
        """The parameters that a transect or a stability map can vary."""
        return {name: MEANINGS[name] for name in SAMPLED} if self.rosenzweig is None else rosenzweig.MEANINGS

    def bare(self, *, state: bool = True) -> "Scenario":
        """Strip what cannot change a number, so that equal work is recognised as equal.

        Without ``state`` the current state and the patches go too: an ensemble depends on neither.
        """
        measured = self.rates == "measured" or self.among.by_rule  # a rule may need pools and flows
        kept = ["id", "pins", "stock", "stage"]
        if state:
            kept.append("quantiles")
        if measured:
            kept += ["cannibal", "living", "measured", "catches", "discards_from"]
        species = tuple(
            Species.model_construct(name=str(place), **{key: getattr(one, key) for key in kept})
            for place, one in enumerate(self.species)
        )
        same = {
            key: getattr(self, key)
            for key in ("links", "use_weights", "ranges", "seed", "rosenzweig", "among")
        }
        if measured:
            budget = self.budget.model_copy(update={"error": 0.0} if state else {})
            same |= {"rates": self.rates, "budget": budget, "norm": self.norm}
        return Scenario.model_construct(species=species, patches=self.patches if state else Patches(), **same)

    def drawing(self) -> "Scenario":
        """Strip all that cannot change which states are drawn."""
        return self.model_copy(update={"norm": "relative", "among": Among()}).bare(state=False)
