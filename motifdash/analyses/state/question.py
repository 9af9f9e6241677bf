"""``analyze``: stability, reactivity and motifs of one state."""

from typing import Literal

from motifdash.analyses.ensemble.finding import web_finding, with_hot_spots
from motifdash.analyses.state.matrices import jacobian_in, looks_like_one
from motifdash.analyses.state.result import AnalysisResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import Draws, draws_of, model_of
from motifdash.api.options import DrawOptions, Reporting, option
from motifdash.api.provenance import Provenance, inputs_of
from motifdash.api.results import About
from motifdash.api.sources import Source
from motifdash.errors import join_names
from motifdash.jobs.scripts import run, runner
from motifdash.notes import Choice, Remark
from motifdash.studies.ensembles import colouring_study, first_draws
from motifdash.studies.motif_counts import MotifCounts, MotifCountStudy


class StateOptions(Reporting, DrawOptions):
    command = "analyze"

    kind: Literal["jacobian", "web"] | None = option(None, "Which of the two a square matrix is.")
    seed: int | None = option(None, "Draw another stable state. Without it, a scenario keeps its own.")


@public(StateOptions, source=values.web)
def analyze(source: Source, options: StateOptions) -> AnalysisResult:
    """Analyse one state of a web, or any Jacobian.

    The web is stable if every eigenvalue of its Jacobian J has a negative real part. It is reactive if a
    shock can grow at first: if the largest eigenvalue of S = (J + Jᵀ)/2 is positive. A motif's reactivity
    is that of its block of S. One state is an example; ``ensemble`` says what holds for the web.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a Jacobian. An array or a square table of numbers is taken for one,
        and so is a file with a negative diagonal, unless ``species`` or ``rates`` is given.
    {options}

    Returns
    -------
    AnalysisResult
        ``species``, ``jacobian``, ``eigenvalues`` (leading first), ``leading_eigenvalue``, ``reactivity``,
        and the table ``motifs`` with each kind's count and most reactive instance. A web also has the tables
        ``rates`` and ``parameters``, with a row for each species.

    Examples
    --------
    >>> import motifdash
    >>> state = motifdash.analyze("example:paper")
    >>> round(state.reactivity, 4), state.motifs.loc["AC", "species"]
    (0.1989, ['3', '8', '12'])

    References
    ----------
    Habermann, Fahimipour, Yeakel & Gross (2026), Functional motifs in foodwebs and networks. PNAS,
    doi:10.1073/pnas.2521927123.
    """
    if options.kind == "jacobian" or (options.kind is None and looks_like_one(source, options)):
        return _of_jacobian(source, options)
    model = model_of(source, options)
    if "seed" in model.origin.options or not model.has_state:
        model = model.with_new_state()
    scenario = model.scenario
    system = model.system
    counted_motifs = run(MotifCountStudy.of(scenario), progress=options.progress)
    if isinstance(source, Draws):
        found = draws_of(source, model, None, runner(), source.kinds, peaks=True)
        preview = False
    else:
        study = colouring_study(scenario)
        found = run(first_draws(study))
        preview = found.sampler != study.sampler
    finding = web_finding(system, found, scenario.motif, preview=preview)
    finding = with_hot_spots(finding, system, found, runner(), preview=preview)
    result = AnalysisResult(system.analysis, counted_motifs, scenario.motif, system, finding)
    return result.delivered(model.about, options)


def _of_jacobian(source: Source, options: StateOptions) -> AnalysisResult:
    analysis = jacobian_in(source)
    said = []
    if options.kind is None and analysis.jacobian.min() >= 0 and analysis.jacobian.any():
        said.append("it has no negative entry, so it looks like a food web")
    if ignored := [
        name
        for name in DrawOptions.model_fields
        if name in options.given() or (name == "species" and options.species)
    ]:
        said.append(f"that ignores {join_names(ignored)}")
    but = f", but {' and '.join(said)}" if said else ""
    text = f"The matrix was taken for a Jacobian{but}. If it says who eats whom, say so."
    remarks = (
        [Remark(text, "reading", is_doubt=bool(said), choice=Choice("kind", "web"))]
        if said or not options.kind
        else []
    )
    about = About("A given Jacobian", Provenance(0, tuple(inputs_of(source))), remarks)
    return AnalysisResult(analysis, MotifCounts.of(analysis)).delivered(about, options)
