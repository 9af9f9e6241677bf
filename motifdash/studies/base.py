"""What every study offers to the page, the command line and the job queue."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np

from motifdash import limits
from motifdash.errors import LimitExceeded
from motifdash.scenario.schema import Frozen

Chunk = dict[str, np.ndarray]
Chunks = Mapping[int, Chunk]
CHUNK_SECONDS = 1.5  # Dask cannot interrupt a task, so this is also how long Cancel takes


class Study(Frozen):
    """A request that fixes its result. Chunk ``i`` depends on the request and on the chunks it ``needs``.

    Costs are estimated from sizes, never timed, so the cut into chunks is the same on every machine.
    """

    title: ClassVar[str]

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


def run_here(study: Study, progress: Callable[[int], None] = lambda done: None) -> Any:
    """Run every chunk in this thread."""
    study.check()
    done: dict[int, Chunk] = {}
    for index in range(study.chunks()):
        done[index] = study.run(index, [done[earlier] for earlier in study.needs(index)])
        progress(len(done))
    return study.combine(done)


def pieces(seconds: float, most: float = np.inf) -> int:
    """Return how many chunks this much work should be cut into."""
    return int(np.clip(np.ceil(seconds / CHUNK_SECONDS), 1, max(most, 1)))


def portion(total: int, parts: int, index: int) -> int:
    """Return the size of one of ``parts`` near-equal shares of ``total``."""
    return total * (index + 1) // parts - total * index // parts


def duration(seconds: float) -> str:
    size, unit = (1, "s") if seconds < 100 else (60, "min") if seconds < 6000 else (3600, "h")
    return f"{max(seconds / size, 1):,.0f} {unit}"
