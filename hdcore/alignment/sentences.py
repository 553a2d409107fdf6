"""This module has the public functions that align sentences held in memory."""

import os
from collections.abc import Collection, Iterable
from typing import TypeAlias, TypeVar, Unpack, cast

from numpy.typing import ArrayLike

from hdcore.alignment.aligner import align_documents, save_word_model
from hdcore.alignment.bitext import DocumentPair
from hdcore.alignment.settings import Dictionary, Options, Settings, string_list
from hdcore.corpus import Corpus, Sentence
from hdcore.corpus.inputs import Sentences, as_batches
from hdcore.errors import UsageError, option
from hdcore.formats.anchors import checked_anchors, read_anchors
from hdcore.formats.beads import Bead
from hdcore.formats.bitext import Document, read_document
from hdcore.formats.source import PathLike, Source

Text: TypeAlias = Iterable[str] | Sentences | os.PathLike[str] | Document
Anchors: TypeAlias = Iterable[Bead] | PathLike
Embeddings: TypeAlias = tuple[ArrayLike, ArrayLike]
_Item = TypeVar("_Item")


class PairOptions(Options, total=False):
    """The keywords of `align`, some of which belong to one pair of documents."""

    anchors: Anchors | None
    embeddings: Embeddings | None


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


def document_pair(
    source: Document,
    target: Document,
    anchors: Anchors | None,
    embeddings: Embeddings | None = None,
    encoding: str | None = None,
) -> DocumentPair:
    """Return the pair, with its anchors read and checked. `encoding` is that of their file."""
    if isinstance(anchors, str | os.PathLike):
        return DocumentPair(source, target, read_anchors(Source(anchors, encoding), source, target), embeddings)
    return DocumentPair(source, target, checked_anchors(anchors or (), source, target), embeddings)


def _for_each_pair(name: str, items: Iterable[_Item] | None, pairs: int) -> list[_Item | None]:
    result: list[_Item | None] = [None] * pairs if items is None else list(items)
    if isinstance(items, str) or len(result) != pairs:
        raise UsageError(f"{option(name)} must have an item for each of the {pairs} pairs.")
    return result


def _align_pairs(pairs: list[DocumentPair], settings: Settings) -> list[list[Bead]]:
    if any(pair.embeddings is not None for pair in pairs):
        settings.require_method_takes("embeddings")
        if settings.encoder is not None:
            raise UsageError(f"{option('embeddings')} take the place of {option('encoder')}.", remedy="Give only one.")
    alignments, word_model = align_documents(pairs, settings) if pairs else ([], None)
    save_word_model(word_model, settings)
    return [alignment.beads() for alignment in alignments]


def align(
    source_sentences: Text, target_sentences: Text, method: str = "auto", **options: Unpack[PairOptions]
) -> list[Bead]:
    """Align the sentences of a text with those of its translation.

    Args:
        source_sentences: Strings, among which an empty one or `<p>` marks a paragraph. It may also be a Corpus, a
            stream of batches or of Sentences, or the `Path` of a file with a sentence a line.
        target_sentences: The translation, likewise.
        method: `auto`, `gale-church`, `brown`, `moore` or `melamed`.
        **options: The keywords of `hdcore.alignment.align_batch`. Here `anchors` and `embeddings` are those of
            the one pair, not lists.

    Returns:
        The beads, in order. Unless they are filtered, each sentence is in exactly one.

    Example:
        >>> english = ["Ram went to Delhi, and bought 3 books in the old market there.", "It rained."]
        >>> hindi = ["राम दिल्ली गया।", "वहाँ के पुराने बाज़ार में उसने 3 किताबें खरीदीं।", "बारिश हुई।"]
        >>> [(bead.source, bead.target) for bead in hdcore.align(english, hindi)]
        [((0,), (0, 1)), ((1,), (2,))]
    """
    anchors = options.pop("anchors", None)
    embeddings = options.pop("embeddings", None)
    settings = Settings.of(method, options)
    source = as_document("the source", source_sentences)
    target = as_document("the target", target_sentences)
    return _align_pairs([document_pair(source, target, anchors, embeddings)], settings)[0]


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
    lexicon: bool = True,
    encoder: PathLike | None = None,
    embeddings: Iterable[Embeddings] | None = None,
    anchors: Iterable[Anchors | None] | None = None,
    threads: int | None = None,
) -> list[list[Bead]]:
    """Align many pairs of documents with one shared word model, which helps short documents.

    Args:
        pairs: Each source with its target, as `hdcore.align` takes them.
        method: `auto`, `gale-church`, `brown`, `moore` or `melamed`.
        dictionary: For `auto` and `melamed`: a file, a mapping, or (source, target) pairs of phrases.
        save_dictionary: A file for the word pairs that `auto` or `moore` learns.
        max_bead: The most sentences on one side of a bead, from 1 to 8. By default 4 for `auto`, and otherwise 2;
            up to two more if the text needs them.
        threshold: Keep only beads that are at least this probable.
        one_to_one: Keep only beads with one sentence on each side.
        paired: Keep only beads with sentences on both sides.
        length_model: `original` or `poisson`, for `gale-church` and `brown`.
        length_ratio: Target length over source length, for all methods but `auto`. By default it is estimated.
        stop_words: Words that `melamed` must not match, in place of the English and Hindi lists.
        lexicon: Whether `auto` uses the bundled lexicon when the texts are English and Hindi.
        encoder: For `auto`: the name or the folder of a multilingual Sentence Transformers model.
        embeddings: In place of an encoder, for each pair, two arrays with a vector for each source and target line.
        anchors: For each pair, the beads that the result must have: a list, a file of them, or None.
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
    texts = [
        (as_document(f"the source of pair {n}", source), as_document(f"the target of pair {n}", target))
        for n, (source, target) in enumerate(pairs)
    ]
    anchors_of = _for_each_pair("anchors", anchors, len(texts))
    embeddings_of = _for_each_pair("embeddings", embeddings, len(texts))
    return _align_pairs(
        [document_pair(*pair, anchors_of[n], embeddings_of[n]) for n, pair in enumerate(texts)], settings
    )
