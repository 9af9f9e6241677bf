import os

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from motifdash.jobs.scripts import close_cluster
from motifdash.numerics import one_blas_thread

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
one_blas_thread()
os.environ["MOTIFDASH_WORKER_NICENESS"] = "0"  # or tests that run side by side would starve the workers


@pytest.fixture(autouse=True, scope="module")
def no_workers_left():
    """A call with ``workers`` keeps them for the next call, and they would run beside every later test."""
    yield
    close_cluster()


@pytest.fixture(autouse=True, scope="module")
def own_data_folder(tmp_path_factory):
    """No test may write to the folder of whoever runs it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MOTIFDASH_DATA_DIR", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture
def rng():
    return np.random.default_rng(20)
