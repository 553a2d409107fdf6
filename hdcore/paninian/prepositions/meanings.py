"""This module finds a word's semantic classes: from the name lists, or else the filters, or else WordNet."""

import re
from collections.abc import Collection
from functools import lru_cache

from hdcore.paninian.prepositions.filters import Lists, name_at, time_or_amount
from hdcore.paninian.prepositions.tree import EnglishTree
from hdcore.paninian.prepositions.wordnet import Synset, WordNet

SYNSET_NAME = re.compile(r".+\.[nv]\.\d+")

# A listed name means what this noun does.
_NAME_LISTS = {"person_names": "person", "place_names": "administrative_district", "organisation_names": "organization"}
_BASE_TAGS = {"NN", "NNP", "VB", "VBP"}
_VERB_ENDING = re.compile(r"(?<=..)(ed|ing|es)$")
_DOUBLED = re.compile(r"(?<=(.))\1$")


def is_meaning(words: frozenset[str]) -> bool:
    """Return whether a word list names a synset, and so defines a meaning."""
    return any(map(SYNSET_NAME.fullmatch, words))


class Meanings:
    """Looks up the meanings that some word lists define, and caches them. `vocabulary` is the rules' words."""

    def __init__(self, wordnet: WordNet, lists: Lists, vocabulary: Collection[str]) -> None:
        self._wordnet, self._lists, self._vocabulary = wordnet, lists, vocabulary
        self._words = {name: words for name, words in lists.items() if is_meaning(words)}
        self._synsets = {
            name: {wordnet.named(word) for word in words if SYNSET_NAME.fullmatch(word)}
            for name, words in self._words.items()
        }
        self._irregular = dict(entry.partition(">")[::2] for entry in lists["irregular_forms"])
        self.lemma = lru_cache(1 << 16)(self._find_lemma)
        self._common = lru_cache(1 << 16)(self._of_common_word)
        self._proper = lru_cache(1 << 16)(self._of_proper_noun)

    def of(self, tree: EnglishTree, row: int, lemma: str) -> frozenset[str]:
        """Return the names of the meanings that the word at `row` has."""
        category = tree.categories[row]
        if category == "v":
            return self._common(lemma, "v")
        name = name_at(tree, row) if tree.is_name(row) else []
        if name and (listed := self._listed(name)) is not None:
            return listed
        if filtered := time_or_amount(tree, row, lemma, self._lists):
            return frozenset(filtered)
        if name:
            is_described = name[-1] == tree.words[row] and (len(name) > 1 or bool(tree.children(row, {"det"})))
            return self._of_unlisted_name(name, lemma if is_described else "")
        return self._common(lemma, "n") if category == "n" else frozenset()

    def _listed(self, name: list[str]) -> frozenset[str] | None:
        for kind, noun in _NAME_LISTS.items():
            if "_".join(name) in self._lists[kind]:
                return self._common(noun, "n")
        has_given_name = name[0] in self._lists["person_names"] and name[-1] not in self._lists["place_cues"]
        return self._common("person", "n") if has_given_name else None

    def _of_unlisted_name(self, name: list[str], last_noun: str) -> frozenset[str]:
        if len(name) > 1:
            if cue := next((word for word in (name[-1], name[0]) if word in self._lists["place_cues"]), None):
                return self._common(cue, "n") | {"place"}
            if any(word.rstrip(".") in self._lists["titles"] for word in name[:-1]):
                return self._common("person", "n")
        if (known := self._proper("_".join(name))) is not None:
            return known
        # "the Court" is a court and "New South Wales" is like Wales, but "Slack" is not slack.
        if last_noun and (common := self._common(last_noun, "n")):
            return common
        return self._proper(name[-1]) or frozenset()

    def _find_lemma(self, word: str, given: str, category: str, tag: str) -> str:
        """The parser's lemma, unless the word is listed as irregular, or that lemma is missing or is no word."""
        if category in ("n", "v") and self._irregular.get(word):
            return self._irregular[word]
        if category not in ("n", "v") or (given and self._wordnet.knows(given, category)):
            return given or word
        if tag in _BASE_TAGS or word in self._lists["pronouns"]:
            return word
        lemma = self._wordnet.lemma(word, category)
        if self._wordnet.knows(lemma, category):
            return lemma
        # A lemmatiser that strips suffixes errs at the stem's end: "prepar", "admitt", "referre".
        stem = _VERB_ENDING.sub("", word)
        stems = (given, stem + "e", stem, _DOUBLED.sub("", stem)) if category == "v" and stem != word else ()
        return next((stem for stem in stems if stem in self._vocabulary), given or word)

    def _of_common_word(self, lemma: str, part: str) -> frozenset[str]:
        """By its commonest sense alone: the rare ones would make almost any noun a place or a person."""
        senses = [] if lemma in self._lists["pronouns"] else self._wordnet.senses(lemma, part)
        sense = next((sense for sense in senses if lemma in sense.words), None)
        listed = {name for name, words in self._words.items() if lemma in words or f"{lemma}.{part}.01" in words}
        return self._of_synset(sense) | listed

    def _of_proper_noun(self, name: str) -> frozenset[str] | None:
        sense = next((sense for sense in self._wordnet.senses(name, "n") if name not in sense.words), None)
        return sense and self._of_synset(sense)

    def _of_synset(self, synset: Synset | None) -> frozenset[str]:
        above = self._wordnet.ancestors(synset) if synset else set()
        return frozenset(name for name, synsets in self._synsets.items() if not synsets.isdisjoint(above))
