import random

import pytest

import hdcore
from hdcore.paninian.prepositions.wordnet import WordNet, find_wordnet
from tests.prepositions.english import wordnet_folder


@pytest.fixture
def tiny(tmp_path):
    """A hut is a house. The offsets count bytes."""
    header = "  1 A licence.\n"
    house = f"{len(header):08} 06 n 02 house 0 home 0 000 | where one lives\n"
    hut = f"{len(header + house):08} 06 n 01 hut 0 001 @ {house[:8]} n 0000 | a small one\n"
    index = f"{header}house n 1 0 1 0 {house[:8]}\nhut n 1 1 @ 1 0 {hut[:8]}\n"
    files = {"data.noun": header + house + hut, "index.noun": index, "noun.exc": "hice house\n"}
    (tmp_path / "dict").mkdir()
    for name, text in (dict.fromkeys(["data.verb", "index.verb", "verb.exc"], header) | files).items():
        (tmp_path / "dict" / name).write_bytes(text.encode())
    return tmp_path / "dict"


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_a_folder_that_the_user_names(tiny, line_end):
    for file in tiny.iterdir():
        file.write_bytes(file.read_bytes().replace(b"\n", line_end))
    wordnet = WordNet(find_wordnet(tiny.parent))
    assert {synset.words for synset in wordnet.ancestors(wordnet.named("hut.n.01"))} == {("hut",), ("house", "home")}
    assert [wordnet.lemma(word, "n") for word in ("huts", "hice", "cows")] == ["hut", "house", "cows"]
    assert [wordnet.named(name) for name in ("hut.n.02", "hut.n.00", "hut.v.01", "hut", "hu.n.01")] == [None] * 5


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: b"xx" + data, lambda data: data[:15]])
def test_a_damaged_file_is_named(tiny, damage):
    (tiny / "data.noun").write_bytes(damage((tiny / "data.noun").read_bytes()))
    with pytest.raises(hdcore.DataError, match=r"data\.noun: .*cut short or damaged"):
        WordNet(tiny).senses("hut", "n")


def test_a_word_that_only_looks_inflected_is_its_own_lemma():
    wordnet = WordNet(wordnet_folder())
    for word, part in [("species", "n"), ("physics", "n"), ("politics", "n"), ("seed", "v")]:
        assert wordnet.lemma(word, part) == word
    assert [wordnet.lemma(word, "n") for word in ("banks", "things", "mice")] == ["bank", "thing", "mouse"]
    assert wordnet.lemma("saw", "v") == "see"


def test_a_missing_wordnet_says_how_to_get_it(tiny, monkeypatch):
    monkeypatch.setenv("WNSEARCHDIR", str(tiny))
    assert find_wordnet() == tiny
    (tiny / "data.verb").unlink()
    with pytest.raises(hdcore.UsageError, match=r"has no data\.verb.*apt install wordnet-base"):
        find_wordnet()
    monkeypatch.delenv("WNSEARCHDIR")
    monkeypatch.setattr("hdcore.paninian.prepositions.wordnet._USUAL_FOLDERS", [str(tiny)])
    assert find_wordnet() is None


def test_lemmas():
    wordnet = WordNet(wordnet_folder())
    nouns = {"years": "year", "boxes": "box", "cities": "city", "children": "child", "boss": "boss", "gas": "gas"}
    verbs = {"went": "go", "hoped": "hope", "hopped": "hop", "singing": "sing", "tries": "try", "goes": "go"}
    assert {form: wordnet.lemma(form, "n") for form in nouns} == nouns
    assert {form: wordnet.lemma(form, "v") for form in verbs} == verbs


@pytest.mark.filterwarnings("ignore:The multilingual functions")
def test_senses_and_hypernyms_agree_with_nltk(tmp_path, monkeypatch):
    nltk = pytest.importorskip("nltk")
    folder = wordnet_folder()
    for file in folder.glob("*.*"):
        (tmp_path / file.name).write_bytes(b"" if "ad" in file.name else file.read_bytes())  # no adjectives: quicker
    (tmp_path / "lexnames").write_text("".join(f"{number:02}\tfile{number}\t1\n" for number in range(45)))
    monkeypatch.setattr(nltk.data, "path", [str(tmp_path)])

    class Peer(nltk.corpus.reader.WordNetCorpusReader):
        def map_wn(self, version="wordnet"):  # which would want NLTK's own copy
            return None

    peer, ours = Peer(str(tmp_path), None), WordNet(folder)
    for part in "nv":
        words = sorted(peer.all_lemma_names(part))
        for word in [words[0], words[-1], *random.Random(1).sample(words, 150)]:
            theirs = [lemma.synset() for lemma in peer.lemmas(word, part)]
            assert [sense.offset for sense in ours.senses(word, part)] == list(
                dict.fromkeys(s.offset() for s in theirs)
            )
            above = {synset.offset() for path in theirs[0].hypernym_paths() for synset in path}
            assert {synset.offset for synset in ours.ancestors(ours.senses(word, part)[0])} == above
