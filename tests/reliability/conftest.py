import json
import os
import shlex
import subprocess
import sys

import pytest

from tests.support import CHECKOUT


@pytest.fixture(scope="session")
def launcher():
    if sys.platform != "linux":
        pytest.skip("needs Linux's /dev/full and resource limits")
    env = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    env.pop("PYTHONUNBUFFERED", None)  # it would hide a failure of the last flush
    command = [sys.executable, "-m", "tests.reliability.launcher"]
    with subprocess.Popen(command, cwd=CHECKOUT, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield process


@pytest.fixture
def launch(launcher, tmp_path):
    """Runs a command line in `tmp_path`. Gives the exit status and standard error."""

    def run(line, stdout=os.devnull, stderr=None, **conditions):
        reader, writer = os.pipe()  # a limit on files would cut the messages too
        streams = {"stdout": stdout, "stderr": stderr or f"/proc/{os.getpid()}/fd/{writer}"}
        job = {"arguments": shlex.split(line), "folder": str(tmp_path), **streams, **conditions}
        launcher.stdin.write(json.dumps(job).encode() + b"\n")
        launcher.stdin.flush()
        status = int(launcher.stdout.readline())
        os.close(writer)
        with open(reader, encoding="utf-8") as pipe:
            said = pipe.read()
        assert "Traceback" not in said and "Exception ignored" not in said, said
        return status, said

    return run
