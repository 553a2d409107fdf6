"""This module has the public functions that make models: `train`, `distil` and `calibrate`."""

import os
import shlex
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from hdcore.corpus import Corpus
from hdcore.errors import OnError, UsageError, option, require_choice, require_range
from hdcore.formats.inputs import Input, corpus_of, trees_of
from hdcore.formats.source import PathLike
from hdcore.models.base import open_model
from hdcore.parallel import thread_count
from hdcore.parsing.pipeline import Pipeline, model_file_of
from hdcore.training import loop
from hdcore.training.recipe import MAX_SEED, SIZES, Recipe

_MAX_FILES_RECORDED = 10  # of one input, in a model's description


def train(
    treebank: Input,
    output: PathLike,
    parser: str = "neural",
    *,
    features: PathLike | None = None,
    dev: Input | None = None,
    epochs: int | None = None,
    seed: int = 1,
    unit: str | None = None,
    order: int | None = None,
    k_best: int | None = None,
    nulls: bool = False,
    frames: PathLike | None = None,
    base: str | None = None,
    rules: PathLike | None = None,
    clauses: str | None = None,
    encoder: PathLike | None = None,
    cache: PathLike | None = None,
    size: str | None = None,
    credit: str | None = None,
    licence: str | None = None,
    threads: int | None = None,
    on_error: str | OnError = "stop",
    progress: bool | loop.Reporter = True,
) -> Pipeline:
    """Train a parser on a treebank, and write its model file.

    A checkpoint is written beside `output` after each epoch. If training is stopped, the same call resumes it.

    Args:
        treebank: The trees to learn from: a path, a list of paths, a Corpus, or an iterable of batches or sentences.
        output: The model file to write.
        parser: The kind of parser. "neural" parses from words alone, and needs PyTorch to train (the `train` extra).
            "transformer" is more accurate and far slower, and teaches `distil` (the `transformer` extra). The linear
            parsers train in about a minute: "arc-eager", "covington", "covington-projective", "eisner" and
            "chu-liu-edmonds". The papers' parsers are "two-stage", "three-stage", "hybrid", "intra-clausal",
            "clausal" and "constraint".
        features: For the neural parser, "words" (the default) or "tags". For the others, the name of a feature set or
            a file of templates.
        dev: Trees to score after each epoch. They do not affect the model.
        epochs: Passes over the data. Each parser has its own default.
        seed: The random seed.
        unit: Parse between "words" or between the heads of "chunks". By default, as the treebank does.
        order: For graph-based parsers: score arcs alone (1), or siblings too (2, the default).
        k_best: For graph-based parsers: the number of trees in each MIRA update. The default is 5.
        nulls: Learn to restore NULL nodes.
        frames: A file of demand frames, for the parsers that use them. By default they are induced from the treebank.
        base: The parser inside a staged one.
        rules: For "three-stage": a file of expansion rules, in place of the bundled ones.
        clauses: For "clausal": what the parser is told of clauses: "boundaries", "heads" or "both" (the default).
        encoder: For "transformer": the pretrained encoder, by its name on huggingface.co or by its folder. The default
            is "FacebookAI/xlm-roberta-base".
        cache: For "transformer": a folder that keeps the encoder's vectors, so that no sentence is encoded twice.
        size: For "neural": the network's size, "base" (the default) or "small", which has a third of the weights.
        credit: Who made the data. It is stored in the model.
        licence: The model's licence. It is stored in the model.
        threads: By default, one for each core, up to 8.
        on_error: What to do with a broken sentence: "stop", "skip", or a function to call with the error.
        progress: Whether to print a line for each epoch to standard error; or an object whose `say(message)` gets
            those lines, and whose `progress(fraction)` is called as the work goes on.

    Returns:
        The trained parser, as `hdcore.load(output)` would give it.

    Example:
        >>> nlp = hdcore.train("tiny.conllx", "tiny.safetensors", parser="arc-eager", progress=False)
        >>> nlp.info["parser"]
        'arc-eager'
        >>> gold = hdcore.Corpus.concatenate(hdcore.read("tiny.conllx"))
        >>> hdcore.evaluate(gold, nlp(gold))["las"]
        100.0
    """
    recipe = Recipe(
        parser=parser,
        features=_path_text(features),
        epochs=epochs,
        seed=seed,
        unit=unit,
        order=order,
        k_best=k_best,
        nulls=nulls,
        frames=_path_text(frames),
        base=base,
        rules=_path_text(rules),
        clauses=clauses,
        encoder=_path_text(encoder),
        cache=_path_text(cache),
        size=size,
    )
    threads = thread_count(threads)
    loop.check_writable(Path(output))
    trees = trees_of(treebank, on_error)
    held_out = None if dev is None else trees_of(dev, on_error)
    provenance = {
        "command": command_line("train", trees, asdict(recipe) | {"cache": None}),
        "credit": credit,
        "licence": licence,
    }
    loop.train(
        trees, recipe, Path(output), reporter_for(progress), dev=held_out, threads=threads, provenance=provenance
    )
    return Pipeline(open_model(model_file_of(output)), threads)


