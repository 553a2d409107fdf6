"""The errors and warnings that hdcore raises."""

import warnings
from collections.abc import Callable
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


def warn(message: str) -> None:
    warnings.warn(message, HdcoreWarning, stacklevel=3)
