import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import hdcore
from hdcore.corpus.trees import without_nulls
from tests.prepositions.english import wordnet_folder
from tests.support import CHECKOUT, FIXTURES, HDCORE, read_whole

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
SETTING_UP = re.compile(r"^(pip install|pytest|python3? -m|tests/native/run|tools/).*$", re.MULTILINE)
TREEBANKS = """train.conllu dev.conllu tagged.conllu parsed.conllu held-out.conllu train.conll dev.conll news.ssf
train.words.conll.gz train.chunks.conll.gz dev.words.conll.gz dev.chunks.conll.gz"""


def examples(page, language):
    blocks = re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    return [block for block in (SETTING_UP.sub("", block) for block in blocks) if block.strip()]


@pytest.fixture
def users_folder(tmp_path, monkeypatch):
    """Small stand-ins for the files that the examples take a user to have, and the `hdcore` of this checkout."""
    monkeypatch.chdir(tmp_path)
    trees = hdcore.Corpus.concatenate([read_whole(FIXTURES / "tiny.conllx")] * 12)
    for name in TREEBANKS.split():
        hdcore.write(trees, name)
    hdcore.write(without_nulls(trees), "dev.plain.conll.gz")
    Path("corpus").mkdir()
    for name in ("news.txt", "text.txt", "corpus/a.txt", "tokens.txt", "dev.plain.tokens.txt"):
        hdcore.write(without_nulls(trees), name, "tokens")
    for name, word in (("book.en", "word"), ("book.hi", "शब्द"), ("corpus.en", "word"), ("corpus.hi", "शब्द")):
        lines = (f"{n} {f'{word} ' * (1 + n * n % 17)}.\n" for n in range(1500 if "corpus" in name else 40))
        Path(name).write_text("".join(lines), encoding="utf-8")
    Path("book.gold").write_text("[0]:[0]\n[1]:[1]\n")
    Path("book.ladder").write_text("0\t0\t1\n1\t1\t1\n2\t2\t1\n")
    Path("mine.txt").write_text((CHECKOUT / "hdcore/resources/features/intra-chunk.txt").read_text())
    Path("bin").mkdir()
    Path("bin/hdcore").write_text(f'#!/bin/sh\nexec {shlex.join(HDCORE)} "$@"\n')
    Path("bin/hdcore").chmod(0o755)
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT))
    monkeypatch.setenv(
        "PATH", os.pathsep.join([str(tmp_path / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]])
    )


def exit_status(script):
    shell = subprocess.Popen(["bash", "-eo", "pipefail", "-c", script], start_new_session=True)
    try:
        return shell.wait(300)
    finally:
        with contextlib.suppress(ProcessLookupError):  # a failed example may leave servers behind
            os.killpg(shell.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page, "sh") or examples(page, "python")], ids=lambda page: page.name
)
@pytest.mark.usefixtures("users_folder")
def test_the_examples_run(page):
    if page.name == "prepositions.md":
        wordnet_folder()  # or skip
    for example in examples(page, "sh"):
        assert exit_status(example) == 0, example
    for example in examples(page, "python"):
        exec(example, {})


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {"", *(re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
