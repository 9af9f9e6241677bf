"""The two values that all analyses share: a model, and its draws."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.options import (
    DrawOptions,
    Options,
    Parallel,
    Progressing,
    ReadOptions,
    WithBaseline,
    option,
)
from motifdash.api.provenance import Input, Provenance, inputs_of
from motifdash.api.results import About
from motifdash.api.sources import Source, read, with_options
from motifdash.api.tables import parameter_table
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.findings import draw_words, methods
from motifdash.findings.spread import Spread
from motifdash.formats.sources import remarks_on
from motifdash.jobs.scripts import run
from motifdash.models.generalized import jacobian
from motifdash.motifs.catalogue import KEYS
from motifdash.motifs.ensemble import Ensemble
from motifdash.notes import Remark, Remarked, doubts_first, remarks_of
from motifdash.numerics import Floats, Ints
from motifdash.scenario import edits
from motifdash.scenario.schema import SamplerChoice, Scenario
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import RunStudy
from motifdash.studies.ensembles import EnsembleStudy, finding_study, live_kinds
from motifdash.studies.given_draws import check_stable
from motifdash.studies.remeasuring import remeasured

USUAL_DRAWS = 1000  # which fix a share of draws to about 3 points


class SampleOptions(Parallel, Progressing):
    positional = ("draws",)

    draws: int = option(USUAL_DRAWS, "Stable draws to make.")
    sampler: SamplerChoice | None = option(None, "As for ensemble.")


@dataclass(frozen=True, eq=False, repr=False)
class Model(Remarked):
    """A web with its rates, ranges and norm, as ``open_model`` returns it. Any analysis takes it as a source.

    ``remarks`` say how it was read and what is in doubt, each with its ``kind`` and its ``species``.
    """

    scenario: Scenario
    remarks: list[Remark]
    origin: Provenance
    has_state: bool

    def __repr__(self) -> str:
        links = counted(len(self.scenario.links), "link")
        return (
            f"<Model “{self.scenario.title}”: {len(self.species)} species, {links}, "
            f"{self.scenario.rates} rates>"
        )

    @property
    def species(self) -> list[str]:
        return list(self.scenario.names)

    @property
    def provenance(self) -> dict[str, Any]:
        """The version, the seed, each input's name and SHA-256, the options, and the libraries."""
        return self.origin.plain()

    @property
    def about(self) -> About:
        return About(self.scenario.title, self.origin, self.remarks, [methods.web(self.system)])

    @property
    def system(self) -> System:
        return system_of(self.scenario)

    @public(SampleOptions, self=lambda model: model)
    def sample(self, options: SampleOptions) -> "Draws":
        """Draw stable states once, for any number of analyses.

        An analysis of the ``Draws`` gives the same numbers as one of the source with as many draws.

        Parameters
        ----------
        {options}

        Examples
        --------
        >>> import motifdash
        >>> draws = motifdash.open_model("example:paper").sample(200)
        >>> motifdash.press(draws, "8", mortality=0.1).by_draw.shape
        (200, 15)
        """
        model = model_of(self, options)
        scenario = model.scenario
        kinds = live_kinds(scenario, scenario.motif)
        found = run(
            finding_study(scenario, options.draws, scenario.ensemble.sampler, kinds),
            options.workers,
            options.progress,
        )
        doubts = remarks_of("result", doubts=draw_words.warnings(found, scenario.ensemble.sampler))
        return Draws(model, doubts, found, kinds)

    def reading_also(self, inputs: Sequence[Input], remarks: Sequence[Remark] = ()) -> "Model":
        origin = replace(self.origin, inputs=(*self.origin.inputs, *inputs))
        return replace(self, origin=origin, remarks=[*self.remarks, *remarks])

    def with_new_state(self) -> "Model":
        """Take one stable draw as the current state. On a large web that takes seconds."""
        scenario = edits.draw_state(self.scenario)
        system = system_of(scenario)
        if not system.space.varies.any():
            notes = []
        elif system.analysis.stability == "stable":
            notes = [f"The current state is one stable draw from the ranges (seed {scenario.seed})."]
        else:
            notes = ["No stable state was found within the ranges; this is the most self-regulated one."]
        return Model(
            scenario, [*self.remarks, *remarks_of("assumption", notes=notes)], self.origin, has_state=True
        )


@dataclass(frozen=True, eq=False, repr=False)
class Draws(Remarked):
    """States of a ``model``, as ``Model.sample`` returns them. Any analysis takes them as a source.

    Draws are numbered from 0, alike here and in every result. ``remarks`` are the sampler's.
    """

    model: Model
    remarks: list[Remark]
    ensemble: Ensemble
    kinds: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.ensemble)

    def __repr__(self) -> str:
        return f"<Draws of “{self.model.scenario.title}”: {draw_words.count(self.ensemble)}>"

    @property
    def sampler(self) -> str:
        return self.ensemble.sampler

    @property
    def chain(self) -> Ints | None:
        """The chain that each draw comes from, or ``None`` if the draws are independent."""
        return self.ensemble.chains

    @property
    def effective_draws(self) -> float:
        return self.ensemble.effective_draws

    @property
    def converged(self) -> bool:
        return self.ensemble.converged

    @property
    def parameters(self) -> pd.DataFrame:
        """φ, γ, ψ and μ in a row for each draw and species. They are missing where they have no effect."""
        return parameter_table(self.model.system, self.ensemble)

    def jacobians(self) -> Iterator[Floats]:
        """Yield each draw's Jacobian. Row i, column j is the effect of j on i, in the model's ``species``."""
        space = self.model.system.space
        for state in self.ensemble.kept_states:
            yield jacobian(space, space.at(state.astype(float)))

    def spread(self, values: Sequence[float]) -> dict[str, float]:
        """Return the median of one value for each draw, and the limits that hold 95% of those that exist."""
        known = np.asarray(values, float)
        if known.shape != (len(self),) or np.isnan(known).all():
            raise InvalidInput(f"Give one number for each of the {len(self):,} draws.")
        return Spread.of(known[~np.isnan(known)]).plain()


