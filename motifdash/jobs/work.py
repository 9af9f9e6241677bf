"""Work in progress, and whose turn it is."""

import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from motifdash import limits
from motifdash.jobs.store import Store
from motifdash.numerics import cached_property
from motifdash.studies.base import Study

_LONGEST_WAIT = 8.0  # seconds: the most that long work is put back in favour of short
_NOTICEABLE_SECONDS = 10  # a shorter delay is not worth a word


@dataclass(eq=False)
class Work:
    """A running study. ``live`` work is small: it is kept in memory and normally run in this process."""

    id: str
    study: Study
    store: Store
    live: bool
    owner: str
    waiting: list[int]
    done: set[int]
    in_flight: set[int] = field(default_factory=set)
    losses: Counter[int] = field(default_factory=Counter)
    started: float = field(default_factory=time.monotonic)
    wanted: float = field(default_factory=time.monotonic)  # when a page last asked about it
    advanced: float = field(default_factory=time.monotonic)  # when a chunk last finished
    finish_times: list[float] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._chunk_seconds = self.study.seconds() / self.study.chunks()

    @cached_property
    def request(self) -> str:
        return self.study.model_dump_json()

    def ready(self) -> int | None:
        """Return the first chunk whose predecessors have finished."""
        return next((i for i in self.waiting[:2000] if self.done.issuperset(self.study.needs(i))), None)

    @property
    def cost_left(self) -> float:
        return (len(self.waiting) + len(self.in_flight)) * self._chunk_seconds

    def seconds_left(self, pace: float) -> float:
        """``pace`` corrects the estimate until this job has shown its own, waits for other work included."""
        times = [self.started, *self.finish_times][-21:]
        each = pace * self._chunk_seconds
        if len(times) > 2:
            each = (times[-1] - times[0]) / (len(times) - 1)
        since = min(time.monotonic() - times[-1], 0.9 * each)
        return (len(self.waiting) + len(self.in_flight)) * each - since

    def is_overdue(self, pace: float) -> bool:
        """Whether the wait for the next chunk has already been longer than all that is said to be left."""
        waited = time.monotonic() - max([self.started, *self.finish_times])
        return waited > max(pace * self._chunk_seconds, self.seconds_left(pace), _NOTICEABLE_SECONDS)

    @property
    def is_stalled(self) -> bool:
        """Whether chunks have been out for far longer than they can need."""
        return (
            bool(self.in_flight)
            and time.monotonic() - self.advanced > limits.STALL_SECONDS + 30 * self._chunk_seconds
        )


class Turns:
    """People take turns, whatever the size or number of their jobs.

    Work is due a little after its owner was last served, and the smaller it is the sooner. So in a crowd
    the quick results overtake the slow ones, and nothing waits for ever.
    """

    def __init__(self) -> None:
        self._served: dict[str, float] = {}

    def take(self, works: Iterable[Work]) -> tuple[Work, int] | None:
        works = list(works)
        busy = Counter(work.owner for work in works for _ in work.in_flight)
        self._served = {work.owner: self._served.get(work.owner, 0.0) for work in works}

        def due(work: Work) -> tuple[int, float, float]:
            served = max(self._served[work.owner], work.started)
            return busy[work.owner], served + min(10 * work.cost_left, _LONGEST_WAIT), work.cost_left

        for work in sorted(works, key=due):
            if (index := work.ready()) is not None:
                work.waiting.remove(index)
                work.advanced = work.advanced if work.in_flight else time.monotonic()
                work.in_flight.add(index)
                self._served[work.owner] = time.monotonic()
                return work, index
        return None
