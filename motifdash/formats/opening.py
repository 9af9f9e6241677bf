"""From files, or a graph, to a scenario with its measurements."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from motifdash import limits
from motifdash.errors import InvalidInput, join_names
from motifdash.formats.reader import read_files, read_species_tables
from motifdash.formats.tables.document import Document, File, documents
from motifdash.formats.webs.attach import with_species
from motifdash.formats.webs.choices import ALL_WEBS, Choices
from motifdash.formats.webs.graphs import from_nodes
from motifdash.formats.webs.interpret import interpret, scenario_of
from motifdash.formats.webs.rawweb import Opened, RawWeb
from motifdash.formats.webs.species import SpeciesTable
from motifdash.notes import Choice, Question, Remark, remarks_of
from motifdash.scenario import edits
from motifdash.scenario.assumptions import Assumptions, of_generic_rates
from motifdash.scenario.measured import basis, with_rates
from motifdash.scenario.schema import RateChoice, Scenario, fitting
from motifdash.scenario.system import system_of

if TYPE_CHECKING:
    import networkx as nx


def open_files(files: Sequence[File], choices: Choices, title: str = "") -> Opened:
    """Read a web with whatever accompanies it. Its rates stay generic until they are chosen."""
    found = documents(files, choices.encoding)
    return open_web(*read_files(found, choices), found, choices, title or _shared_name(files))


def open_web(
    raw: RawWeb, tables: list[SpeciesTable], found: Sequence[Document], choices: Choices, title: str
) -> Opened:
    """The same for a web and its tables that were ``found`` in some files."""
    opened = interpret(raw, choices)
    scenario = opened.scenario
    doubts = list(scenario.doubts)
    if len(raw.webs) > 1 and choices.web_name is None:
        others = join_names([name for name in raw.webs[1:] if name != ALL_WEBS], 30)
        doubts.insert(0, f"There are several webs here. “{raw.webs[0]}” was opened; you can choose {others}.")
        opened.raw.questions.append(
            Question(doubts[0], Choice("web_name", raw.webs[1], f"Open “{raw.webs[1]}”"))
        )
    about = _properties(found)
    title = about.get("title") or raw.title or title or "Imported web"
    if len(raw.webs) > 1:
        title += f": {raw.webs[0]}"
    budget = scenario.budget.changed(mass_unit=about.get("M.units", raw.mass_unit)[:40])
    scenario = scenario.changed(title=title[: limits.NAME_LENGTH], doubts=fitting(doubts), budget=budget)
    together = raw.is_model or len(found) > 1 or found[0].from_archive
    try:
        scenario = add_species(scenario, tables)
    except InvalidInput as error:
        if together:
            raise
        # A workbook's links are usable even where its other sheets are not.
        scenario = scenario.changed(budget=scenario.budget.changed(faults=[str(error)]))
    if scenario.budget.weights and not tables:
        scenario = edits.tidy(scenario)
    return replace(opened, scenario=scenario, together=together)


def _shared_name(files: Sequence[File]) -> str:
    """Return "bay" for bay_base.csv with bay_diet.csv, and otherwise the first file's name."""
    stems = [PurePosixPath(name).stem for name, _ in files]
    in_step = zip(*(re.split(r"(?=[-_ .])", stem) for stem in stems), strict=False)
    shared = "".join(words[0] for words in takewhile(lambda words: len(set(words)) == 1, in_step))
    return shared.strip("-_ .") or stems[0]


def _properties(files: Sequence[Document]) -> dict[str, str]:
    """cheddar keeps a community's title and units in properties.csv."""
    found = [file for file in files if file.name.casefold().endswith("properties.csv") and file.text.strip()]
    rows = found[0].tables[0].rows if len(found) == 1 else []
    return dict(zip(rows[0], rows[1], strict=True)) if len(rows) > 1 else {}


def of_graph(graph: "nx.Graph", *, flip: bool) -> Scenario:
    """Take a graph at its word: arrows run from prey to predator, and every node is a species."""
    import networkx as nx

    if not graph.is_directed():
        raise InvalidInput(
            "An undirected graph does not say who eats whom. Pass a DiGraph from prey to predator."
        )
    plain = nx.DiGraph(graph.reverse() if flip else graph)
    raw = from_nodes(plain.nodes, list(plain.edges(data=True)), plain.graph)
    scenario = scenario_of(replace(raw, names=[str(node) for node in plain]))
    return scenario.changed(note=str(graph.graph.get("note", ""))[:2000])


def species_tables(files: Sequence[File], encoding: str | None = None) -> list[SpeciesTable]:
    """Read files that are meant to be species tables."""
    (first, *others), notes = read_species_tables(documents(files, encoding))
    return [replace(first, notes=(*first.notes, *notes)), *others]


def add_species(scenario: Scenario, tables: Sequence[SpeciesTable]) -> Scenario:
    changed = with_species(scenario, tables)
    return edits.tidy(changed) if tables or len(changed.links) != len(scenario.links) else changed


def add_measurements(scenario: Scenario, tables: Sequence[SpeciesTable]) -> Scenario:
    """The same for a web that is open, whose layout stays if it was made by hand."""
    changed = add_species(scenario, tables)
    if edits.tidy(scenario) == scenario:
        return changed
    places = zip(changed.species, scenario.species, strict=True)
    return changed.changed(species=[new.changed(x=old.x, y=old.y) for new, old in places])


def choose_rates(scenario: Scenario, rates: RateChoice | None, *, prefer_measured: bool) -> Scenario:
    """Use the ``rates`` asked for; else measured ones where they are preferred and the data fix any."""
    if rates is None and prefer_measured and (basis(scenario) or scenario.budget.faults):
        rates = "measured"
    if rates == "measured" and scenario.rates != rates:
        scenario = add_species(scenario, [])  # which finds out what the weights of a graph mean
    return with_rates(scenario, rates or scenario.rates)


def rate_remarks(scenario: Scenario, *, generic_as_asked: bool = False) -> list[Remark]:
    """Say what the rates rest on, what was guessed, or what was found and is not in use."""
    if scenario.rates == "measured":
        assumed = Assumptions.of(system_of(scenario))
        return [*remarks_of("assumption", notes=assumed.sentences()), *assumed.remarks]
    remarks = of_generic_rates(scenario)
    if generic_as_asked:
        return remarks
    if found := basis(scenario):
        text = f"Rates are generic, although the data hold {found}. Choose measured rates."
        return [*remarks, Remark(text, "assumption", choice=Choice("rates", "measured"))]
    if any(one.measured.get("biomass") or one.measured.get("abundance") for one in scenario.species):
        text = (
            "Biomass or abundance alone fixes no rate, so rates are generic. Add body masses, P/B or flows."
        )
        return [*remarks, Remark(text, "assumption")]
    return remarks
