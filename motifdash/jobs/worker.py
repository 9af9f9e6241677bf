"""What a worker process is asked to run. It gives way to the server before it imports the compute core."""

import os
from collections.abc import Sequence
from functools import cache


def run_on_worker(niceness: int, kind: str, request: str, index: int, before: Sequence[bytes]) -> bytes:
    _prepare(niceness)
    from motifdash.jobs.chunks import run_chunk, study_of

    return run_chunk(study_of(kind, request), index, before)


@cache
def _prepare(niceness: int) -> None:
    if hasattr(os, "nice"):
        os.nice(max(niceness - os.nice(0), 0))
    from motifdash.numerics import one_blas_thread

    one_blas_thread()
