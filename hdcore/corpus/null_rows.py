"""This module puts NULL nodes into a Corpus as tokens, and takes them out."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hdcore.corpus.column import Column, Mask, Offsets
from hdcore.corpus.corpus import Corpus
from hdcore.corpus.null_chunks import ChunkNames, chunk_nulls, rechunk
from hdcore.corpus.segments import concatenated_ranges
from hdcore.corpus.sentence_tree import EditableTree, null_chunk_tag
from hdcore.corpus.trees import without_arcs, without_tokens

# The UPOS and Cat of a NULL node, by its POS tag or else its chunk tag.
_CATEGORIES = {"PRP": ("PRON", "pn"), "VGF": ("VERB", "v"), "CCP": ("CCONJ", "avy"), "NP": ("NOUN", "n")}
_IDS_IN_DEPS = re.compile(r"(?:^|(?<=\|))\d+(?=[.:]|$)")
_IDS_IN_LINE = re.compile(r"(?<!\.)\b\d+")


def _changed(column: Column, values: Mapping[int, str]) -> Column:
    return column.updated(np.array(list(values), np.int64), Column.of(values.values()))


def _renumbered_lines(lines: str, new_ids: Mapping[str, str]) -> str:
    """Renumber the lines of CoNLL-U's ranges and empty nodes."""
    rows = [line.split("\t") for line in lines.split("\n")]
    for cells in rows:
        for place, pattern in ((0, _IDS_IN_LINE), (8, _IDS_IN_DEPS)):
            if place < len(cells) and not cells[0].startswith("#"):
                cells[place] = pattern.sub(lambda found: new_ids.get(found[0], found[0]), cells[place])
    return "\n".join(map("\t".join, rows))


def _renumbered(corpus: Corpus, new_ids: Offsets) -> Corpus:
    """Make the text that names tokens by number follow their `new_ids`. Heads are left to the caller."""
    if not ({"deps", "phead", "before"} & corpus.columns.keys() or "after" in corpus.notes):
        return corpus
    naming = {name: corpus.column(name) for name in ("deps", "phead", "before")}
    named = corpus.any_in_sentence(np.logical_or.reduce([column.present() for column in naming.values()]))
    wanted = (named | corpus.note("after").present()) & corpus.any_in_sentence(new_ids != corpus.ids)
    texts: dict[str, dict[int, str]] = {name: {} for name in (*naming, "after")}
    for sentence in np.flatnonzero(wanted).tolist():
        rows = range(corpus.token_count)[corpus.rows_of(sentence)]
        ids = {str(old): str(new_ids[row]) for old, row in enumerate(rows, 1)}
        texts["after"][sentence] = _renumbered_lines(corpus.note("after")[sentence], ids)
        for row in rows:
            texts["before"][row] = _renumbered_lines(naming["before"][row], ids)
            for name in ("deps", "phead"):
                texts[name][row] = _IDS_IN_DEPS.sub(lambda old: ids.get(old[0], old[0]), naming[name][row])  # noqa: B023
    columns, notes = (
        {name: _changed(column, texts[name]) if texts.get(name) else column for name, column in table.items()}
        for table in (corpus.columns, corpus.notes)
    )
    return replace(corpus, columns=columns, notes=notes)


def without_null_rows(corpus: Corpus, nulls: Mask) -> Corpus:
    """Drop `nulls`, which must be no word's head. A sentence of nothing else stays as it is."""
    nulls = nulls & corpus.any_in_sentence(~nulls)[corpus.sentence_of]
    misc = corpus.column("misc")
    changes: dict[int, str] = {}
    for sentence in np.flatnonzero(corpus.any_in_sentence(nulls)).tolist():
        rows = corpus.rows_of(sentence)
        given = misc.take(rows).tolist()
        chunks = ChunkNames.of(given)
        rechunk(chunks, corpus.column("xpos").take(rows).tolist(), nulls[rows].tolist())
        changes |= {rows.start + node: chunks.written(node, text) for node, text in enumerate(given)}
    dropped = np.concatenate([[0], np.cumsum(nulls)])
    new_ids = corpus.ids - dropped[1:] + dropped[corpus.offsets[corpus.sentence_of]]
    return without_tokens(_renumbered(corpus.with_columns(misc=_changed(misc, changes)), new_ids), nulls)


