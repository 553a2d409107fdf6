"""Checks and changes on the trees of a Corpus."""

import numpy as np

from hdcore.corpus.column import Column, Mask, Offsets
from hdcore.corpus.corpus import Corpus
from hdcore.errors import OnError, stop

IN_CHUNK = "chunk"  # the label of a word that brackets put in a chunk without saying how it belongs there


def parent_rows(corpus: Corpus) -> Offsets:
    """For each token, the row of its head; its own row if it is a root or has no head."""
    rows = np.arange(corpus.token_count)
    return np.where(corpus.heads > 0, rows - corpus.ids + corpus.heads, rows)


def without_arcs(corpus: Corpus) -> Corpus:
    return corpus.with_columns(np.full(corpus.token_count, -1), deprel=Column.constant("", corpus.token_count))


def on_cycles(corpus: Corpus) -> Mask:
    ancestors = parent_rows(corpus)
    for _ in range(int(corpus.lengths.max(initial=0)).bit_length()):
        ancestors = ancestors[ancestors]
    reached = np.zeros(corpus.token_count, bool)
    reached[ancestors] = True
    return reached & (corpus.heads > 0)


def sound_trees(corpus: Corpus, on_error: OnError = stop) -> Corpus:
    """The sentences in which every word has a head and a label, and leads to a root. The others are reported."""
    faults = {
        "has no head": corpus.heads < 0,
        "has no label": ~corpus.column("deprel").present(),
        "is on a cycle of heads": on_cycles(corpus),
    }
    faulty = np.logical_or.reduce(list(faults.values()))
    rows = np.flatnonzero(faulty)
    for row in rows[np.unique(corpus.sentence_of[rows], return_index=True)[1]].tolist():
        fault = next(name for name, mask in faults.items() if mask[row])
        word = f"word {corpus.ids[row]} ({corpus.column('form')[row]})"
        if corpus.heads[row] < 0 and (name := corpus.column("ssf_target")[row]):
            fault = f"names the head '{name}', which is not in its sentence"
        on_error(corpus.error_at(row, f"{word} {fault}, but a tree is needed. Fix it, or pass --on-error skip."))
    return corpus.select(~corpus.any_in_sentence(faulty)) if len(rows) else corpus


def null_tokens(corpus: Corpus) -> Mask:
    """The treebank's empty nodes. Outside a chunked treebank, or with a place in the text, NULL is a word."""
    named_null: Mask = corpus.column("form").evaluate(lambda form: form in ("NULL", "null") or form[:5] == "NULL_")
    if not named_null.any():
        return named_null
    return named_null & corpus.column("ChunkId").present() & (corpus.number("start") < 0)


def without_tokens(corpus: Corpus, dropped: Mask) -> Corpus:
    """Drops tokens that are no kept token's head, and renumbers the heads."""
    kept_before = np.concatenate([[0], np.cumsum(~dropped)])
    offsets = kept_before[corpus.offsets]
    heads = np.where(corpus.heads > 0, kept_before[parent_rows(corpus) + 1] - offsets[corpus.sentence_of], corpus.heads)
    return corpus.with_columns(heads.astype(np.int32)).rearrange(np.unique(offsets), ~dropped, np.diff(offsets) > 0)


def without_nulls(corpus: Corpus, nulls: Mask | None = None) -> Corpus:
    """Removes the NULL nodes, or just `nulls`, from sound trees.

    A NULL conjunction gives its arc to its last conjunct, and a NULL root to its last child that is not punctuation;
    that heir takes the other children. The children of any other NULL move up to its head.
    """
    nulls = null_tokens(corpus) if nulls is None else nulls
    if not nulls.any():
        return corpus
    heads, labels = corpus.heads.copy(), corpus.column("deprel")
    codes = labels.codes.copy()
    labels = Column(codes, labels.vocabulary)
    for row in np.flatnonzero(nulls).tolist():
        first, end = corpus.offsets[corpus.sentence_of[row] :][:2]
        children = (first + np.flatnonzero(heads[first:end] == corpus.ids[row])).tolist()
        heirs = [child for child in children if labels[child] == "ccof"]
        if not heirs and heads[row] == 0:
            heirs = [child for child in children if labels[child] != "rsym"] or children
        heads[children] = corpus.ids[heirs[-1]] if heirs else heads[row]
        if heirs:
            heads[heirs[-1]], codes[heirs[-1]] = heads[row], codes[row]
        heads[row] = -1
    return without_tokens(corpus.with_columns(heads, deprel=labels), nulls)


def _preorder(parents: Offsets) -> tuple[Offsets, Offsets]:
    """For a forest: each node's place in a depth-first walk, and the size of its subtree."""
    rows = np.arange(len(parents))
    depths, above = (parents != rows).astype(np.int64), parents
    while (above != above[above]).any():
        depths, above = depths + depths[above], above[above]
    order = np.lexsort((parents, depths))
    levels = np.split(order, np.flatnonzero(np.diff(depths[order])) + 1)
    sizes, places = np.ones(len(rows), np.int64), np.zeros(len(rows), np.int64)
    for level in levels[:0:-1]:
        np.add.at(sizes, parents[level], sizes[level])
    places[levels[0]] = np.cumsum(sizes[levels[0]]) - sizes[levels[0]]
    for level in levels[1:]:
        before = np.cumsum(sizes[level]) - sizes[level]
        places[level] = places[parents[level]] + 1 + before - before[np.searchsorted(parents[level], parents[level])]
    return places, sizes


def non_projective(corpus: Corpus) -> Mask:
    """For each token, whether its arc spans a word that does not descend from its head. Cycles are cut first."""
    rows = np.arange(corpus.token_count)
    parents = np.where(on_cycles(corpus), rows, parent_rows(corpus))
    places, sizes = _preorder(parents)
    first, inner = np.minimum(rows, parents) + 1, np.abs(rows - parents) - 1
    least = most = places  # over each run of `width` words; two such runs cover the words under an arc
    crossing = np.zeros(len(rows), bool)
    for level in range(int(inner.max(initial=0)).bit_length()):
        width, arcs = 1 << level, np.flatnonzero(inner >> level == 1)
        left, right, heads = first[arcs], first[arcs] + inner[arcs] - width, parents[arcs]
        crossing[arcs] = np.minimum(least[left], least[right]) < places[heads]
        crossing[arcs] |= np.maximum(most[left], most[right]) >= places[heads] + sizes[heads]
        least, most = np.minimum(least[:-width], least[width:]), np.maximum(most[:-width], most[width:])
    return crossing


def inside_chunks(corpus: Corpus) -> Mask:
    """For each token, whether its head is in its own chunk."""
    names, parents = corpus.column("ChunkId").compact(), parent_rows(corpus)
    return np.asarray(names.present() & (names.codes == names.codes[parents]) & (parents != np.arange(len(parents))))
