"""Draws connective candidates by their spelling alone: no tag, tree or rule of hdcore's has a say.

`python -m bench.papers.discourse_sample news|stories|books` prints them for labelling. The labels are in
discourse_labels.tsv.
"""

import lzma
import random
import re
import sys

from hdcore.corpus.trees import null_tokens
from tests.support import data_file, read_whole

SEED = 2008
SIZES = {"news": 250, "stories": 75, "books": 75}

# The paper's table and other common connectives. इतना..कि, ऐसा..कि and न केवल..बल्कि are drawn by their second part.
_ANYWHERE = """
क्योंकि इसलिए इसीलिए अगर यदि तब_तक जब_तक तब जब तो जैसे_ही ताकि कि जिससे जो जिसके_कारण पर करके हुए लेकिन परंतु परन्तु और
तथा या बल्कि बाद_में फिर_भी फिर नहीं_तो तभी सो यही_नहीं वही_नहीं इतना_ही_नहीं
हालांकि हालाँकि जबकि चूंकि चूँकि यद्यपि मगर किंतु किन्तु एवं व अथवा वरना अन्यथा अतः इसके_बाद उसके_बाद इसके_अलावा
इसके_बावजूद साथ_ही जिसके_बाद जिसके_चलते जिसकी_वजह_से
"""
# Postpositions after nouns would swamp the sample, so these count only after a word that ends as a verb might.
_AFTER_NE_OR_TE = "के_बाद से_पहले के_पहले के_लिए के_कारण के_बावजूद की_वजह_से से में समय"


def _any_of(phrases):
    return "|".join(sorted((phrase.replace("_", " ") for phrase in phrases.split()), key=lambda p: (-len(p), p)))


_CANDIDATE = re.compile(rf"(?<= )(?:{_any_of(_ANYWHERE)}|\S*कर|(?<=[नत]े )(?:{_any_of(_AFTER_NE_OR_TE)}))(?= )")
_SENTENCE = re.compile(r"""\S.*?(?:।[”"’']*|[?!]+(?![?!”"’'])|$)""")
_FINAL_MARK = re.compile(r"""[।?!][”"’']*$""")
_WORD = re.compile(r"[\w\u0900-\u0963\u200c\u200d]+|\S")


def dev_trees():
    return read_whole(data_file("hdtb/dev.words.conll.gz"))


def spoken_words(corpus):
    """Each sentence's forms, without the NULL nodes."""
    nulls = iter(null_tokens(corpus).tolist())
    return [[token.form for token in sentence if not next(nulls)] for sentence in corpus]


def _book_sentences():
    """The second half of the picture books: the rules were written from the first."""
    with lzma.open(data_file("text/picture-books.txt.xz"), "rt", encoding="utf-8") as file:
        lines = file.read().splitlines()
    return [_WORD.findall(sentence) for line in lines[len(lines) // 2 :] for sentence in _SENTENCE.findall(line)]


def sentences_of(text):
    if text == "books":
        return _book_sentences()
    return spoken_words(dev_trees() if text == "news" else read_whole(data_file("stories/dev.words.conll.gz")))


def draw(text, sentences):
    """(sentence, first word, last word) for each candidate drawn, all counted from 1."""
    candidates = []
    for number, words in enumerate(sentences, 1):
        # The books break verse and some sentences over lines, so a piece needs a final mark before it and at its end.
        if text == "books" and not all(_FINAL_MARK.search("".join(each)) for each in (sentences[number - 2], words)):
            continue
        line = f" {' '.join(words)} "
        for match in _CANDIDATE.finditer(line):
            candidates.append((number, line.count(" ", 0, match.start()), line.count(" ", 0, match.end())))
    return sorted(random.Random(SEED).sample(candidates, SIZES[text]))


if __name__ == "__main__":
    sentences = sentences_of(sys.argv[1])
    for number, first, last in draw(sys.argv[1], sentences):
        words = [f"{at}{'*' * (first <= at <= last)}:{word}" for at, word in enumerate(sentences[number - 1], 1)]
        print(f"{number} {first}-{last}", *words)
        print("    before:", *sentences[number - 2])
