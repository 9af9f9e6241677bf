"""Array types and the settings all numerical code shares."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """Python 3.11 holds one lock per attribute across all instances, so users would queue behind it."""

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))


def compiled(function: Function) -> Function:
    """Compile with numba. Not ``parallel``: its thread pool is unsafe under a threaded server.

    numba's cache only watches the file a kernel is in, so kernels call no kernel of another file.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def one_blas_thread() -> threadpool_limits:
    """Hold BLAS to one thread, which is faster at our sizes and makes results repeatable."""
    import scipy.linalg  # noqa: F401  (SciPy has a BLAS of its own, which must be loaded to be limited)

    return threadpool_limits(1)


def random_stream(seed: int, purpose: str, *place: int) -> np.random.Generator:
    """Return the generator for one piece of work, the same on whichever process runs it."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(*purpose.encode(), *place)))
