"""This module turns spaCy's Docs into a Corpus, and writes an analysis back to them."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from spacy.parts_of_speech import IDS
from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import NO_SPACE
from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.corpus.corpus import UNWRITABLE
from hdcore.corpus.trees import parent_rows
from hdcore.errors import UsageError
from hdcore.parsing.pipeline import Pipeline
from hdcore.text.splitter import Splitter

ROOT = "ROOT"  # spaCy's tools know the root by this label

_ATTRIBUTES = ["TAG", "POS", "MORPH", "LEMMA", "DEP"]
_NOMINALS = {"NOUN", "PROPN", "PRON"}
# The relations inside a base noun phrase, in both schemes.
_PARTS_OF_NOUNS = {"amod", "compound", "det", "flat", "nummod", "mod", "nmod__adj", "pof__cn", "pof__redup"}
_INTENSIFIERS = {"advmod", "intf", "jjmod__intf"}


def _form(token: Token) -> str:
    return UNWRITABLE.sub(" ", token.text).strip()


def _starts_sentence(doc: Doc, places: Offsets, found: Integers) -> Mask:
    """Return, for each word, whether it starts a sentence. What the Doc already says stands.

    Args:
        doc: A Doc with at least one word.
        places: The indices of its words.
        found: The character offsets at which the splitter starts sentences. Each moves to the nearest token's start.
    """
    offsets, lengths, stated = doc.to_array(["IDX", "LENGTH", "SENT_START"]).astype(np.int64).T
    middles = offsets[places] + lengths[places] / 2
    starts = np.zeros(len(places) + 1, bool)  # the spare one takes what comes after the last word
    starts[middles.searchsorted(found)] = True
    starts[:-1] &= stated[places] >= 0
    starts[places.searchsorted(np.flatnonzero(stated > 0))] = True  # white space passes its mark to the next word
    starts[0] = True
    return starts[:-1]


def _words(docs: Sequence[Doc], splitter: Splitter) -> tuple[Corpus, list[Offsets]]:
    """Return the tokens that are not white space, in sentences, and their indices in each Doc."""
    undecided = ["" if doc.has_annotation("SENT_START", require_complete=True) else doc.text for doc in docs]
    split, doc_of_sentence = splitter.split_each(undecided)
    found = np.split(split.number("start")[split.offsets[:-1]], doc_of_sentence.searchsorted(range(1, len(docs))))
    forms: list[str] = []
    places = []
    sentence_starts: list[int] = []
    for doc, offsets in zip(docs, found, strict=True):
        words = {token.i: form for token in doc if (form := _form(token))}
        places.append(np.array(list(words), np.int64))
        if words:
            sentence_starts += (len(forms) + np.flatnonzero(_starts_sentence(doc, places[-1], offsets))).tolist()
        forms += words.values()
    return Corpus(np.array([*sentence_starts, len(forms)], np.int64), {"form": Column.of(forms)}), places


def _head(word: Token) -> Token:
    """Return the nearest ancestor that is not white space, or else the word itself."""
    return next((token for token in word.ancestors if _form(token)), word)


def corpus_of_docs(parts: Sequence[Doc | Span]) -> Corpus:
    """Return the tokens that are not white space, with their offsets in their Doc and what annotation they have."""
    docs = [part.as_doc() if isinstance(part, Span) else part for part in parts]
    corpus, places = _words(docs, Splitter())
    words = [doc[place] for doc, own in zip(docs, places, strict=True) for place in own.tolist()]
    rows = {(id(word.doc), word.i): row for row, word in enumerate(words)}
    shifts = {id(doc): part[0].idx for doc, part in zip(docs, parts, strict=True) if len(doc)}
    own_rows = np.arange(len(words))
    steps = np.array([rows[id(word.doc), _head(word).i] for word in words], np.int64) - own_rows
    names = {"lemma": "lemma_", "upos": "pos_", "xpos": "tag_", "feats": "morph", "deprel": "dep_"}
    columns = {
        name: Column.of(UNWRITABLE.sub(" ", str(getattr(word, attribute))).strip() for word in words)
        for name, attribute in names.items()
    }
    heads = np.where(columns["deprel"].present(), np.where(steps, corpus.ids + steps, 0), -1)
    is_glued = [not word.whitespace_ and word.i + 1 < len(word.doc) and not word.nbor().is_space for word in words]
    misc = Column(np.array(is_glued, bool), ["", NO_SPACE])
    starts = np.array([word.idx + shifts[id(word.doc)] for word in words], np.int64)
    return corpus.with_columns(heads, misc=misc, **columns).with_numbers(start=starts)


def _attribute_values(parsed: Corpus, vocab: Vocab) -> NDArray[np.uint64]:
    """Return spaCy's numbers for the _ATTRIBUTES of each word."""
    labels = parsed.column("deprel").where(parsed.heads != 0, Column.constant(ROOT, parsed.token_count))
    columns: list[tuple[Column, Callable[[str], object]]] = [
        (parsed.column("xpos"), vocab.strings.add),
        (parsed.column("upos"), lambda tag: IDS.get(tag, 0)),
        (parsed.column("feats"), vocab.morphology.add),
        (parsed.column("lemma"), vocab.strings.add),
        (labels, vocab.strings.add),
    ]
    return np.column_stack([column.compact().evaluate(number, np.uint64) for column, number in columns])


