"""This module turns a stream of batches into a stream of discourse relations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import sound_trees
from hdcore.errors import OnError, phrase
from hdcore.paninian.discourse.arguments import Link, links_of, runs_of
from hdcore.paninian.discourse.candidates import Candidate, Candidates
from hdcore.paninian.discourse.documents import Passage, Placer
from hdcore.paninian.discourse.lexicon import Part
from hdcore.paninian.discourse.relations import Relation, Span, span_of
from hdcore.paninian.discourse.tree import ClauseTree, clause_masks
from hdcore.paninian.prepare import prepared
from hdcore.paninian.suitability import universal_rows, warn_of_chunk_heads
from hdcore.rules.spelling import normal_spelling


@dataclass(frozen=True)
class _Analysis:
    passage: Passage
    tree: ClauseTree
    links: list[Link]

    def spans(self, argument: set[int], marker: Candidate | None = None) -> tuple[Span, ...]:
        """A suffix is cut from the run that ends with its word."""
        spans = []
        for run in runs_of(argument, self.tree, self.links):
            cut = slice(None)
            if marker and marker.suffix and run[-1] == marker.words.start:
                cut = slice(self._stem(marker) - len(self.passage.forms[run[-1]]))
            spans.append(span_of(self.passage, run, cut))
        return tuple(spans)

    def relation(self, link: Link, previous: "_Analysis | None") -> Relation:
        passage, first = self.passage, link.parts[0]
        connective = tuple(span_of(passage, part.words, slice(self._stem(part), None)) for part in link.parts)
        arg1, passages = self.spans(link.arg1 or set()), [passage]
        if link.arg1 is None and previous:
            arg1 = previous.spans({word for word, silent in enumerate(previous.tree.silent) if not silent})
            passages.insert(0, previous.passage)
        names = (passage.source, passage.number, first.part.kind, first.part.meaning)
        return Relation(*names, connective, arg1, self.spans(link.arg2, first), tuple(passages))

    def _stem(self, marker: Candidate) -> int:
        """How many characters come before the suffix."""
        form = self.passage.forms[marker.words.start]
        cuts = range(len(form) - 1, 0, -1) if marker.suffix else ()
        return next((cut for cut in cuts if normal_spelling(form[cut:]).endswith(marker.suffix)), 0)


def _refuse_other_schemes(corpus: Corpus) -> None:
    if len(universal := universal_rows(corpus)):
        row = int(universal[0])
        raise corpus.error_at(
            row,
            f"'{corpus.column('deprel')[row]}' is a Universal Dependencies label, but a Paninian tree is needed.",
            remedy=f"Parse it with {phrase('`hdcore parse`', '`hdcore.load()`')} first.",
        )


def _analyses(batch: Corpus, placer: Placer, lexicon: list[Part], on_error: OnError) -> Iterator[_Analysis | None]:
    """None for a sentence that is skipped, which still takes up its place in the text."""
    _refuse_other_schemes(batch)
    warn_of_chunk_heads(batch, "relations")
    passages = placer.passages(batch)
    whole = prepared(batch, "tags", "chunks", "tree")
    corpus = sound_trees(replace(whole, numbers={**whole.numbers, "sentence": whole.sentence_of}), on_error)
    kept = {number: index for index, number in enumerate(np.unique(corpus.number("sentence")).tolist())}
    if not kept:
        yield None
        return
    masks = clause_masks(corpus)
    candidates = Candidates(corpus, masks["opens_clause"], lexicon)
    for number, passage in enumerate(passages):
        if passage and number in kept:
            tree = ClauseTree(corpus, kept[number], masks)
            yield _Analysis(passage, tree, links_of(tree, candidates.of_sentence(kept[number])))
        else:
            yield None


def find_relations(batches: Iterable[Corpus], lexicon: list[Part], on_error: OnError) -> Iterator[Relation]:
    placer = Placer(on_error)
    previous = None
    for batch in filter(len, batches):
        for analysis in _analyses(batch, placer, lexicon, on_error):
            if analysis:
                before = None if analysis.passage.opens_document else previous
                yield from (analysis.relation(link, before) for link in analysis.links)
            previous = analysis
