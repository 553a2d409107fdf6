"""This module turns a treebank into the arrays of class numbers that the network learns from."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, parse_attributes
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import inside_chunks, null_tokens, parent_rows
from hdcore.corpus.vibhakti import own_suffixes
from hdcore.models.file import ModelFile
from hdcore.native import core
from hdcore.parsing.neural.grammar import GRAMMAR_COLUMNS, MARK_LABEL, UNIQUE_LABELS, Grammar
from hdcore.parsing.neural.inputs import Inputs
from hdcore.parsing.neural.lemmas import LemmaRule
from hdcore.parsing.neural.model import NULL_PARENT
from hdcore.text.normalise import Normaliser, spelling
from hdcore.text.scripts import main_script
from hdcore.text.spelling_variants import VARIANT_LETTERS, spelling_key, standard_spelling, without_flaps

Value = TypeVar("Value", bound=Hashable)

IGNORED = -100  # PyTorch's mark for a target that adds no loss
_TOKENS_PER_OCCURRENCE = (
    75_000  # a value that is rarer than once in this many tokens is more likely a slip than a class
)
_MAX_CLASSES = 1000
_INVENTORY_KEYS = (
    "reads",
    "labels",
    "script",
    "normaliser",
    "arcs",
    "tasks",
    "predicts_lemmas",
    "lemma_rules",
    "grammar",
)
_TAG_COLUMNS = ("xpos", "upos", "feats", "Vib", "Tam", "Chunk", "ChunkType")


def _classes(values: Sequence[Value], min_count: int, first: Sequence[Value] = ()) -> list[Value]:
    """The values seen at least `min_count` times, commonest first."""
    common = Counter(values).most_common(_MAX_CLASSES)
    return list(dict.fromkeys([*first, *(value for value, count in common if count >= min(min_count, common[0][1]))]))


def _places(values: Iterable[Hashable], classes: Iterable[Sequence[Hashable]]) -> Offsets:
    numbers: dict[Hashable, int] = {tuple(value): number for number, value in enumerate(classes)}
    return np.array([numbers.get(value, IGNORED) for value in values], np.int64)


def tag_columns(corpus: Corpus) -> tuple[str, ...]:
    """What a model that reads tags takes from this treebank."""
    return tuple(name for name in _TAG_COLUMNS if corpus.column(name).present().any())


def _task_columns(corpus: Corpus, hindi: bool) -> list[tuple[str, ...]]:
    """The two POS tags are one task, so that they always agree. So are a Hindi word's own Vib and Tam."""
    features = [parse_attributes(text) for text in corpus.column("feats").compact().vocabulary.strings]
    keys = sorted({key for attributes in features for key in attributes})
    keyed = all(key[:1].isupper() and key not in (*CHUNK_ATTRIBUTES, "Chunk") for key in keys) and all(
        value for attributes in features for value in attributes.values()
    )
    tasks = [("xpos", "upos"), *((name,) for name in (keys if keyed else ["feats"]))]
    tasks += [("Vib", "Tam")] if hindi else [("Vib",), ("Tam",)]
    tasks += [("Stype",), ("VoiceType",), ("Chunk",), *([(NULL_PARENT,)] if hindi else [])]
    filled = [tuple(name for name in task if corpus.column(name).present().any()) for task in tasks]
    return [task for task in filled if task]


@dataclass
class Inventory:
    """The features and classes that a network knows."""

    description: dict[str, Any]
    feature_keys: NDArray[np.uint64]  # sorted
    label_allowed: Mask  # [under a word, under the root, and with a Grammar: of a mark][arc class]

    @classmethod
    def of(cls, file: ModelFile) -> "Inventory":
        """Return the inventory of a trained model."""
        description = {key: value for key, value in file.description.items() if key in _INVENTORY_KEYS}
        description["parser"] = "neural"  # also for the student of a transformer
        return cls(description, file.tensors["embedding.keys"], file.tensors["label_allowed"].astype(bool))

    @property
    def label_unique(self) -> Mask:
        """For each arc class, whether no two siblings may both have it."""
        unique = UNIQUE_LABELS if "grammar" in self.description else ()
        return np.array([label in unique for label, _ in self.description["arcs"]])

    @property
    def task_sizes(self) -> list[int]:
        """The number of classes in each tagging task."""
        return [len(next(iter(task.values()))) for task in self.description["tasks"]]


