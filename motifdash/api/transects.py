"""The leading eigenvalue on the way to instability, analytic and reconstructed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Unpack

import pandas as pd

from motifdash.api.arguments import public
from motifdash.api.models import model_of
from motifdash.api.results import Result, about_model
from motifdash.api.sources import Folder, Modelling, Progress, Source, given
from motifdash.figures import transects
from motifdash.figures.style import Drawing
from motifdash.findings import transect_words
from motifdash.jobs.scripts import run
from motifdash.scenario.schema import Scenario
from motifdash.studies.simulated import check_methods, default_methods
from motifdash.studies.transects import transect_study


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class TransectResult(Result):
    """``points`` has a column for each moved parameter, then analytic, reconstructed, low and high."""

    method: str
    crossing: dict[str, Any] | None
    points: pd.DataFrame

    def _table(self) -> pd.DataFrame:
        return self.points

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"points": self.points}


@public()
def transect(
    source: Source,
    *,
    method: str | None = None,
    path: Mapping[str, tuple[float, float]] | None = None,
    points: int | None = None,
    samples: int | None = None,
    noise: float | None = None,
    interval: float | None = None,
    integrator: str | None = None,
    workers: int = 1,
    progress: Progress | None = None,
    out: Folder | None = None,
    **options: Unpack[Modelling],
) -> TransectResult:
    """Ask whether monitoring data could warn of a collapse.

    Parameters are moved towards a loss of stability. At each point the web is simulated with noise, and
    its leading eigenvalue is estimated from the simulated series alone.

    Parameters
    ----------
    source, parameters, seed, weights, norm, flip, and the options of ``read_web``
        As for ``analyze``.
    method : "likelihood", "closed-form" or "regression"
        By default the likelihood, or on a large or stiff web the regression, which samples the linearised
        web.
    path : dict, optional
        One or two parameters, each with its start and end. By default a path through the first crossing.
    points, samples : int, optional
        The number of points, and the length of the series at each.
    noise, interval : float, optional
        The amplitude of the noise, and the time between samples.
    integrator : "heun" or "euler"
        How the nonlinear equations are stepped.
    workers, progress, out
        As for ``ensemble``.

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
    model = model_of(source, {**options})
    asked = given(
        path=path, points=points, samples=samples, noise=noise, interval=interval, integrator=integrator
    )
    changes = asked | {"start": "current", "graded": False} if path else asked
    if method in ("closed-form", "likelihood"):  # refused now, and not after the seconds that a state takes
        check_methods(_with_settings(model.scenario, methods=[method]))
    if not model.has_state:
        model = model.with_new_state()
    scenario = _with_settings(model.scenario, **changes)
    nonlinear = not scenario.transect.methods and bool(integrator or noise)
    method = method or default_methods(scenario, nonlinear=nonlinear)[0]
    study = transect_study(_with_settings(scenario, methods=[method]))
    found = run(study, workers, progress)
    line = study.transect
    rows = [
        {
            **line.path.at(point.position),
            "analytic": line.leading(point.position),
            "reconstructed": point.leading[0],
            "low": point.bars[0, 0],
            "high": point.bars[0, 1],
        }
        for point in found
    ]
    crossing = line.crossing and {"parameters": line.crossing.parameters, "kind": line.crossing.kind}
    drawing = Drawing("The leading eigenvalue", lambda: transects.leading(line, study.methods, found))
    return TransectResult(
        **about_model(
            transect_words.account(study, found), model, {"transect": drawing}, method=method, **asked
        ),
        method=method,
        crossing=crossing or None,
        points=pd.DataFrame(rows),
    )._saved_in(out)


def _with_settings(scenario: Scenario, **settings: Any) -> Scenario:
    return scenario.changed(transect=scenario.transect.changed(**settings))
