"""Lets the spectrum overtake slower requests. All of them share one interpreter, so a crowd slows each."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_TURN = 0.15  # seconds, after which a request no longer keeps the others waiting
_LONGEST_WAIT = 3.0


class RequestPriority:
    """Urgent requests pass at once. The others pass one at a time, when no urgent one is inside."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._inside: dict[int, float] = {}  # when each thread came in

    def _enter(self, *, urgent: bool) -> None:
        deadline = time.monotonic() + _LONGEST_WAIT
        with self._changed:
            while not urgent and self._inside:
                left = min(max(self._inside.values()) + _LONGEST_TURN, deadline) - time.monotonic()
                if left <= 0:
                    break
                self._changed.wait(left)
            self._inside[threading.get_ident()] = time.monotonic()

    def _leave(self) -> bool:
        with self._changed:
            self._changed.notify()
            return self._inside.pop(threading.get_ident(), None) is not None

    @contextmanager
    def turn(self, *, urgent: bool) -> Iterator[None]:
        self._enter(urgent=urgent)
        try:
            yield
        finally:
            self._leave()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Give up the turn while idle."""
        was_inside = self._leave()
        try:
            yield
        finally:
            if was_inside:
                self._enter(urgent=False)


PRIORITY = RequestPriority()