@dataclass
class Examples:
    """A corpus as numbers: each word's features, and each token's target classes."""

    inventory: Inventory
    offsets: Offsets
    words: Offsets  # for each token, its row in `features` and `fitting_rules`
    features: Offsets  # [word, kind]: 1 + the key's place among the feature keys, or 0 if it has none
    heads: Offsets
    arcs: Offsets
    tags: Offsets  # [token, task]
    rules: Offsets
    fitting_rules: Mask  # [word, rule]
    is_final_mark: Mask  # for each token
    is_mark: Mask  # for each token; all false without a Grammar


def _feature_keys(inputs: Inputs) -> NDArray[np.uint64]:
    return core.neural.feature_keys(inputs.cased, inputs.lowered).reshape(len(inputs.forms), -1)


def _arc_values(corpus: Corpus) -> list[tuple[str, bool]]:
    return list(zip(corpus.column("deprel").tolist(), inside_chunks(corpus).tolist(), strict=True))


def _tag_values(corpus: Corpus, names: Iterable[str]) -> list[tuple[str, ...]]:
    columns = [corpus.column(name).map(lambda value: value.removeprefix("NULL__")) for name in names]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _lemmas(corpus: Corpus, description: Mapping[str, Any]) -> Column:
    lemmas = Column.constant("", corpus.token_count) if description["reads"] else corpus.column("lemma")
    return Column(lemmas.codes, lemmas.vocabulary.transform(spelling_key if "grammar" in description else spelling))


def _inputs(corpus: Corpus, description: Mapping[str, Any]) -> Inputs:
    normaliser = Normaliser(**description["normaliser"])
    return Inputs.of(
        corpus, corpus.column("form").compact(), description["reads"], normaliser, "grammar" in description
    )


def _rule_values(inputs: Inputs, lemmas: Column) -> list[LemmaRule]:
    words = Column(inputs.words, Vocabulary(inputs.spellings).transform(without_flaps))
    pairs = list(zip(words.tolist(), lemmas.tolist(), strict=True))
    found = {pair: LemmaRule.between(*pair) if pair[1] else LemmaRule() for pair in set(pairs)}
    return [found[pair] for pair in pairs]