def distil(
    treebank: Input,
    output: PathLike,
    teachers: PathLike | Pipeline | Sequence[PathLike | Pipeline],
    *,
    text: Input | None = None,
    size: str | None = None,
    density: float = 0.33,
    epochs: int = 20,
    seed: int = 1,
    dev: Input | None = None,
    cache: PathLike | None = None,
    credit: str | None = None,
    threads: int | None = None,
    on_error: str | OnError = "stop",
    progress: bool | loop.Reporter = True,
) -> Pipeline:
    """Distil neural or transformer models into a fast, sparse one, and write its model file. This needs PyTorch.

    The student takes the first teacher's licence, and starts from its weights if that is a neural model of the same
    size. If the work is stopped, the same call resumes it.

    Args:
        treebank: The trees that the teachers were trained on, in any form that `train` takes.
        output: The model file to write.
        teachers: Neural or transformer models, as files or loaded. All must have been trained on one treebank, from
            words alone.
        text: Unlabelled sentences to learn on too, in the same forms. A string is a path.
        size: The student's size, "base" or "small". By default that of a neural first teacher, or else "base".
        density: The fraction of the weights to keep, from 0.01 to 1.
        epochs: Passes over the treebank.
        seed: The random seed.
        dev: Trees to score after each epoch.
        cache: As for `train`.
        credit: Who made the data. By default, as the first teacher says.
        threads: As for `train`.
        on_error: As for `train`.
        progress: As for `train`.

    Returns:
        The student, as `hdcore.load(output)` would give it.

    Example:
        >>> teacher = hdcore.train("tiny.conllx", "teacher.safetensors", epochs=1, threads=1, progress=False)
        >>> student = hdcore.distil("tiny.conllx", "student.safetensors", teacher, epochs=1, threads=1, progress=False)
        >>> student.info["parser"]
        'neural'
    """
    from hdcore.training import distillation

    if size is not None:
        require_choice("size", size, SIZES)
    require_range("density", density, 0.01, 1)
    require_range("epochs", epochs, 1)
    require_range("seed", seed, 0, MAX_SEED)
    threads = thread_count(threads)
    if isinstance(teachers, str | os.PathLike | Pipeline):
        teachers = [teachers]
    files = [model_file_of(teacher) for teacher in teachers]
    if not files:
        raise UsageError(f"{option('teachers', flag='--teacher')} names no model.", remedy="Give at least one.")
    trees = trees_of(treebank, on_error)
    held_out = None if dev is None else trees_of(dev, on_error)
    unlabelled = corpus_of([] if text is None else text, "path", on_error)
    settings = {"size": size, "density": density, "epochs": epochs, "seed": seed}
    inputs = {"teacher": [file.source for file in files], "text": _file_names(unlabelled)}
    provenance = {
        "command": command_line("distil", trees, inputs | settings),
        "credit": credit or files[0].description.get("credit"),
        "licence": files[0].description.get("licence"),
    }
    distillation.distil(
        trees,
        unlabelled,
        files,
        Path(output),
        reporter_for(progress),
        size=size,
        density=density,
        epochs=epochs,
        seed=seed,
        dev=held_out,
        cache=None if cache is None else Path(cache),
        threads=threads,
        provenance=provenance,
    )
    return Pipeline(open_model(model_file_of(output)), threads)


class CalibrationErrors(NamedTuple):
    """The expected calibration error, in percentage points, before and after `calibrate`."""

    before: float
    after: float


def calibrate(
    treebank: Input,
    output: PathLike,
    model: PathLike | Pipeline | None = None,
    *,
    threads: int | None = None,
    on_error: str | OnError = "stop",
) -> CalibrationErrors:
    """Fit a neural model's confidences to how often it is right, by Platt scaling. Its parses do not change.

    Args:
        treebank: Trees that the model was not trained on, of 200 words or more, in any form that `train` takes.
        output: The model file to write.
        model: A neural model, as a file or loaded. By default, the bundled one.
        threads: As for `train`.
        on_error: As for `train`.

    Returns:
        The expected calibration error on `treebank`, in percentage points, as the named tuple `(before, after)`.

    Example:
        >>> errors = hdcore.calibrate(["tiny.conllx"] * 20, "calibrated.safetensors")
        >>> 0 <= errors.after <= 100
        True
        >>> nlp = hdcore.load("calibrated.safetensors", confidence=True)
    """
    from hdcore.training.distillation import calibrated

    loop.check_writable(Path(output))
    file, before, after = calibrated(model_file_of(model), trees_of(treebank, on_error), thread_count(threads))
    file.save(output)
    return CalibrationErrors(before, after)


class _Printer:
    """The Reporter of a Python caller who gave none."""

    def __init__(self, enabled: bool) -> None:
        self._enabled = enabled

    def progress(self, fraction: float) -> None:
        pass

    def say(self, message: str) -> None:
        if self._enabled:
            print(message, file=sys.stderr, flush=True)


def reporter_for(progress: bool | loop.Reporter) -> loop.Reporter:
    return _Printer(progress) if isinstance(progress, bool) else progress


def _path_text(path: PathLike | None) -> str | None:
    return None if path is None else os.fspath(path)


def _file_names(corpus: Corpus) -> list[str]:
    """Return the names of the first few files that `corpus` was read from."""
    names = [name for name in dict.fromkeys(corpus.note("source").tolist()) if name]
    return names if len(names) <= _MAX_FILES_RECORDED else [*names[:_MAX_FILES_RECORDED], "..."]


def command_line(command: str, treebank: Corpus, options: Mapping[str, object]) -> str:
    """Return the command that would make the same model. It has no folders, which a shared model must not reveal."""
    words = ["hdcore", command, *(Path(name).name for name in _file_names(treebank))]
    for name, value in options.items():
        flag = f"--{name.replace('_', '-')}"
        for each in value if isinstance(value, list) else [value]:
            if each is True:
                words.append(flag)
            elif each is not None and each is not False:
                words += [flag, Path(str(each)).name]
    return shlex.join(words).encode(errors="replace").decode()
