"""Each species' numbers with their origins, for its panel, the table and the report."""

from typing import NamedTuple

import numpy as np

from motifdash.findings.number_words import per, units
from motifdash.models.parameters import SAMPLED
from motifdash.scenario.schema import Scenario
from motifdash.scenario.stages import stocks_of
from motifdash.scenario.system import System

_EDITABLE = (
    "mass",
    "abundance",
    "biomass",
    "pb",
    "qb",
    "ee",
    "import",
    "export",
    "landings",
    "discards",
    "accumulation",
    "stage_time",
)


class Value(NamedTuple):
    """``origin`` is "measured", "derived", "guessed", "pinned", "default" or "drawn"."""

    value: float
    origin: str


def facts_shown(scenario: Scenario) -> list[str]:
    """Return the measurements that can be edited: those that any species has."""
    given = {fact for species in scenario.species for fact in species.measured}
    if "abundance" in given:  # a biomass then follows from the masses, and a guessed one needs correcting
        given.add("biomass")
    if given and stocks_of(scenario):
        given.add("stage_time")
    return [fact for fact in _EDITABLE if fact in given]


def units_of(time_unit: str) -> dict[str, str]:
    """By measurement or parameter, its unit as far as the files state it. Biomass is in the model's own."""
    if not per(time_unit):
        return {}
    rates = ("pb", "qb", "alpha", "dispersal")
    flows = ("import", "export", "landings", "discards", "accumulation")
    return (
        dict.fromkeys(rates, f"/{time_unit}")
        | dict.fromkeys(flows, f"B/{time_unit}")
        | {"stage_time": units(time_unit)}
    )


def values_of(system: System) -> list[dict[str, Value]]:
    """Return for each species the measurements and the parameters that bear on it."""
    space = system.space
    ledger = system.budget and system.budget.ledger
    rates = {"alpha": space.alpha, "sigma": space.sigma} | ({"delta": space.rates.inside} if ledger else {})
    origins = {name: system.origins(name) for name in rates}
    rows = []
    for i, species in enumerate(system.scenario.species):
        row = {fact: Value(x, "measured") for fact, x in species.measured.items()}
        if ledger:
            row |= {
                fact: Value(float(x[i]), str(ledger.origins[fact][i]))
                for fact, x in ledger.values.items()
                if np.isfinite(x[i])
            }
        if leaving := space.rates.maturing[i] * space.alpha[i]:
            origin = "measured" if "stage_time" in species.measured else "guessed"
            row["stage_time"] = Value(1 / leaving, origin)
        row["level"] = Value(float(system.levels[i]), "derived")
        if system.catch.any():
            row["catch"] = Value(float(system.catch[i]), "derived")
        row |= {name: Value(float(x[i]), origins[name][i]) for name, x in rates.items()}
        for place, name in enumerate(SAMPLED):
            if space.acts[place, i]:
                row[name] = Value(
                    float(system.values[place, i]), "drawn" if space.varies[place, i] else "default"
                )
        if system.web.consumers[i]:
            row["lambda"] = Value(float(space.switching[i]), "default")
        rows.append(row | {name: Value(x, "pinned") for name, x in species.pins.items()})
    return rows
