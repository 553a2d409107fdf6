"""This module finds the clauses around a word in one sentence's tree. Words are counted from 0."""

from itertools import compress, pairwise

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.segments import Segments
from hdcore.corpus.sentence_tree import Tree
from hdcore.corpus.trees import inside_chunks, null_tokens
from hdcore.paninian.clauses import clause_ends, clause_heads, clause_linkers, finite_verbs
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.conditions import one_of
from hdcore.text.tokeniser import QUOTES

_COMPLEMENTS = ("k1", "k2", "k1s", "k2s", "rs")
_TENSES = ("है", "हैं", "था", "थी", "थे", "थीं", "hE", "hEM", "WA", "WI", "We", "WIM")
_SAYING_VERBS = ("कह", "बोल", "पूछ", "सोच", "चिल्ला", "पुकार", "फुसफुसा", "बड़बड़ा", "बता", "समझा", "लिख")
_SAYING = one_of("lemma", *_SAYING_VERBS) & ~one_of("form", "*o")  # an imperative, such as बताओ, reports nothing


def _with_finiteness_corrected(corpus: Corpus) -> Corpus:
    """Parsers call a lone नहीं a finite verb group, and जाने वाला था a non-finite one."""
    heads = clause_heads(corpus, ~inside_chunks(corpus))
    tags, chunks = corpus.column("xpos"), corpus.column("Chunk")
    verbs = tags.is_among(["VM", "VAUX"])
    tensed = np.isin(heads, heads[tags.is_among(["VAUX"]) & corpus.column("form").is_among(_TENSES)]) & verbs[heads]
    verbless = chunks.is_among(["VGF"]) & ~np.isin(heads, heads[verbs])
    return corpus.with_columns(Chunk=Column(tensed, ["FRAGP", "VGF"]).where(tensed | verbless, chunks))


def _clause_openers(corpus: Corpus, silent: Mask) -> Mask:
    """The words that only conjunctions and punctuation part from the sentence's start or the last finite verb group."""
    tags = corpus.column("xpos")
    # A comma ends the group even where the chunk runs on, as it does in चलो, नहीं तो.
    before_comma = np.roll(corpus.column("form").is_among([","]), -1)
    cut_short = before_comma & tags.is_among(["VM", "VAUX"]) & corpus.column("Chunk").is_among(["VGF"])
    content = ~(silent | tags.is_among(["CC"]))
    return np.asarray(Segments(corpus, clause_ends(corpus) | cut_short).up_to(content) == content)


def clause_masks(corpus: Corpus) -> dict[str, Mask]:
    """Return, for all the words of a batch, the masks that a ClauseTree needs."""
    corpus = _with_finiteness_corrected(corpus)
    silent = null_tokens(corpus) | corpus.column("form").evaluate(lambda form: not any(map(str.isalnum, form)))
    finite = finite_verbs(corpus)
    return {
        "finite": finite,
        "saying": finite & _SAYING.mask(AttributeTable(corpus)),
        "linker": clause_linkers(corpus),  # a conjunction over finite clauses
        "opens_clause": _clause_openers(corpus, silent),
        "silent": silent,  # punctuation or a NULL node
    }


