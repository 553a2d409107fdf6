"""Threads. They pay because the core releases the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from hdcore.errors import UsageError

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


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int, on_exit: Callable[[], None] = lambda: None
) -> Iterator[Result]:
    """Like `map`, on several threads, reading only a few items ahead. `on_exit` can tell long calls to give up."""
    if threads == 1:
        yield from map(function, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    running: deque[Future[Result]] = deque()
    try:
        for item in items:
            running.append(pool.submit(function, item))
            if len(running) > threads + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        on_exit()
        pool.shutdown(cancel_futures=True)
