"""The errors and warnings that hdcore raises."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NoReturn


class HdcoreError(Exception):
    """A fault that the user can mend. The message says how."""


class UsageError(HdcoreError, ValueError):
    """An argument or option is wrong."""


class DataError(HdcoreError, ValueError):
    """The input is faulty. The message starts with `source:line:` where those are known."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        place = ":".join(str(part) for part in (source, line) if part)
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause, self.source, self.line = cause, source, line


class ModelError(DataError):
    """A model file cannot be used."""


class HdcoreWarning(UserWarning):
    """The work went on, but the result may not be what was meant."""


# Told of each broken sentence. If it returns, the sentence is left out.
OnError = Callable[[DataError], None]


def stop(error: DataError) -> NoReturn:
    raise error


_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def warn(message: str) -> None:
    if listener := _listener.get():
        listener(message)
    else:
        warnings.warn(message, HdcoreWarning, stacklevel=3)


@contextmanager
def sending_warnings(listener: Callable[[str], None]) -> Iterator[None]:
    """Diverts this thread's warnings. `warnings.catch_warnings` would take those of every thread."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Goes round the imports of an optional dependency."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or "a package").partition(".")[0]
        raise UsageError(f'{purpose} needs {package}. In the checkout, run: pip install ".[{extra}]"') from None
