"""Trees in each of the forms that a user can ask for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, starmap
from typing import TypeAlias

from hdcore.corpus import Corpus, Sentence
from hdcore.errors import UsageError
from hdcore.evaluation.comparison import Comparison
from hdcore.render.markup import GREEN, GREY, RED, escape
from hdcore.render.page import page
from hdcore.render.svg import stacked, tree_drawing
from hdcore.render.terminal import tree_text
from hdcore.render.words import LONGEST_DRAWN, Word, drawn_sentences

Trees: TypeAlias = Iterable[tuple[int, list[Word]]]  # each with its sentence's number

MOST_IN_SVG = 100
_MOST_IN_PREVIEW = 5


DIFFERENCES = (
    f'<p><span style="color:{RED}">Red</span> arcs differ from the gold. '
    f'<span style="color:{GREEN}">Green</span> labels and dashed arcs are the gold\'s.</p>\n'
)


def figure(number: int, words: list[Word]) -> str:
    """Styled inline, so that it also stands alone in a notebook. A long tree scrolls sideways."""
    sentence = " ".join(word.form for word in words)
    glosses = {arc.label: arc.gloss for word in words for arc in (word.arc, word.gold) if arc and arc.gloss}
    items = "".join(f"<b>{escape(label)}</b> {escape(glosses[label])}<br>" for label in sorted(glosses))
    legend = items and f'<details style="color:{GREY};font-size:13px"><summary>Labels</summary>{items}</details>'
    return (
        f'<figure style="margin:0 0 1.5rem">\n<figcaption><b>{number}.</b> <bdi>{escape(sentence)}</bdi></figcaption>\n'
        f'<div style="overflow-x:auto" tabindex="0">\n{tree_drawing(words).svg(sentence)}</div>\n{legend}</figure>\n'
    )


def as_text(trees: Trees, colour: bool = False) -> Iterator[str]:
    return (f"Sentence {number}\n{tree_text(words, colour)}\n" for number, words in trees)


def as_svg(trees: Trees) -> Iterator[str]:
    sentences = [words for _, words in islice(trees, MOST_IN_SVG + 1)]
    if len(sentences) > MOST_IN_SVG:
        raise UsageError(f"one SVG holds at most {MOST_IN_SVG} sentences. Choose some with --sentences, or write HTML.")
    description = " ".join(word.form for words in sentences for word in words)
    yield stacked(list(map(tree_drawing, sentences))).svg(description)


def as_html(trees: Trees, with_gold: bool) -> Iterator[str]:
    return page("Dependency trees", chain([DIFFERENCES * with_gold], starmap(figure, trees)))


@dataclass(frozen=True, repr=False)
class Picture:
    """Shows itself in Jupyter. `str` gives it for a terminal."""

    _trees: tuple[tuple[int, list[Word]], ...]
    _with_gold: bool

    def svg(self) -> str:
        return "".join(as_svg(self._trees))

    def html(self) -> str:
        """A whole page."""
        return "".join(as_html(self._trees, self._with_gold))

    def __repr__(self) -> str:
        return "".join(as_text(self._trees)).rstrip("\n")

    def _repr_html_(self) -> str:
        return DIFFERENCES * self._with_gold + "".join(figure(*tree) for tree in self._trees)


def _as_corpus(trees: Corpus | Sentence) -> Corpus:
    return trees if isinstance(trees, Corpus) else trees._corpus[trees._index : trees._index + 1]


def view(trees: Corpus | Sentence, gold: Corpus | Sentence | None = None) -> Picture:
    """A picture of a sentence or a corpus. With `gold`, which must have the same text, the differences are marked."""
    shown = _as_corpus(trees) if gold is None else Comparison(_as_corpus(gold), _as_corpus(trees))
    return Picture(tuple(enumerate(drawn_sentences(shown), 1)), gold is not None)


def preview(corpus: Corpus) -> str | None:
    """The first few trees, or None if there are none to draw."""
    shown, more = corpus[:_MOST_IN_PREVIEW], len(corpus) - _MOST_IN_PREVIEW
    if not (shown.heads >= 0).any() or shown.lengths.max() > LONGEST_DRAWN:
        return None
    return view(shown)._repr_html_() + (f"<p>… and {more:,} more.</p>" if more > 0 else "")
