"""The encoding of NULL nodes in Kukkadapu and Mannem (2013), section 4, to compare with hdcore's folded labels.

A NULL's dependents move to its head, each with the label `<NULL's label>~<l or r>~<own label>`: the letter is the side
on which the NULL stood. A NULL at the root "is not disturbed", so it stays in the parser's input.
"""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.null_rows import with_trees, without_null_rows
from hdcore.corpus.sentence_tree import EditableTree, Null
from hdcore.corpus.trees import null_tokens, parent_rows, roots_and_depths, without_tokens


def encoded(trees: Corpus, keep_chunks: bool) -> Corpus:
    """With `keep_chunks`, a word that shared a chunk with a NULL keeps its name, such as `NULL__VGF`."""
    nulls = null_tokens(trees) & (trees.heads > 0)
    heads, labels, parents = trees.heads.copy(), trees.column("deprel").tolist(), parent_rows(trees)
    depths = roots_and_depths(parents)[1]
    for null in sorted(np.flatnonzero(nulls).tolist(), key=lambda row: -depths[row]):
        for child in np.flatnonzero(parents == null).tolist():
            labels[child] = f"{labels[null]}~{'r' if null > child else 'l'}~{labels[child]}"
            parents[child], heads[child] = parents[null], heads[null]
    return (without_tokens if keep_chunks else without_null_rows)(
        trees.with_columns(heads, deprel=Column.of(labels)), nulls
    )


def _tag(labels: list[str]) -> str:
    """The labels do not hold the NULL's tag, and the paper does not say how it is found."""
    if any(label.partition("~")[0] == "ccof" for label in labels):
        return "CC"
    return "NN" if all(label.startswith(("rs", "r6", "nmod", "lwg__psp", "rsym")) for label in labels) else "VM"


def _decode_under(tree: EditableTree, head: int) -> None:
    """Siblings with one NULL label share a NULL, until one that has it on the right follows one with it on the left."""
    groups: list[tuple[str, list[tuple[int, str, str]]]] = []
    for child in tree.children(head):
        if child < tree.size and "~" in tree.labels[child]:
            above, side, own = tree.labels[child].split("~", 2)
            group = next((members for label, members in reversed(groups) if label == above), None)
            if group is None or (group[-1][1], side) == ("l", "r"):
                groups.append((above, group := []))
            group.append((child, side, own))
    for above, group in groups:
        before = [child for child, side, _ in group if side == "r"]
        word = before[-1] if before else group[0][0]
        null = Null(tree.edge(word, word, bool(before)), bool(before))
        children = [(child, own) for child, _, own in group]
        _decode_under(tree, tree.add(_tag([own for _, own in children]), null, head, above, children))


def decoded(parsed: Corpus) -> Corpus:
    """Return the trees with the NULL nodes that their labels tell of."""
    complex_ = parsed.any_in_sentence(parsed.column("deprel").evaluate(lambda label: "~" in label))
    trees = {sentence: EditableTree(parsed, sentence) for sentence in np.flatnonzero(complex_).tolist()}
    for tree in trees.values():
        for word in range(tree.size):
            _decode_under(tree, word)
    return with_trees(parsed, trees)
