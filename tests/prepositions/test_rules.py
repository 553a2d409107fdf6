"""Users' rule files, and the command."""

import json

import pytest

import hdcore
from hdcore.paninian.prepositions.rules import read_rules
from tests.prepositions.english import chosen, clause, conllu, wordnet_folder
from tests.support import FIXTURES, run


@pytest.fixture
def rules(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "mine.txt").write_bytes(text.encode(encoding))
        return tmp_path / "mine.txt"

    return write


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("is/VBZ/2/aux playing/VBG/0/root for/IN/4/case hours/NNS/2/obl", "for%p%5"),
        ("is/VBZ/2/aux eating/VBG/0/root for/IN/4/case hours/NNS/2/obl", "for%p%1"),
        (clause("played", "for", "hours", "NNS"), "for%p%1"),
        (clause("went", "to", "Zembla", "NNP"), "ZZ"),
        (clause("went", "to", "Xanthia", "NNP"), "ko"),
        (clause("ran", "to", "police"), "ke_paasa"),
        (clause("ran", "to", "police") + " not/RB/2/advmod", "ko"),
        (clause("sat", "on", "yachts", "NNS"), "para"),
        (clause("sat", "on", "ferries", "NNS"), "ko"),
        (clause("sat", "in", "yachts", "NNS"), ""),
    ],
)
def test_the_papers_notation(sentence, expected):
    assert chosen(sentence, rules=FIXTURES / "prepositions.rules") == expected


def test_names_come_before_filters_and_filters_before_wordnet(rules):
    tests = "".join(f"to, -, -, -, {name}, {name}\n" for name in ("month", "animate", "place")) + "to,-,-,-,-,none\n"
    may, victoria = clause("ran", "to", "May", "NNP"), clause("ran", "to", "Victoria", "NNP")
    lake = victoria + " Lake/NNP/4/compound"
    assert [chosen(sentence, rules=rules(tests)) for sentence in (may, victoria, lake)] == ["month", "animate", "place"]
    listed = rules("@person_names += May\n@place_names += Victoria\n" + tests)
    assert [chosen(sentence, rules=listed) for sentence in (may, victoria)] == ["animate", "place"]


def test_a_rule_can_ask_what_a_neighbour_means(rules):
    path = rules("in, v, child.(label=nsubj && animate), -, -, yes\nin, -, -, -, -, no")
    sentence = clause("sat", "in", "it", "PRP")
    assert [chosen(s, rules=path) for s in (sentence, sentence.replace("She/PRP", "Dust/NN"))] == ["yes", "no"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_with_a_language_the_users_rules_and_lists_come_first(rules, encoding):
    path = rules("@peer_verbs += squint\r\nat, -, -, n, word=night, को\r\non, -, -, -, -, के ऊपर\r\n", encoding)
    cases = [("slept", "at", "night"), ("squinted", "at", "it"), ("left", "on", "Friday"), ("sat", "in", "it")]
    assert [chosen(clause(*case), "hindi", rules=path) for case in cases] == ["को", "की_ओर", "के_ऊपर", "में"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("at, v, -, n, पर", "six fields.*this has 5"),
        ("at, v, , n, -, पर", "one is empty"),
        ("at, v, -, n, plaec, पर", "'plaec' is no category, meaning or word list. Did you mean 'place'"),
        ("at, v, aspect:continous, n, -, पर", "Did you mean 'continuous'"),
        ("at, v, L:absent.txt, n, -, पर", "no word list file .*absent.txt"),
        ("at, v, (time && place, n, -, पर", r"expected '\)'"),
        ("at, v, time &&, n, -, पर", "the end of the condition"),
        ("at, v, lema=go, n, -, पर", "'lema' is no attribute"),
        ("at, v, -, n, -, पर|में", "is no postposition"),
        ("-, v, -, n, -, पर", "is no preposition"),
        ("at, -, -, -, -, में", "already has a default, at line 1"),
        ("on, v, -, -, -, पर", "'on' has no default rule"),
    ],
)
def test_a_bad_rule_is_refused_at_its_line(rules, line, message):
    with pytest.raises(hdcore.DataError, match=rf"mine\.txt:2: .*{message}"):
        read_rules(None, rules(f"at, -, -, -, -, पर\n{line}\n"))


def test_other_bad_rule_files(rules):
    with pytest.raises(hdcore.DataError, match=r"mine\.txt: the file has no rules"):
        read_rules(None, rules("# nothing\n"))
    with pytest.raises(hdcore.UsageError, match="hindi or telugu"):
        read_rules("tamil", None)
    with pytest.raises(hdcore.DataError, match=r"mine\.txt:2: .*no synset 'boat\.n\.09'"):
        chosen(clause("sat", "on", "it"), "hindi", rules=rules("\n@boat = boat.n.09\n"))


def test_both_languages_cover_the_same_prepositions():
    assert read_rules("hindi", None).rules.keys() == read_rules("telugu", None).rules.keys()


def test_the_command_skips_a_broken_tree_on_request(tmp_path):
    good, cycle = clause("left", "on", "Friday", "NNP"), "a/DT/2/det b/NN/1/obl c/VB/0/root"
    arguments, text = ["prepositions", "--wordnet", wordnet_folder(), "--to", "jsonl"], conllu(cycle, good)
    assert "<stdin>:1: word 1 (a) is on a cycle" in run(*arguments, "-o", tmp_path / "out", stdin=text, status=1).stderr
    assert not (tmp_path / "out").exists()
    result = run(*arguments, "--on-error", "skip", "--language", "telugu", "--explain", stdin=text)
    misc = json.loads(result.stdout)["tokens"][2]["misc"]
    assert (misc["Postposition"], misc["Modified"], misc["Modifier"]) == ("ZZ", "2", "4")
    assert misc["PostpositionRule"].startswith("prepositions-telugu.txt:")
