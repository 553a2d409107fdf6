"""This module draws a tree as arcs over its words, in a picture that fits a laptop's screen.

Each label stands over its own word. To save width, a label may overhang its neighbours or drop a row. A picture that is
still too wide is scaled down, and one that would then be too small to read is wrapped into several lines.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from hdcore.corpus.scheme import relation
from hdcore.render.markup import BLACK, BLUE, GREEN, GREY, RED
from hdcore.render.svg import Drawing, stacked, text, text_width
from hdcore.render.words import Word

# All sizes are in pixels.
SCREEN_WIDTH = 1200  # a window of 1280, less the page's margins and a scroll bar
MIN_SCALE = 0.8  # at which the smallest text is 8 pixels high
_WRAPPED_WIDTH = 1150  # of the words on a wrapped line, before the names at the far ends of its arcs
_MARGIN = 8
_FORM_SIZE = 17
_LABEL_SIZE = 12
_SMALL_SIZE = 10  # tags, the names of relations and chunks, and labels inside a chunk
_LEVEL_HEIGHT = 13  # from an arc to the one above it
_ROW_HEIGHT = 12  # from a row of labels to the next
_CORNER_RADIUS = 6
_LABEL_GAP = 5
_WORD_GAP = 5
_CHUNK_GAP = 9
_BOX_PADDING = 3
_BOX_HEIGHT = 42  # a form and its tag
_CHUNK_FILL = "#eaf1f9"
_MARK_FILL = "#ffe08a"


class _Label(NamedTuple):
    """A line of text between a word and its arrowhead."""

    content: str
    size: int
    colour: str
    tooltip: str = ""

    @property
    def width(self) -> float:
        return text_width(self.content, self.size)


@dataclass(frozen=True)
class _Slot:
    """A word's place on its line."""

    word: Word
    centre: float
    width: float  # of the form and its tag
    labels: dict[int, _Label]  # by row, from the top

    @property
    def left(self) -> float:
        return self.centre - self.width / 2

    @property
    def right(self) -> float:
        return self.centre + self.width / 2

    @property
    def extent(self) -> float:
        """The right edge of the word or of its widest label."""
        return max([self.right, *(self.centre + label.width / 2 for label in self.labels.values())])


class _Edge(NamedTuple):
    """An arc to draw, between the words with these numbers."""

    head: int
    dependent: int
    colour: str
    is_gold: bool = False


def _is_intra_chunk(word: Word, sentence: list[Word]) -> bool:
    return bool(word.chunk) and word.arc.head > 0 and sentence[word.arc.head - 1].chunk == word.chunk


def _caption(word: Word) -> str:
    """Return the name to print under a label. UD's labels explain themselves, so they get the word's karaka."""
    if not word.arc.is_ud:
        return word.arc.name
    karaka = relation(word.karaka)
    return word.karaka if karaka and "vmod" in karaka.ancestors else ""


def _labels(word: Word, sentence: list[Word]) -> list[_Label]:
    """Return the lines over a word, from the top: its label, the gold's if that differs, and the relation's name."""
    if _is_intra_chunk(word, sentence) and not word.gold:
        return [_Label(word.arc.label, _SMALL_SIZE, GREY, word.arc.gloss)]
    lines = [_Label(word.arc.label, _LABEL_SIZE, RED if word.gold else BLACK, word.arc.gloss)]
    if word.gold and word.gold.label != word.arc.label:
        lines.append(_Label(word.gold.label, _LABEL_SIZE, GREEN, f"gold {word.gold.gloss}"))
    return lines + [_Label(part, _SMALL_SIZE, GREY) for part in _caption(word).split(maxsplit=1)]


