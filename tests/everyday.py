"""Checks on everyday Hindi: sentences marked as in fixtures/everyday.txt, and UniMorph's verb forms."""

import gzip
import unicodedata

from tests.support import data_file

PRONOUNS = ("मैं", "हम", "तू", "तुम", "आप", "यह", "वह", "ये", "वे")


def _folded(lemma):
    return unicodedata.normalize("NFD", lemma).replace("\u093c", "").replace("ँ", "ं")


def marked_sentences(path):
    """Each sentence as (word, mark) pairs. Most words have no mark."""
    lines = [line for line in path.read_text(encoding="utf-8").splitlines() if line and not line.startswith("#")]
    return [[item.partition("/")[::2] for item in line.split()] for line in lines]


def faults(nlp, marked):
    """The marks that the parse of one sentence does not meet."""
    tokens = list(nlp([[word for word, _ in marked]])[0])
    root = 1 + [mark.startswith("=") for _, mark in marked].index(True)

    def holds(token, mark):
        if mark.startswith("="):
            return token.head == 0 and _folded(token.lemma) in _folded(mark[1:]).split("|")
        return token.head == root and token.deprel in mark.split("|")

    return [
        f"{word}/{mark} is {token.lemma} {token.xpos} {token.deprel} of {token.head}"
        for token, (word, mark) in zip(tokens, marked, strict=True)
        if mark and not holds(token, mark)
    ]


def unimorph_forms():
    """Each row as its stem, its words without a pronoun, and its features.

    Left out are the irregular verbs, and those that UniMorph gives the wrong endings (पकओ for पको).
    """
    lines = gzip.decompress(data_file("morphology/verbs.tsv.gz").read_bytes()).decode().splitlines()
    rows = [line.split("\t") for line in lines if line]
    misspelt = {verb for verb, form, _ in rows if form == verb[:-2] + "ओ" and verb[-3] not in "ाीोू"}
    return [
        (verb[:-2], [word for word in form.split() if word not in PRONOUNS], set(features.split(";")))
        for verb, form, features in rows
        if verb not in {*misspelt, "जाना", "पीना"}
    ]
