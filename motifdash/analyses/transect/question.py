"""``transect``: the leading eigenvalue on the way to instability, analytic and reconstructed."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from motifdash.analyses.transect.result import TransectResult
from motifdash.analyses.transect.simulated import check_methods, default_methods
from motifdash.analyses.transect.study import transect_study
from motifdash.api import values
from motifdash.api.arguments import public
from motifdash.api.models import model_of
from motifdash.api.options import Parallel, Reporting, WebOptions, option
from motifdash.api.sources import Source
from motifdash.errors import InvalidInput
from motifdash.inference.transect.experiment import Method
from motifdash.jobs.scripts import run
from motifdash.models.simulation import Integrator
from motifdash.scenario.schema import Scenario, TransectSettings


class TransectOptions(Parallel, Reporting, WebOptions):
    command = "transect"

    method: Method | None = option(
        None, "By default the likelihood, or on a large or stiff web the regression."
    )
    path: Annotated[dict[str, list[float]], BeforeValidator(values.parameters)] = option(
        {},
        "One or two parameters to move. By default a path through the first crossing.",
        "NAME=FROM:TO",
        "assignments",
    )
    points: int | None = option(None, "The number of points on the path.")
    samples: int | None = option(None, "The length of the series at each.")
    noise: float | None = option(None, "The amplitude of the noise.")
    interval: float | None = option(None, "The time between samples.")
    integrator: Integrator | None = option(None, "How the nonlinear equations are stepped; by default heun.")


@public(TransectOptions, source=values.web)
def transect(source: Source, options: TransectOptions) -> TransectResult:
    """Ask whether monitoring data could warn of a collapse.

    Parameters are moved towards a loss of stability. At each point the web is simulated with noise, and
    its leading eigenvalue is estimated from the simulated series alone.

    Parameters
    ----------
    source
        A web, as for ``read_web``, or a ``Model`` or its ``Draws``.
    {options}

    Returns
    -------
    TransectResult
        The ``method``, the ``crossing`` (its parameters and kind), and the table ``points``, whose ``low``
        and ``high`` are 95% limits.

    Examples
    --------
    >>> import motifdash
    >>> found = motifdash.transect("example:transect-c", points=2, samples=20_000)
    >>> found.crossing["kind"], round(found.crossing["parameters"]["phi"], 3)
    ('Hopf', 0.931)

    References
    ----------
    Barter, Brechtel, Drossel & Gross (2021), A closed form for Jacobian reconstruction from time series
    and its application as an early warning signal in network dynamics. Proc. R. Soc. A 477: 20200742.
    """
    model = model_of(source, options)
    changes = {
        name: value for name, value in options.given().items() if name in TransectSettings.model_fields
    }
    if any(len(ends) != 2 for ends in options.path.values()):
        raise InvalidInput("A path gives each parameter two values, from and to, as in gamma=1:0.5.")
    if options.path:
        changes |= {"start": "current", "graded": False}
    # Refused now, and not after the seconds that a state takes.
    if options.method in ("closed-form", "likelihood"):
        check_methods(_with_settings(model.scenario, methods=[options.method]))
    if not model.has_state:
        model = model.with_new_state()
    scenario = _with_settings(model.scenario, **changes)
    nonlinear = not scenario.transect.methods and bool(options.integrator or options.noise)
    method = options.method or default_methods(scenario, nonlinear=nonlinear)[0]
    study = transect_study(_with_settings(scenario, methods=[method]))
    found = run(study, options.workers, options.progress)
    return TransectResult(study, found).delivered(model.about, options, method=method)


def _with_settings(scenario: Scenario, **settings: Any) -> Scenario:
    return scenario.changed(transect=scenario.transect.changed(**settings))
