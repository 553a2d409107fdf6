"""Started by fuzz/run, with a target's name, a folder for its inputs, and libFuzzer's options."""

import sys
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["hdcore"]):
    from fuzz.targets import TARGETS

warnings.simplefilter("ignore")
name, folder = sys.argv.pop(1), Path(sys.argv[1])
target, seeds = TARGETS[name]
for number, seed in enumerate(seeds()):
    (folder / f"seed-{number}").write_bytes(seed)
atheris.Setup(sys.argv, target)
atheris.Fuzz()
