"""What passes between the queue, the database and a worker: JSON requests and arrays, never pickles."""

import io
from collections.abc import Sequence

import numpy as np

from motifdash.findings.batch import BatchStudy
from motifdash.memo import remembered
from motifdash.studies.base import Chunk, Study
from motifdash.studies.drift import DriftStudy
from motifdash.studies.ensembles import EnsembleStudy
from motifdash.studies.field_fit import FitStudy, WarningStudy
from motifdash.studies.hot_spots import HotSpotStudy
from motifdash.studies.motif_counts import MotifCountStudy
from motifdash.studies.niche import NicheStudy
from motifdash.studies.null_model import NullModelStudy
from motifdash.studies.pressing import PressStudy
from motifdash.studies.ranking import RankingStudy
from motifdash.studies.remeasuring import RemeasuringStudy
from motifdash.studies.sample_size import SampleSizeStudy
from motifdash.studies.stability_map import MapStudy
from motifdash.studies.transects import RegressionStudy, TransectStudy

# The keys are stored in the job database, so they never change.
KINDS: dict[str, type[Study]] = {
    "ensemble": EnsembleStudy,
    "niche": NicheStudy,
    "transect": TransectStudy,
    "drift": DriftStudy,
    "demand": SampleSizeStudy,
    "map": MapStudy,
    "fit": FitStudy,
    "warning": WarningStudy,
    "regression": RegressionStudy,
    "census": MotifCountStudy,
    "chance": NullModelStudy,
    "press": PressStudy,
    "ranking": RankingStudy,
    "hot spots": HotSpotStudy,
    "remeasuring": RemeasuringStudy,
    "batch": BatchStudy,
}


def kind_of(study: Study) -> str:
    return next(kind for kind, known in KINDS.items() if type(study) is known)


def study_of(kind: str, request: str) -> Study:
    return remembered(
        (kind, request), lambda: KINDS[kind].model_validate_json(request), lambda _: 50 * len(request)
    )


def pack(chunk: Chunk) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **chunk)
    return buffer.getvalue()


def unpack(data: bytes) -> Chunk:
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        return dict(arrays)


def run_chunk(study: Study, index: int, before: Sequence[bytes]) -> bytes:
    return pack(study.run(index, [unpack(data) for data in before]))
