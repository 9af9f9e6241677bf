"""The one cache: whatever is asked for again and again, within a bound, and shared by all threads."""

import threading
from collections.abc import Callable, Hashable
from typing import TypeVar

from cachetools import LRUCache

from motifdash import limits

Value = TypeVar("Value")
_OVERHEAD = 100_000  # bytes that any entry is taken to weigh, which bounds how many there are
_held: LRUCache = LRUCache(limits.CACHE_BYTES, lambda entry: entry[1])
_making: dict[Hashable, threading.Lock] = {}
_lock = threading.Lock()


def remembered(
    key: Hashable, compute: Callable[[], Value], size: Callable[[Value], float] = lambda _: 0
) -> Value:
    """``size`` says about how many bytes a value keeps alive. Those who ask at once share one computation."""
    with _lock:
        if key in _held:
            return _held[key][0]
        turn = _making.setdefault(key, threading.Lock())
    with turn:
        try:
            with _lock:
                if key in _held:
                    return _held[key][0]
            value = compute()
            with _lock:
                _held[key] = value, min(_OVERHEAD + size(value), limits.CACHE_BYTES / 3)
            return value
        finally:
            with _lock:
                _making.pop(key, None)
