"""Sharing a piece of work among threads, with progress and cancellation."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import wait
from dataclasses import dataclass, field, replace
from typing import TypeVar

from gravapp.engine.errors import Cancelled, InputError, whole_number

from . import pool

Item = TypeVar("Item")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Run:
    """How a piece of work runs: its threads, its share of the progress bar, and what stops it."""

    threads: int = field(default_factory=pool.core_count)
    progress: Callable[[float], object] | None = None
    is_cancelled: Callable[[], bool] | None = None
    start: float = 0.0  # where its share of the progress bar begins
    width: float = 1.0

    @classmethod
    def from_arguments(cls, threads: object, progress: object, cancel: object) -> "Run":
        """From the unchecked arguments of a public function."""
        is_cancelled = getattr(cancel, "is_set", cancel)
        if is_cancelled is not None and not callable(is_cancelled):
            raise InputError("cancel must be a threading.Event or a function that returns True to stop")
        if progress is not None and not callable(progress):
            raise InputError("progress must be a function that takes the fraction done")
        thread_count = pool.core_count() if threads is None else whole_number("threads", threads, lowest=1)
        return cls(thread_count, progress, is_cancelled)

    def check(self) -> None:
        """Raise Cancelled if the caller has asked to stop."""
        if self.is_cancelled is not None and self.is_cancelled():
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Say how much of this run is done. It is also a place to be cancelled."""
        self.check()
        if self.progress is not None:
            overall = round(self.start + self.width * fraction, 9)  # so that the shares add up to exactly 1
            self.progress(min(1.0, overall))

    def split(self, costs: Sequence[float]) -> list["Run"]:
        """One run per step, each with its share of this run's progress."""
        total_cost = sum(costs) or 1.0
        start = self.start
        shares = []
        for cost in costs:
            width = self.width * cost / total_cost
            shares.append(replace(self, start=start, width=width))
            start += width
        return shares

    def quiet(self) -> "Run":
        """The same, without progress."""
        return replace(self, progress=None)

    def map(self, work: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
        """Results in order. The calling thread works too, and alone reports progress."""
        results: dict[int, Value] = {}
        waiting = iter(range(len(items)))
        lock = threading.Lock()
        failed = threading.Event()

        def take_items(reports_progress: bool = False) -> None:
            try:
                while not failed.is_set():
                    with lock:
                        index = next(waiting, None)
                    if index is None:
                        return
                    if reports_progress:
                        self.report(index / len(items))
                    else:
                        self.check()
                    results[index] = work(items[index])
            except BaseException:
                failed.set()
                raise

        workers = [pool.submit(take_items) for _ in range(min(self.threads, len(items)) - 1)]
        try:
            take_items(reports_progress=True)
        finally:
            # Waiting for a worker that a full pool never started would deadlock nested maps.
            started = [worker for worker in workers if not worker.cancel()]
            wait(started)
        for worker in started:
            worker.result()  # raises what the worker raised
        self.report(1.0)
        return [results[index] for index in range(len(items))]


def per_thread(make: Callable[[], Value]) -> Callable[[], Value]:
    """A function that gives each thread a value of its own, such as working memory, and the same one every time."""
    values: dict[int, Value] = {}

    def value_of_thread() -> Value:
        thread = threading.get_ident()
        if thread not in values:
            values[thread] = make()
        return values[thread]

    return value_of_thread


def blocks(count: int, size: int) -> list[slice]:
    """Slices that cut `count` items into tasks of `size`, or of one item where `size` is less."""
    size = max(size, 1)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