@public(DrawOptions, source=values.web)
def open_model(source: Source, options: DrawOptions) -> Model:
    """Read a web and derive its rates once, for any number of analyses.

    Parameters
    ----------
    source
        A web, as for ``read_web``.
    {options}

    Returns
    -------
    Model
        It has ``species``, ``notes``, ``warnings``, ``remarks`` and ``provenance``, and ``sample`` draws its
        states.

    Examples
    --------
    >>> import motifdash
    >>> model = motifdash.open_model("example:measured-bay", seed=1)
    >>> motifdash.species(model.sample(100)).species["recovery_time"].idxmax()
    'Seal'
    """
    model = model_of(source, options)
    model.system.space  # noqa: B018  (a web that no analysis could use is refused now)
    return model


def model_of(source: Source, asked: Options) -> Model:
    """Open a source, or apply more options to a model that is open."""
    options = DrawOptions.model_construct(**{x: value for x, value in asked if x in DrawOptions.model_fields})
    if isinstance(source, Model | Draws):
        model = source.model if isinstance(source, Draws) else source
        _check_already_read(options)
        scenario = with_options(model.scenario, options)
        origin = model.origin
        has_state = model.has_state
        remarks = list(model.remarks)
        if scenario != model.scenario:
            reading = [remark for remark in remarks if remark.kind == "reading"]
            remarks = [*reading, *remarks_on(scenario, origin.options.get("rates"))]
    else:
        scenario, has_state, questions = read(source, options, options.seed)
        inputs = inputs_of(source, scenario.model_dump_json())
        inputs += [one for table in options.species for one in inputs_of(table)]
        scenario = with_options(scenario, options)
        origin = Provenance(scenario.seed, tuple(inputs))
        remarks = [*remarks_on(scenario, options.rates), *(question.remark for question in questions)]
    origin = replace(origin, seed=scenario.seed).asking(**options.given())
    return Model(scenario, doubts_first(remarks), origin, has_state)


def _check_already_read(options: DrawOptions) -> None:
    if late := [name for name in ReadOptions.model_fields if getattr(options, name)]:
        raise InvalidInput(f"This model has been read already. Give {join_names(late)} to open_model.")


def draws_of(
    source: Source,
    model: Model,
    count: int | None,
    run: RunStudy,
    kinds: tuple[str, ...] = KEYS,
    *,
    peaks: bool = False,
) -> Ensemble:
    """Return the draws that were given, or else new ones, with the leading motifs of these ``kinds``."""
    scenario = model.scenario
    if not isinstance(source, Draws):
        count = USUAL_DRAWS if count is None else count
        if peaks:
            return run(finding_study(scenario, count, scenario.ensemble.sampler, kinds))
        return run(
            EnsembleStudy.of(scenario, count, scenario.ensemble.sampler, kinds=kinds, keep_states=True)
        )
    own = source.model.scenario
    same_sampler = scenario.ensemble.sampler in (own.ensemble.sampler, source.sampler)
    if count not in (None, len(source)) or not same_sampler or scenario.drawing() != own.drawing():
        raise InvalidInput(
            f"These {len(source):,} draws are made already, and those options would need others. "
            "Give the options to open_model or sample, or pass the model in place of its draws."
        )
    if set(kinds) <= set(source.kinds) and scenario.bare(state=False) == own.bare(state=False):
        return source.ensemble.of_kinds(kinds)
    found = remeasured(scenario, source.ensemble, kinds, run)
    assert found is not None, "the API waits for its results"
    return found


def stable_draws(
    source: Source, model: Model, count: int | None, run: RunStudy, kinds: tuple[str, ...]
) -> Ensemble:
    """The same for a press, which refuses any others."""
    check_stable(model.scenario.ensemble.sampler)
    found = draws_of(source, model, count, run, kinds)
    check_stable(found.sampler)
    return found


def baseline_of(model: Model, options: WithBaseline) -> tuple[Model, Model | None]:
    """Return the model with the baseline among its inputs, and the baseline under the same model options."""
    if options.baseline is None:
        return model, None
    unread = {name: field.default for name, field in ReadOptions.model_fields.items()}
    baseline = model_of(options.baseline, options.model_copy(update=unread))
    doubts = [replace(x, text=f"Baseline: {x.text}") for x in baseline.remarks if x.is_doubt]
    return model.reading_also(baseline.origin.inputs, doubts), baseline
