"""The `hdcore` command."""

import gc
import importlib
import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

from hdcore import __version__
from hdcore.cli.console import report_warnings, say
from hdcore.errors import HdcoreError, UsageError

# Each is the `command` of a module in this package. Only the one in use is imported.
_COMMANDS = {
    "parse": "parse",
    "train": "train",
    "distil": "distil",
    "experiment": "experiment",
    "bench": "bench",
    "eval": "evaluate",
    "convert": "convert",
    "validate": "validate",
    "stats": "stats",
    "view": "view",
    "chunks": "chunks",
    "expand": "expand",
    "annotate": "annotate",
    "frames": "frames",
    "clauses": "clauses",
    "constraints": "constraints",
    "nulls": "nulls",
    "discourse": "discourse",
    "prepositions": "prepositions",
    "info": "info",
    "align": "align",
    "align-eval": "align_eval",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hdcore {__version__}")
        raise typer.Exit


def _top_level(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Parse Hindi into Paninian dependency trees, work with treebanks, and align bitexts.

    Try:  echo 'राम ने सीता को किताब दी।' | hdcore parse

    Exit status: 0 done, 1 bad data, 2 bad usage.
    """


def _app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_top_level)
    for name in [name for name in arguments[:1] if name in _COMMANDS] or _COMMANDS:
        app.command(name)(importlib.import_module(f"hdcore.cli.{_COMMANDS[name]}").command)
    return app


def _leave_quietly(status: int) -> NoReturn:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the last flush would fail again
    sys.exit(status)


def _fail(message: object, status: int) -> NoReturn:
    say(f"hdcore: error: {message}")
    sys.exit(status)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's idle threads would compete with ours
    gc.set_threshold(50_000)  # imports and batches make many objects, and hardly any cycles
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that partial output is removed
    sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    try:
        with report_warnings():
            try:
                _app(sys.argv[1:])(prog_name="hdcore")
            finally:
                sys.stdout.flush()
    except SystemExit as exit:
        if isinstance(exit.__context__, BrokenPipeError):  # Typer makes a failure of it
            _leave_quietly(0)
        raise
    except BrokenPipeError:
        _leave_quietly(0)
    except KeyboardInterrupt:
        sys.exit(130)
    except HdcoreError as error:
        _fail(error, 2 if isinstance(error, UsageError) else 1)
    except MemoryError:
        _fail("out of memory. Use fewer --threads, or a smaller input.", 1)
    except OSError as error:
        say(f"hdcore: error: {error.filename or 'standard output'}: {error.strerror or error}.")
        _leave_quietly(1)
