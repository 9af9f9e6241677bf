"""Put a species table's measurements on the species of a scenario."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from motifdash.budgets.link_weights import inferred_meaning
from motifdash.errors import InvalidInput, counted, in_file, join_names
from motifdash.formats.tables.cells import loose
from motifdash.formats.webs.species import Row, SpeciesTable
from motifdash.formats.webs.vocabulary import is_bookkeeping
from motifdash.scenario.schema import Scenario, Species, fitting


def with_species(scenario: Scenario, tables: Sequence[SpeciesTable]) -> Scenario:
    """Return the scenario with the tables' values in place of any it had, and with notes on the matching."""
    notes: list[str] = []
    doubts = [doubt for table in tables for doubt in table.doubts]
    for table in tables:
        try:
            matched = _match(scenario, table, notes, doubts)
            species = [_measured(one, matched.get(one.id, [])) for one in scenario.species]
        except InvalidInput as error:
            raise in_file(table.name, error) from None
        ids = {loose(one.name): one.id for one in scenario.species}
        supply = {flow[:2]: flow[2:] for flow in scenario.budget.supply}
        for donor, rows in matched.items():
            for pool, (flow, share) in rows[0].supply.items():
                if loose(pool) in ids:
                    had = supply.get((ids[loose(pool)], donor), (0, 0)) if table.adds else (0, 0)
                    supply[ids[loose(pool)], donor] = flow or had[0], share or had[1]
        budget = scenario.budget.changed(
            supply=[(*pair, *flow) for pair, flow in supply.items()],
            time_unit=table.time_unit or scenario.budget.time_unit,
            mass_unit=table.mass_unit or scenario.budget.mass_unit,
            biomass_unit=None if _shows_a_unit(species, matched) else scenario.budget.biomass_unit,
        )
        scenario = scenario.changed(species=species, budget=budget)
    scenario = _with_meaning(_with_pools_supplied(scenario), notes)
    return scenario.changed(
        notes=fitting([*scenario.notes, *notes]), doubts=fitting([*scenario.doubts, *doubts])
    )


def _shows_a_unit(species: Sequence[Species], matched: Mapping[int, list[Row]]) -> bool:
    """Whether a table sets biomass against body mass × abundance anew. A few corrected values do not."""
    sizes = {"biomass", "mass", "abundance"}
    compared = [one.id for one in species if sizes <= set(one.measured)]
    given = [sizes & set(matched[one][0].facts) for one in compared if one in matched]
    with_biomass = sum("biomass" in facts for facts in given)
    return with_biomass > max(len(compared) / 2, 1) or sum(map(bool, given)) > len(species) / 2


def _with_pools_supplied(scenario: Scenario) -> Scenario:
    """What a non-living pool seems to eat is what it receives."""
    dead = {one.id for one in scenario.species if not one.living}
    supply = [(a, b, weight, 0.0) for a, b, weight in scenario.links if a in dead]
    links = [link for link in scenario.links if link[0] not in dead]
    return scenario.changed(
        links=links, budget=scenario.budget.changed(supply=[*scenario.budget.supply, *supply])
    )


def _match(
    scenario: Scenario, table: SpeciesTable, notes: list[str], doubts: list[str]
) -> Mapping[int, list[Row]]:
    """Match by the column of labels that names most species: exactly, or else despite case and spacing."""
    ids = {loose(one.name): one.id for one in scenario.species} | {
        one.name: one.id for one in scenario.species
    }

    def identity(label: str) -> int | None:
        return ids.get(label, ids.get(loose(label)))

    columns = range(len(table.rows[0].labels) if table.rows else 1)
    key = max(columns, key=lambda c: len({identity(row.labels[c]) for row in table.rows} - {None}))
    matched = defaultdict(list)
    strangers = []
    for row in table.rows:
        if (found := identity(row.labels[key])) is not None:
            matched[found].append(row)
        elif not is_bookkeeping(row.labels[0]):
            strangers.append(row.labels[0])
    if table.rows and not matched:
        raise InvalidInput(
            f"No name in the species table ({join_names(strangers, 3)}) is a species of the web "
            f"({join_names(scenario.names, 3)}). Spell the names alike in both."
        )
    notes.append(
        f"Read {join_names(table.headers, 12) or 'the kinds of group'} for {counted(len(matched), 'group')}."
    )
    notes += table.notes
    lists = {
        "Left out, since they match no species with a link in the web": strangers,
        "Not in the species table": [
            x.name
            for x in scenario.species
            if x.id not in matched and not x.measured and x.living and not table.adds
        ],
        "Averaged the several rows of": [x.name for x in scenario.species if len(matched.get(x.id, ())) > 1],
    }
    notes += [f"{what}: {join_names(names, 30)}." for what, names in lists.items() if names]
    if strangers and (lacking := lists["Not in the species table"]):
        doubts.append(
            f"Did not use the rows of {join_names(strangers, 3)}, and {join_names(lacking, 3)} had none. "
            "If any are the same species, spell them alike."
        )
    return matched


def _measured(species: Species, rows: list[Row]) -> Species:
    for row in rows:
        species.changed(measured=row.facts)  # refuses a negative value before a mean can hide it
    given = {fact for row in rows for fact in row.facts}
    facts = {fact: fmean(row.facts[fact] for row in rows if fact in row.facts) for fact in sorted(given)}
    living = next((row.living for row in rows if row.living is not None), species.living)
    traits = {key: value for row in rows for key, value in row.traits.items()}
    return species.changed(measured=species.measured | facts, living=living, **traits)


def _with_meaning(scenario: Scenario, notes: list[str]) -> Scenario:
    """Weights that the web's own file left unexplained are explained by the measurements beside them."""
    facts = {fact for one in scenario.species for fact, value in one.measured.items() if value}
    meaning = None if scenario.budget.weights else inferred_meaning(scenario.links, facts, for_rates=True)
    if meaning is None:
        return scenario
    notes.append(
        f"The links' weights were taken as {'diet shares' if meaning == 'diets' else 'flows of biomass'}."
    )
    return scenario.changed(budget=scenario.budget.changed(weights=meaning))
