"""A treebank as the arrays of class numbers that the network learns from."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, parse_attributes
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import parent_rows
from hdcore.native import core
from hdcore.parsing.neural.inputs import Inputs
from hdcore.parsing.neural.lemmas import LemmaRule
from hdcore.text.normalise import Normaliser, spelling
from hdcore.text.scripts import main_script

Value = TypeVar("Value", bound=Hashable)

IGNORED = -100  # PyTorch's mark for a target that adds no loss
_TOKENS_PER_SIGHTING = 75_000  # in a larger treebank, a rarer value is more likely a slip than a class
_MOST_CLASSES = 1000
_TAG_COLUMNS = ("xpos", "upos", "feats", "Vib", "Tam", "Chunk", "ChunkType")


def _classes(values: Sequence[Value], least: int, first: Sequence[Value] = ()) -> tuple[list[Value], Offsets]:
    """The values seen at least `least` times, commonest first, and each value's place among them."""
    common = Counter(values).most_common(_MOST_CLASSES)
    classes = list(dict.fromkeys([*first, *(value for value, count in common if count >= min(least, common[0][1]))]))
    numbers = {value: number for number, value in enumerate(classes)}
    return classes, np.array([numbers.get(value, IGNORED) for value in values], np.int64)


def tag_columns(corpus: Corpus) -> tuple[str, ...]:
    """What a model that reads tags takes from this treebank."""
    return tuple(name for name in _TAG_COLUMNS if corpus.column(name).present().any())


def _task_columns(corpus: Corpus) -> list[tuple[str, ...]]:
    """The two POS tags are one task, so that they always agree."""
    features = [parse_attributes(text) for text in corpus.column("feats").compact().vocabulary.strings]
    keys = sorted({key for attributes in features for key in attributes})
    keyed = all(key[:1].isupper() and key not in (*CHUNK_ATTRIBUTES, "Chunk") for key in keys) and all(
        value for attributes in features for value in attributes.values()
    )
    singles = [*(keys if keyed else ["feats"]), "Vib", "Tam", "Stype", "VoiceType", "Chunk"]
    tasks = [("xpos", "upos"), *((name,) for name in singles)]
    filled = [tuple(name for name in task if corpus.column(name).present().any()) for task in tasks]
    return [task for task in filled if task]


@dataclass
class Examples:
    description: dict[str, Any]
    offsets: Offsets
    words: Offsets  # for each token, its row in `features` and `fitting_rules`
    feature_keys: NDArray[np.uint64]
    features: Offsets  # [word, kind]: 1 + the key's place in feature_keys, or 0 if it is too rare
    feature_counts: Offsets
    heads: Offsets
    arcs: Offsets
    label_allowed: Mask  # [under a word, under the root][arc class]
    tags: Offsets  # [token, task]
    rules: Offsets
    fitting_rules: Mask  # [word, rule]
    ends_in_mark: Mask  # for each sentence, whether its last token is punctuation that could be left off

    @property
    def task_sizes(self) -> list[int]:
        return [len(next(iter(task.values()))) for task in self.description["tasks"]]


def _features(inputs: Inputs) -> tuple[NDArray[np.uint64], Offsets, Offsets]:
    keys = core.neural.feature_keys(inputs.cased.data, inputs.lowered.data).reshape(len(inputs.cased), -1)
    distinct, places = np.unique(keys.ravel(), return_inverse=True)
    places = places.reshape(keys.shape)
    counts = np.bincount(places[inputs.words].ravel(), minlength=len(distinct))
    kept = counts > 1
    kept[places[:, 0]] = True  # the whole word, however rare
    return distinct[kept], np.where(kept, np.cumsum(kept), 0)[places], np.append(1, counts[kept])


def _lemma_rules(inputs: Inputs, lemmas: Column, least: int) -> tuple[list[LemmaRule], Offsets, Mask]:
    pairs = list(zip(Column(inputs.words, inputs.spellings).tolist(), lemmas.tolist(), strict=True))
    found = {pair: LemmaRule.between(*pair) if pair[1] else LemmaRule() for pair in set(pairs)}
    rules, targets = _classes([found[pair] for pair in pairs], least, first=[LemmaRule()])
    words = np.array([word.lower()[-64:] for word in inputs.spellings.strings])
    fitting = np.stack([np.char.endswith(words, rule.strip) for rule in rules], axis=1)
    return rules, np.where(lemmas.present() & fitting[inputs.words, targets.clip(0)], targets, IGNORED), fitting


def make_examples(corpus: Corpus, reads: Sequence[str] = ()) -> Examples:
    """A model that reads tags predicts none."""
    normaliser, forms = Normaliser(), corpus.column("form")
    inputs = Inputs.of(corpus, forms, reads, normaliser)
    least = max(1, round(corpus.token_count / _TOKENS_PER_SIGHTING))
    parents, is_root = parent_rows(corpus), corpus.heads == 0

    chunk_ids = corpus.column("ChunkId")
    inside = chunk_ids.present() & chunk_ids.equals(chunk_ids.take(parents)) & ~is_root
    arc_classes, arcs = _classes(list(zip(corpus.column("deprel").tolist(), inside.tolist(), strict=True)), 1)
    label_allowed = np.stack([np.isin(np.arange(len(arc_classes)), arcs[is_root == root]) for root in (False, True)])

    tasks, tags = [], np.empty((corpus.token_count, 0), np.int64)
    for names in [] if reads else _task_columns(corpus):
        columns = [corpus.column(name).map(lambda value: value.removeprefix("NULL__")) for name in names]
        classes, targets = _classes(list(zip(*(column.tolist() for column in columns), strict=True)), least)
        tasks.append(dict(zip(names, map(list, zip(*classes, strict=True)), strict=True)))
        tags = np.column_stack([tags, targets])

    lemmas = Column.constant("", corpus.token_count) if reads else corpus.column("lemma")
    lemmas = Column(lemmas.codes, lemmas.vocabulary.transform(spelling))
    rules, rule_targets, fitting = _lemma_rules(inputs, lemmas, max(1, least // 2))

    last = corpus.offsets[1:] - 1
    is_leaf = np.bincount(parents, minlength=corpus.token_count) == 0
    ends_in_mark = (forms.evaluate(lambda form: form in "।.|?!") & is_leaf)[last]
    description = {
        "parser": "neural",
        "reads": list(reads),
        "labels": sorted({label for label, _ in arc_classes}),
        "script": main_script(forms),
        "normaliser": asdict(normaliser),
        "arcs": arc_classes,
        "tasks": tasks,
        "predicts_lemmas": bool(lemmas.present().any()),
        "lemma_rules": rules,
    }
    return Examples(
        description,
        corpus.offsets,
        inputs.words.astype(np.int64),
        *_features(inputs),
        corpus.heads.astype(np.int64),
        arcs,
        label_allowed,
        tags,
        rule_targets,
        fitting,
        ends_in_mark,
    )
