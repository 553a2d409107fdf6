import ast
import pickle
import re
import warnings

import pytest

import hdcore
from hdcore.corpus.inputs import as_batches, as_corpus
from hdcore.errors import DataError, HdcoreWarning, command_line_wording, option, sending_warnings, warn
from hdcore.formats.inputs import corpus_of
from hdcore.parallel import ordered_map
from tests.support import CHECKOUT, FIXTURES

FLAG = re.compile(r"--[a-z][a-z-]*")
OUR_FLAGS = set(FLAG.findall((FIXTURES / "interface.txt").read_text(encoding="utf-8")))


def test_an_error_keeps_its_fields_and_both_wordings_through_pickle():
    error = DataError("a head is missing.", "a.ssf", 3, remedy="Add it", kind="no-head", skippable=True)
    error = pickle.loads(pickle.dumps(error))
    assert (error.kind, error.cause, error.source, error.line) == ("no-head", "a head is missing.", "a.ssf", 3)
    assert str(error) == 'a.ssf:3: a head is missing. Add it, or pass on_error="skip".'
    assert str(error.replace(skippable=False)) == "a.ssf:3: a head is missing. Add it."
    with command_line_wording():
        assert error.remedy == "Add it, or pass --on-error skip."


@pytest.mark.parametrize(
    ("named", "python", "command"),
    [
        (option("keep_tags", True), "keep_tags=True", "--keep-tags"),
        (option("format", "lines", flag="--from"), 'format="lines"', "--from lines"),
        (option("folds", 2), "folds=2", "--folds 2"),
        (option("encoding"), "`encoding`", "--encoding"),
    ],
)
def test_an_option_is_worded_for_the_caller(named, python, command):
    error = hdcore.UsageError(named)
    assert str(error) == error.args[0] == python
    with command_line_wording():
        assert str(error) == command


@pytest.mark.parametrize("threads", [1, 2])
def test_a_warning_points_at_the_caller_from_any_thread(threads):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        list(ordered_map(warn, ["one.", "two."], threads))
    assert [(each.filename, each.category) for each in caught] == [(__file__, HdcoreWarning)] * 2


def test_a_warning_made_of_an_error_has_its_fields():
    heard = []
    with sending_warnings(heard.append):
        warn(DataError("odd.", "a.txt", 2, skippable=True), remedy="Look.")
    assert [(each.line, str(each)) for each in heard] == [(2, "a.txt:2: odd. Look.")]


def test_every_kind_of_input_gives_the_same_sentences(tmp_path):
    text = "वह आया। हम गए। तुम रुको।"
    corpus, path = hdcore.loads(text), tmp_path / "a.txt"
    path.write_text(text)
    for given in (text, path, corpus, list(corpus), iter([corpus[:1], corpus[1], corpus[2:]])):
        assert [sentence.text for sentence in corpus_of(given)] == ["वह आया।", "हम गए।", "तुम रुको।"]
    assert len(corpus_of(str(path), strings="path")) == 3
    assert [sentence.text for sentence in as_corpus(corpus[1])] == ["हम गए।"]
    assert len(as_corpus([])) == 0


@pytest.mark.parametrize("wrong", ["text", 3, None, ["text"]])
def test_other_input_is_refused(wrong):
    with pytest.raises(TypeError, match="expected a Corpus"):
        list(as_batches(wrong))


def bare_flags(source):
    """The string literals that name one of our flags, docstrings and the arguments of `option` and `phrase` aside."""
    tree = ast.parse(source)
    worded = (node for node in ast.walk(tree) if getattr(getattr(node, "func", None), "id", "") in ("option", "phrase"))
    exempt = {inner for node in worded for inner in ast.walk(node)}
    exempt |= {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    literals = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in exempt)
    return [text for text in literals if isinstance(text, str) and OUR_FLAGS.intersection(FLAG.findall(text))]


def test_no_message_tells_a_python_caller_to_pass_a_flag():
    assert bare_flags('warn("Pass --from lines."); warn(phrase("--a-flag", "b"))') == ["Pass --from lines."]
    package = CHECKOUT / "hdcore"
    paths = {path.relative_to(package).as_posix(): path for path in package.rglob("*.py")}
    found = [
        (name, text)
        for name, path in paths.items()
        if not name.startswith(("cli/", "cluster/", "render/alignment.py"))  # the last has a web page's tooltips
        for text in bare_flags(path.read_text(encoding="utf-8"))
    ]
    assert found == []
