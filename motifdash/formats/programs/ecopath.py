"""An Ecopath model in the terms that Ecopath's database and EcoBase share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from motifdash import limits
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.webs.graphs import ARROWS
from motifdash.formats.webs.quantities import amount, tidy_facts
from motifdash.formats.webs.rawweb import RawWeb

# Ecopath's types. A consumer is 0, and a mixotroph is its share of photosynthesis.
_PRODUCER = 1
_POOL = 2
_SIGNED = ("accumulation", "accumulation_rate")


@dataclass
class Group:
    """``diet`` and ``fate`` are shares by the id of a prey or a pool, and ``discarded`` amounts by pool."""

    name: str
    kind: float
    facts: dict[str, float]
    diet: dict[Any, float] = field(default_factory=dict)
    fate: dict[Any, float] = field(default_factory=dict)
    discarded: dict[Any, float] = field(default_factory=dict)
    traits: dict[str, Any] = field(default_factory=dict)


def value_of(record: Mapping[str, Any], key: str) -> float | None:
    """Return a field as a number, or ``None`` where it is blank, which Ecopath writes as −9999."""
    return amount(str(record.get(key)).strip())


def facts_of(record: Mapping[str, Any], keys: Mapping[str, str]) -> dict[str, float]:
    """Any negative number is a blank too, where a value cannot be negative. So is a zero, but for waste."""
    values = {fact: value_of(record, key) for key, fact in keys.items()}
    return tidy_facts(
        {
            fact: value
            for fact, value in values.items()
            if value is not None
            and (value > 0 or fact in _SIGNED or (value == 0 and fact == "unassimilated"))
        }
    )


def ecopath_web(groups: Mapping[Any, Group], title: str, time_unit: str, notes: Iterable[str]) -> RawWeb:
    """Only consumers and mixotrophs eat. Others can keep a diet from before their type was changed."""
    if not groups:
        raise InvalidInput("This Ecopath model has no groups. Check that you chose the right file.")
    limits.check_web(len(groups), 0)
    place = {identity: i for i, identity in enumerate(groups)}
    raw = RawWeb([group.name for group in groups.values()], [], ARROWS, list(notes), first_eats=False)
    raw.evidence = "the model's diet table"
    raw.has_ids = raw.is_model = True
    raw.meaning = "diets"
    raw.title = title
    raw.time_unit = time_unit
    for i, group in enumerate(groups.values()):
        if unknown := [str(x) for x in (*group.diet, *group.fate, *group.discarded) if x not in place]:
            raise InvalidInput(
                f"{group.name} refers to the group {unknown[0][:20]}, which the model lacks. Save it again."
            )
        raw.facts[i] = group.facts | ({"photosynthesis": group.kind} if 0 < group.kind < _PRODUCER else {})
        raw.traits[i] = group.traits | {"eater": group.kind == 0}
        if group.kind < _PRODUCER:
            raw.flows += [(place[prey], i, share) for prey, share in group.diet.items()]
        else:
            raw.facts[i].pop("diet_import", None)
        if group.kind >= _POOL:
            raw.non_living.add(i)
        pools = dict.fromkeys([*group.fate, *group.discarded])
        raw.fates += [(place[x], i, group.discarded.get(x, 0.0), group.fate.get(x, 0.0)) for x in pools]
    if stale := [group.name for group in groups.values() if group.kind >= _PRODUCER and group.diet]:
        raw.notes.append(f"Left out the diets of {join_names(stale)}, which are no consumers.")
    return raw
