"""This module checks and changes the trees of a whole Corpus at once, and says which tokens are NULL nodes."""

import numpy as np

from hdcore.corpus.attributes import attribute, with_attribute
from hdcore.corpus.column import Column, Mask, Offsets
from hdcore.corpus.corpus import Corpus
from hdcore.errors import OnError, stop

IN_CHUNK = "chunk"  # the label of a word that brackets put in a chunk without saying how it belongs there
ROOT_LABEL = "main"  # in the Paninian scheme
JOINING_LABEL = "dep"  # of an arc that only holds a tree together, and that no parser chose


def parent_rows(corpus: Corpus) -> Offsets:
    """Return, for each token, the row of its head; its own row if it is a root or has no head."""
    rows = np.arange(corpus.token_count)
    return np.where(corpus.heads > 0, rows - corpus.ids + corpus.heads, rows)


def roots(parents: Offsets) -> Offsets:
    """Return the root above each node of a forest, by pointer doubling. It takes O(n log depth) time.

    Args:
        parents: For each node, its parent; a root is its own parent, as in `parent_rows`.

    Returns:
        For each node, its root. A node that leads to a cycle gets a node of that cycle.

    Example:
        >>> roots(np.array([1, 2, 2, 3])).tolist()
        [2, 2, 2, 3]
    """
    for _ in range(len(parents).bit_length()):
        if np.array_equal(grandparents := parents.take(parents), parents):
            break
        parents = grandparents
    return parents


def roots_and_depths(parents: Offsets) -> tuple[Offsets, Offsets]:
    """Return `roots(parents)`, and each node's number of arcs from its root, which means nothing under a cycle."""
    depths = (parents != np.arange(len(parents))).astype(np.int64)
    for _ in range(len(parents).bit_length()):
        grandparents = parents.take(parents)
        if np.array_equal(grandparents, parents):
            break
        depths += depths.take(parents)
        parents = grandparents
    return parents, depths


def without_arcs(corpus: Corpus) -> Corpus:
    """Return the corpus with no heads and no labels."""
    return corpus.with_columns(np.full(corpus.token_count, -1), deprel=Column.constant("", corpus.token_count))


def with_arcs_of(parsed: Corpus, corpus: Corpus) -> Corpus:
    """Return `corpus` with the arcs of `parsed`, and none of the other columns that a parser's stages changed."""
    return corpus.with_columns(parsed.heads, deprel=parsed.column("deprel"))


def cut_arcs(corpus: Corpus, cut: Mask, label: str) -> Corpus:
    """Return the forest in which the tokens of `cut` are roots, with `label`."""
    return corpus.with_columns(np.where(cut, 0, corpus.heads), deprel=corpus.column("deprel").filled(cut, label))


def on_cycles(corpus: Corpus) -> Mask:
    """Return, for each token, whether it is its own ancestor."""
    reached = np.zeros(corpus.token_count, bool)
    reached[roots(parent_rows(corpus))] = True
    return reached & (corpus.heads > 0)


def _faultless(corpus: Corpus, faults: dict[str, Mask], on_error: OnError) -> Mask:
    """Report the first faulty word of each sentence, and return which sentences have none."""
    faulty = np.logical_or.reduce(list(faults.values()))
    rows = np.flatnonzero(faulty)
    for row in rows[np.unique(corpus.sentence_of[rows], return_index=True)[1]].tolist():
        fault = next(name for name, mask in faults.items() if mask[row])
        word = f"word {corpus.ids[row]} ({corpus.column('form')[row]})"
        if corpus.heads[row] < 0 and (name := corpus.column("ssf_target")[row]):
            fault = f"names the head '{name}', which is not in its sentence"
        on_error(corpus.error_at(row, f"{word} {fault}, but a tree is needed.", skippable=True))
    return ~corpus.any_in_sentence(faulty)


def is_sound(corpus: Corpus, on_error: OnError) -> Mask:
    """Return, for each sentence, whether every word has a head and a label, and leads to a root. Report if not."""
    faults = {
        "has no head": corpus.heads < 0,
        "has no label": ~corpus.column("deprel").present(),
        "is on a cycle of heads": on_cycles(corpus),
    }
    return _faultless(corpus, faults, on_error)


def sound_trees(corpus: Corpus, on_error: OnError = stop) -> Corpus:
    """Return the sentences that pass `is_sound`. Report the others."""
    return corpus.select(is_sound(corpus, on_error))


def acyclic(corpus: Corpus, on_error: OnError = stop) -> Corpus:
    """Return the sentences with no cycle of heads, partial parses included. Report the others."""
    return corpus.select(_faultless(corpus, {"is on a cycle of heads": on_cycles(corpus)}, on_error))


def _may_spell_null(corpus: Corpus) -> bool:
    data = corpus.column("form").vocabulary.data
    return b"NULL" in data or b"null" in data


