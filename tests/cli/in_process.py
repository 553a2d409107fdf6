"""Runs the command without starting Python again, which would take most of a short test's time."""

import gc
import signal
import sys
from unittest import mock

import pytest

from hdcore.cli import main


def call(capfd, *arguments, status=0):
    """Checks the exit status, and returns what was printed."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)}
    thresholds = gc.get_threshold()
    try:
        with mock.patch.object(sys, "argv", ["hdcore", *map(str, arguments)]), pytest.raises(SystemExit) as exit:
            main()
    finally:
        gc.set_threshold(*thresholds)
        for number, handler in handlers.items():
            signal.signal(number, handler)
    printed = capfd.readouterr()
    assert exit.value.code == status, printed.err
    return printed
