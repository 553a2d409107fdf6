"""This module counts the cores and runs work on threads, which pay because the core releases the GIL."""

import ctypes
import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import TypeVar

from hdcore.errors import caller_context, require_range

Item = TypeVar("Item")
Result = TypeVar("Result")

_MAX_DEFAULT_THREADS = 8  # each holds a batch, and a parse gains little from more: see docs/results/speed.md


def thread_count(threads: int | None) -> int:
    """Return `threads`, or by default one for each core that this process may use, within its CPU quota."""
    require_range("threads", threads, 1)
    if threads is not None:
        return threads
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, cpu_quota() or cores, _MAX_DEFAULT_THREADS)


@cache
def cpu_quota(root: Path = Path("/")) -> int | None:
    """Return the cores' worth of time that Linux's control groups allow this process, rounded up, or None.

    A container with a quota still sees all the host's cores, and a thread for each would only be throttled.
    """
    quotas = []
    for line in _read(root / "proc/self/cgroup").splitlines():
        controllers, _, group = line.partition(":")[2].partition(":")
        if controllers and "cpu" not in controllers.split(","):
            continue
        # Version 1 mounts each controller apart. A container may see its own group at the top of the mount, and a
        # parent's quota binds too, so every folder on the way is tried.
        mount = root / "sys/fs/cgroup" / ("cpu" if controllers else "")
        path = Path(group.lstrip("/"))
        quotas += [_quota_in(mount / folder) for folder in (path, *path.parents)]
    return min(filter(None, quotas), default=None)


def _quota_in(group: Path) -> int | None:
    version_2 = _read(group / "cpu.max").split()
    numbers = version_2 or (_read(group / "cpu.cfs_quota_us") + " " + _read(group / "cpu.cfs_period_us")).split()
    if len(numbers) != 2 or not all(map(str.isdecimal, numbers)):  # "max" and "-1" mean no limit
        return None
    quota, period = map(int, numbers)
    return math.ceil(quota / period) if period else None


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def trim_heaps() -> None:
    """Give freed memory back to the system. glibc keeps a heap for each thread, and their gaps add up."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)


class Workers:
    """Threads that the stages of a job share, so that together they keep no more than that many cores busy."""

    def __init__(self, threads: int) -> None:
        self.ahead = 0  # the calls of each stage that may be under way
        self._pool = None
        if threads > 1:
            from concurrent.futures import ThreadPoolExecutor

            self.ahead = threads + 1
            self._pool = ThreadPoolExecutor(threads)

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

    def return_freed_memory(self) -> None:
        """Trim the heaps, if there are threads."""
        if self._pool:
            trim_heaps()

    def start(self, function: Callable[[Item], Result], item: Item) -> Callable[[], Result]:
        """Start a call, and return a function that waits for its result. With one thread, the work is done then."""
        if self._pool is None:
            return partial(function, item)
        return self._pool.submit(caller_context().run, function, item).result

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield the results in order, reading only a few items ahead."""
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
    """Do as `map` does, on threads of its own. `on_exit` can tell long calls on them to give up."""
    if threads == 1:
        yield from map(function, items)
        return
    with Workers(threads) as workers:
        try:
            yield from workers.map(function, items)
        finally:
            on_exit()