def _lay_out(line: list[Word], sentence: list[Word], start: float) -> list[_Slot]:
    """Put each word as far left as it and its labels fit (skyline packing). A lone label may take the second row."""
    slots: list[_Slot] = []
    skyline: dict[int, float] = defaultdict(lambda: start)  # for each row of labels, where its free space starts
    for word in line:
        width = max(text_width(word.form, _FORM_SIZE), text_width(word.tag, _SMALL_SIZE))
        if slots and word.chunk and word.chunk == slots[-1].word.chunk:
            left = slots[-1].right + _WORD_GAP
        else:
            left = slots[-1].right + _CHUNK_GAP if slots else start
            width = max(width, text_width(word.chunk, _SMALL_SIZE) - _BOX_PADDING)
        lines = _labels(word, sentence)
        choices = []
        for first_row in (0, 1) if len(lines) == 1 and not word.arc.is_ud else (0,):
            rows = dict(enumerate(lines, first_row))
            centre = max(left + width / 2, *(skyline[row] + label.width / 2 for row, label in rows.items()))
            choices.append(_Slot(word, centre, width, rows))
        slot = min(choices, key=lambda choice: choice.centre)
        for row, label in slot.labels.items():
            skyline[row] = slot.centre + label.width / 2 + _LABEL_GAP
        slots.append(slot)
    return slots


def _edges(sentence: list[Word]) -> list[_Edge]:
    edges = []
    for word in sentence:
        if word.arc.head >= 0:
            colour = GREY if _is_intra_chunk(word, sentence) else BLUE
            edges.append(_Edge(word.arc.head, word.id, RED if word.gold else colour))
        if word.gold and word.gold.head not in (-1, word.arc.head):
            edges.append(_Edge(word.gold.head, word.id, GREEN, is_gold=True))
    return edges


def _levels(edges: list[_Edge], ids: range) -> dict[_Edge, int]:
    """Give each arc the level just above the shorter arcs that it overlaps on the line of the words `ids`."""
    heights = [0] * (len(ids) + 1)  # over each gap between words, and over both ends of the line
    levels = {}
    for edge in sorted(edges, key=lambda edge: abs(edge.head - edge.dependent)):
        low, high = sorted((edge.head or edge.dependent, edge.dependent))
        gaps = range(max(low - ids.start + 1, 0), min(high - ids.start + 1, len(heights)))
        levels[edge] = max((heights[gap] for gap in gaps), default=0) + 1
        for gap in gaps:
            heights[gap] = levels[edge]
    return levels


def _arrow(edge: _Edge, slots: dict[int, _Slot], ends: tuple[float, float], top: float, base: float) -> str:
    """Draw an arc at the height `top`. If one of its words is on another line, it runs to one of the line's `ends`."""
    direction = 1 if edge.dependent > edge.head else -1
    before, after = ends[::direction]
    turn = _CORNER_RADIUS * direction
    # An arc leaves its head to one side of the head's own arrow, and the gold's run beside the system's.
    shift = -5 * direction if edge.is_gold else 0
    tip = slots[edge.dependent].centre + shift if edge.dependent in slots else None
    if edge.head == 0:
        path = f"M{tip:.0f} {_MARGIN}"
    else:
        if edge.head in slots:
            start = slots[edge.head].centre + (9 if edge.is_gold else 6) * direction
            path = f"M{start:.0f} {base}V{top + _CORNER_RADIUS}q0 -{_CORNER_RADIUS} {turn} -{_CORNER_RADIUS}"
        else:
            path = f"M{before:.0f} {top}"
        path += f"H{after:.0f}" if tip is None else f"H{tip - turn:.0f}q{turn} 0 {turn} {_CORNER_RADIUS}"
    stroke = f'fill="none" stroke="{edge.colour}" stroke-width="1.3"'
    if edge.is_gold:
        stroke += ' stroke-dasharray="4 3"'
    if tip is None:
        return f'<path d="{path}" {stroke}/>\n'
    arrowhead = f'<path d="M{tip:.0f} {base}l-3.5 -7h7z" fill="{edge.colour}"/>'
    return f'<path d="{path}V{base - 5}" {stroke}/>{arrowhead}\n'


def _box(left: float, right: float, top: float, fill: str) -> str:
    place = f'x="{left - _BOX_PADDING:.0f}" y="{top}" width="{right - left + 2 * _BOX_PADDING:.0f}"'
    return f'<rect {place} height="{_BOX_HEIGHT}" rx="{_CORNER_RADIUS}" fill="{fill}"/>\n'


