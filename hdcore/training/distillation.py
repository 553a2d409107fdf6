"""Making a neural model faster and surer of itself: distilling it from others, and calibrating it."""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import without_nulls
from hdcore.errors import DataError, ModelError
from hdcore.models.base import open_model
from hdcore.models.file import ModelFile
from hdcore.parsing.neural import needs_torch
from hdcore.parsing.neural.confidence import Calibration, calibration_error
from hdcore.parsing.neural.model import NeuralModel
from hdcore.training.loop import Reporter, check_writable, run_epochs, usable_trees
from hdcore.training.recipe import Recipe

_LONGEST_UNLABELLED = 100  # tokens; anything longer is more likely a list than a sentence
_FEWEST_TO_CALIBRATE = 200  # tokens


def _network(file: ModelFile) -> NeuralModel:
    model = open_model(file)
    if not isinstance(model, NeuralModel):
        raise ModelError(
            "this is not a plain neural model. Train one with --parser neural, without --nulls.", file.source
        )
    return model


def _check_teachers(teachers: Sequence[ModelFile]) -> None:
    def inventory(file: ModelFile) -> tuple[str, bytes]:
        classes = [file.description[key] for key in ("arcs", "tasks", "lemma_rules", "normaliser")]
        return json.dumps(classes), file.tensors["embedding.keys"].tobytes()

    for file in teachers:
        if _network(file).reads:
            raise ModelError("a teacher must parse from words alone. Train it with --features words.", file.source)
        if inventory(file) != inventory(teachers[0]):
            cause = f"this teacher knows other words or labels than {teachers[0].source}. Train all on one treebank."
            raise ModelError(cause, file.source)


def distil(
    treebank: Corpus,
    text: Corpus,
    teachers: Sequence[ModelFile],
    output: Path,
    reporter: Reporter,
    *,
    density: float,
    epochs: int,
    seed: int = 1,
    dev: Corpus | None = None,
    threads: int = 1,
    provenance: Mapping[str, Any] | None = None,
) -> None:
    """Prunes the first teacher to `density`, while it learns from all of them."""
    with needs_torch():
        from hdcore.training.neural.student import Student

    _check_teachers(teachers)
    check_writable(output)
    corpus = usable_trees(treebank, Recipe())
    if not len(corpus):
        raise DataError("there are no trees to train on.")
    text = text.select(text.lengths <= _LONGEST_UNLABELLED)
    text = Corpus(text.offsets, {"form": text.column("form")})
    sources = [*(file.to_bytes() for file in teachers), text.column("form").vocabulary.data, text.offsets.tobytes()]
    reporter.say("Asking the teachers.")
    run_epochs(
        Student(corpus, text, teachers, density, epochs, seed, threads),
        corpus,
        epochs,
        output,
        reporter,
        settings={"density": density, "seed": seed, "sources": list(map(zlib.crc32, sources))},
        dev=dev and usable_trees(dev, Recipe()),
        threads=threads,
        facts=provenance,
    )


def calibrated(file: ModelFile, held_out: Corpus, threads: int = 1) -> tuple[ModelFile, float, float]:
    """The model with a calibration fitted on `held_out`, and its calibration error there before and after."""
    model = _network(file)
    gold = held_out if model.reads else without_nulls(held_out)
    if gold.token_count < _FEWEST_TO_CALIBRATE:
        raise DataError(f"calibration needs trees of {_FEWEST_TO_CALIBRATE} words in all, and has {gold.token_count}.")
    parsed, chances = model.annotate(gold, True, threads), model.chances(gold, threads)
    right = np.logical_and(parsed.heads == gold.heads, parsed.column("deprel").equals(gold.column("deprel")))
    calibration = Calibration.fit(chances, right)
    file = replace(file, description={**file.description, "calibration": calibration})
    return file, calibration_error(chances, right), calibration_error(calibration(chances), right)