def _lemma_rules(corpus: Corpus, inputs: Inputs, description: Mapping[str, Any]) -> list[LemmaRule]:
    min_count = max(1, round(corpus.token_count / _TOKENS_PER_OCCURRENCE) // 2)
    return _classes(_rule_values(inputs, _lemmas(corpus, description)), min_count, first=[LemmaRule()])


def conforming(corpus: Corpus, grammar: Grammar) -> Corpus:
    """Return the corpus with a column for each tag, as the grammar corrects it, and each word's own suffix for Vib."""
    tags = {name: corpus.column(name) for name in GRAMMAR_COLUMNS}
    tags["Vib"] = own_suffixes(tags["Vib"])
    words = corpus.column("form").compact().map(lambda form: standard_spelling(spelling(form)))
    return corpus.with_columns(None, **grammar.correct(words, tags))


def take_inventory(corpus: Corpus, reads: Sequence[str] = ()) -> Inventory:
    """Collect the treebank's features and classes. A model that `reads` tags predicts none."""
    normaliser, grammar = Normaliser(), Grammar.learn([corpus])
    description: dict[str, Any] = {
        "parser": "neural",
        "reads": list(reads),
        "script": main_script(corpus.column("form")),
    }
    if hindi := not reads and grammar.fits(corpus):
        corpus = conforming(corpus, grammar)
        normaliser = Normaliser(normaliser.characters | VARIANT_LETTERS, normaliser.words)
        description["grammar"] = grammar.description
    description["normaliser"] = asdict(normaliser)
    inputs = _inputs(corpus, description)

    keys = _feature_keys(inputs)
    distinct, counts = np.unique(keys[inputs.words], return_counts=True)
    kept = np.union1d(distinct[counts > 1], keys[:, 0])  # the whole word, however rare

    values = _arc_values(corpus)
    arc_classes = _classes(values, 1)
    arcs, is_root = _places(values, arc_classes), corpus.heads == 0
    label_allowed = np.stack([np.isin(np.arange(len(arc_classes)), arcs[is_root == root]) for root in (False, True)])
    if hindi:
        of_marks = np.array([label.partition("⟨")[0] == MARK_LABEL for label, _ in arc_classes])
        label_allowed = np.stack([label_allowed[0] & ~of_marks, label_allowed[1], of_marks])

    min_count = max(1, round(corpus.token_count / _TOKENS_PER_OCCURRENCE))
    tasks = [
        dict(zip(names, map(list, zip(*_classes(_tag_values(corpus, names), min_count), strict=True)), strict=True))
        for names in ([] if reads else _task_columns(corpus, hindi))
    ]
    description |= {
        "labels": sorted({label for label, _ in arc_classes}),
        "arcs": arc_classes,
        "tasks": tasks,
        "predicts_lemmas": bool(_lemmas(corpus, description).present().any()),
        "lemma_rules": _lemma_rules(corpus, inputs, description),
    }
    return Inventory(description, kept, label_allowed)


def with_vocabulary_of(inventory: Inventory, corpus: Corpus, max_features: int) -> Inventory:
    """Return the inventory with the same classes, but with the commonest features and the lemma rules of `corpus`."""
    description = inventory.description
    inputs = _inputs(corpus, description)
    if "grammar" in description:
        corpus = conforming(corpus, Grammar(description["grammar"]))
    distinct, counts = np.unique(_feature_keys(inputs)[inputs.words], return_counts=True)
    kept = np.sort(distinct[np.argsort(-counts, kind="stable")[:max_features]])
    description = {**description, "lemma_rules": _lemma_rules(corpus, inputs, description)}
    return replace(inventory, description=description, feature_keys=kept)


def make_examples(corpus: Corpus, inventory: Inventory) -> Examples:
    """Number the corpus's features and classes. A value that is not in the inventory is IGNORED."""
    description = inventory.description
    inputs = _inputs(corpus, description)
    if "grammar" in description and "xpos" in corpus.columns:
        corpus = conforming(corpus, Grammar(description["grammar"]))
    keys = _feature_keys(inputs)
    places = np.searchsorted(inventory.feature_keys, keys).clip(max=len(inventory.feature_keys) - 1)

    tags = np.empty((corpus.token_count, len(description["tasks"])), np.int64)
    for number, task in enumerate(description["tasks"]):
        tags[:, number] = _places(_tag_values(corpus, task), zip(*task.values(), strict=True))

    lemmas = _lemmas(corpus, description)
    rules = _places(_rule_values(inputs, lemmas), description["lemma_rules"])
    words = np.array([word[-64:] for word in Vocabulary(inputs.rule_keys).strings])
    fitting = np.stack([np.char.endswith(words, strip) for strip, *_ in description["lemma_rules"]], axis=1)
    return Examples(
        inventory,
        corpus.offsets,
        inputs.words.astype(np.int64),
        np.where(inventory.feature_keys[places] == keys, places + 1, 0),
        corpus.heads.astype(np.int64),
        _places(_arc_values(corpus), description["arcs"]),
        tags,
        np.where(lemmas.present() & fitting[inputs.words, rules.clip(0)], rules, IGNORED),
        fitting,
        corpus.column("form").evaluate(lambda form: form in "।.|?!"),
        np.zeros(corpus.token_count, bool) if inputs.is_mark is None else inputs.is_mark[inputs.words],
    )


def with_null_parents(corpus: Corpus) -> Corpus:
    """Return the trees with the column NULL_PARENT, which still tells of the NULL nodes once they are removed."""
    parents = parent_rows(corpus)
    names = Column.join([corpus.column("xpos"), b" ", corpus.column("deprel")], corpus.token_count).take(parents)
    under_null = null_tokens(corpus)[parents] & ~inside_chunks(corpus)
    return corpus.with_columns(None, **{NULL_PARENT: names.where(under_null, Column.constant("", len(names)))})