def _spelt_null(corpus: Corpus) -> Mask:
    if not _may_spell_null(corpus):
        return np.zeros(corpus.token_count, bool)
    return corpus.column("form").evaluate(lambda form: form in ("NULL", "null") or form.startswith("NULL_"))


def null_tokens(corpus: Corpus) -> Mask:
    """Return, for each token, whether it is a NULL node: one of the treebank's empty categories.

    A token spelt NULL is an ordinary word if it is in no chunk, has a place in the text, or has `Null=No` in MISC.
    """
    nulls = _spelt_null(corpus)
    if not nulls.any():
        return nulls
    is_word = (corpus.number("start") >= 0) | attribute(corpus.column("misc"), "Null").is_among(["No"])
    return nulls & corpus.column("ChunkId").present() & ~is_word


def with_null_words_marked(corpus: Corpus) -> Corpus:
    """Give `Null=No` to ordinary words spelt NULL, so that they stay words once they are chunked and written."""
    if not _may_spell_null(corpus) or not (words := _spelt_null(corpus) & ~null_tokens(corpus)).any():
        return corpus
    no = Column.constant("No", corpus.token_count)
    return corpus.with_columns(misc=with_attribute(corpus.column("misc"), "Null", no, words))


def without_tokens(corpus: Corpus, dropped: Mask) -> Corpus:
    """Drop tokens that are no kept token's head, and renumber the heads."""
    kept_before = np.concatenate([[0], np.cumsum(~dropped)])
    offsets = kept_before[corpus.offsets]
    heads = np.where(corpus.heads > 0, kept_before[parent_rows(corpus) + 1] - offsets[corpus.sentence_of], corpus.heads)
    return corpus.with_columns(heads).rearrange(np.unique(offsets), ~dropped, np.diff(offsets) > 0)


def without_nulls(corpus: Corpus, nulls: Mask | None = None) -> Corpus:
    """Remove the NULL nodes, or just `nulls`, from sound trees.

    A NULL conjunction gives its arc to its last conjunct, and a NULL root to its last child that is not punctuation;
    that promoted child takes the other children. The children of any other NULL move up to its head.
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
        promoted = [child for child in children if labels[child] == "ccof"]
        if not promoted and heads[row] == 0:
            promoted = [child for child in children if labels[child] != "rsym"] or children
        heads[children] = corpus.ids[promoted[-1]] if promoted else heads[row]
        if promoted:
            heads[promoted[-1]], codes[promoted[-1]] = heads[row], codes[row]
        heads[row] = -1
    return without_tokens(corpus.with_columns(heads, deprel=labels), nulls)


def _preorder(parents: Offsets) -> tuple[Offsets, Offsets]:
    """For a forest: each node's place in a depth-first walk, and the size of its subtree."""
    depths = roots_and_depths(parents)[1]
    order = np.lexsort((parents, depths))
    levels = np.split(order, np.flatnonzero(np.diff(depths[order])) + 1)
    sizes = np.ones(len(parents), np.int64)
    places = np.zeros(len(parents), np.int64)
    for level in levels[:0:-1]:
        np.add.at(sizes, parents[level], sizes[level])
    places[levels[0]] = np.cumsum(sizes[levels[0]]) - sizes[levels[0]]
    for level in levels[1:]:
        before = np.cumsum(sizes[level]) - sizes[level]
        places[level] = places[parents[level]] + 1 + before - before[np.searchsorted(parents[level], parents[level])]
    return places, sizes


def non_projective(corpus: Corpus) -> Mask:
    """Return, for each token, whether its arc spans a word that does not descend from its head.

    A subtree is an interval of the preorder, so each arc is a range-minimum and a range-maximum query, which a sparse
    table answers. Cycles are cut first.
    """
    rows = np.arange(corpus.token_count)
    parents = np.where(on_cycles(corpus), rows, parent_rows(corpus))
    places, sizes = _preorder(parents)
    first = np.minimum(rows, parents) + 1
    inner = np.abs(rows - parents) - 1
    least = most = places  # over each run of `width` words; two such runs cover the words under an arc
    crossing = np.zeros(len(rows), bool)
    for level in range(int(inner.max(initial=0)).bit_length()):
        width = 1 << level
        arcs = np.flatnonzero(inner >> level == 1)
        left = first[arcs]
        right = first[arcs] + inner[arcs] - width
        heads = parents[arcs]
        crossing[arcs] = np.minimum(least[left], least[right]) < places[heads]
        crossing[arcs] |= np.maximum(most[left], most[right]) >= places[heads] + sizes[heads]
        least, most = np.minimum(least[:-width], least[width:]), np.maximum(most[:-width], most[width:])
    return crossing


def inside_chunks(corpus: Corpus) -> Mask:
    """Return, for each token, whether its head is in its own chunk."""
    names, parents = corpus.column("ChunkId").compact(), parent_rows(corpus)
    return np.asarray(names.present() & (names.codes == names.codes[parents]) & (parents != np.arange(len(parents))))
