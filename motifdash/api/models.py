"""The two values that all analyses share: a model, and its draws."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np
import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.provenance import Provenance, inputs_of
from motifdash.api.sources import Progress, Reading, Sampling, Source, read, species_tables_in, with_options
from motifdash.api.tables import parameter_table
from motifdash.errors import InvalidInput, counted, join_names
from motifdash.findings import draw_words
from motifdash.findings.spread import Spread
from motifdash.formats.sources import remarks_on
from motifdash.jobs.scripts import run
from motifdash.models.generalized import jacobian
from motifdash.motifs.catalogue import KEYS
from motifdash.motifs.ensemble import Ensemble
from motifdash.notes import Remark, Remarked, doubts_first, remarks_of
from motifdash.numerics import Floats, Ints
from motifdash.scenario import edits
from motifdash.scenario.schema import Scenario
from motifdash.scenario.system import System, system_of
from motifdash.studies.base import RunStudy
from motifdash.studies.ensembles import EnsembleStudy, finding_study, live_kinds
from motifdash.studies.given_draws import check_stable
from motifdash.studies.remeasuring import remeasured

USUAL_DRAWS = 1000  # which fix a share of draws to about 3 points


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
    def system(self) -> System:
        return system_of(self.scenario)

    @public()
    def sample(
        self,
        draws: int = USUAL_DRAWS,
        *,
        sampler: str | None = None,
        workers: int = 1,
        progress: Progress | None = None,
    ) -> "Draws":
        """Draw stable states once, for any number of analyses.

        The arguments are those of ``ensemble``. An analysis of the ``Draws`` gives the same numbers as one of
        the source with as many draws.

        Examples
        --------
        >>> import motifdash
        >>> draws = motifdash.open_model("example:paper").sample(200)
        >>> motifdash.press(draws, "8", mortality=0.1).by_draw.shape
        (200, 15)
        """
        model = model_of(self, {"sampler": sampler})
        scenario = model.scenario
        kinds = live_kinds(scenario, scenario.motif)
        found = run(finding_study(scenario, draws, scenario.ensemble.sampler, kinds), workers, progress)
        doubts = remarks_of("result", doubts=draw_words.warnings(found, scenario.ensemble.sampler))
        return Draws(model, doubts, found, kinds)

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


@public()
def open_model(source: Source, **options: Unpack[Sampling]) -> Model:
    """Read a web and derive its rates once, for any number of analyses.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, and the options of ``read_web``
        As for ``analyze``.
    sampler, error
        As for ``ensemble``.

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


def model_of(source: Source, options: Sampling) -> Model:
    """Open a source, or apply more options to a model that is open."""
    asked = {name: value for name, value in options.items() if name != "species" and value is not False}
    if options.get("weights") is False:
        asked["weights"] = False
    if isinstance(source, Model | Draws):
        model = source.model if isinstance(source, Draws) else source
        _check_already_read(options)
        scenario = with_options(model.scenario, options)
        origin = model.origin
        has_state = model.has_state
        remarks = (
            model.remarks if scenario == model.scenario else remarks_on(scenario, origin.options.get("rates"))
        )
    else:
        scenario, has_state = read(source, options, options.get("seed"))
        inputs = inputs_of(source, scenario.model_dump_json())
        inputs += [one for table in species_tables_in(options) for one in inputs_of(table)]
        scenario = with_options(scenario, options)
        origin = Provenance(scenario.seed, tuple(inputs))
        remarks = remarks_on(scenario, options.get("rates"))
    origin = replace(origin, seed=scenario.seed).asking(**asked)
    return Model(scenario, doubts_first(remarks), origin, has_state)


def _check_already_read(options: Sampling) -> None:
    if late := [name for name, value in options.items() if name in Reading.__annotations__ and value]:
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
            EnsembleStudy.plan(scenario, count, scenario.ensemble.sampler, kinds=kinds, keep_states=True)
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
