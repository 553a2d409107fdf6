import signal

import pytest
from hypothesis import settings

import hdcore
from hdcore.native import core

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def nlp():
    return hdcore.load()


@pytest.fixture(params=["portable", "avx2", "avx512", "avx512-vnni", "neon", "neon-dot"])
def isa(request):
    """Runs a test once with each instruction set."""
    if request.param not in core.supported_isas():
        pytest.skip(f"this CPU has no {request.param}")
    before = core.active_isa()
    core.select_isa(request.param)
    yield request.param
    core.select_isa(before)


@pytest.fixture
def ctrl_c():
    """Makes SIGINT raise KeyboardInterrupt. A run in the background starts with it ignored."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
