"""This module holds `view`, which readies any input for drawing, and the Picture that it returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from hdcore.corpus import Corpus
from hdcore.corpus.scheme import SCHEMES
from hdcore.errors import UsageError, option, require_choice
from hdcore.evaluation.comparison import Comparison
from hdcore.formats.inputs import Input, batches_of, corpus_of
from hdcore.formats.source import PathLike
from hdcore.loading import load
from hdcore.paninian.prepare import prepared
from hdcore.render.trees import NumberedTrees, as_figures, as_html, as_svg, as_text
from hdcore.render.words import MAX_WORDS, Word, drawn_sentences
from hdcore.treebank.ud import to_ud

_PREVIEW_SENTENCES = 5  # that a Corpus shows of itself in a notebook


@dataclass(frozen=True, repr=False)
class Picture:
    """Trees, ready to draw. A Picture shows itself in Jupyter, and `str` gives it for a terminal.

    Example:
        >>> picture = hdcore.view(hdcore.read("tiny.conllx"))
        >>> picture.svg()[:4], picture.html()[:15]
        ('<svg', '<!DOCTYPE html>')
    """

    _trees: tuple[tuple[int, list[Word]], ...]
    _with_gold: bool

    def svg(self) -> str:
        """Return one SVG file, which may hold up to 100 sentences."""
        return "".join(as_svg(self._trees))

    def html(self) -> str:
        """Return a whole page, which has no script and fetches nothing."""
        return "".join(as_html(self._trees, self._with_gold))

    def __repr__(self) -> str:
        return "".join(as_text(self._trees)).rstrip("\n")

    def _repr_html_(self) -> str:
        return "".join(as_figures(self._trees, self._with_gold))


def view(trees: Input, gold: Input | None = None, *, chunks: bool = False, scheme: str = "paninian") -> Picture:
    """Draw dependency trees, with their chunks and the names of their labels. Paninian and UD trees both work.

    Args:
        trees: A Corpus, a Sentence, a stream of either, the `Path` of a file, or running text. Input that has no trees
            is parsed first, by the bundled model.
        gold: A treebank of the same text, or its path. Arcs that differ from it are marked.
        chunks: Whether to draw the chunks alone, each as one node, with only the arcs between them.
        scheme: With "ud", Paninian trees, also the gold's, are converted to Universal Dependencies first.

    Returns:
        A Picture, which prints as text, shows itself in Jupyter, and has the methods `svg()` and `html()`.

    Example:
        >>> sentence = next(hdcore.read("tiny.conllx"))[0]
        >>> hdcore.view(sentence, chunks=True)
        Sentence 1
         ╭─ 1 →3  k1    [ NP   मीरा ने  (karta)
         ├─ 2 →3  k2    [ NP2  मीठे आम  (karma)
        ─┤  3 →0  main  [ VGF  खाए  (root)
         ╰─ 4 →3  rsym  [ BLK  ।  (symbol)
    """
    require_choice("scheme", scheme, SCHEMES)
    treebank = None if gold is None else corpus_of(gold, strings="path")
    return Picture(tuple(numbered_trees(batches_of(trees), treebank, chunks=chunks, scheme=scheme)), gold is not None)


def numbered_trees(
    batches: Iterable[Corpus],
    gold: Corpus | None = None,
    *,
    chunks: bool = False,
    scheme: str = "paninian",
    model: PathLike | None = None,
    ranges: Sequence[range] = (),
) -> NumberedTrees:
    """Yield what `view` draws, lazily. With `ranges`, yield only the sentences with those numbers, from 1."""
    if chunks and scheme == "ud":
        cause = f"{option('chunks')} draws Paninian trees, so it does not go with {option('scheme', 'ud')}."
        raise UsageError(cause, remedy="Leave one out.")
    nlp = cache(lambda: load(model))

    def ready(batch: Corpus) -> Corpus:
        if len(batch) and not (batch.heads >= 0).any():
            batch = nlp()(batch, keep_tags=True)
        if scheme == "ud":
            return to_ud(batch)
        return prepared(batch, "chunks") if chunks else batch

    if gold is not None:
        gold = to_ud(gold) if scheme == "ud" else gold
        batches = [Corpus.concatenate(map(ready, batches))]
    count = 0
    for batch in batches:
        numbers = range(count + 1, count + len(batch) + 1)
        chosen = [number for number in numbers if not ranges or any(number in span for span in ranges)]
        indices = [number - numbers.start for number in chosen]
        if gold is not None:
            yield from zip(chosen, drawn_sentences(Comparison(gold, batch), indices, chunks=chunks), strict=True)
        elif chosen:
            yield from zip(chosen, drawn_sentences(ready(batch), indices, chunks=chunks), strict=True)
        count += len(batch)
        if ranges and count >= max(span[-1] for span in ranges):
            return
    if ranges and (missing := max(span[0] for span in ranges)) > count:
        raise UsageError(f"there is no sentence {missing}: the input has {count}.")


def preview(corpus: Corpus) -> str | None:
    """Return HTML for the first few trees of `corpus`, or None if there are none to draw."""
    shown = corpus[:_PREVIEW_SENTENCES]
    if not (shown.heads >= 0).any() or shown.lengths.max() > MAX_WORDS:
        return None
    rest = len(corpus) - len(shown)
    return view(shown)._repr_html_() + (f"<p>… and {rest:,} more.</p>" if rest else "")
