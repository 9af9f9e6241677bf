"""``explain``: why a group amplifies shocks."""

from motifdash.analyses.ensemble.finding import web_finding
from motifdash.analyses.explanation.finding import explanation
from motifdash.analyses.explanation.result import ExplanationResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import draws_of, model_of
from motifdash.api.options import OnDraws, option
from motifdash.api.sources import Source
from motifdash.formats.names import find_species
from motifdash.jobs.scripts import runner


class ExplanationOptions(OnDraws):
    command = "explain"
    positional = ("group",)

    group: list[str] = option([], "Its species. By default the first hot spot, or else the carriers.", "NAME")


@public(ExplanationOptions, source=values.web)
def explain(source: Source, options: ExplanationOptions) -> ExplanationResult:
    """Say why a group of species amplifies shocks, and what would calm it.

    With v the shock that grows fastest in the group, its own reactivity is exactly
    Σ_i v_i² J[i,i] + Σ_{i<j} v_i v_j (J[i,j] + J[j,i]). A predator and its prey have opposite effects on each
    other, so only an imbalance between the two amplifies.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a ``Model`` or its ``Draws``.
    {options}

    Returns
    -------
    ExplanationResult
        The ``group``, its own ``reactivity`` and its ``share`` of the web's, as ``median``, ``low`` and
        ``high``, and the mean ``shock``. The ``terms`` are means that add up to the mean reactivity: each has
        its ``kind``, its ``species``, their ``effects`` (of the second on the first, and the reverse) and its
        ``contribution``. Each of the ``levers`` sets one ``quantity`` of one ``species`` ``to`` a value, and
        gives the median ``reactivity`` that is left. A biomass is changed at the same flows.

    Examples
    --------
    >>> import motifdash
    >>> motifdash.explain("example:paper", draws=300).group
    ['3', '8', '12']

    References
    ----------
    Habermann, Fahimipour, Yeakel & Gross (2026), Functional motifs in foodwebs and networks. PNAS,
    doi:10.1073/pnas.2521927123.
    """
    model = model_of(source, options)
    scenario = model.scenario
    members = [find_species(scenario.names, name) for name in options.group]
    found = draws_of(source, model, options.draws, runner(options.workers, options.progress), peaks=True)
    finding = explanation(model.system, found, web_finding(model.system, found, scenario.motif), members)
    return ExplanationResult(finding).delivered(model.about, options, draws=len(found))
