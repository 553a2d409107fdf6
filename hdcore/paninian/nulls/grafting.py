"""Grafts NULL nodes onto parsed trees. The parser's arcs stay wherever they can, and a tree remains a tree."""

from collections.abc import Iterable

from hdcore.corpus import Corpus
from hdcore.corpus.drafts import Draft
from hdcore.corpus.null_rows import with_drafts
from hdcore.paninian.chunk_view import ChunkView
from hdcore.paninian.nulls.conjunctions import graft_conjunction
from hdcore.paninian.nulls.nouns import graft_noun
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.paninian.nulls.stock import Stock
from hdcore.paninian.nulls.verbs import graft_verb

_GRAFTS = {"noun": graft_noun, "verb": graft_verb, "conjunction": graft_conjunction}


def grafted(view: ChunkView, sites: Iterable[Site]) -> dict[int, Draft]:
    """The new trees, by the index of their sentence."""
    stocks: dict[int, Stock] = {}
    for site in sorted(sites, key=lambda site: (KINDS.index(site.kind), site.chunk)):
        row = view.head_rows[site.chunk]
        sentence = int(view.words.sentence_of[row])
        if sentence not in stocks:
            stocks[sentence] = Stock(view, sentence)
        _GRAFTS[site.kind](stocks[sentence], int(view.words.ids[row]) - 1, site.rule)
    return {sentence: stock.draft for sentence, stock in stocks.items() if stock.draft.nulls}


def with_nulls_at(view: ChunkView, sites: Iterable[Site]) -> Corpus:
    return with_drafts(view.words, grafted(view, sites))
