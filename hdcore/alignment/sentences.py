"""This module has the public functions that align sentences held in memory."""

import os
from collections.abc import Collection, Iterable
from typing import TypeAlias, Unpack, cast

from hdcore.alignment.aligner import align_documents, save_word_model
from hdcore.alignment.bitext import DocumentPair
from hdcore.alignment.settings import Dictionary, Options, Settings, string_list
from hdcore.corpus import Corpus, Sentence
from hdcore.corpus.inputs import Sentences, as_batches
from hdcore.errors import UsageError
from hdcore.formats.beads import Bead
from hdcore.formats.bitext import Document, read_document
from hdcore.formats.source import PathLike, Source

Text: TypeAlias = Iterable[str] | Sentences | os.PathLike[str] | Document


def as_document(name: str, text: Text) -> Document:
    """Return one side of a bitext, from any kind of input that `align` takes."""
    if isinstance(text, Document):
        return text
    if isinstance(text, os.PathLike):
        return read_document(Source(text))
    if isinstance(text, str | bytes):
        remedy = "Pass hdcore.loads(text) for running text, or a Path for a file."
        raise UsageError(f"{name} must be a list of strings, not one {type(text).__name__}.", remedy=remedy)
    items = [text] if isinstance(text, Corpus | Sentence) else list(text)
    if items and isinstance(items[0], Corpus | Sentence):
        return Document.of_batches(name, as_batches(cast(Sentences, items)))
    return Document(name, string_list(name, items))


def _align_pairs(pairs: list[DocumentPair], settings: Settings) -> list[list[Bead]]:
    alignments, word_model = align_documents(pairs, settings) if pairs else ([], None)
    save_word_model(word_model, settings)
    return [alignment.beads() for alignment in alignments]


def align(
    source_sentences: Text, target_sentences: Text, method: str = "auto", **options: Unpack[Options]
) -> list[Bead]:
    """Align the sentences of a text with those of its translation.

    Args:
        source_sentences: Strings, among which an empty one or `<p>` marks a paragraph. It may also be a Corpus, a
            stream of batches or of Sentences, or the `Path` of a file with a sentence a line.
        target_sentences: The translation, likewise.
        method: `auto`, `gale-church`, `brown`, `moore` or `melamed`.
        **options: The keywords of `hdcore.alignment.align_batch`.

    Returns:
        The beads, in order. Unless they are filtered, each sentence is in exactly one.

    Example:
        >>> english = ["Ram went to Delhi, and bought 3 books in the old market there.", "It rained."]
        >>> hindi = ["राम दिल्ली गया।", "वहाँ के पुराने बाज़ार में उसने 3 किताबें खरीदीं।", "बारिश हुई।"]
        >>> [(bead.source, bead.target) for bead in hdcore.align(english, hindi)]
        [((0,), (0, 1)), ((1,), (2,))]
    """
    settings = Settings.of(method, options)
    pair = DocumentPair(as_document("the source", source_sentences), as_document("the target", target_sentences))
    return _align_pairs([pair], settings)[0]


def align_batch(
    pairs: Iterable[tuple[Text, Text]],
    method: str = "auto",
    *,
    dictionary: Dictionary | None = None,
    save_dictionary: PathLike | None = None,
    max_bead: int | None = None,
    threshold: float = 0.0,
    one_to_one: bool = False,
    paired: bool = False,
    length_model: str | None = None,
    length_ratio: float | None = None,
    stop_words: Collection[str] | None = None,
    threads: int | None = None,
) -> list[list[Bead]]:
    """Align many pairs of documents with one shared word model, which helps short documents.

    Args:
        pairs: Each source with its target, as `hdcore.align` takes them.
        method: `auto`, `gale-church`, `brown`, `moore` or `melamed`.
        dictionary: For `auto` and `melamed`: a file, a mapping, or (source, target) pairs of phrases.
        save_dictionary: A file for the word pairs that `auto` or `moore` learns.
        max_bead: The most sentences on one side of a bead, from 1 to 8. By default 4 for `auto`, and otherwise 2.
        threshold: Keep only beads that are at least this probable.
        one_to_one: Keep only beads with one sentence on each side.
        paired: Keep only beads with sentences on both sides.
        length_model: `original` or `poisson`, for `gale-church` and `brown`.
        length_ratio: Target length over source length, for all methods but `auto`. By default it is estimated.
        stop_words: Words that `melamed` must not match, in place of the English and Hindi lists.
        threads: By default one for each core, up to 8. The result does not depend on it.

    Returns:
        The beads of each pair.

    Example:
        >>> pairs = [(["Come here."], ["यहाँ आओ।"]), (["It rained.", "We sat."], ["बारिश हुई।", "हम बैठे।"])]
        >>> [len(beads) for beads in hdcore.alignment.align_batch(pairs)]
        [1, 2]
    """
    options = {name: value for name, value in locals().items() if name in Options.__optional_keys__}
    settings = Settings.of(method, options)
    documents = [
        DocumentPair(as_document(f"the source of pair {n}", source), as_document(f"the target of pair {n}", target))
        for n, (source, target) in enumerate(pairs)
    ]
    return _align_pairs(documents, settings)
