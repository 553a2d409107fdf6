"""From spaCy's Docs to a Corpus, and back."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Offsets
from hdcore.corpus.corpus import UNWRITABLE
from hdcore.errors import UsageError
from hdcore.parsing.pipeline import Pipeline
from hdcore.text.sentences import sentence_starts
from hdcore.text.tokeniser import Tokens

_ATTRIBUTES = ["TAG", "POS", "MORPH", "LEMMA", "DEP", "HEAD"]
_PARAGRAPH = 2  # line breaks


def _words(docs: Sequence[Doc]) -> tuple[Corpus, list[Offsets]]:
    """The tokens that are not white space, in sentences; and their places in each Doc."""
    forms: list[str] = []
    rows: list[tuple[int, int, int, int]] = []
    places = []
    for doc in docs:
        own, breaks, opens = [], _PARAGRAPH, True
        for token in doc:
            opens = opens or bool(token.is_sent_start)
            if form := UNWRITABLE.sub(" ", token.text).strip():
                forms.append(form)
                rows.append(
                    (token.idx, token.idx + len(token), breaks, 1 if opens else -(token.is_sent_start is False))
                )
                own.append(token.i)
                breaks, opens = 0, False
            else:
                breaks += token.text.count("\n")
        places.append(np.array(own, np.int64))
    starts, ends, line_breaks, stated = np.array(rows, np.int64).reshape(-1, 4).T
    tokens = Tokens(Column.of(forms), starts, ends, line_breaks)
    firsts = stated > 0
    if not stated.all():  # the boundaries that the Doc leaves open
        found = sentence_starts(tokens)[0]
        firsts[found] = stated[found] >= 0
    return Corpus(np.append(np.flatnonzero(firsts), len(forms)), {"form": tokens.forms}), places


def _values(parsed: Corpus, doc: Doc) -> NDArray[np.uint64]:
    """For each word, spaCy's numbers for all of _ATTRIBUTES but the head."""
    add, morphology = doc.vocab.strings.add, doc.vocab.morphology
    # spaCy's tools know the root by this label.
    labels = parsed.column("deprel").where(parsed.heads != 0, Column.constant("ROOT", parsed.token_count))
    columns: list[tuple[Column, Callable[[str], object]]] = [
        (parsed.column("xpos"), add),
        (parsed.column("upos"), lambda tag: IDS.get(tag, 0)),
        (parsed.column("feats"), morphology.add),
        (parsed.column("lemma"), add),
        (labels, add),
    ]
    return np.column_stack([column.compact().evaluate(number, np.uint64) for column, number in columns])


def _fill(doc: Doc, places: Offsets, values: NDArray[np.uint64], heads: Offsets) -> None:
    """A white-space token hangs from the word before it, or else from the first word."""
    add, own = doc.vocab.strings.add, np.arange(len(doc))
    table = np.zeros((len(doc), len(_ATTRIBUTES)), np.uint64)
    table[:, :5] = np.array([add("_SP"), IDS["SPACE"], doc.vocab.morphology.add(""), 0, add("dep")], np.uint64)
    table[:, 3] = doc.to_array("ORTH")
    table[places, :5] = values
    if len(places):
        targets = places[np.maximum(places.searchsorted(own) - 1, 0)]
        targets[places] = places[heads]
    else:
        targets = np.zeros_like(own)
        table[0, 4] = add("ROOT")
    table[:, 5] = (targets - own).astype(np.uint64)
    doc.from_array(_ATTRIBUTES, table)


def annotate_docs(docs: Sequence[Doc], nlp: Pipeline) -> None:
    """Parses the Docs as one batch. They share a Vocab."""
    words, places = _words(docs)
    parsed = nlp(words)
    if parsed.token_count != words.token_count:
        raise UsageError("this model adds NULL nodes, and a Doc's tokens cannot change. Use a model that adds none.")
    values, own = _values(parsed, docs[0]), np.arange(parsed.token_count)
    heads = np.where(parsed.heads > 0, own + parsed.heads - parsed.ids, own)
    first = 0
    for doc, at in zip(docs, places, strict=True):
        if len(doc):
            _fill(doc, at, values[first : first + len(at)], heads[first : first + len(at)] - first)
        first += len(at)
