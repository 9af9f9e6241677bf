"""Array types and the settings all numerical code shares."""

import functools
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint64]  # a set of species, one bit for each
Function = TypeVar("Function", bound=Callable[..., Any])

SIGNIFICANT = 0.05  # the usual level for a test, which matches the 95% intervals
LIMITS_95 = (2.5, 97.5)  # the percentiles that hold 95% of the draws between them
NORMAL_95 = 1.96  # standard errors that hold 95% of a normal distribution
DAYS = {"year": 365.25, "month": 365.25 / 12, "week": 7.0, "day": 1.0, "hour": 1 / 24}  # in each unit
TINY = 1e-300  # stands in for a zero that would be divided by


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        """Python 3.11 holds one lock per attribute across all instances, so users would queue behind it."""

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            return vars(instance).setdefault(self.attrname, self.func(instance))


# Set while a server is starting. numba needs several seconds the first time, and a visitor should not wait.
KERNELS_PENDING = threading.Event()
_FEW_SPECIES = 16  # for which plain NumPy does the first screen's work in about a second


def spares_kernels(species: int) -> bool:
    """Whether to take a slower way to the same result, which needs nothing compiled."""
    return species <= _FEW_SPECIES and KERNELS_PENDING.is_set()


class _Kernel:
    """A function that numba compiles when it is first called. Reading a file then need not wait for numba."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @cached_property
    def _dispatcher(self) -> Any:
        import numba

        kernel = numba.njit(nogil=True, error_model="numpy", forceinline=True)(self._function)
        with suppress(RuntimeError):  # no folder can be written, so each start compiles anew
            kernel.enable_caching()
        return kernel

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when one kernel calls another."""
        return self._dispatcher._numba_type_

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._dispatcher(*arguments, **options)


def compiled(function: Function) -> Function:
    """Compile with numba. Not ``parallel``: its thread pool is unsafe under a threaded server.

    numba's cache only watches the file a kernel is in, so kernels call no kernel of another file. Calls
    are inlined, since passing many arrays costs as much as a small kernel's work.
    """
    return cast(Function, _Kernel(function))


def one_blas_thread() -> threadpool_limits:
    """Hold BLAS to one thread, which is faster at our sizes and makes results repeatable."""
    import scipy.linalg  # noqa: F401  (SciPy has a BLAS of its own, which must be loaded to be limited)

    return threadpool_limits(1)


def stream_position(rng: np.random.Generator) -> NDArray[np.uint64]:
    """Return where a generator has got to, so that another piece of work can carry on from there."""
    return np.array(divmod(rng.bit_generator.state["state"]["state"], 2**64), np.uint64)


def continued(rng: np.random.Generator, position: NDArray[np.uint64]) -> np.random.Generator:
    """Move a fresh generator of the same stream to a ``stream_position``."""
    state = dict(rng.bit_generator.state)
    state["state"] = {**state["state"], "state": int(position[0]) * 2**64 + int(position[1])}
    rng.bit_generator.state = state
    return rng


def random_stream(seed: int, purpose: str, *place: int) -> np.random.Generator:
    """Return the generator for one piece of work, the same on whichever process runs it."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(*purpose.encode(), *place)))
