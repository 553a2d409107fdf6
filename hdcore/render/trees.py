"""This module writes a stream of trees as text, as one SVG picture or as an HTML page."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, starmap
from typing import TypeAlias

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask
from hdcore.errors import UsageError, phrase
from hdcore.render.arc_diagram import MIN_SCALE, arc_diagram
from hdcore.render.markup import GREEN, GREY, RED, escape
from hdcore.render.page import page
from hdcore.render.svg import stacked
from hdcore.render.terminal import tree_text
from hdcore.render.words import Word, drawn_sentences

NumberedTrees: TypeAlias = Iterable[tuple[int, list[Word]]]

MAX_SVG_SENTENCES = 100  # an SVG cannot be streamed, because it starts with its size
GOLD_LEGEND = (
    f'<p><span style="color:{RED}">Red</span> arcs differ from the gold. '
    f'<span style="color:{GREEN}">Green</span> labels and dashed arcs are the gold\'s.</p>\n'
)


def as_text(trees: NumberedTrees, colour: bool = False) -> Iterator[str]:
    """Yield each tree for a terminal, with ANSI colours if `colour`."""
    return (f"Sentence {number}\n{tree_text(words, colour)}\n" for number, words in trees)


def as_svg(trees: NumberedTrees) -> Iterator[str]:
    """Yield one SVG file, with the trees one below the other."""
    sentences = [words for _, words in islice(trees, MAX_SVG_SENTENCES + 1)]
    if len(sentences) > MAX_SVG_SENTENCES:
        raise UsageError(
            f"one SVG holds at most {MAX_SVG_SENTENCES} sentences.",
            remedy=f"Choose some with {phrase('--sentences', 'a slice')}, or write HTML.",
        )
    description = " ".join(word.form for words in sentences for word in words)
    yield stacked([arc_diagram(words) for words in sentences]).svg(description)


def as_figures(trees: NumberedTrees, with_gold: bool = False) -> Iterator[str]:
    """Yield a `<figure>` for each tree. They are styled inline, so that they also stand alone in a notebook."""
    return chain([GOLD_LEGEND] if with_gold else [], starmap(_figure, trees))


def as_html(trees: NumberedTrees, with_gold: bool = False) -> Iterator[str]:
    """Yield the pieces of a whole page."""
    return page("Dependency trees", as_figures(trees, with_gold))


def marked_page(title: str, batches: Iterable[tuple[Corpus, Mask, Iterable[int]]]) -> Iterator[str]:
    """Yield the pieces of a page of trees in which some words are highlighted.

    Args:
        title: The page's heading, as plain text.
        batches: For each batch: its sentences; for each token, whether to highlight it; and each sentence's number.
    """
    trees = (
        tree
        for corpus, marks, numbers in batches
        for tree in zip(numbers, drawn_sentences(corpus, marks=marks), strict=True)
    )
    return page(title, chain([f"<h1>{escape(title)}</h1>\n"], as_figures(trees)))


def _figure(number: int, words: list[Word]) -> str:
    caption = " ".join(f"<mark>{escape(word.form)}</mark>" if word.is_marked else escape(word.form) for word in words)
    drawing = arc_diagram(words)
    # In a narrower window the picture shrinks a little more, and then scrolls sideways.
    style = f"max-width:100%;min-width:{drawing.width * MIN_SCALE:.0f}px;height:auto"
    picture = drawing.svg(" ".join(word.form for word in words), style)
    return (
        f'<figure style="margin:0 0 1.5rem">\n<figcaption><b>{number}.</b> <bdi>{caption}</bdi></figcaption>\n'
        f'<div style="overflow-x:auto" tabindex="0">\n{picture}</div>\n{_glossary(words)}</figure>\n'
    )


def _glossary(words: list[Word]) -> str:
    glosses = {arc.label: arc.gloss for word in words for arc in (word.arc, word.gold) if arc and arc.gloss}
    if not glosses:
        return ""
    items = "".join(f"<b>{escape(label)}</b> {escape(glosses[label])}<br>" for label in sorted(glosses))
    return f'<details style="color:{GREY};font-size:13px"><summary>Labels</summary>{items}</details>'
