"""Every public function that works on sentences takes them in the same forms."""

import warnings

import pytest

import hdcore
from tests.support import FIXTURES, read_whole

PATH = FIXTURES / "tiny.conllx"
TREES = read_whole(PATH)


def written(sentences, folder):
    hdcore.write(sentences, folder / "out.conllu")
    return (folder / "out.conllu").read_text(encoding="utf-8")


FUNCTIONS = {
    "annotate": lambda given: hdcore.dumps(hdcore.annotate(given)),
    "chunks": lambda given: hdcore.dumps(hdcore.chunks(given)),
    "clauses": lambda given: hdcore.dumps(hdcore.clauses(given)),
    "constraint_parses": lambda given: list(map(hdcore.dumps, hdcore.constraint_parses(given, 1))),
    "discourse": lambda given: repr(hdcore.discourse(given)),
    "dumps": hdcore.dumps,
    "expand": lambda given: hdcore.dumps(hdcore.expand(given)),
    "frames": lambda given: str(hdcore.frames(given)),
    "prepositions": lambda given: hdcore.dumps(hdcore.prepositions(given)),
    "restore_nulls": lambda given: hdcore.dumps(hdcore.restore_nulls(given)),
    "roles": lambda given: repr(list(hdcore.roles(given))),
    "search": lambda given: repr(list(hdcore.search(given, "label=k1"))),
    "to_ud": lambda given: hdcore.dumps(hdcore.to_ud(given)),
    "stats": hdcore.stats,
    "transliterate": lambda given: hdcore.dumps(hdcore.transliterate(given, "wx")),
    "validate": lambda given: list(map(str, hdcore.validate(given))),
    "view": lambda given: str(hdcore.view(given)),
}
# `dumps` and `transliterate` take sentences only, and a path given to `frames` is a file of frames.
NO_PATH = {"dumps", "transliterate", "frames"}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_form_of_input_gives_the_same_result(name):
    function = FUNCTIONS[name]
    forms = [list(TREES), hdcore.read(PATH), iter([TREES[:1], TREES[1:]]), *([] if name in NO_PATH else [PATH])]
    with warnings.catch_warnings(action="ignore", category=hdcore.HdcoreWarning):
        assert [function(form) for form in forms] == [function(TREES)] * len(forms)
        assert function(TREES[1]) == function(TREES[1:2])
        with pytest.raises(TypeError, match="expected"):
            function(3)


def test_write_takes_each_form(tmp_path):
    for form in (list(TREES), hdcore.read(PATH), iter([TREES[:1], TREES[1:]])):
        assert written(form, tmp_path) == hdcore.dumps(TREES)
    assert written(TREES[1], tmp_path) == hdcore.dumps(TREES[1:2])
