import os
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.cli.in_process import call
from tests.support import CHECKOUT, HDCORE

# Each asks for the completions of $LINE. zsh's own functions need a terminal, so they are replaced by ones that print.
ASK = {
    "bash": "source $SCRIPT; COMP_WORDS=($LINE); COMP_CWORD=$((${#COMP_WORDS[@]} - 1));"
    " $(complete -p hdcore | cut -d' ' -f5) hdcore; echo ${COMPREPLY[@]}",
    "zsh": "compdef() { f=$1 }; _arguments() { echo $@ }; source $SCRIPT; words=(${=LINE}); CURRENT=$#words; $f",
    "fish": "source $SCRIPT; complete -C $LINE",
}


@pytest.mark.parametrize(
    ("shell", "line", "wanted", "unwanted"),
    [
        ("bash", "hdcore al", "align-eval", "parse"),
        ("bash", "hdcore parse --to par", "parquet", "conllu"),
        ("zsh", "hdcore parse --sch", "--scheduler", "--model"),
        ("fish", "hdcore con", "convert", "parse"),
    ],
)
def test_a_shell_completes(tmp_path, capfd, shell, line, wanted, unwanted):
    if not shutil.which(shell):
        pytest.skip(f"needs {shell}")
    (tmp_path / "script").write_text(call(capfd, "completion", shell).out)
    (tmp_path / "hdcore").write_text(f'#!/bin/sh\nexec {shlex.join(HDCORE)} "$@"\n')
    (tmp_path / "hdcore").chmod(0o755)
    path = f"{tmp_path}:{os.environ['PATH']}"
    environment = {**os.environ, "PATH": path, "HOME": str(tmp_path), "SCRIPT": str(tmp_path / "script"), "LINE": line}
    shown = subprocess.check_output([shell, "-c", ASK[shell]], cwd=CHECKOUT, env=environment, text=True)
    assert wanted in shown
    assert unwanted not in shown


def test_plain_parsing_imports_no_extra():
    command = [sys.executable, "-X", "importtime", "-m", "hdcore", "parse"]
    imports = subprocess.run(command, input=b"", cwd=CHECKOUT, capture_output=True, check=True).stderr.decode()
    modules = {line.split()[-1] for line in imports.splitlines()}
    assert "hdcore.formats.streams" in modules
    assert not modules & {"distributed", "fsspec", "pandas", "pyarrow", "spacy", "rich", "hdcore.formats.records"}
