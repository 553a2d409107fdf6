"""Times whole processes, records figures beside pytest-benchmark's own, and checks them against their bounds.

A bound exists to show a regression, so it lies a little beyond the figure in docs/results/. The margin is a few tenths
of a point for accuracy, a fifth for a ratio of timings, and a third or more for a speed that depends on the machine.
"""

import json
import subprocess
import sys
from dataclasses import dataclass

import pytest

MILLION = 1_000_000

# A child starts with its parent's peak memory as its own, so a small process stands between pytest and the command.
_LAUNCHER = """
import json, os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps([status, time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak / 1e6]))
"""


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float


def measure(*command: object) -> Usage:
    """Runs a command to its end."""
    result = subprocess.run([sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)], capture_output=True, text=True)
    status, *usage = json.loads(result.stdout)
    if status:
        raise RuntimeError(f"{command} failed:\n{result.stderr}")
    return Usage(*usage)


def report(benchmark, **figures: float) -> None:
    """The figures are printed when the run ends, and go into --benchmark-json."""
    benchmark.extra_info.update({name: round(value, 3) for name, value in figures.items()})


def at_least(benchmark, **floors: float) -> None:
    """Fails if a reported figure of one of these names is below its floor."""
    figures = benchmark.extra_info
    low = [f"{name} is {figures[name]}, below {floor}" for name, floor in floors.items() if not figures[name] >= floor]
    assert not low, "; ".join(low)


def at_most(benchmark, **ceilings: float) -> None:
    """Fails if a reported figure of one of these names is above its ceiling."""
    figures = benchmark.extra_info
    high = [f"{name} is {figures[name]}, above {most}" for name, most in ceilings.items() if not figures[name] <= most]
    assert not high, "; ".join(high)


def goal(is_met: bool, description: str) -> None:
    """Marks the benchmark as an expected failure if a goal that is stricter than its bounds is not met."""
    if not is_met:
        pytest.xfail(f"not met: {description}")


def once(benchmark, function):
    """Times one call, and returns its result."""
    return benchmark.pedantic(function, rounds=1, iterations=1)
