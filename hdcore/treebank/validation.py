"""This module validates a treebank: it gathers the faults of its files and of their trees, and ranks suspect arcs."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from hdcore.corpus import Corpus
from hdcore.errors import DataError, UsageError, option, require_choice, require_range
from hdcore.formats.folders import expand_folders
from hdcore.formats.inputs import Input, batches_of
from hdcore.formats.source import Block, PathLike, Source
from hdcore.formats.ssf.markup import MarkupCheck
from hdcore.formats.streams import read_sources
from hdcore.parsing.tagging import model_at
from hdcore.treebank.faults import KINDS, Fault, find_faults
from hdcore.treebank.suspects import ArcScorer, Suspect, Suspects

_DEFAULT_SUSPECTS = 20  # a screenful


def _ranker(model: PathLike | None, most: int | None) -> Suspects | None:
    if model is None and most is None:
        return None
    require_range("suspects", most, 1)
    scorer = model_at(model)
    if not isinstance(scorer, ArcScorer):
        remedy = f"Rank with a neural model, or leave out {option('model')}."
        raise UsageError(f"{model} gives no arc scores.", remedy=remedy)
    return Suspects(scorer, most or _DEFAULT_SUSPECTS)


class Validator:
    """`validate` as a stream. To have the files' own faults found too, read them with `source_class` and `on_error`."""

    def __init__(
        self, ignore: Collection[str] = (), suspects: int | None = None, model: PathLike | None = None
    ) -> None:
        self._ignored = {ignore} if isinstance(ignore, str) else set(ignore)
        for kind in sorted(self._ignored):
            require_choice("ignore", kind, KINDS)
        self._ranker = _ranker(model, suspects)
        self._waiting: list[Fault] = []  # those that reading finds, which runs ahead of the batches
        waiting = self._waiting

        class CheckedSource(Source):
            def blocks(self, *arguments: Any, **keywords: Any) -> Iterator[Block]:
                check = MarkupCheck(lambda line, cause: waiting.append(Fault(self.name, line, "markup", cause)))
                for block in super().blocks(*arguments, **keywords):
                    check.feed(block)
                    yield block
                check.close()

        self.source_class = CheckedSource

    def on_error(self, error: DataError) -> None:
        """Record a sentence that cannot be read."""
        message = str(error.replace(source=None, line=None, skippable=False))
        kind = "broken-chunk" if error.kind == "broken-chunk" else "unreadable"
        self._waiting.append(Fault(error.source or "", error.line or 0, kind, message))

    def findings(self, batches: Iterable[Corpus]) -> Iterator[Fault | Suspect]:
        """Yield the faults in the order of files and lines, and then the suspect arcs."""
        yield from (fault for fault in self._faults(batches) if fault.kind not in self._ignored)
        if self._ranker:
            yield from self._ranker.ranked()

    def _faults(self, batches: Iterable[Corpus]) -> Iterator[Fault]:
        for batch in filter(len, batches):
            file, last_line = batch.note("source")[0], batch.number("line")[-1]
            passed = [fault for fault in self._waiting if fault.file != file or fault.line <= last_line]
            self._waiting[:] = [fault for fault in self._waiting if fault.file == file and fault.line > last_line]
            faults = [*passed, *find_faults(batch)]
            yield from sorted(faults, key=lambda fault: (fault.file == file, fault.file, fault.line))
            if self._ranker:
                self._ranker.add(batch)
        yield from sorted(self._waiting)


def validate(
    corpus: Input,
    *,
    ignore: Collection[str] = (),
    suspects: int | None = None,
    model: PathLike | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> list[Fault | Suspect]:
    r"""Check a treebank, and list its faults.

    Args:
        corpus: The sentences, or the paths of files or folders. Only with paths can sentences that are unreadable, and
            broken XML, be reported too.
        ignore: Kinds of fault to leave out, such as "quotes".
        suspects: Also list this many arcs that a model finds least likely. They are not faults.
        model: The neural model that ranks them, in place of the bundled one.
        format: The files' format, which is detected if left out.
        encoding: The files' encoding. Unicode ones are detected.

    Returns:
        The faults in the order of files and lines, and then the suspect arcs. Each has a `file`, a `line`, a `kind`
        and a `message`. A suspect arc has the kind "suspect", and also a `score`, its `word`, `head` and `label`, and
        the `model_head` and `model_label`.

    Example:
        >>> hdcore.validate("tiny.ssf")
        []
        >>> [fault] = hdcore.validate(hdcore.loads("1\tजाओ\t_\t_\tVM\t_\t0\tmian\t_\t_\n", "conllu"))
        >>> fault.line, fault.kind
        (1, 'unknown-label')
    """
    validator = Validator(ignore, suspects, model)
    paths: Sequence[Any] = corpus if isinstance(corpus, list | tuple) else [corpus]
    if paths and all(isinstance(path, str | os.PathLike) for path in paths):
        sources = [validator.source_class(file, encoding) for file in expand_folders(paths)]
        return list(validator.findings(read_sources(sources, format, validator.on_error)))
    return list(validator.findings(batches_of(corpus)))
