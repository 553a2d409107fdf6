"""Puts NULL nodes into a Corpus as tokens, and takes them out."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from hdcore.corpus.column import Column, Mask, Offsets
from hdcore.corpus.corpus import Corpus
from hdcore.corpus.drafts import ROOT, Draft
from hdcore.corpus.null_chunks import Chunks, house_nulls, null_chunk_tag, rehouse_orphans
from hdcore.corpus.trees import without_arcs, without_tokens

_CATEGORIES = {"VM": ("VERB", "v"), "CC": ("CCONJ", "avy"), "PRP": ("PRON", "pn"), "NN": ("NOUN", "n")}
_IDS_IN_DEPS = re.compile(r"(?:^|(?<=\|))\d+(?=[.:]|$)")
_IDS_IN_LINE = re.compile(r"(?<!\.)\b\d+")


def _changed(column: Column, values: Mapping[int, str]) -> Column:
    rows = np.array(list(values), np.int64)
    mask = np.zeros(len(column), bool)
    mask[rows] = True
    return Column.of(values.values()).spread(rows, len(column)).where(mask, column)


def _renumbered_lines(lines: str, new_ids: Mapping[str, str]) -> str:
    """CoNLL-U's ranges and empty nodes."""
    rows = [line.split("\t") for line in lines.split("\n")]
    for cells in rows:
        for place, pattern in ((0, _IDS_IN_LINE), (8, _IDS_IN_DEPS)):
            if place < len(cells) and not cells[0].startswith("#"):
                cells[place] = pattern.sub(lambda found: new_ids.get(found[0], found[0]), cells[place])
    return "\n".join(map("\t".join, rows))


def _renumbered(corpus: Corpus, new_ids: Offsets) -> Corpus:
    """Makes the text that names tokens by number follow their `new_ids`. Heads are left to the caller."""
    naming = {name: corpus.column(name) for name in ("deps", "phead", "before")}
    named = corpus.any_in_sentence(np.logical_or.reduce([column.present() for column in naming.values()]))
    wanted = (named | corpus.note("after").present()) & corpus.any_in_sentence(new_ids != corpus.ids)
    texts: dict[str, dict[int, str]] = {name: {} for name in (*naming, "after")}
    for sentence in np.flatnonzero(wanted).tolist():
        rows = range(*corpus.offsets[sentence : sentence + 2].tolist())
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
    """Drops `nulls`, which must be no word's head. A sentence of nothing else stays as it is."""
    nulls = nulls & corpus.any_in_sentence(~nulls)[corpus.sentence_of]
    misc = corpus.column("misc")
    changes: dict[int, str] = {}
    for sentence in np.flatnonzero(corpus.any_in_sentence(nulls)).tolist():
        rows = slice(*corpus.offsets[sentence : sentence + 2].tolist())
        given = misc.take(rows).tolist()
        chunks = Chunks.of(given)
        rehouse_orphans(chunks, corpus.column("xpos").take(rows).tolist(), nulls[rows].tolist())
        changes |= {rows.start + node: chunks.written(node, text) for node, text in enumerate(given)}
    dropped = np.concatenate([[0], np.cumsum(nulls)])
    new_ids = corpus.ids - dropped[1:] + dropped[corpus.offsets[corpus.sentence_of]]
    return without_tokens(_renumbered(corpus.with_columns(misc=_changed(misc, changes)), new_ids), nulls)


def bare_words(corpus: Corpus, nulls: Mask) -> Corpus:
    """The words and their tags, with no trees and without `nulls`."""
    return without_null_rows(without_arcs(corpus), nulls)


def _null_columns(tag: str) -> dict[str, str]:
    upos, category = _CATEGORIES.get(tag) or _CATEGORIES[{"VGF": "VM", "CCP": "CC", "NP": "NN"}[null_chunk_tag(tag)]]
    return {"form": "NULL", "lemma": "NULL", "xpos": tag, "upos": upos, "feats": f"Cat={category}"}


def _with_texts(corpus: Corpus, texts: Column) -> Corpus:
    """NULL nodes are no part of the text."""
    corpus = replace(corpus, notes={**corpus.notes, "text": texts})
    vars(corpus)["texts"] = texts
    return corpus


def with_drafts(corpus: Corpus, drafts: Mapping[int, Draft]) -> Corpus:
    """The corpus with the trees and NULL nodes of `drafts`, which are given by the index of their sentence."""
    if not drafts:
        return corpus
    lengths = corpus.lengths
    lengths[list(drafts)] = [len(draft.heads) for draft in drafts.values()]
    offsets = np.concatenate([[0], np.cumsum(lengths)])
    size, new_ids, heads = int(offsets[-1]), corpus.ids.copy(), {}
    values: dict[str, dict[int, str]] = {name: {} for name in ("deprel", "misc", *_null_columns("NN"))}
    for sentence, draft in drafts.items():
        first, new_first = int(corpus.offsets[sentence]), int(offsets[sentence])
        misc = corpus.column("misc").take(slice(first, first + draft.size)).tolist()
        chunks = Chunks.of(misc)
        ids = {ROOT: 0} | {node: place for place, node in enumerate(house_nulls(chunks, draft), 1)}
        new_ids[first : first + draft.size] = [ids[word] for word in range(draft.size)]
        for node, head in enumerate(draft.heads):
            row, null = new_first + ids[node] - 1, draft.nulls.get(node)
            heads[row], values["deprel"][row] = ids[head], draft.labels[node]
            values["misc"][row] = chunks.written(node, "" if null else misc[node])
            if null:
                values["misc"][row] += null.rule and f"|NullRule={null.rule}"
                for name, value in _null_columns(draft.tags[node]).items():
                    values[name][row] = value
    rows, words = offsets[corpus.sentence_of] + new_ids - 1, _renumbered(corpus, new_ids)
    numbers = {name: np.full(size, -1, old.dtype) for name, old in words.numbers.items()}
    for name, old in words.numbers.items():
        numbers[name][rows] = old
    numbers["head"][list(heads)] = list(heads.values())
    columns = {name: words.column(name).spread(rows, size) for name in {*words.columns, "form", "xpos", "misc"}}
    columns |= {name: _changed(columns[name], values[name]) for name in values if name in columns}
    return _with_texts(Corpus(offsets, columns, numbers, words.notes), corpus.texts)
