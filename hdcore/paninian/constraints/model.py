"""This module runs a trained constraint parser on a batch of tagged and chunked sentences."""

from dataclasses import dataclass, replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import attribute
from hdcore.corpus.chunks import Chunks, with_misc
from hdcore.corpus.trees import JOINING_LABEL, with_arcs_of
from hdcore.errors import ModelError, option, phrase, warn
from hdcore.formats.source import PathLike
from hdcore.models.base import Model, open_model
from hdcore.models.file import ModelFile, read_model_file
from hdcore.paninian.constraints.candidates import Stage
from hdcore.paninian.constraints.features import Features, feature_table, normalised_chunks
from hdcore.paninian.constraints.grammar import Grammar
from hdcore.paninian.constraints.lexical import Lexical, read_lexical
from hdcore.paninian.constraints.preferences import Preferences
from hdcore.paninian.constraints.program import PENALTIES
from hdcore.paninian.constraints.search import Parse, Search, with_parses
from hdcore.paninian.constraints.solver import SolverStopped, highspy
from hdcore.paninian.constraints.weights import Weights, inflated
from hdcore.paninian.demand_frames.notation import FrameFile, parse_frames
from hdcore.paninian.expansion.by_rules import expand_by_rules
from hdcore.paninian.expansion.rules import read_rules
from hdcore.parsing.long_sentences import piece_offsets, with_joined_trees
from hdcore.parsing.neural.confidence import without_confidences
from hdcore.resources import FOLDER, or_bundled
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.rule_files import LARGEST_FILE

BUNDLED_MODEL = FOLDER / "constraint.safetensors"
TIME_LIMIT = 5.0  # seconds for each sentence


@dataclass(frozen=True)
class Options:
    """The settings of one run: see `hdcore.constraint_parses`."""

    k: int = 1
    partial: bool = False
    time_limit: float = TIME_LIMIT
    frames: FrameFile | None = None  # in place of the model's
    lexical: Lexical | None = None  # in place of the bundled ones


def _stage(file: ModelFile, name: str, root_label: str) -> Stage:
    sizes = {"heads": 1, "labels": len(file.description["classes"])}
    templates = {part: list(file.description["templates"][f"{name} {part}"]) for part in sizes}
    table = feature_table(normalised_chunks(AttributeTable(Corpus.from_tokens([["_"]]))))
    for each in templates.values():
        Features(each, table)(np.array([0]), np.array([1]))  # checks them
    weights = {part: Weights(size, file.tensors[f"{name} {part}"]) for part, size in sizes.items()}
    return Stage(Preferences(templates, weights), root_label, is_final=name == "second")


def _report(chunks: Corpus, first_row: int, best: Parse, stopped: SolverStopped | None) -> None:
    if stopped:
        result = "its tree may break hard constraints" if best.is_fallback else "it has fewer parses"
        warn(chunks.error_at(first_row, f"the solver {stopped} on this sentence, so {result}."), kind=stopped.kind)
    for breach in sorted(breach for breach in best.breaches if breach.kind in PENALTIES):
        row = first_row + breach.chunk
        cause = f"no parse meets all the constraints, so {breach.constraint} is relaxed"
        warn(chunks.error_at(row, f"{cause} at '{chunks.column('form')[row]}'."), kind="relaxed")


def _relaxed(parse: Parse) -> list[str]:
    kinds = [""] * len(parse.heads)
    for breach in sorted(parse.breaches):
        kinds[breach.chunk] = breach.kind
    return kinds


class ConstraintModel(Model):
    """A trained constraint parser: both stages' weights, and the demand frames."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._labels = list(map(str, file.description["classes"]))
        self._stages = _stage(file, "first", JOINING_LABEL), _stage(file, "second", str(file.description["root_label"]))
        frames = inflated(file.tensors["frames"], LARGEST_FILE).decode()
        self.frames = parse_frames(frames, f"the frames of {file.source}")

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return self.parses(corpus, Options())[0]

    def parses(self, words: Corpus, options: Options) -> tuple[Corpus, list[list[float]]]:
        """Return each sentence once for each of its parses, and for each sentence their costs."""
        highspy()
        if not len(words):
            return words, []
        chunks = Chunks(without_confidences(words).with_columns(np.full(words.token_count, -1)))
        collapsed, pieces = chunks.corpus, piece_offsets(chunks.corpus)
        table = AttributeTable.of_chunks(chunks)
        grammar = Grammar(options.lexical or read_lexical(), options.frames or self.frames, self._labels, table)
        stages = self._stages[: 1 if options.partial else 2]
        units = replace(normalised_chunks(table), offsets=pieces)
        search = Search(units, stages, grammar, options.k, options.time_limit)
        owners = collapsed.sentence_of[pieces[:-1]]
        is_whole = np.bincount(owners)[owners] == 1
        found: list[Parse] = []
        costs: list[list[float]] = [[] for _ in range(len(words))]
        for piece, (parses, stopped) in enumerate(search):
            _report(collapsed, pieces[piece], parses[0], stopped)
            parses = parses if is_whole[piece] else parses[:1]
            found += parses
            costs[owners[piece]] = [parse.cost for parse in parses]
        copies = np.repeat(np.arange(len(words)), list(map(len, costs)))
        parsed = with_parses(collapsed.select(copies), found)
        joined = with_joined_trees(parsed, parsed.heads.astype(np.int32), parsed.column("deprel"))
        if options.partial:
            joined = joined.with_columns(joined.heads * (parsed.heads > 0))
        relaxed = Column.of(kind for parse in found for kind in _relaxed(parse))
        chunks = chunks if len(copies) == len(words) else Chunks(chunks.words.select(copies))
        return _on_words(chunks, joined, relaxed), costs


def _on_words(chunks: Chunks, parsed: Corpus, relaxed: Column) -> Corpus:
    """The other words of each chunk get their arcs by the rules of expansion."""
    words = chunks.words
    relaxed = relaxed.spread(chunks.head_rows, words.token_count)
    chunks = chunks.with_words(chunks.put_back(parsed, JOINING_LABEL, chunks.marked))
    trees = chunks.words if chunks.is_head.all() else expand_by_rules(chunks, read_rules())
    words = with_misc(words, "Relaxed", relaxed, ~relaxed.equals(attribute(words.column("misc"), "Relaxed")))
    return with_arcs_of(trees, words)


@or_bundled(BUNDLED_MODEL)
def constraint_model(path: PathLike) -> ConstraintModel:
    """Open a constraint parser's model file, or else the bundled one."""
    file = read_model_file(path)
    if file.description.get("folds_nulls"):
        parser = phrase("`hdcore parse`", "`hdcore.load`")
        cause = f"this model was trained with {option('nulls', True)}, so only {parser} can run it."
        raise ModelError(cause, file.source)
    model = open_model(file)
    if not isinstance(model, ConstraintModel):
        remedy = f"Train one with {option('parser', 'constraint')}."
        raise ModelError("this model is of another kind.", file.source, remedy=remedy)
    return model
