"""Runs `hdcore` once for each line of JSON on standard input, and answers with its exit status.

Each run is a real process, forked after the imports, which would otherwise take most of its time.
"""

import gc
import importlib
import json
import os
import resource
import signal
import sys
from itertools import count
from pathlib import Path

import hdcore.cli

PATIENCE_SECONDS = 300
SLOW_IMPORTS = ["pandas", "pyarrow.parquet", *(f"hdcore.cli.{module}" for module in hdcore.cli._COMMANDS.values())]


def _interrupt_at(event, occurrence, stop):
    """The signal comes just before an audited action, such as the renaming of a finished draft."""
    seen = count(1)

    def hook(name, arguments):
        if name == event and next(seen) == occurrence:
            signal.raise_signal(stop)

    sys.addaudithook(hook)


def _open(name, flags):
    if name != "closed pipe":
        return os.open(name, flags)
    reader, writer = os.pipe()
    os.close(reader)
    return writer


def _become(arguments, folder, stdout, stderr, file_bytes=None, memory_bytes=None, interrupt=None):
    sys.dont_write_bytecode = True  # under a limit on files, Python 3.11 would keep a .pyc that was cut short
    os.chdir(folder)
    os.dup2(_open(os.devnull, os.O_RDONLY), 0)
    os.dup2(_open(stdout, os.O_WRONLY), 1)
    os.dup2(_open(stderr, os.O_WRONLY), 2)
    if file_bytes:
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))
    if memory_bytes:
        most = memory_bytes + int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a run in the background starts with it ignored
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # as does one under nohup
    signal.alarm(PATIENCE_SECONDS)
    if interrupt:
        _interrupt_at(*interrupt)
    sys.argv = ["hdcore", *arguments]
    try:
        hdcore.cli.main()
    except SystemExit as exit:
        status = exit.code
    # What can fail in Python's own shutdown, without the slow freeing of every module.
    gc.collect()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status or 0)


if __name__ == "__main__":
    for module in SLOW_IMPORTS:
        importlib.import_module(module)
    gc.freeze()
    for line in sys.stdin:
        if not (child := os.fork()):
            _become(**json.loads(line))
        os.write(1, b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