class ClauseTree(Tree):
    """One sentence's tree, with the `clause_masks` of its words as lists."""

    def __init__(self, corpus: Corpus, sentence: int, masks: dict[str, Mask]) -> None:
        super().__init__(corpus, sentence)
        rows = corpus.rows_of(sentence)
        self.finite: list[bool] = masks["finite"][rows].tolist()
        self.linker: list[bool] = masks["linker"][rows].tolist()
        self.opens_clause: list[bool] = masks["opens_clause"][rows].tolist()
        self.silent: list[bool] = masks["silent"][rows].tolist()
        self._speeches: dict[range, int] = {}  # each stretch of direct speech, with its verb of saying
        for verb in compress(range(len(self.heads)), masks["saying"][rows].tolist()):
            for speech in filter(None, (self._speech_before(verb), self._speech_after(verb))):
                self._attach_speech(speech, verb)

    def _marks_before(self, word: int) -> set[str]:
        start = word
        while start and self.silent[start - 1]:
            start -= 1
        return set(self.forms[start:word])

    def _speech_before(self, verb: int) -> range:
        """In `"...," उसने कहा`, all before the closing quote."""
        start = self.clause_start(verb)
        closing = next((word for word in range(start, 0, -1) if self.forms[word] in QUOTES), 0)
        is_speech = not self._speeches and all(self.silent[closing:start]) and self.verbs_between(0, closing)
        return range(closing if is_speech else 0)

    def _speech_after(self, verb: int) -> range:
        """In `उसने कहा, "..."`, all up to the closing quote or the sentence's end."""
        words = range(verb + 1, len(self.heads))
        start = next((word for word in words if not self.silent[word] and self.tags[word] != "VAUX"), None)
        if start is None or QUOTES.isdisjoint(self._marks_before(start)):
            return range(0)
        if any(verb in speech for speech in self._speeches):
            return range(0)
        return range(start, next((word for word in words if word > start and self.forms[word] in QUOTES), words.stop))

    def _attach_speech(self, speech: range, verb: int) -> None:
        """Make direct speech the karma of its verb. News has little of it, so parsers attach it anywhere."""
        for word in range(len(self.heads)):
            while word not in speech and self.heads[word] in speech:
                self.heads[word] = self.heads[self.heads[word]]
        for word in speech:
            if self.heads[word] not in speech:
                self.heads[word], self.labels[word] = verb, "k2"
        self._speeches[speech] = verb

    def conjuncts(self, word: int) -> list[int]:
        """Return the conjuncts under a conjunction."""
        return self.children(word, ["ccof"])

    def subjects(self, verb: int) -> list[int]:
        """Return a verb's kartas."""
        return self.children(verb, ["k1"])

    def is_clause(self, word: int) -> bool:
        """Return whether the word heads a finite clause, or a coordination of them."""
        return self.finite[word] or self.linker[word]

    def verbs_between(self, start: int, stop: int) -> list[int]:
        """Return the finite verbs from `start` up to `stop`."""
        return [word for word in range(start, stop) if self.finite[word]]

    def clause_start(self, word: int) -> int:
        """Return where the clause around a word begins, after any conjunctions before it."""
        while not self.opens_clause[word]:
            word -= 1
        return word

    def top_of_clause(self, words: range) -> int | None:
        """Return the head of the clause that a connective introduces or stands in."""
        below = [child for word in words for child in self.conjuncts(word) if child >= words.stop]
        if below and self.is_clause(below[0]):
            return below[0]
        if (parent := self.heads[words.start]) >= words.stop and self.linker[parent] and not below:
            return parent  # an adverbial over several clauses
        above = next((word for word in self.ancestors(words.start) if self.finite[word]), -1)
        if above >= words.stop or (above >= 0 and not self.opens_clause[words.start]):
            return above
        return next(iter(self.verbs_between(words.stop, len(self.heads)) + below), None)

    def own_clause(self, words: range) -> set[int]:
        """Return the words of the clause that a connective introduces or stands in."""
        top, start = self.top_of_clause(words), self.clause_start(words.start)
        if top is None or not self.is_clause(top):  # its verb is gapped
            return set(range(start, len(self.heads)))
        if self.labels[top] == "nmod__relc" and words.stop <= self.heads[top] < top:  # the clause goes on after it
            top = next(iter(self.verbs_between(top + 1, len(self.heads))), top)
        return self.clause_from(top, min(start, top)) | set(range(words.stop, top))

    def clause_from(self, top: int, start: int) -> set[int]:
        """Return the words under `top` from `start` on, and any verbless rest of the sentence that follows them."""
        words = {word for word in self.subtree(top) if word >= start}
        last = max(word for word in words if word == top or self.finite[word])
        if not any(self.finite[last + 1 :]) and "CC" not in self.tags[last + 1 :]:
            words.update(range(last, len(self.heads)))
        return words

    def main_clause_start(self, word: int) -> int | None:
        """Return where the main clause begins, if `word` stands in a subordinate clause that comes first.

        That is after the first finite verb that no conjunction or relative clause follows, and at a comma if any fits.
        """
        verbs = self.verbs_between(word, len(self.heads))
        starts = [
            start
            for verb, following in pairwise(verbs)
            if (start := self.clause_start(following)) > verb
            and "CC" not in self.tags[verb:start]
            and not any(self._follows_its_head(each, word) for each in (verb, following) if self.heads[each] < start)
        ]
        return next((start for start in starts if "," in self._marks_before(start)), next(iter(starts), None))

    def _follows_its_head(self, verb: int, connective: int) -> bool:
        """As a relative clause or direct speech does, inside the connective's clause."""
        return self.labels[verb] in ("nmod__relc", "k2") and connective < self.heads[verb] < verb

    def top_before(self, word: int) -> int | None:
        """Return the head of the largest clause that ends where the clause of `word` begins."""
        start = self.clause_start(word)
        verbs = self.verbs_between(0, start)
        speaker = next((verb for speech, verb in self._speeches.items() if word in speech), None)
        if speaker is not None:  # speech goes on from the same speaker's earlier words
            said = [speech for speech, verb in self._speeches.items() if verb == speaker]
            verbs = [verb for verb in verbs if any(verb in speech for speech in said)]
        if not verbs or any(self._subordinates(opener) for opener in range(verbs[-1], start) if self.linker[opener]):
            return None
        top = verbs[-1]
        shared = {word, *self.ancestors(word)}
        for above in self.ancestors(top):
            if above == speaker:
                break
            if above >= start or (top in shared and self.finite[top]) or (above in shared and self.linker[above]):
                break
            top = above
        return top

    def clause_before(self, word: int) -> set[int]:
        """Return the words of the clause that `top_before` finds."""
        top, start = self.top_before(word), self.clause_start(word)
        return set() if top is None else {below for below in self.subtree(top) if below < start}

    def _subordinates(self, conjunction: int) -> bool:
        """As कि does, whose clause starts afresh."""
        return self.labels[conjunction] in _COMPLEMENTS and min(self.conjuncts(conjunction), default=0) > conjunction