def _write(doc: Doc, places: Offsets, values: NDArray[np.uint64], parents: Offsets) -> None:
    """Annotate a Doc. A white-space token hangs from the word before it, or else from the first word.

    Args:
        doc: A Doc with at least one token.
        places: The indices of its words.
        values: Their _ATTRIBUTES.
        parents: Their heads, as indices into `places`. A root is its own head.
    """
    strings = doc.vocab.strings
    indices = np.arange(len(doc))
    of_space = [strings.add("_SP"), IDS["SPACE"], doc.vocab.morphology.add(""), 0, strings.add("dep")]
    table = np.tile(np.array(of_space, np.uint64), (len(doc), 1))
    table[:, _ATTRIBUTES.index("LEMMA")] = doc.to_array("ORTH")
    table[places] = values
    if len(places):
        heads = places[np.maximum(places.searchsorted(indices) - 1, 0)]
        heads[places] = places[parents]
    else:
        heads = np.zeros_like(indices)
        table[0, _ATTRIBUTES.index("DEP")] = strings.add(ROOT)
    relative_heads = (heads - indices).astype(np.uint64)
    doc.from_array([*_ATTRIBUTES, "HEAD"], np.column_stack([table, relative_heads]))


def annotate_docs(docs: Sequence[Doc], nlp: Pipeline, splitter: Splitter) -> None:
    """Parse Docs that share a Vocab, as one batch and in place. `splitter` decides the open sentence boundaries."""
    words, places = _words(docs, splitter)
    parsed = nlp(words)
    if parsed.token_count != words.token_count:
        raise UsageError(
            "this model adds NULL nodes, and a Doc's tokens cannot change.", remedy="Use one that adds none."
        )
    values = _attribute_values(parsed, docs[0].vocab)
    parents = parent_rows(parsed)
    first = 0
    for doc, own_places in zip(docs, places, strict=True):
        rows = slice(first, first + len(own_places))
        if len(doc):
            _write(doc, own_places, values[rows], parents[rows] - first)
        first = rows.stop


def _relation(token: Token) -> str:
    return str(token.dep_).partition(":")[0]


def _phrase_start(noun: Token) -> int:
    """Return where the unbroken run of a noun's modifiers starts. A hyphen may join two of them."""
    start = noun.i
    for token in reversed(noun.doc[noun.left_edge.i : noun.i]):
        if token.text == "-":
            continue
        modifies = _relation(token) in _PARTS_OF_NOUNS or (_relation(token) in _INTENSIFIERS and token.head != noun)
        if not modifies or not token.i < token.head.i <= noun.i:
            break
        start = token.i
    return int(start)


def noun_chunks(span: Doc | Span) -> Iterator[tuple[int, int, int]]:
    """Yield the start, end and label of each base noun phrase, as spaCy's syntax iterators do.

    A phrase is a noun or pronoun with its determiners, numbers, adjectives and the other parts of its name. As in the
    treebank's chunks, a genitive is a phrase of its own. Postpositions, and the noun of a conjunct verb, are in none.
    """
    doc = span.doc
    if len(doc) and not doc.has_annotation("DEP"):
        raise UsageError("noun_chunks needs a parse.", remedy="Run the hdcore component on the Doc first.")
    label = doc.vocab.strings.add("NP")
    previous_end = 0
    for noun in span:
        if noun.pos_ not in _NOMINALS or _relation(noun) in {*_PARTS_OF_NOUNS, "pof"} or noun.i < previous_end:
            continue
        end = noun.i + 1
        while end < len(doc) and _relation(doc[end]) in _PARTS_OF_NOUNS and doc[end].head == noun:
            end += 1
        yield max(_phrase_start(noun), previous_end), end, label
        previous_end = end
