"""This module turns trees with folded labels into trees with NULL nodes."""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.null_rows import with_trees
from hdcore.corpus.sentence_tree import EditableTree, Null
from hdcore.parsing.folding.steps import OPEN, Step, plain_labels, steps_of, usual_gap


def _unfold(tree: EditableTree) -> None:
    """A parser's labels need not agree, so a sibling whose head is not promoted keeps its arc."""
    steps, heads = list(map(steps_of, tree.labels)), list(tree.heads)
    tree.labels = [plain_labels(label)[0] for label in tree.labels]
    chains = [[word] for word in range(tree.size)]  # each word, and the NULL nodes that it is promoted for
    placings: list[tuple[int, int, int, int]] = []

    def extend(word: int, step: Step, own_label: str) -> None:
        promoted = chains[word][-1]
        null = tree.add(step.tag, Null(0, step.side == ">"), heads[word], step.label, [(promoted, own_label)])
        chains[word].append(null)
        placings.append((null, promoted, word, step.shift))

    def null_above(word: int, tag: str) -> int | None:
        return next((null for null in chains[word][1:] if tree.tags[null] == tag), None)

    for word, path in enumerate(steps):
        for step in path:
            if step.side:
                extend(word, step, tree.labels[chains[word][-1]])
    siblings = [
        (word, path[-1].tag) for word, path in enumerate(steps) if path and not path[-1].side and heads[word] >= 0
    ]
    for word, tag in siblings:
        head = heads[word]
        if tag == "CC" and tree.labels[chains[word][-1]] == "ccof" and null_above(head, tag) is None:
            extend(head, Step(tag, "<", 0, tree.labels[chains[head][-1]]), "ccof")
    for word, tag in siblings:
        tree.heads[chains[word][-1]] = null_above(heads[word], tag) or heads[word]
    for null, promoted, word, shift in placings:
        tree.nulls[null].gap = min(max(usual_gap(tree, null, promoted, word) + shift, 0), tree.size)


def unfold_nulls(corpus: Corpus) -> Corpus:
    """Return trees with plain labels, and with the NULL nodes that their folded labels tell of."""
    folded = corpus.any_in_sentence(corpus.column("deprel").evaluate(lambda label: OPEN in label))
    trees = {sentence: EditableTree(corpus, sentence) for sentence in np.flatnonzero(folded).tolist()}
    for tree in trees.values():
        _unfold(tree)
    return with_trees(corpus, trees)
