"""This module distils a fast neural model from slower ones, and calibrates a model's confidences."""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import without_nulls
from hdcore.errors import DataError, ModelError, option
from hdcore.models.base import open_model
from hdcore.models.file import ModelFile
from hdcore.parsing.neural import needs_torch
from hdcore.parsing.neural.confidence import Calibration, calibration_error
from hdcore.parsing.neural.model import NetworkModel, NeuralModel
from hdcore.training.loop import Reporter, check_writable, run_epochs, usable_trees
from hdcore.training.recipe import Recipe

_MAX_UNLABELLED_TOKENS = 100  # anything longer is more likely a list than a sentence
_MIN_CALIBRATION_TOKENS = 200


def _network_model(file: ModelFile) -> NetworkModel:
    model = open_model(file)
    if not isinstance(model, NetworkModel):
        remedy = f"Train one with {option('parser', 'neural')}, without {option('nulls', True)}."
        raise ModelError("this is not a plain neural model.", file.source, remedy=remedy)
    return model


def _teacher_models(files: Sequence[ModelFile]) -> list[NetworkModel]:
    """Open the teachers, and check that they parse from words and share one inventory."""

    def inventory(file: ModelFile) -> tuple[str, bytes]:
        classes = [file.description[key] for key in ("arcs", "tasks", "lemma_rules", "normaliser")]
        return json.dumps(classes), file.tensors["embedding.keys"].tobytes()

    teachers = list(map(_network_model, files))
    for teacher in teachers:
        if teacher.reads:
            remedy = f"Train it with {option('features', 'words')}."
            raise ModelError("a teacher must parse from words alone.", teacher.file.source, remedy=remedy)
        if inventory(teacher.file) != inventory(files[0]):
            cause = f"this teacher knows other words or labels than {files[0].source}."
            raise ModelError(cause, teacher.file.source, remedy="Train all on one treebank.")
    return teachers


def distil(
    treebank: Corpus,
    text: Corpus,
    teachers: Sequence[ModelFile],
    output: Path,
    reporter: Reporter,
    *,
    size: str | None = None,
    density: float,
    epochs: int,
    seed: int = 1,
    dev: Corpus | None = None,
    cache: Path | None = None,
    threads: int = 1,
    provenance: Mapping[str, Any] | None = None,
) -> None:
    """Train a student of `density` on what all the teachers predict. `hdcore.distil` describes the arguments."""
    with needs_torch():
        import torch

        from hdcore.parsing.neural.network import SIZES, Shape
        from hdcore.training.neural.student import Student
        from hdcore.training.neural.student_data import gather

    models = _teacher_models(teachers)
    check_writable(output)
    corpus = usable_trees(treebank, Recipe())
    if not len(corpus):
        raise DataError("there are no trees to train on.")
    text = text.select(text.lengths <= _MAX_UNLABELLED_TOKENS)
    text = Corpus(text.offsets, {"form": text.column("form")})
    sources = [*(file.to_bytes() for file in teachers), text.column("form").vocabulary.data, text.offsets.tobytes()]
    torch.set_num_threads(threads)
    start = teachers[0] if isinstance(models[0], NeuralModel) else None
    shape, max_features = SIZES[size or "base"]
    is_warm_start = start is not None and (size is None or Shape.of(start.tensors).units == shape.units)
    if start and is_warm_start:
        shape = Shape.of(start.tensors)
    data = gather(corpus, text, models, None if is_warm_start else max_features, seed, cache, reporter)
    student = Student(data, shape, density, epochs, seed, threads)
    if start:
        (student.start_from if is_warm_start else student.take_embeddings)(start)
    run_epochs(
        student,
        corpus,
        epochs,
        output,
        reporter,
        settings={"size": size, "density": density, "seed": seed, "sources": list(map(zlib.crc32, sources))},
        dev=dev and usable_trees(dev, Recipe()),
        threads=threads,
        facts=provenance,
    )


def calibrated(file: ModelFile, held_out: Corpus, threads: int = 1) -> tuple[ModelFile, float, float]:
    """Return the model with a calibration fitted on `held_out`, and its calibration error there before and after."""
    model = _network_model(file)
    gold = held_out if model.reads else without_nulls(held_out)
    if gold.token_count < _MIN_CALIBRATION_TOKENS:
        cause = f"calibration needs trees of {_MIN_CALIBRATION_TOKENS} words in all, and has {gold.token_count}."
        raise DataError(cause)
    parsed, probabilities = model.annotate(gold, True, threads), model.probabilities(gold, threads)
    right = np.logical_and(parsed.heads == gold.heads, parsed.column("deprel").equals(gold.column("deprel")))
    calibration = Calibration.fit(probabilities, right)
    file = replace(file, description={**file.description, "calibration": calibration})
    return file, calibration_error(probabilities, right), calibration_error(calibration(probabilities), right)
