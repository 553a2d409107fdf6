"""This module makes training parses with the errors of new text, though the bundled parser may know the treebank."""

from collections.abc import Iterator

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.null_rows import bare_words
from hdcore.corpus.trees import JOINING_LABEL, null_tokens, with_arcs_of, without_nulls
from hdcore.parsing.tagging import bundled_model
from hdcore.training.folds import fold_masks, trained
from hdcore.training.loop import make_trainer
from hdcore.training.recipe import Recipe

PARSES = 5  # that `training_parses` yields
FOLDS = 3  # of the jackknife
_OPEN_CLASSES = ("NN", "NNC", "NNP", "NNPC", "JJ", "QC", "VM")
_TOKENS_PER_COMMON_WORD = 1000  # a word that occurs less than once in so many tokens is substituted
_LINEAR = Recipe("arc-eager", epochs=4)


def _with_substituted_words(words: Corpus, trees: Corpus, random: np.random.Generator) -> Corpus:
    """Parse with the rarer content words shuffled among those of like tags and label, and then put back."""
    forms, tags = words.column("form").compact(), trees.column("xpos")
    is_rare = np.bincount(forms.codes)[forms.codes] * _TOKENS_PER_COMMON_WORD < len(forms)
    rows = np.flatnonzero(is_rare & tags.is_among(_OPEN_CLASSES))
    sources = np.arange(len(forms))
    kinds = Column.join([tags, trees.column("feats"), trees.column("deprel")], len(forms)).compact().codes[rows]
    sources[rows[np.argsort(kinds, kind="stable")]] = rows[np.lexsort((random.random(len(rows)), kinds))]
    parsed = bundled_model().annotate(words.with_columns(form=forms.take(sources)))
    return parsed.with_columns(form=forms, lemma=words.column("lemma"))


def _by_jackknife(tagged: Corpus, trees: Corpus) -> Corpus:
    """Each part is parsed by a linear parser that learnt from the other parts."""
    chunk_trees = Chunks(with_arcs_of(trees, tagged)).corpus
    parts = []
    for fold in fold_masks(tagged, FOLDS):
        model = trained(make_trainer(chunk_trees.select(~fold), _LINEAR), _LINEAR.epoch_count)
        chunks = Chunks(tagged.select(fold))
        parts.append(chunks.put_back(model.annotate(chunks.corpus), JOINING_LABEL))
    return Corpus.concatenate(parts)


def training_parses(treebank: Corpus) -> Iterator[Corpus]:
    """Yield parses from words alone, and then with the treebank's tags and chunks. None has a trace of a NULL node."""
    tagged, trees = bare_words(treebank, null_tokens(treebank)), without_nulls(treebank)
    plain = bundled_model().annotate(Corpus.from_tokens([token.form for token in sentence] for sentence in tagged))
    random = np.random.default_rng(0)
    yield plain
    yield _with_substituted_words(plain, trees, random)
    yield _with_substituted_words(plain, trees, random)
    yield with_arcs_of(_with_substituted_words(plain, trees, random), tagged)
    yield _by_jackknife(tagged, trees)
