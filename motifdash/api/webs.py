"""Webs as networkx graphs: read from files, or drawn from the niche model."""

from collections.abc import Sequence
from typing import Any

import networkx as nx

from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import model_of
from motifdash.api.options import Options, ReadOptions, option
from motifdash.api.sources import Source
from motifdash.formats import export
from motifdash.notes import Remark
from motifdash.scenario import edits
from motifdash.scenario.schema import Scenario


class _GraphAttributes(dict[str, Any]):
    """networkx's writers go through ``items`` and cannot write a list, so there the notes are one text."""

    def items(self) -> Any:
        written = dict(super().items())
        if isinstance(written.get("notes"), list):
            written["notes"] = "\n".join(written["notes"])
        return written.items()


class Web(nx.DiGraph):
    """A ``DiGraph`` that networkx can write, notes and all."""

    graph_attr_dict_factory = _GraphAttributes
    remarks: Sequence[Remark] = ()


@public(ReadOptions, source=values.web)
def read_web(source: Source, options: ReadOptions) -> nx.DiGraph:
    """Read a food web, with whatever was measured on it.

    The kind of file, its dialect and the direction of its links are found from its content. Every
    function that takes a source takes the options below too.

    Parameters
    ----------
    source : path, str, open file, DataFrame, matrix, DiGraph or list of (prey, predator)
        A web file, folder, zip or saved scenario; ``"example:NAME"``; or ``"niche:SPECIES,CONNECTANCE"``.
    {options}

    Returns
    -------
    DiGraph
        Arrows run from prey to predator and have a ``weight``; a cannibal has a self-loop. Nodes carry
        their measurements. ``graph.graph["notes"]`` says how the file was read.

    Examples
    --------
    >>> import motifdash, pandas as pd
    >>> links = pd.DataFrame({"predator": ["Urchin", "Otter"], "prey": ["Kelp", "Urchin"]})
    >>> sorted(motifdash.read_web(links).edges)
    [('Kelp', 'Urchin'), ('Urchin', 'Otter')]
    """
    model = model_of(source, options)
    return _graph(model.scenario, model.remarks)


class NicheOptions(Options):
    positional = ("species", "connectance")

    species: int = option(..., "The number of species.")
    connectance: float = option(..., "The expected number of links over species squared, below 0.5.")
    seed: int = option(0, "The same seed gives the same web.")
    tolerance: float | None = option(None, "Draw until the connectance is this close to the target.")


@public(NicheOptions)
def niche_web(options: NicheOptions) -> nx.DiGraph:
    """Draw a web from the niche model.

    Each species gets a place on a line, and eats all that lie in an interval centred below it. Webs
    that are disconnected, or have a consumer with no path to a producer, are drawn again.

    Parameters
    ----------
    {options}

    Returns
    -------
    DiGraph
        Arrows run from prey to predator. Species are named "1", "2", ….

    Examples
    --------
    >>> import motifdash
    >>> len(motifdash.niche_web(12, 0.15, seed=2))
    12

    References
    ----------
    Williams & Martinez (2000), Simple rules yield complex food webs. Nature 404: 180.
    """
    scenario = edits.sample_niche(options.species, options.connectance, options.seed, options.tolerance)
    return _graph(scenario, [Remark(scenario.note, "reading")])


def _graph(scenario: Scenario, remarks: list[Remark]) -> nx.DiGraph:
    graph = Web(export.web_graph(scenario))
    graph.remarks = remarks
    graph.graph["notes"] = [str(remark) for remark in remarks]
    return graph
