"""``compare``: two webs side by side."""

from dataclasses import replace

from motifdash.analyses.comparison.result import ComparisonResult
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import Model, draws_of, model_of
from motifdash.api.options import OnDraws, option
from motifdash.api.results import About
from motifdash.api.sources import Source, given
from motifdash.findings.pairing import Pairing
from motifdash.jobs.scripts import runner
from motifdash.notes import Remark


class ComparisonOptions(OnDraws):
    command = "compare"

    motif: str | None = option(
        None, "The kind of motif for participation; by default AC, or a scenario's own.", "KEY"
    )


@public(ComparisonOptions, before=values.web, after=values.web)
def compare(before: Source, after: Source, options: ComparisonOptions) -> ComparisonResult:
    """Say what changed between two webs.

    Two single draws would differ by chance, so whole ensembles are compared. Species are matched by name.

    Parameters
    ----------
    before, after
        Two sources, as for ``ensemble``. The options apply to both.
    {options}

    Returns
    -------
    ComparisonResult
        The species ``added`` and ``removed``. ``probability_higher`` is the chance that a draw of the second
        web exceeds an independent draw of the first; it is ``None`` if their units of time differ. The
        table ``participation`` has each species before and after, and the change.

    Examples
    --------
    >>> import motifdash
    >>> lake = motifdash.read_web("example:lake")
    >>> motifdash.compare(lake, lake.subgraph(set(lake) - {"Pike"}), draws=200).removed
    ['Pike']

    References
    ----------
    McGraw & Wong (1992), A common language effect size statistic. Psychological Bulletin 111: 361.
    """
    old = model_of(before, options)
    new = model_of(after, options)
    key = new.scenario.changed(**given(motif=options.motif)).motif
    run = runner(options.workers, options.progress)
    old_draws = draws_of(before, old, options.draws, run, (key,))
    new_draws = draws_of(after, new, options.draws, run, (key,))
    about = About(
        f"{old.scenario.title} and {new.scenario.title}",
        replace(new.origin, inputs=old.origin.inputs + new.origin.inputs),
        [*_labelled("Before", old), *_labelled("After", new)],
    )
    result = ComparisonResult(Pairing(old.scenario, new.scenario), old_draws, new_draws, key)
    return result.delivered(about, options, draws=len(new_draws), motif=key)


def _labelled(label: str, model: Model) -> list[Remark]:
    return [replace(remark, text=f"{label}: {remark.text}") for remark in model.remarks]