def bare_words(corpus: Corpus, nulls: Mask) -> Corpus:
    """Return the words and their tags, with no trees and without `nulls`."""
    return without_null_rows(without_arcs(corpus), nulls)


def _null_columns(tag: str) -> dict[str, str]:
    upos, category = _CATEGORIES.get(tag) or _CATEGORIES[null_chunk_tag(tag)]
    return {"form": "NULL", "lemma": "NULL", "xpos": tag, "upos": upos, "feats": f"Cat={category}"}


def with_trees(corpus: Corpus, trees: Mapping[int, EditableTree]) -> Corpus:
    """Return the corpus with the arcs and NULL nodes of `trees`, which are given by the index of their sentence."""
    if not trees:
        return corpus
    lengths = corpus.lengths
    lengths[list(trees)] = [len(tree.heads) for tree in trees.values()]
    offsets = np.concatenate([[0], np.cumsum(lengths)])
    size = int(offsets[-1])
    sentences = np.array(list(trees))
    edited = corpus.select(sentences)
    edited = edited.with_columns(misc=edited.column("misc").compact())  # it is decoded and searched several times
    misc = edited.column("misc").tolist()
    names, roles = (edited.column(name).tolist() for name in ("ChunkId", "ChunkType"))
    word_ids: list[int] = []
    heads: list[int] = []  # these two are in the order of the new rows
    labels: list[str] = []
    values: dict[str, dict[int, str]] = {name: {} for name in ("misc", *_null_columns("NN"))}
    for tree, first, before in zip(
        trees.values(), edited.offsets.tolist(), (offsets[sentences] - 1).tolist(), strict=False
    ):
        own = slice(first, first + tree.size)
        chunks = ChunkNames(names[own], roles[own])
        order = chunk_nulls(chunks, tree)
        ids = [0] * (len(order) + 1)  # the last is that of ROOT
        for place, node in enumerate(order, 1):
            ids[node] = place
        word_ids += ids[: tree.size]
        heads += [ids[tree.heads[node]] for node in order]
        labels += [tree.labels[node] for node in order]
        for word, (given, new) in enumerate(zip(names[own], chunks.names, strict=False)):
            if given != new:
                values["misc"][before + ids[word]] = chunks.written(word, misc[first + word])
        for node, null in tree.nulls.items():
            rule = f"|NullRule={null.rule}" if null.rule else ""
            for name, value in {"misc": chunks.written(node, "") + rule, **_null_columns(tree.tags[node])}.items():
                values[name][before + ids[node]] = value
    new_ids = corpus.ids.copy()
    new_ids[concatenated_ranges(corpus.offsets[sentences], corpus.offsets[sentences + 1])[1]] = word_ids
    rows = offsets[corpus.sentence_of] + new_ids - 1
    edited_rows = concatenated_ranges(offsets[sentences], offsets[sentences + 1])[1]
    words = _renumbered(corpus, new_ids)
    numbers = {name: np.full(size, -1, old.dtype) for name, old in words.numbers.items()}
    for name, old in words.numbers.items():
        numbers[name][rows] = old
    numbers["head"][edited_rows] = heads
    columns = {name: words.column(name).spread(rows, size) for name in {*words.columns, "form", "xpos", "misc"}}
    columns |= {name: _changed(columns[name], values[name]) for name in values if name in columns}
    columns["deprel"] = columns["deprel"].updated(edited_rows, Column.of(labels))
    texts = corpus.note("text").updated(sentences, edited.texts)  # a NULL is no part of the text
    return Corpus(offsets, columns, numbers, {**words.notes, "text": texts})
