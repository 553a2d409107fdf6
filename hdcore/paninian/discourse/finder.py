"""This module turns a stream of batches into a stream of discourse relations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from hdcore.corpus import Corpus
from hdcore.corpus.passages import Passage, Placer
from hdcore.errors import OnError
from hdcore.paninian.discourse.arguments import Link, links_of, runs_of, words_of
from hdcore.paninian.discourse.candidates import Candidate, Candidates
from hdcore.paninian.discourse.lexicon import Part
from hdcore.paninian.discourse.relations import Relation, Span, span_of
from hdcore.paninian.discourse.tree import ClauseTree, clause_masks
from hdcore.paninian.raw_input import placed_trees
from hdcore.rules.spelling import normal_spelling


@dataclass(frozen=True)
class _Analysis:
    passage: Passage
    tree: ClauseTree
    links: list[Link]

    def spans(self, words: set[int], marker: Candidate | None = None) -> tuple[Span, ...]:
        """A suffix is cut from the run that ends with its word."""
        spans = []
        suffixed = marker.words.start if marker and marker.suffix else None
        for run in runs_of(words, self.tree, suffixed):
            cut = slice(None)
            if marker and run[-1] == suffixed:
                cut = slice(self._stem(marker) - len(self.passage.forms[run[-1]]))
            spans.append(span_of(self.passage, run, cut))
        return tuple(spans)

    def relation(self, link: Link, previous: "_Analysis | None") -> Relation:
        passage, first = self.passage, link.parts[0]
        connective = tuple(span_of(passage, part.words, slice(self._stem(part), None)) for part in link.parts)
        second = words_of(link.arg2, self.links) - link.words
        taken = second.union(*(part.words for part in link.parts))
        arg1, passages = self.spans(words_of(link.arg1 or set(), self.links) - taken), [passage]
        if link.arg1 is None and previous:
            whole = {word for word, silent in enumerate(previous.tree.silent) if not silent}
            arg1 = previous.spans(words_of(whole, previous.links))
            passages.insert(0, previous.passage)
        names = (passage.source, passage.number, first.part.kind, first.part.meaning)
        name = "-" * bool(first.suffix) + "..".join(span.text for span in connective)
        return Relation(*names, connective, arg1, self.spans(second, first), tuple(passages), name)

    def _stem(self, marker: Candidate) -> int:
        """How many characters come before the suffix."""
        form = self.passage.forms[marker.words.start]
        cuts = range(len(form) - 1, 0, -1) if marker.suffix else ()
        return next((cut for cut in cuts if normal_spelling(form[cut:]).endswith(marker.suffix)), 0)


def _analyses(batch: Corpus, placer: Placer, lexicon: list[Part], on_error: OnError) -> Iterator[_Analysis | None]:
    """None for a sentence that is skipped, which still takes up its place in the text."""
    corpus, sentences = placed_trees(batch, placer, "relations", on_error)
    if not len(corpus):
        yield None
        return
    masks = clause_masks(corpus)
    candidates = Candidates(corpus, masks["opens_clause"], lexicon)
    for sentence in sentences:
        if sentence:
            index, passage = sentence
            tree = ClauseTree(corpus, index, masks)
            yield _Analysis(passage, tree, links_of(tree, candidates.of_sentence(index)))
        else:
            yield None


def find_relations(batches: Iterable[Corpus], lexicon: list[Part], on_error: OnError) -> Iterator[Relation]:
    """Yield the relations of a stream of parsed batches, in the order of the text."""
    placer = Placer(on_error)
    previous = None
    for batch in filter(len, batches):
        for analysis in _analyses(batch, placer, lexicon, on_error):
            if analysis:
                before = None if analysis.passage.opens_document else previous
                yield from (analysis.relation(link, before) for link in analysis.links)
            previous = analysis
