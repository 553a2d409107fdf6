"""A treebank as the arrays of class numbers that the network learns from."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, parse_attributes
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import inside_chunks
from hdcore.models.file import ModelFile
from hdcore.native import core
from hdcore.parsing.neural.inputs import Inputs
from hdcore.parsing.neural.lemmas import LemmaRule
from hdcore.text.normalise import Normaliser, spelling
from hdcore.text.scripts import main_script

Value = TypeVar("Value", bound=Hashable)

IGNORED = -100  # PyTorch's mark for a target that adds no loss
_TOKENS_PER_SIGHTING = 75_000  # in a larger treebank, a rarer value is more likely a slip than a class
_MOST_CLASSES = 1000
_NOT_INVENTORY = ("format_version", "calibration")
_TAG_COLUMNS = ("xpos", "upos", "feats", "Vib", "Tam", "Chunk", "ChunkType")


def _classes(values: Sequence[Value], least: int, first: Sequence[Value] = ()) -> list[Value]:
    """The values seen at least `least` times, commonest first."""
    common = Counter(values).most_common(_MOST_CLASSES)
    return list(dict.fromkeys([*first, *(value for value, count in common if count >= min(least, common[0][1]))]))


def _places(values: Iterable[Hashable], classes: Iterable[Sequence[Hashable]]) -> Offsets:
    numbers: dict[Hashable, int] = {tuple(value): number for number, value in enumerate(classes)}
    return np.array([numbers.get(value, IGNORED) for value in values], np.int64)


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
class Inventory:
    """The features and classes that a network knows."""

    description: dict[str, Any]
    feature_keys: NDArray[np.uint64]  # sorted
    label_allowed: Mask  # [under a word, under the root][arc class]

    @classmethod
    def of(cls, file: ModelFile) -> "Inventory":
        description = {key: value for key, value in file.description.items() if key not in _NOT_INVENTORY}
        return cls(description, file.tensors["embedding.keys"], file.tensors["label_allowed"].astype(bool))

    @property
    def task_sizes(self) -> list[int]:
        return [len(next(iter(task.values()))) for task in self.description["tasks"]]


@dataclass
class Examples:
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


def _feature_keys(inputs: Inputs) -> NDArray[np.uint64]:
    return core.neural.feature_keys(inputs.cased.data, inputs.lowered.data).reshape(len(inputs.cased), -1)


def _arc_values(corpus: Corpus) -> list[tuple[str, bool]]:
    return list(zip(corpus.column("deprel").tolist(), inside_chunks(corpus).tolist(), strict=True))


def _tag_values(corpus: Corpus, names: Iterable[str]) -> list[tuple[str, ...]]:
    columns = [corpus.column(name).map(lambda value: value.removeprefix("NULL__")) for name in names]
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _lemmas(corpus: Corpus, reads: Sequence[str]) -> Column:
    lemmas = Column.constant("", corpus.token_count) if reads else corpus.column("lemma")
    return Column(lemmas.codes, lemmas.vocabulary.transform(spelling))


def _rule_values(inputs: Inputs, lemmas: Column) -> list[LemmaRule]:
    pairs = list(zip(Column(inputs.words, inputs.spellings).tolist(), lemmas.tolist(), strict=True))
    found = {pair: LemmaRule.between(*pair) if pair[1] else LemmaRule() for pair in set(pairs)}
    return [found[pair] for pair in pairs]


def take_inventory(corpus: Corpus, reads: Sequence[str] = ()) -> Inventory:
    """A model that reads tags predicts none."""
    normaliser, forms, lemmas = Normaliser(), corpus.column("form"), _lemmas(corpus, reads)
    inputs = Inputs.of(corpus, forms, reads, normaliser)
    least = max(1, round(corpus.token_count / _TOKENS_PER_SIGHTING))

    keys = _feature_keys(inputs)
    distinct, counts = np.unique(keys[inputs.words], return_counts=True)
    kept = np.union1d(distinct[counts > 1], keys[:, 0])  # the whole word, however rare

    values = _arc_values(corpus)
    arc_classes = _classes(values, 1)
    arcs, is_root = _places(values, arc_classes), corpus.heads == 0
    label_allowed = np.stack([np.isin(np.arange(len(arc_classes)), arcs[is_root == root]) for root in (False, True)])

    tasks = [
        dict(zip(names, map(list, zip(*_classes(_tag_values(corpus, names), least), strict=True)), strict=True))
        for names in ([] if reads else _task_columns(corpus))
    ]
    description = {
        "parser": "neural",
        "reads": list(reads),
        "labels": sorted({label for label, _ in arc_classes}),
        "script": main_script(forms),
        "normaliser": asdict(normaliser),
        "arcs": arc_classes,
        "tasks": tasks,
        "predicts_lemmas": bool(lemmas.present().any()),
        "lemma_rules": _classes(_rule_values(inputs, lemmas), max(1, least // 2), first=[LemmaRule()]),
    }
    return Inventory(description, kept, label_allowed)


def make_examples(corpus: Corpus, inventory: Inventory) -> Examples:
    """A value that is not in the inventory is IGNORED."""
    description, forms = inventory.description, corpus.column("form")
    inputs = Inputs.of(corpus, forms, description["reads"], Normaliser(**description["normaliser"]))
    keys = _feature_keys(inputs)
    places = np.searchsorted(inventory.feature_keys, keys).clip(max=len(inventory.feature_keys) - 1)

    tags = np.empty((corpus.token_count, len(description["tasks"])), np.int64)
    for number, task in enumerate(description["tasks"]):
        tags[:, number] = _places(_tag_values(corpus, task), zip(*task.values(), strict=True))

    lemmas = _lemmas(corpus, description["reads"])
    rules = _places(_rule_values(inputs, lemmas), description["lemma_rules"])
    words = np.array([word.lower()[-64:] for word in inputs.spellings.strings])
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
        forms.evaluate(lambda form: form in "।.|?!"),
    )
