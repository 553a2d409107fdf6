"""Runs the manual's examples, and checks the output that it shows. HDCORE_REFRESH_DOCS=1 rewrites that output."""

import contextlib
import io
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import hdcore
from hdcore.corpus.trees import without_nulls
from tests.prepositions.english import wordnet_folder
from tests.support import CHECKOUT, FIXTURES, HDCORE, read_whole

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]
SETTING_UP = re.compile(r"^(pip install|pytest|mkdocs|python3? -m|tests/native/run|tools/).*$", re.MULTILINE)
TREEBANKS = """train.conllu dev.conllu tagged.conllu parsed.conllu held-out.conllu train.conll dev.conll news.ssf
train.words.conll.gz train.chunks.conll.gz dev.words.conll.gz dev.chunks.conll.gz"""
RELEASE = Path("HDTB_pre_release_version-0.05/IntraChunk/CoNLL/utf/news_articles_and_heritage")
EXAMPLE = re.compile(r"```(?P<language>sh|python)\n(?P<code>.*?)```(\s*```output\n(?P<output>.*?)```)?", re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(CHECKOUT).as_posix()


def code_of(example):
    return SETTING_UP.sub("", example["code"]).strip()


def examples(page):
    return [example for example in EXAMPLE.finditer(text_of(page)) if code_of(example)]


@pytest.fixture
def users_folder(tmp_path, monkeypatch):
    """Small stand-ins for the files that the examples take a user to have, and the `hdcore` of this checkout."""
    monkeypatch.chdir(tmp_path)
    trees = hdcore.Corpus.concatenate([read_whole(FIXTURES / "tiny.conllx")] * 12)
    for name in TREEBANKS.split():
        hdcore.write(trees, name)
    hdcore.write(without_nulls(trees), "dev.plain.conll.gz")
    for split in ("Training", "Development"):
        (RELEASE / split).mkdir(parents=True)
        hdcore.write(trees, RELEASE / split / "news.dat", "conllx")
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


def run_shell(script):
    with tempfile.TemporaryFile("w+", encoding="utf-8") as printed:  # a pipe would wait for servers left behind
        shell = subprocess.Popen(["bash", "-eo", "pipefail", "-c", script], stdout=printed, start_new_session=True)
        try:
            assert shell.wait(300) == 0, script
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)
        printed.seek(0)
        return printed.read()


def run_python(code):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, {})
    return printed.getvalue()


def tidied(output):
    return "".join(f"{line.rstrip()}\n" for line in output.strip("\n").splitlines())


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=name_of)
@pytest.mark.usefixtures("users_folder")
def test_the_examples_run_and_print_what_the_page_shows(page):
    if page.name == "prepositions.md":
        wordnet_folder()  # or skip
    outputs = []
    for example in examples(page):
        printed = {"sh": run_shell, "python": run_python}[example["language"]](code_of(example))
        if example["output"] is not None:
            outputs.append((example, tidied(printed)))
    if os.environ.get("HDCORE_REFRESH_DOCS"):
        text = text_of(page)
        for example, printed in reversed(outputs):
            text = text[: example.start("output")] + printed + text[example.end("output") :]
        page.write_text(text, encoding="utf-8")
    else:
        for example, printed in outputs:
            assert printed == example["output"], "if the change is meant, run this with HDCORE_REFRESH_DOCS=1"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_output_block_follows_an_example(page):
    assert text_of(page).count("```output") == sum(example["output"] is not None for example in examples(page))


def anchors(page):
    titles = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {"", *(re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles)}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_source_files_that_a_page_names_exist(page):
    paths = re.findall(r"(?<![\w/.])(?:bench|csrc|hdcore|tests|tools)/[\w/.-]*\w", text_of(page))
    assert [path for path in paths if not (CHECKOUT / path).exists()] == []
    modules = re.findall(r"`(\w+/[\w/]+\.py)`", text_of(page))  # these may leave out the package's folder
    assert [path for path in modules if not any((top / path).exists() for top in (CHECKOUT, CHECKOUT / "hdcore"))] == []


def test_the_readme_lists_every_page():
    readme = text_of(PAGES[0])
    assert [name_of(page) for page in PAGES[1:] if f"({name_of(page)})" not in readme] == []
