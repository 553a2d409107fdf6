"""This package marks karaka relations between chunks, by the weighted rules of Gupta et al. (2008)."""

from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import attribute
from hdcore.corpus.chunks import Chunks, with_misc
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.scheme import coarse_label
from hdcore.corpus.trees import IN_CHUNK, inside_chunks, on_cycles
from hdcore.formats.inputs import Input, corpus_of
from hdcore.formats.source import PathLike
from hdcore.paninian.annotator.marking import Marking
from hdcore.paninian.annotator.rules import read_rules
from hdcore.paninian.prepare import prepared, with_morphology
from hdcore.paninian.suitability import warn_of_universal_trees
from hdcore.parsing.neural.confidence import without_stale_confidences
from hdcore.rules.attributes import AttributeTable


def _without_outer_arcs(words: Corpus) -> Corpus:
    """Each chunk is left as a small tree, so that the rules see nothing of an earlier parse."""
    chunks = Chunks(words)
    kept = inside_chunks(words) & ~chunks.is_head
    heads = np.where(chunks.is_head, -1, np.where(kept, words.heads, words.ids[chunks.head_of])).astype(np.int32)
    columns = {name: column for name, column in words.columns.items() if name not in ("ssf_target", "deps")}
    columns["deprel"] = words.column("deprel").where(kept, Column(chunks.is_head, [IN_CHUNK, ""]))
    return replace(words, columns=columns, numbers={**words.numbers, "head": heads})


def _acyclic(chunks: Corpus, heads: Offsets, new: Mask) -> Mask:
    """Those of the `new` arcs that close no cycle."""
    while (closing := new & on_cycles(chunks.with_columns(np.where(new, heads, chunks.heads)))).any():
        new = new & ~closing
    return new


class Annotator:
    """`annotate`, with its rules read once."""

    def __init__(self, rules: PathLike | None = None, correct: bool = False, explain: bool = False) -> None:
        self._rules = read_rules(rules or ("robust" if correct else "full"))
        self._correct, self._explain = correct, explain

    def __call__(self, text: Input) -> Corpus:
        words = with_morphology(corpus_of(text))
        words = prepared(words, "tags", "chunks", "tree") if self._correct else prepared(words, "tags", "chunks")
        if not len(words):
            return words
        warn_of_universal_trees(words)
        return without_stale_confidences(self._marked(words), words)

    def _marked(self, words: Corpus) -> Corpus:
        chunks = Chunks(words if self._correct else _without_outer_arcs(words))
        trees = chunks.corpus
        marking = Marking(AttributeTable.of_chunks(chunks), self._rules)
        heads = trees.ids[marking.parents]
        given = trees.column("deprel")
        labels = Column(marking.made_by + 1, ["", *(rule.label for rule in self._rules)])
        # A parser that says r6-k2 where a rule says r6 agrees with it, and knows more.
        agreed = (heads == trees.heads) & (labels.equals(given) | labels.equals(given.map(coarse_label)))
        new = _acyclic(trees, heads, labels.present() & ~agreed)

        rows, words = chunks.head_rows[new], chunks.words
        word_heads = words.heads.copy()
        word_heads[rows] = words.ids[chunks.head_rows[marking.parents[new]]]
        words = words.with_columns(word_heads, deprel=words.column("deprel").updated(rows, labels.take(new)))
        explained = new & self._explain
        names = Column(np.where(explained, marking.made_by + 1, 0), ["", *(rule.name for rule in self._rules)])
        rewritten = explained | (b"Rule=" in words.column("misc").vocabulary.data)  # an earlier run's names go
        return with_misc(words, "Rule", names.take(chunks.chunk_of), chunks.is_head & rewritten[chunks.chunk_of])


def annotate(text: Input, rules: PathLike | None = None, *, correct: bool = False, explain: bool = False) -> Corpus:
    """Mark the karaka relations between chunks that the rules are sure of. Other chunks get no head.

    Args:
        text: Running text, sentences, or the `Path` of a file. Missing tags and chunks come from the bundled model.
        rules: "baseline", "full", "robust" or a rule file. The default is "full", or with `correct`, "robust".
        correct: Keep the input's trees, but for the arcs that the rules make differently.
        explain: Put the file and line of the rule that made each new arc in MISC, as `Rule`.

    Returns:
        The same sentences, with the rules' arcs.

    Example:
        >>> word = hdcore.annotate(hdcore.read("tiny.conllx"))[0][0]
        >>> word.form, word.deprel, word.parent.form
        ('मीरा', 'k1', 'खाए')
    """
    return Annotator(rules, correct, explain)(text)


def rules_as_comments(corpus: Corpus) -> Corpus:
    """Return the corpus with each `Rule` added to its chunk's comment, for SSF, which has no MISC."""
    names = attribute(corpus.column("misc"), "Rule")
    comments = corpus.column("Ssf.comment").map_with(names, lambda comment, name: f"{comment} {name}".strip())
    return with_misc(corpus, "Ssf.comment", comments, names.present())
