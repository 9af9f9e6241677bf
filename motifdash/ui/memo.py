"""Results that the page asks for again and again, remembered within a bound and shared by all threads."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from cachetools import LRUCache

Value = TypeVar("Value")
_NUMBERS = 20_000_000
_OVERHEAD = 30_000  # what any entry is taken to weigh, which bounds how many there are
_held: LRUCache = LRUCache(_NUMBERS, lambda entry: entry[1])
_lock = threading.Lock()


def remembered(key: Any, compute: Callable[[], Value], numbers: Callable[[Value], int]) -> Value:
    """``numbers`` says about how many numbers a value keeps in memory."""
    with _lock:
        if key in _held:
            return _held[key][0]
    value = compute()
    with _lock:
        _held[key] = value, min(_OVERHEAD + numbers(value), _NUMBERS // 2)
    return value
