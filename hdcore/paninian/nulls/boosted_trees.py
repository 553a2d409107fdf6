"""This module holds gradient-boosted decision trees over categorical features.

LightGBM trains them. They are stored as plain arrays, so predicting does not need it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column
from hdcore.corpus.column import Codes, Integers, Mask
from hdcore.errors import needs_extra
from hdcore.models.file import ModelFile
from hdcore.paninian.nulls._trees import sum_of_leaves

Features = Mapping[str, Column]  # for training, no vocabulary may hold a string twice
Split = tuple[str, str]  # it tests whether this feature has this value

# In cross-validation on the train split, stronger regularisation and fewer features did no better than these settings.
DEPTH = 5
MIN_VALUE_COUNT = 12  # a rarer value of a feature is never tested
MAX_VALUES = 100  # of one feature, the commonest
_NEVER = -20.0  # the log odds of a class that has no example
_PARAMETERS = {
    "objective": "binary",
    "learning_rate": 0.1,
    "max_depth": DEPTH,
    "num_leaves": 1 << DEPTH,
    "lambda_l2": 4.0,
    "min_sum_hessian_in_leaf": 0.5,
    "min_data_in_leaf": 1,
    "feature_fraction": 0.3,
    "bagging_fraction": 0.7,
    "bagging_freq": 1,
    "max_cat_to_onehot": MAX_VALUES + 1,  # so that a split tests one value
    "deterministic": True,
    "force_col_wise": True,
    "verbosity": -1,
}


@dataclass(frozen=True)
class BoostedTrees:
    """An ensemble of complete binary trees. Node n of a tree has the children 2n + 1 (no) and 2n + 2 (yes)."""

    splits: list[Split]
    nodes: NDArray[np.int32]  # [tree, node]: an index into `splits`
    leaves: NDArray[np.float32]  # [tree, leaf]: a term of the log odds

    @classmethod
    def of(cls, file: ModelFile) -> "BoostedTrees":
        """Read what `file` wrote. Raises ValueError if the arrays do not fit together."""
        splits = [(str(feature), str(value)) for feature, value in file.description["questions"]]
        nodes = file.tensors["nodes"].astype(np.int32)
        leaves = file.tensors["leaves"].astype(np.float32)
        trees, width = leaves.shape
        is_complete = nodes.shape == (trees, width - 1) and width.bit_count() == 1
        if not (is_complete and 0 <= nodes.min() <= nodes.max() < len(splits)):
            raise ValueError("its trees do not match its splits")
        return cls(splits, nodes, leaves)

    def file(self) -> ModelFile:
        """Return the ensemble as a part of a model file."""
        return ModelFile({"questions": self.splits}, {"nodes": self.nodes, "leaves": self.leaves})

    def log_odds(self, features: Features, rows: Integers) -> NDArray[np.float32]:
        """Return the log odds of the given rows of `features`."""
        names, values = self.tested
        columns = [features[name] for name in names.vocabulary.strings]
        # The tested values and the features' strings get common codes. Most features share a vocabulary with others.
        vocabularies = dict.fromkeys([values.vocabulary, *(column.vocabulary for column in columns)])
        common = Column.split(b"".join(vocabulary.data for vocabulary in vocabularies)).codes
        starts = dict(zip(vocabularies, accumulate(map(len, vocabularies), initial=0), strict=False))
        table = [(column.codes, starts[column.vocabulary]) for column in columns]
        return sum_of_leaves(table, common, np.asarray(rows, np.int64), self._tests, self.leaves)

    @cached_property
    def tested(self) -> tuple[Column, Column]:
        """For each split, its feature and its value."""
        return Column.of(name for name, _ in self.splits), Column.of(value for _, value in self.splits)

    @cached_property
    def _tests(self) -> Codes:
        """[tree, node]: the codes in `tested` of the node's feature and value."""
        return np.stack([column.codes[self.nodes] for column in self.tested], axis=-1)


def import_lightgbm() -> Any:
    """Return the module, or raise an error that says how to install it."""
    with needs_extra("nulls", "training a NULL classifier"):
        import lightgbm
    return lightgbm


def train_trees(features: Features, targets: Mask, count: int) -> BoostedTrees:
    """Fit `count` trees to `targets` by gradient boosting on the logistic loss."""
    lightgbm = import_lightgbm()
    table = np.empty((len(targets), len(features)), np.float32, order="F")
    candidates: list[list[Split]] = []  # for each feature, by the number that the table gives its value
    for index, (name, column) in enumerate(features.items()):
        counts = np.bincount(column.codes)
        common = np.argsort(-counts, kind="stable")[: min(MAX_VALUES, (counts >= MIN_VALUE_COUNT).sum())]
        numbers = np.full(len(counts), np.nan)
        numbers[common] = np.arange(len(common))
        table[:, index] = numbers[column.codes]
        candidates.append([(name, column.vocabulary.strings[code]) for code in common])
    splits = {(next(iter(features)), "\t"): 0}  # no value has a tab, so this split pads the shallower branches
    nodes = np.zeros((count, (1 << DEPTH) - 1), np.int32)
    leaves = np.zeros((count, 1 << DEPTH), np.float32)

    def copy_branch(branch: dict[str, Any], tree: int, node: int) -> None:
        if node >= nodes.shape[1]:
            leaves[tree, node - nodes.shape[1]] = branch["leaf_value"]
        elif "leaf_value" in branch:
            copy_branch(branch, tree, 2 * node + 1)
        else:
            split = candidates[branch["split_feature"]][int(branch["threshold"])]
            nodes[tree, node] = splits.setdefault(split, len(splits))
            copy_branch(branch["right_child"], tree, 2 * node + 1)
            copy_branch(branch["left_child"], tree, 2 * node + 2)

    if targets.any():
        dataset = lightgbm.Dataset(table, targets, categorical_feature=list(range(len(features))))
        for tree, grown in enumerate(lightgbm.train(_PARAMETERS, dataset, count).dump_model()["tree_info"]):
            copy_branch(grown["tree_structure"], tree, 0)
    else:
        leaves[0] = _NEVER
    return BoostedTrees(list(splits), nodes, leaves)
