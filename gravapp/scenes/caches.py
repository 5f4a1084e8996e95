"""Keeping the last few results, so that a change of colours or a step back costs no work."""

import math
import os
import threading
from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar, cast

from cachetools import LRUCache

_Value = TypeVar("_Value")
_MOST_BYTES = 96 * 2**20


class _Entry(NamedTuple):
    value: object
    size: int


class Recent:
    """The results last used: at most `most`, with sizes that add up to `budget`, but always the `fewest` latest.

    Threads may share it. No lock is held while a result is computed, so slow work holds up nobody else.
    """

    def __init__(self, most: int, budget: int = _MOST_BYTES, fewest: int = 1) -> None:
        self._most = most
        self._budget = budget
        self._fewest = fewest
        self._entries: LRUCache[Hashable, _Entry] = LRUCache(math.inf, getsizeof=lambda entry: entry.size)
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        with self._lock:
            return key in self._entries

    def get(self, key: Hashable, size: int | Callable[[_Value], int], compute: Callable[[], _Value]) -> _Value:
        """The result under `key`, computed unless it is kept. `size` may be a function of the result."""
        with self._lock:
            kept = self._entries.get(key)
        if kept is not None:
            return cast(_Value, kept.value)
        value = compute()
        self.keep(key, value, size(value) if callable(size) else size)
        return value

    def find(self, key: Hashable, kind: type[_Value]) -> _Value | None:
        """The result under `key`, if one of this kind is kept."""
        with self._lock:
            kept = self._entries.get(key)
        return kept.value if kept is not None and isinstance(kept.value, kind) else None

    def keep(self, key: Hashable, value: object, size: int) -> None:
        with self._lock:
            self._entries[key] = _Entry(value, size)
            while self._is_too_full():
                self._entries.popitem()

    def forget(self, key: Hashable) -> None:
        with self._lock:
            self._entries.pop(key, None)

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def _is_too_full(self) -> bool:
        count = len(self._entries)
        return count > self._fewest and (count > self._most or self._entries.currsize > self._budget)


def file_stamp(path: str) -> tuple[str, int]:
    """A key that changes when the file does."""
    try:
        return path, os.stat(path).st_mtime_ns
    except (OSError, ValueError):
        return path, 0
