"""This package is the `hdcore` command. It only reads arguments and prints: each command calls a public function."""

import gc
import importlib
import os
import signal
import sys
import time
from typing import Annotated

from hdcore import __version__
from hdcore.cli.console import report_warnings, say, write_or_drop
from hdcore.errors import HdcoreError, UsageError, command_line_wording

# The commands, as `hdcore --help` lists them.
COMMAND_GROUPS = {
    "Parse and align": ["parse", "align"],
    "Treebanks": ["view", "convert", "validate", "stats", "search", "roles"],
    "Train and evaluate": ["train", "eval", "distil", "calibrate", "experiment", "align-eval"],
    "Paninian analysis": [
        "chunks",
        "expand",
        "annotate",
        "frames",
        "clauses",
        "constraints",
        "nulls",
        "train-nulls",
        "discourse",
        "prepositions",
    ],
    "This installation": ["info", "bench", "completion"],
}
# For each command, the module of this package whose `command` runs it. Only the one in use is imported.
_COMMANDS = {name: name.replace("-", "_") for names in COMMAND_GROUPS.values() for name in names} | {"eval": "evaluate"}
COMPLETION_VARIABLE = "_HDCORE_COMPLETE"
_CLEANUP_SECONDS = 2  # for this long, a second Ctrl-C cannot interrupt the removal of partial output
_GC_THRESHOLD = 50_000  # Python's is 700, but imports and batches make many objects and hardly any cycles


def _command_in(words: list[str]) -> list[str]:
    """Return the first word, in a list, if it is a command."""
    return [name for name in words[:1] if name in _COMMANDS]


def _run() -> None:
    import typer  # here, where Ctrl-C is already caught

    from hdcore.cli.help import GroupedCommands

    def show_version(wanted: bool) -> None:
        if wanted:
            print(f"hdcore {__version__}")
            raise typer.Exit

    app = typer.Typer(
        cls=GroupedCommands,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )

    @app.callback()
    def top_level(
        version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=show_version)] = False,
    ) -> None:
        """Parse Hindi into Paninian dependency trees, work with treebanks, and align bitexts.

        Try:  echo 'राम ने सीता को किताब दी।' | hdcore parse

        Exit status: 0 done, 1 bad data, 2 bad usage.
        """

    names = [] if sys.argv[1:] == ["--version"] else _command_in(sys.argv[1:]) or list(_COMMANDS)
    if COMPLETION_VARIABLE in os.environ:  # a shell waits, so even to list the commands, none is imported
        typer.completion.completion_init()  # type: ignore[attr-defined]
        names = _command_in(os.environ.get("_TYPER_COMPLETE_ARGS", os.environ.get("COMP_WORDS", "")).split()[1:])
        for name in (name for name in _COMMANDS if name not in names):
            app.command(name)(lambda: None)
    for name in names:
        app.command(name)(importlib.import_module(f"hdcore.cli.{_COMMANDS[name]}").command)
    app(prog_name="hdcore")


class _Signals:
    """Turns a signal to stop into an exception, so that partial output is removed on the way out."""

    def __init__(self) -> None:
        self.status = 0  # the exit status that a signal calls for
        self._ignore_until = 0.0
        numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        self._numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # as by nohup
        for number in self._numbers:
            signal.signal(number, self._stop)

    def _stop(self, number: int, _: object) -> None:
        if time.monotonic() >= self._ignore_until:
            self.status = 128 + number
            self._ignore_until = time.monotonic() + _CLEANUP_SECONDS
            raise KeyboardInterrupt

    def release(self) -> None:
        for number in self._numbers:
            signal.signal(number, signal.SIG_DFL)


def _fail(message: object, status: int) -> int:
    say(f"hdcore: error: {message}")
    return status


def _exit_status() -> int | str | None:
    """Run the command, and turn each expected failure into a message and a status."""
    try:
        with report_warnings():
            try:
                _run()
            except SystemExit as exit:
                if isinstance(exit.__context__, BrokenPipeError):  # Typer makes a failure of it
                    return 0
                sys.stdout.flush()
                return exit.code
    except BrokenPipeError:
        pass
    except HdcoreError as error:
        with command_line_wording():
            return _fail(error, 2 if isinstance(error, UsageError) else 1)
    except MemoryError:
        return _fail("out of memory. Use fewer --threads, or a smaller input.", 1)
    except OSError as error:
        return _fail(f"{error.filename or 'standard output'}: {error.strerror or error}.", 1)
    return 0


def _replace_closed_streams() -> None:
    """After `>&-`, Python has None for the stream. Results then fail as any write may, and messages are dropped."""
    for name, access, mode in (("stdin", os.O_WRONLY, "r"), ("stdout", os.O_RDONLY, "w"), ("stderr", os.O_WRONLY, "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode, errors="backslashreplace"))


def main() -> None:
    """Run the command in `sys.argv`, and exit with 0 (done), 1 (bad data), 2 (bad usage) or 128 plus a signal."""
    _replace_closed_streams()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's idle threads would compete with ours
    gc.set_threshold(_GC_THRESHOLD)
    signals = _Signals()
    stdout = sys.stdout
    stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    try:
        status = _exit_status()
    except BaseException:  # an interrupted import may raise anything
        if not signals.status:
            raise
    finally:
        signals.release()
    write_or_drop(stdout)
    gc.freeze()  # or Python's shutdown would search every object for cycles
    sys.exit(signals.status or status)
