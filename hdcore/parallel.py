"""Threads. They pay because the core releases the GIL."""

import ctypes
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TypeVar

from hdcore.errors import UsageError, caller_context

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_DEFAULT_THREADS = 8  # each holds a batch, so this bounds memory on large machines


def thread_count(threads: int | None) -> int:
    """`threads`, or by default one for each core that this process may use."""
    if threads is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return min(cores, MOST_DEFAULT_THREADS)
    if threads < 1:
        raise UsageError(f"threads must be at least 1, not {threads}.")
    return threads


class Workers:
    """Threads that the stages of a job share, so that together they keep no more than that many cores busy."""

    def __init__(self, threads: int) -> None:
        self.ahead, self._pool = 0, None  # `ahead` calls of each stage may be under way
        if threads > 1:
            from concurrent.futures import ThreadPoolExecutor

            self.ahead, self._pool = threads + 1, ThreadPoolExecutor(threads)

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def return_freed_memory(self) -> None:
        """glibc keeps a heap for each thread, and over a long job their gaps add up."""
        if self._pool and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
            trim(0)

    def start(self, function: Callable[[Item], Result], item: Item) -> Callable[[], Result]:
        """Gives a function that waits for the result. With one thread, the work is done only then."""
        if self._pool is None:
            return partial(function, item)
        return self._pool.submit(caller_context().run, function, item).result

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """In order, reading only a few items ahead."""
        running: deque[Callable[[], Result]] = deque()
        for item in items:
            running.append(self.start(function, item))
            if len(running) > self.ahead:
                yield running.popleft()()
        while running:
            yield running.popleft()()


ONE_THREAD = Workers(1)


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int, on_exit: Callable[[], None] = lambda: None
) -> Iterator[Result]:
    """Like `map`, on threads of its own. `on_exit` can tell long calls on them to give up."""
    if threads == 1:
        yield from map(function, items)
        return
    with Workers(threads) as workers:
        try:
            yield from workers.map(function, items)
        finally:
            on_exit()
