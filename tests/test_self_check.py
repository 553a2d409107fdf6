"""The check of the chosen instruction set against the portable one."""

import os
import subprocess
import sys

import pytest

import hdcore
from hdcore import native
from hdcore.native import core
from tests.support import CHECKOUT

# Runs the command line with a fault in every instruction set but the portable one.
WITH_FAULTY_KERNELS = """
import hdcore._core as core
real = core.kernel_checksums
core.kernel_checksums = lambda: real() | ({} if core.active_isa() == "portable" else {"decoders": 1})
from hdcore.cli import main
main()
"""


def test_each_instruction_set_passes(isa):
    assert native._faulty_kernels(isa) == []
    assert core.active_isa() == isa
    assert len({0, *core.kernel_checksums().values()}) == 6


def test_the_fallback_is_the_fastest_set_that_passes(monkeypatch):
    class Core:
        active = None

        def supported_isas(self):
            return ["portable", "avx2", "avx512", "avx512-vnni"]

        def select_isa(self, name):
            self.active = name

        def kernel_checksums(self):
            return {"matrix products": 1, "vector maths": self.active.startswith("avx512")}

    monkeypatch.setattr(native, "core", Core())
    with pytest.warns(hdcore.HdcoreWarning, match=r"avx512-vnni kernels failed .*\(vector maths\), so the avx2 ones"):
        native._select_checked("avx512-vnni")
    assert native.core.active == "avx2"


@pytest.mark.skipif(len(core.supported_isas()) == 1, reason="this CPU has only the portable kernels")
def test_a_command_warns_once_and_gives_the_same_parse(nlp):
    text = "मीरा ने मोहन को किताब दी।"
    environment = {name: value for name, value in os.environ.items() if name != "HDCORE_ISA"}
    command = [sys.executable, "-c", WITH_FAULTY_KERNELS, "parse"]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8", cwd=CHECKOUT, env=environment)
    [warning] = done.stderr.splitlines()
    assert warning.startswith("hdcore: warning:") and "HDCORE_ISA=portable" in warning
    assert (done.returncode, done.stdout) == (0, hdcore.dumps(nlp(text), "conllu"))
