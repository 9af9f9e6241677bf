"""What every study offers to the page, the command line and the job queue."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from motifdash import limits
from motifdash.errors import LimitExceeded
from motifdash.numerics import cached_property, continued, random_stream
from motifdash.scenario.schema import Frozen

Chunk = dict[str, np.ndarray]
Chunks = Mapping[int, Chunk]
CHUNK_SECONDS = 1.5  # Dask cannot interrupt a task, so this is also how long Cancel takes


class Study(Frozen):
    """A request that fixes its result. Chunk ``i`` depends on the request and on the chunks it ``needs``.

    Cost estimates cut the work into chunks, and never change a result: a random stream belongs to a draw, a
    chain or a point. ``cut`` sets the number of pieces instead, so that this can be tested.

    The numbers in such estimates are seconds that were timed on one core: a fixed cost, one for each entry of
    a matrix (n²), and one for its factorisation (n³). They need only be right within a factor of about two.
    """

    title: ClassVar[str]
    cut: int | None = None

    def divisible(self) -> tuple[float, float]:
        """The seconds of the stretch of work that is cut into ``pieces``, and the most pieces it allows."""
        return self.seconds(), 1

    @cached_property
    def pieces(self) -> int:
        if self.cut:
            return self.cut
        seconds, most = self.divisible()
        return int(np.clip(np.ceil(seconds / CHUNK_SECONDS), 1, max(most, 1)))

    @abstractmethod
    def chunks(self) -> int: ...

    @abstractmethod
    def seconds(self) -> float:
        """Roughly what the whole study costs on one core."""

    def needs(self, index: int) -> Sequence[int]:
        """The earlier chunks that this one continues."""
        return ()

    @abstractmethod
    def run(self, index: int, before: Sequence[Chunk]) -> Chunk: ...

    @abstractmethod
    def combine(self, done: Chunks) -> Any:
        """Return the result so far, from any chunks that have finished."""

    def check(self) -> None:
        """Refuse work that is past the limit."""
        if self.seconds() > limits.JOB_SECONDS:
            raise LimitExceeded(
                f"This would take {duration(self.seconds())}, "
                f"over the limit of {duration(limits.JOB_SECONDS)}. "
                "Ask for fewer draws, points or samples, or use a smaller web."
            )


# Runs a study. The API's waits for the result; the page's returns at once with what is there so far.
RunStudy = Callable[[Study], Any]


def run_here(study: Study, progress: Callable[[int], None] = lambda done: None) -> Any:
    """Run every chunk in this thread."""
    study.check()
    done: dict[int, Chunk] = {}
    for index in range(study.chunks()):
        done[index] = study.run(index, [done[earlier] for earlier in study.needs(index)])
        progress(len(done))
    return study.combine(done)


def portion(total: int, parts: int, index: int) -> int:
    """Return the size of one of ``parts`` near-equal shares of ``total``."""
    return total * (index + 1) // parts - total * index // parts


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    if seconds < 6000:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.0f} h"


def stream_after(before: Sequence[Chunk], seed: int, purpose: str, *place: int) -> np.random.Generator:
    """Return a stream at the point where the chunk before left it, or at its start if there is none."""
    rng = random_stream(seed, purpose, *place)
    return continued(rng, before[0]["stream"]) if before else rng
