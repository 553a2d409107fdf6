"""This module defines hdcore's errors and warnings, and words their messages for whoever called.

A message has a cause (what is wrong) and a remedy (what to do about it). Either may name an option through `option`
or `phrase`, which is then shown as a flag on the command line and as a keyword in Python.
"""

import re
import sys
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import Context, ContextVar, copy_context
from types import FrameType
from typing import Any, NamedTuple, NoReturn, Self

# A message holds both wordings of a phrase until it is shown, because it may be made in another process than the
# caller's. They are set off by Unicode noncharacters, which are reserved for such internal use.
_BOTH_WORDINGS = re.compile("\ufdd0(?P<command>.*?)\ufdd1(?P<python>.*?)\ufdd2", re.DOTALL)
_wording = "python"  # for the whole process, so that every thread has it


def phrase(command: str, python: str) -> str:
    """Return a part of a message that reads `command` on the command line and `python` in Python."""
    return f"\ufdd0{command}\ufdd1{python}\ufdd2"


def option(keyword: str, value: object = None, *, flag: str | None = None) -> str:
    """Return an option's name, and its value if one is given, for use in an error or a warning.

    Args:
        keyword: The option's name in Python.
        value: The value to suggest. True stands for a flag that takes none.
        flag: The option's name on the command line, if that is not the keyword with hyphens.

    Example:
        >>> error = UsageError("a sentence is broken.", remedy=f"Pass {option('on_error', 'skip')}.")
        >>> print(error.remedy)
        Pass on_error="skip".
        >>> with command_line_wording():
        ...     print(error.remedy)
        Pass --on-error skip.
    """
    flag = flag or f"--{keyword.replace('_', '-')}"
    if value is None:
        return phrase(flag, f"`{keyword}`")
    literal = f'"{value}"' if isinstance(value, str) else repr(value)
    return phrase(flag if value is True else f"{flag} {value}", f"{keyword}={literal}")


def worded(message: str) -> str:
    """Return `message` with each `option` and `phrase` in the caller's wording."""
    return _BOTH_WORDINGS.sub(lambda match: match[_wording], message)


@contextmanager
def command_line_wording() -> Iterator[None]:
    """Within this block, messages name flags and not keywords."""
    global _wording
    before, _wording = _wording, "command"
    try:
        yield
    finally:
        _wording = before


class _Message(Exception):
    """The fields that errors and warnings share. They are instance attributes, so they survive pickling."""

    kind = "error"

    def __init__(
        self,
        cause: str = "",
        source: str | None = None,
        line: int | None = None,
        *,
        remedy: str | None = None,
        kind: str | None = None,
        skippable: bool = False,
    ) -> None:
        super().__init__(cause)
        self._cause = str(cause)
        self._remedy = f"{remedy.removesuffix('.')}." if remedy and skippable else remedy  # it may be shown alone
        self.source = source
        self.line = line
        self.kind = kind or self.kind
        self.skippable = skippable
        self.args = (str(self),)

    @property
    def cause(self) -> str:
        """What is wrong."""
        return worded(self._cause)

    @property
    def remedy(self) -> str | None:
        """What to do about it, or None if the cause says all."""
        if self.skippable:
            mend = (self._remedy or "Fix it").removesuffix(".")
            return worded(f"{mend}, or pass {option('on_error', 'skip')}.")
        return self._remedy and worded(self._remedy)

    def replace(self, **fields: Any) -> Self:
        """Return a copy with other values for some of the constructor's arguments."""
        return type(self)(**self._fields() | fields)

    def _fields(self) -> dict[str, Any]:
        place = {"source": self.source, "line": self.line}
        return {"cause": self._cause, "remedy": self._remedy, "kind": self.kind, "skippable": self.skippable, **place}

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line) if part)
        return " ".join(part for part in (place and f"{place}:", self.cause, self.remedy) if part)


class HdcoreError(_Message):
    """The base class of hdcore's errors, each of which the user can mend.

    Attributes:
        kind: A short name for the fault, for programs to test. It is "usage", "data" or "model" if the fault has no
            name of its own.
        cause: What is wrong.
        remedy: What to do about it, or None.
        source: The file at fault, or None.
        line: The line of that file, from 1, or None.
        skippable: Whether the fault spoils only one sentence, which `on_error="skip"` would leave out.

    Example:
        >>> error = HdcoreError("the file is empty.", "news.ssf", remedy="Give another.")
        >>> print(error)
        news.ssf: the file is empty. Give another.
    """


class UsageError(HdcoreError, ValueError):
    """An argument or option is wrong.

    Example:
        >>> try:
        ...     hdcore.load(threads=0)
        ... except hdcore.UsageError as error:
        ...     print(error.kind)
        usage
    """

    kind = "usage"


