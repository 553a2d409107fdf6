"""This module turns trees with NULL nodes into trees with folded labels."""

from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.null_rows import without_null_rows
from hdcore.corpus.sentence_tree import ROOT, EditableTree, Null
from hdcore.corpus.trees import null_tokens
from hdcore.parsing.folding.steps import Step, usual_gap


def _set_nulls_apart(tree: EditableTree, nulls: list[bool]) -> None:
    """Number the NULL nodes after the words. Childless ones, which the guidelines forbid, are left out."""
    words = [node for node, null in enumerate(nulls) if not null]
    nodes = words + [node for node, null in enumerate(nulls) if null and set(words) & tree.words_under(node)]
    new = {ROOT: ROOT} | {node: place for place, node in enumerate(nodes)}
    tree.heads = [new[tree.heads[node]] for node in nodes]
    tree.labels = [tree.labels[node] for node in nodes]
    tree.tags = [tree.tags[node] for node in nodes]
    tree.forms = [tree.forms[word] for word in words]
    tree.size = len(words)
    tree.nulls = {new[node]: Null(node - sum(nulls[:node]), True) for node in nodes[len(words) :]}


def _promoted(tree: EditableTree, null: int) -> int:
    """The last conjunct; or the nearest dependent before the NULL, or after it, and punctuation only if need be."""

    def fitness(child: int) -> tuple[bool, bool, bool, float]:
        label, distance = tree.labels[child], tree.place(child) - tree.place(null)
        if label == "ccof":
            return True, True, True, distance
        return False, label != "rsym", distance <= 0, -abs(distance)

    return max(tree.children(null), key=fitness)


def _folded(tree: EditableTree) -> list[tuple[int, str]]:
    """The head and label of each word."""
    promoted_for = {null: _promoted(tree, null) for null in tree.nulls}

    def word_of(node: int) -> int:
        return word_of(promoted_for[node]) if node in promoted_for else node

    arcs = []
    for word in range(tree.size):
        node = word
        steps = []
        label = tree.labels[word]
        while promoted_for.get(null := tree.heads[node]) == node:
            follows = tree.nulls[null].follows = tree.nulls[null].gap > word
            shift = tree.nulls[null].gap - usual_gap(tree, null, node, word)
            steps.append(Step(tree.tags[null], ">" if follows else "<", shift, tree.labels[null]))
            node = null
        is_plain_list = len(steps) == 1 and (label, replace(steps[0], label="")) == ("ccof", Step("CC", "<"))
        if is_plain_list and len(tree.children(node)) > 1:
            label = steps.pop().label
        steps += [Step(tree.tags[null])] if null in promoted_for else []
        arcs.append((word_of(null), label + "".join(map(str, steps))))
    return arcs


def fold_nulls(corpus: Corpus) -> Corpus:
    """Return sound trees without their NULL nodes, which `unfold_nulls` brings back."""
    nulls = null_tokens(corpus)
    nulls &= corpus.any_in_sentence(~nulls)[corpus.sentence_of]
    heads, labels = corpus.heads.copy(), corpus.column("deprel").tolist()
    for sentence in np.flatnonzero(corpus.any_in_sentence(nulls)).tolist():
        own = corpus.rows_of(sentence)
        rows = own.start + np.flatnonzero(~nulls[own])
        tree = EditableTree(corpus, sentence)
        _set_nulls_apart(tree, nulls[own].tolist())
        for row, (head, label) in zip(rows.tolist(), _folded(tree), strict=True):
            heads[row] = 0 if head == ROOT else corpus.ids[rows[head]]
            labels[row] = label
    return without_null_rows(corpus.with_columns(heads, deprel=Column.of(labels)), nulls)
