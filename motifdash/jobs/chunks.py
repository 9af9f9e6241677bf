"""What passes between the queue, the database and a worker: JSON requests and arrays, never pickles."""

import io
from collections.abc import Sequence
from pkgutil import resolve_name

import numpy as np

from motifdash.memo import remembered
from motifdash.studies.base import Chunk, Study


def kind_of(study: Study) -> str:
    return f"{type(study).__module__}:{type(study).__name__}"


def study_of(kind: str, request: str) -> Study:
    """The ``kind`` comes from ``kind_of`` in this same release, and never from a browser."""
    return remembered(
        (kind, request), lambda: resolve_name(kind).model_validate_json(request), lambda _: 50 * len(request)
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
