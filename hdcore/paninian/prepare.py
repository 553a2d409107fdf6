"""This module gives a system the tags, chunks, morphology or tree that its input lacks, from the bundled model."""

from typing import Literal, TypeAlias

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import with_attributes
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import IN_CHUNK, is_sound, with_null_words_marked
from hdcore.errors import OnError, warn
from hdcore.formats.inputs import Input, corpus_of

Need: TypeAlias = Literal["tags", "chunks", "tree"]

_NOTICES = {"tags": "POS tags", "chunks": "chunks", "tree": "a tree"}


def lacking(corpus: Corpus, need: Need) -> Mask:
    """Return, for each sentence, whether it has nothing of the kind."""
    if need != "tree":
        return ~corpus.any_in_sentence(corpus.column("xpos" if need == "tags" else "ChunkId").present())
    # In SSF, a chunk or word with no arc is a root, so a sentence with no arcs is all roots.
    has_arcs = corpus.any_in_sentence((corpus.heads > 0) & ~corpus.column("deprel").is_among([IN_CHUNK]))
    roots = np.bincount(corpus.sentence_of[corpus.heads == 0], minlength=len(corpus))
    return np.asarray(~has_arcs & (roots != 1))


def without_broken_trees(corpus: Corpus, on_error: OnError) -> Corpus:
    """Report and drop the sentences whose trees are broken. One with no arcs at all stays, to be parsed."""
    kept = lacking(corpus, "tree")
    kept[~kept] = is_sound(corpus.select(~kept), on_error)
    return corpus.select(kept)


def _from_model(corpus: Corpus, wanted: str) -> Corpus:
    from hdcore.parsing.tagging import bundled_model

    warn(f"sentences that come without {wanted} get what they lack from the bundled Hindi model.")
    return bundled_model().annotate(with_null_words_marked(corpus), True)


def prepared(text: Input, *needs: Need, arcs: bool = False) -> Corpus:
    """Fill in the sentences that lack any of `needs`, with a notice; what they have stays.

    Those with no tree get one only if `needs` has "tree", or with `arcs`. The notice's words never change, so Python
    shows it once.
    """
    corpus = corpus_of(text)
    wanting = np.logical_or.reduce([np.zeros(len(corpus), bool), *(lacking(corpus, need) for need in needs)])
    if not wanting.any():
        return corpus
    parsed = _from_model(corpus.select(wanting), " or ".join(_NOTICES[need] for need in needs))
    rows = wanting[corpus.sentence_of]
    new_arcs = (wanting & lacking(corpus, "tree") & (arcs or "tree" in needs))[corpus.sentence_of]
    heads = corpus.heads.copy()
    heads[new_arcs] = parsed.heads[new_arcs[rows]]
    columns = {}
    for name, column in parsed.columns.items():
        changed = new_arcs if name in ("deprel", "deps") else rows
        columns[name] = corpus.column(name).updated(changed, column.take(changed[rows]))
    return corpus.with_columns(heads, **columns)


def with_morphology(text: Input) -> Corpus:
    """Give lemmas to chunked sentences that have none, and any FEATS and suffixes that they lack, with a notice.

    Sentences without chunks get all this from `prepared`.
    """
    corpus = corpus_of(text)
    wanting = ~corpus.any_in_sentence(corpus.column("lemma").present()) & ~lacking(corpus, "chunks")
    if not wanting.any():
        return corpus
    given, rows = corpus.select(wanting), wanting[corpus.sentence_of]
    # The model gives no suffixes to a sentence that has chunks.
    parsed = _from_model(given.with_columns(misc=Column.constant("", given.token_count)), "lemmas")
    # Only each word's own suffix: the model's chunks, whose markers follow it, may not be the given ones.
    suffixes = {"Vib": parsed.column("Vib").map(lambda value: value.partition("_")[0]), "Tam": parsed.column("Tam")}
    has_suffixes = given.any_in_sentence(given.column("Vib").present())[given.sentence_of]
    misc = given.column("misc").where(has_suffixes, with_attributes(given.column("misc"), suffixes))
    columns = {"lemma": parsed.column("lemma"), "feats": parsed.column("feats"), "misc": misc}
    return corpus.with_columns(None, **{name: corpus.column(name).updated(rows, new) for name, new in columns.items()})
