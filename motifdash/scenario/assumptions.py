"""What a result takes for granted: where its rates come from, and every override in force.

The headline, the legend, the report, the summaries and the JSON all read this one value.
"""

from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from motifdash.budgets.budget import KINDS
from motifdash.budgets.ledger import MUCH_GUESSED
from motifdash.budgets.link_weights import weights_differ
from motifdash.budgets.plausibility import ROUNDING
from motifdash.errors import counted, join_names
from motifdash.models.parameters import MEANINGS, SAMPLED
from motifdash.notes import Remark, Remarked
from motifdash.scenario.among import among_words
from motifdash.scenario.measured import NO_UNIT, has_equal_turnover, named_budget
from motifdash.scenario.schema import Scenario
from motifdash.scenario.stages import structure_remarks
from motifdash.scenario.system import System

NORM_MATTERS = (
    "By default 1% of a rare group counts as much as 1% of an abundant one; weighting by biomass can change "
    "the reactivity, the peak and who is to blame, but never whether the web is stable."
)


@dataclass(frozen=True, kw_only=True)
class Assumptions(Remarked):
    """``rates`` is "measured", "generic" or "Rosenzweig–MacArthur", and ``basis`` what was measured.

    ``equal_turnover`` is the α of all species, if they are pinned alike. ``pinned`` names, for each other
    pinned parameter, its species. ``unlinked`` groups have no say in stability or recovery, and ``overeaten``
    ones are not at a steady state. Rates that are ``estimated`` come from body masses. Shocks are looked for
    ``among`` some species, and not in those ``set_aside``. ``remarks`` are the budget's, or say what generic
    rates leave out.
    """

    rates: str
    basis: str | None
    time_unit: str | None
    estimated: bool
    partly_guessed: bool
    norm: str
    among: str | None
    set_aside: list[str]
    equal_turnover: float | None
    pinned: dict[str, list[str]]
    measurement_error: float
    edited: bool
    weighted_links: bool
    ranges: dict[str, tuple[float, float]]
    patches: int
    unlinked: list[str]
    overeaten: list[str]
    remarks: list[Remark]

    @classmethod
    def of(cls, system: System) -> Self:
        scenario = system.scenario
        budget = system.budget
        watched = system.space.watched
        equal = has_equal_turnover(scenario)
        pinned = {
            parameter: [one.name for one in scenario.species if parameter in one.pins]
            for parameter in MEANINGS
            if not (equal and parameter == "alpha")
        }
        return cls(
            rates="Rosenzweig–MacArthur" if scenario.rosenzweig else scenario.rates,
            basis=KINDS[budget.kind] if budget else None,
            time_unit=None if system.time_unit == NO_UNIT else system.time_unit,
            estimated=bool(budget and budget.kind in ("metabolic", "mass")),
            partly_guessed=bool(
                budget and budget.origin("alpha").count("guessed") > MUCH_GUESSED * len(system.web)
            ),
            norm=scenario.norm,
            among=None if watched is None else among_words(scenario),
            set_aside=[]
            if watched is None
            else system.web.named(np.flatnonzero(system.space.linked & ~watched)),
            equal_turnover=scenario.species[0].pins["alpha"] if equal else None,
            pinned={parameter: names for parameter, names in pinned.items() if names},
            measurement_error=scenario.budget.error if budget else 0.0,
            edited=bool(budget and scenario.budget.edited),
            weighted_links=scenario.use_weights and budget is None,
            ranges={} if scenario.rosenzweig else {name: scenario.ranges[name] for name in SAMPLED},
            patches=scenario.patches.count,
            unlinked=system.web.named(np.flatnonzero(~system.space.linked)),
            overeaten=system.web.named(np.flatnonzero(system.space.sigma > ROUNDING)),
            remarks=_of_budget(scenario) if budget else of_generic_rates(scenario),
        )

    def plain(self) -> dict[str, Any]:
        """For JSON, where the remarks stand with all others."""
        return {key: value for key, value in asdict(self).items() if key != "remarks"}

    def overrides(self) -> list[str]:
        """Each departure from the plain rates, in two or three words."""
        pins = sum(map(len, self.pinned.values()))
        in_force = {
            "equal turnover": self.equal_turnover is not None,
            counted(pins, "pinned value"): pins > 0,
            "measurement error": self.measurement_error > 0,
            "an edited budget": self.edited,
            "weighted links": self.weighted_links,
            "shocks weighted by biomass": self.norm == "biomass",
        }
        return [words for words, holds in in_force.items() if holds]

    @property
    def is_thought_experiment(self) -> bool:
        """Whether measured rates were set aside for equal ones."""
        return self.rates == "measured" and self.equal_turnover is not None

    def brief(self) -> str:
        """One short sentence, to stand in a headline."""
        overrides = join_names(self.overrides(), 6)
        if self.rates == "Rosenzweig–MacArthur":
            return "The model is Rosenzweig–MacArthur."
        if self.is_thought_experiment:
            return f"A thought experiment, with {overrides}."
        return (
            f"Rates are {self.rate_word}, with {overrides}." if overrides else f"Rates are {self.rate_word}."
        )

    @property
    def rate_word(self) -> str:
        if self.partly_guessed:
            return "partly guessed"
        return "estimated" if self.estimated else self.rates

    def sentences(self) -> list[str]:
        """All of it in full, for notes and methods."""
        said = [self._rates_sentence()]
        if self.pinned:
            pins = [f"{MEANINGS[name].symbol} of {join_names(who, 4)}" for name, who in self.pinned.items()]
            said.append(f"Pinned: {'; '.join(pins)}.")
        if self.measurement_error:
            said.append(
                f"In the draws, each turnover and flow has a log-normal measurement error of "
                f"{self.measurement_error:g}."
            )
        if self.edited:
            said.append("The budget was edited, so it is no longer the measured one.")
        if self.norm == "biomass":
            said.append("Shocks are weighted by biomass, so abundant groups count for more.")
        elif self.rates == "measured":
            said.append("In the size of a shock every species counts alike, however rare.")
        if self.among:
            said.append(
                f"Shocks are given to and measured among {self.among}. The others are still in the web, and "
                "stability is that of the whole."
            )
        if self.unlinked:
            said.append(self.unlinked_sentence())
        return said

    def unlinked_sentence(self) -> str:
        return f"With no link: {join_names(self.unlinked, 4)}, left out of stability and recovery."

    def _rates_sentence(self) -> str:
        if self.rates == "Rosenzweig–MacArthur":
            return "The model is Rosenzweig–MacArthur, with quadratic mortality."
        source = self.basis or "the links alone"
        if self.weighted_links:
            source = "the links and their weights"
        if self.equal_turnover is not None:
            return (
                f"With equal turnover every α is set to {self.equal_turnover:g}, "
                "so time has no unit, and only "
                f"diets and losses come from {source}."
            )
        unit = f"per {self.time_unit}" if self.time_unit else "and time has no unit"
        return f"Rates are {self.rate_word}, from {source}, {unit}."


def _of_budget(scenario: Scenario) -> list[Remark]:
    budget = named_budget(scenario)
    return [*budget.ledger.remarks, *structure_remarks(scenario, times_count=not budget.is_relative)]


def of_generic_rates(scenario: Scenario) -> list[Remark]:
    remarks = structure_remarks(scenario)
    if cannibals := tuple(one.name for one in scenario.species if one.cannibal):
        text = f"Marked as cannibals, which only measured rates take into account: {join_names(cannibals)}."
        remarks.append(Remark(text, "assumption", cannibals))
    if weights_differ(scenario.links) and not scenario.use_weights:
        text = "The links have weights. With generic rates they are used only if you switch weights on."
        remarks.append(Remark(text, "assumption"))
    return remarks