def _words(slots: list[_Slot], top: int) -> tuple[str, int]:
    """Draw the labels, forms, tags and chunks from `top` down. Also return the height at which they end."""
    rows = 1 + max(row for slot in slots for row in slot.labels)
    box_top = top + rows * _ROW_HEIGHT + 6
    bottom = box_top + _BOX_HEIGHT
    parts = []
    for chunk, run in groupby(slots, lambda slot: slot.word.chunk):
        if chunk:
            members = list(run)
            left, right = members[0].left, members[-1].right
            parts.append(_box(left, right, box_top, _CHUNK_FILL))
            parts.append(text((left + right) / 2, bottom + _ROW_HEIGHT, chunk, _SMALL_SIZE, BLUE))
    for slot in slots:
        word = slot.word
        if word.is_marked:
            parts.append(_box(slot.left, slot.right, box_top, _MARK_FILL))
        parts += [text(slot.centre, top + (row + 1) * _ROW_HEIGHT, *label) for row, label in slot.labels.items()]
        baseline = box_top + (21 if word.tag else 27)
        parts.append(text(slot.centre, baseline, word.form, _FORM_SIZE, GREY if word.is_null else BLACK))
        if word.tag:
            parts.append(text(slot.centre, bottom - 5, word.tag, _SMALL_SIZE, GREY))
    return "".join(parts), bottom + _ROW_HEIGHT


def _line(ids: range, sentence: list[Word], all_edges: list[_Edge]) -> Drawing:
    """Draw the words `ids`. An arc that leaves the line ends in the name of the word that it goes to."""
    edges = [edge for edge in all_edges if edge.head in ids or edge.dependent in ids]
    far_words = {
        edge: sentence[end - 1] for edge in edges for end in (edge.head, edge.dependent) if end and end not in ids
    }

    def room_for_names(earlier: bool) -> float:
        names = [word.form for word in far_words.values() if (word.id < ids.start) == earlier]
        return _MARGIN + max((text_width(name, _SMALL_SIZE) + _LABEL_GAP for name in names), default=0)

    left = room_for_names(earlier=True)
    slots = _lay_out([sentence[number - 1] for number in ids], sentence, left + _BOX_PADDING)
    right = max(slot.extent for slot in slots) + _BOX_PADDING
    slot_of = dict(zip(ids, slots, strict=True))
    levels = _levels(edges, ids)
    base = _MARGIN + (max(levels.values(), default=0) + 1) * _LEVEL_HEIGHT + _CORNER_RADIUS
    parts = []
    for edge in edges:
        top = base - _CORNER_RADIUS - levels[edge] * _LEVEL_HEIGHT
        parts.append(_arrow(edge, slot_of, (left, right), top, base))
        if far := far_words.get(edge):
            x, anchor = (left - _LABEL_GAP, "end") if far.id < ids.start else (right + _LABEL_GAP, "start")
            parts.append(text(x, top + 3, far.form, _SMALL_SIZE, edge.colour, f"word {far.id}", anchor))
    words, bottom = _words(slots, base)
    return Drawing(math.ceil(right + room_for_names(earlier=False)), bottom + _MARGIN, "".join(parts) + words)


def _wrapped(sentence: list[Word]) -> list[range]:
    """Return the words' numbers, line by line. Lines are of about equal width, and keep a chunk whole if they can."""
    slots = _lay_out(sentence, sentence, 0)
    width = slots[-1].extent
    line_width = width / math.ceil(width / _WRAPPED_WIDTH)
    starts = [slots[0]]
    for previous, slot in pairwise(slots):
        is_inside_chunk = slot.word.chunk and slot.word.chunk == previous.word.chunk
        if slot.left - starts[-1].left >= (SCREEN_WIDTH if is_inside_chunk else line_width):
            starts.append(slot)
    bounds = [*(slot.word.id for slot in starts), len(sentence) + 1]
    return [range(start, end) for start, end in pairwise(bounds)]


def arc_diagram(sentence: list[Word]) -> Drawing:
    """Draw a sentence, no wider than SCREEN_WIDTH unless single words are hundreds of pixels wide."""
    edges = _edges(sentence)
    drawing = _line(range(1, len(sentence) + 1), sentence, edges)
    if drawing.width * MIN_SCALE > SCREEN_WIDTH:
        drawing = stacked([_line(ids, sentence, edges) for ids in _wrapped(sentence)])
    return drawing.scaled(max(min(SCREEN_WIDTH / drawing.width, 1), MIN_SCALE))