class DataError(HdcoreError, ValueError):
    r"""The input is faulty. The message starts with `source:line:` where those are known.

    Example:
        >>> try:
        ...     hdcore.loads("1\tराम\n", "conllu")
        ... except hdcore.DataError as error:
        ...     print(error.source, error.line)
        <string> 1
    """

    kind = "data"


class ModelError(DataError):
    """A model file cannot be used.

    Example:
        >>> try:
        ...     hdcore.load("tiny.conllu")
        ... except hdcore.ModelError as error:
        ...     print(error.source)
        tiny.conllu
    """

    kind = "model"


class HdcoreWarning(_Message, UserWarning):
    """The work went on, but the result may not be what was meant. It has the same attributes as `HdcoreError`.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("ignore", hdcore.HdcoreWarning)
        ...     corpus = hdcore.load()("This is not Hindi.")
    """

    kind = "warning"
    origin: tuple[str, int] | None = None  # the file and line of hdcore that warned, by which repeats are counted


# A function that is told of each broken sentence. If it returns, the sentence is left out.
OnError = Callable[[DataError], None]


def stop(error: DataError) -> NoReturn:
    """Raise `error`. This is the default `OnError`."""
    raise error


def _skip(error: DataError) -> None:
    warn(error.replace(cause=f"skipped a sentence: {error._cause}"), kind="skipped")


def error_handler(on_error: str | OnError) -> OnError:
    """Return the function that a public `on_error` argument stands for: "stop", "skip" or a function."""
    if callable(on_error):
        return on_error
    if on_error not in ("stop", "skip"):
        raise UsageError(f"on_error must be 'stop', 'skip' or a function, not {on_error!r}.")
    return stop if on_error == "stop" else _skip


def require_choice(keyword: str, value: object, choices: Collection[str]) -> None:
    """Raise a UsageError unless the option's value is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise UsageError(f"{option(keyword)} must be one of {', '.join(choices)}, not {value!r}.")


def require_range(keyword: str, value: float | None, least: float, most: float | None = None) -> None:
    """Raise a UsageError unless the option's value is None or lies within the bounds."""
    if value is not None and not (least <= value and (most is None or value <= most)):
        bounds = f"at least {least}" if most is None else f"from {least} to {most}"
        raise UsageError(f"{option(keyword)} must be {bounds}, not {value}.")


class _CallSite(NamedTuple):
    filename: str
    line: int
    module_globals: dict[str, Any]


_PLUMBING = ("hdcore", "contextlib", "functools")  # packages whose frames lie between a caller and a warning
_listener: ContextVar[Callable[[HdcoreWarning], None] | None] = ContextVar("listener", default=None)
_call_site: ContextVar[_CallSite | None] = ContextVar("call_site", default=None)  # set on worker threads


def _find_call_site() -> _CallSite:
    """Return the line outside hdcore that asked for the work in hand."""
    if site := _call_site.get():
        return site
    frame: FrameType = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _PLUMBING:
        frame = frame.f_back
    return _CallSite(frame.f_code.co_filename, frame.f_lineno, frame.f_globals)


def caller_context() -> Context:
    """Return a context in which another thread's warnings go where this thread's do, and name the same caller."""
    context = copy_context()
    context.run(_call_site.set, _find_call_site())
    return context


def warn(cause: str | HdcoreError | HdcoreWarning, *, remedy: str | None = None, kind: str | None = None) -> None:
    """Issue an `HdcoreWarning` that points at the caller's line.

    Args:
        cause: What is wrong, or an error, whose place, cause and remedy the warning takes.
        remedy: What to do about it.
        kind: A short name for the fault.
    """
    fields = {"cause": cause} if isinstance(cause, str) else cause._fields() | {"skippable": False}
    fields |= {name: value for name, value in (("remedy", remedy), ("kind", kind)) if value}
    warning = HdcoreWarning(**fields)
    frame = sys._getframe(1)
    warning.origin = getattr(cause, "origin", None) or (frame.f_code.co_filename, frame.f_lineno)
    if listener := _listener.get():
        listener(warning)
        return
    filename, line, module_globals = _find_call_site()
    registry = module_globals.setdefault("__warningregistry__", {})  # Python's record of what it has shown once
    warnings.warn_explicit(warning, HdcoreWarning, filename, line, module_globals.get("__name__", "<string>"), registry)


@contextmanager
def sending_warnings(listener: Callable[[HdcoreWarning], None]) -> Iterator[None]:
    """Divert this thread's warnings to `listener`. `warnings.catch_warnings` would take those of every thread."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import of an optional dependency into an error that says how to install it."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or "a package").partition(".")[0]
        remedy = f'In the checkout, run: pip install ".[{extra}]"'
        raise UsageError(f"{purpose} needs {package}.", remedy=remedy, kind="missing-extra") from None
