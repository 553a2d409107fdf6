"""Draws the cases on which preposition senses are measured, and reads their labels. See docs/results/papers.md.

`python -m bench.papers.preposition_cases hindi` prints each case beside its reference translation, for labelling.
"""

import gzip
import hashlib
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from tests.support import data_file, read_whole

SEED = "prepositions-1"
IN_DEPTH = ("at", "for", "in", "on", "to", "with")
OTHERS = {
    *("about", "after", "against", "among", "around", "as", "before", "between", "by", "during", "from", "into"),
    *("like", "near", "of", "over", "since", "through", "towards", "under", "until", "within", "without"),
}
GROUPS = (*IN_DEPTH, "others")
# NTREX has no tags, so about half of its draws of "to" are infinitives, which labelling leaves out.
DRAWS = {"hindi": dict.fromkeys(GROUPS, 60), "telugu": dict.fromkeys(GROUPS, 30) | {"to": 60}}
LEFT_OUT = {"not-preposition", "rephrased"}


@dataclass(frozen=True)
class Pair:
    id: str
    document: str
    english: str
    translation: str
    candidates: dict[int, str]  # by offset in the English text


def group_of(preposition):
    return preposition if preposition in IN_DEPTH else "others"


def _rank(*key):
    """A shuffle that is the same in every version of Python."""
    return int(hashlib.sha256(" ".join(map(str, (SEED, *key))).encode()).hexdigest(), 16)


def sentence_id(sentence):
    return next(line.split("=")[1].strip() for line in sentence.comments if line.startswith("# sent_id"))


def offsets(sentence, text):
    """Where each token starts in the text."""
    starts, end = [], 0
    for token in sentence:
        starts.append(text.index(token.form, end))
        end = starts[-1] + len(token.form)
    return starts


def _pud():
    hindi = {sentence_id(sentence): sentence.text for sentence in read_whole(data_file("ud/hi_pud-ud-test.conllu.gz"))}
    for sentence in read_whole(data_file("ud/en_pud-ud-test.conllu.gz")):
        candidates = {
            start: token.form.lower()
            for start, token in zip(offsets(sentence, sentence.text), sentence, strict=True)
            if token.form.lower() in {*IN_DEPTH, *OTHERS}
            and (token.deprel == "case" or (token.deprel == "mark" and token.parent.xpos == "VBG"))
        }
        name = sentence_id(sentence)
        yield Pair(name, name[:6], sentence.text, hindi[name], candidates)


def _ntrex():
    sides = [gzip.decompress(data_file(f"bitext/ntrex/{side}.txt.gz").read_bytes()) for side in ("en", "te")]
    for number, lines in enumerate(zip(*map(bytes.splitlines, sides), strict=True), 1):
        english, telugu = (line.decode() for line in lines)
        words = {match.start(): match[0].lower() for match in re.finditer(r"[\w-]+", english)}
        candidates = {start: word for start, word in words.items() if word in {*IN_DEPTH, *OTHERS}}
        yield Pair(str(number), f"lines {number // 50}", english, telugu, candidates)


def pairs(language, part="reporting"):
    """A third of the documents are for "writing" rules, and the rest for "reporting"."""
    everything = _pud() if language == "hindi" else _ntrex()
    return [pair for pair in everything if (_rank(pair.document) % 3 == 0) == (part == "writing")]


def draw(language, part="reporting"):
    """The first cases of each group in the shuffled part, as (pair, offset), in the corpus's order."""
    cases = [(pair, start) for pair in pairs(language, part) for start in pair.candidates]
    shuffled = sorted(range(len(cases)), key=lambda index: _rank(cases[index][0].id, cases[index][1]))
    groups = [group_of(pair.candidates[start]) for pair, start in cases]
    chosen = [[index for index in shuffled if groups[index] == group][: DRAWS[language][group]] for group in GROUPS]
    return [cases[index] for index in sorted(index for indices in chosen for index in indices)]


def labels(language):
    """The model-labelled set: a label for each (sentence id, offset)."""
    lines = Path(__file__).with_name(f"prepositions-{language}.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    return {(name, int(start)): label for name, start, label in rows}


if __name__ == "__main__":
    for pair, start in draw(sys.argv[1]):
        print(pair.id, start, f"{pair.english[:start]}>>{pair.english[start:]}", pair.translation, sep="\t")
