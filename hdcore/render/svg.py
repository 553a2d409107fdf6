"""A tree as arcs over its words. Each label stands over its own word, so labels never collide."""

import unicodedata
from dataclasses import dataclass
from itertools import accumulate, groupby

from hdcore.render.markup import BLACK, BLUE, FONTS, GREEN, GREY, RED, escape, printable
from hdcore.render.words import Arc, Word

_MARGIN, _STEP, _GAP = 12, 13, 14  # pixels: round the picture, between levels of arcs, and between words


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    body: str

    def svg(self, description: str) -> str:
        size = f'width="{self.width}" height="{self.height}" viewBox="0 0 {self.width} {self.height}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" aria-label="{escape(description)}" '
            f'font-family="{FONTS}" text-anchor="middle" style="max-width:none">\n'
            f'<rect width="100%" height="100%" fill="#fff"/>\n{self.body}</svg>\n'
        )


def stacked(drawings: list[Drawing]) -> Drawing:
    tops = [0, *accumulate(drawing.height for drawing in drawings)]
    body = "".join(f'<g transform="translate(0 {y})">\n{d.body}</g>\n' for d, y in zip(drawings, tops, strict=False))
    return Drawing(max((drawing.width for drawing in drawings), default=1), tops[-1] or 1, body)


def text(x: float, y: float, content: object, size: int, colour: str, tip: str = "", anchor: str = "") -> str:
    aligned, tooltip = anchor and f' text-anchor="{anchor}"', tip and f"<title>{escape(tip)}</title>"
    return (
        f'<text x="{x:.0f}" y="{y:.0f}" font-size="{size}" fill="{colour}"{aligned}>{escape(content)}{tooltip}</text>\n'
    )


def _ems(character: str) -> float:
    category = unicodedata.category(character)
    if category in ("Mn", "Cf"):
        return 0
    if category == "Mc":
        return 0.32
    if character.isascii():
        return 0.95 if character in "MWmw@%" else 0.7 if character.isupper() else 0.56
    return 0.72 if character < "\u0980" else 1.05


def _width(content: str, size: int) -> float:
    """An estimate on the wide side, since the reader's font is not known."""
    return size * sum(map(_ems, printable(content)))


def _column_width(word: Word) -> float:
    labels = [_width(arc.label, 12) for arc in (word.arc, word.gold) if arc]
    names = [_width(part, 9) for part in _name_lines(word.arc)]
    return max(_width(word.form, 18), _width(word.tag, 10), _width(word.chunk, 10), *labels, *names, 18) + _GAP


def _name_lines(arc: Arc) -> list[str]:
    first, _, rest = arc.name.partition(" ")
    return [first, rest]


def _levels(spans: list[tuple[int, int]], words: int) -> list[int]:
    """Each arc lies just above the shorter ones that it overlaps."""
    heights, levels = [0] * (words + 1), [0] * len(spans)
    for index in sorted(range(len(spans)), key=lambda i: abs(spans[i][0] - spans[i][1])):
        left, right = sorted(spans[index])
        levels[index] = max(heights[left:right], default=0) + 1
        heights[left:right] = [levels[index]] * (right - left)
    return levels


def _arrow(start: float | None, end: float, top: float, base: float, colour: str, dashed: bool) -> str:
    path = f"M{end:.0f} {top:.0f}"
    if start is not None:
        turn = 6 if end > start else -6
        path = f"M{start:.0f} {base}V{top + 6}q0 -6 {turn} -6H{end - turn:.0f}q{turn} 0 {turn} 6"
    dashes = ' stroke-dasharray="4 3"' * dashed
    return (
        f'<path d="{path}V{base - 5}" fill="none" stroke="{colour}" stroke-width="1.3"{dashes}/>'
        f'<path d="M{end:.0f} {base}l-3.5 -7h7z" fill="{colour}"/>\n'
    )


def _arcs(words: list[Word], centres: list[float]) -> tuple[str, int]:
    """The arcs, and the height at which they end."""
    arcs = [(word, word.arc.head, False) for word in words if word.arc.head >= 0]
    arcs += [(w, w.gold.head, True) for w in words if w.gold and w.gold.head not in (-1, w.arc.head)]
    levels = _levels([(word.id, head or word.id) for word, head, _ in arcs], len(words))
    base = _MARGIN + (max(levels, default=0) + 1) * _STEP + 6
    body = ""
    for (word, head, is_gold), level in zip(arcs, levels, strict=True):
        colour = (
            GREEN
            if is_gold
            else RED
            if word.gold
            else GREY
            if word.chunk and head and words[head - 1].chunk == word.chunk
            else BLUE
        )
        side = 1 if word.id > head else -1
        end = centres[word.id - 1] - 6 * side * is_gold
        start = centres[head - 1] + (15 if is_gold else 11) * side if head else None
        body += _arrow(start, end, base - 6 - level * _STEP if head else _MARGIN, base, colour, is_gold)
    return body, base


def tree_drawing(words: list[Word]) -> Drawing:
    edges = list(accumulate(map(_column_width, words), initial=float(_MARGIN)))
    centres = [(edges[i] + edges[i + 1]) / 2 for i in range(len(words))]
    body, base = _arcs(words, centres)
    names = base + 26 + 14 * any(word.gold for word in words)
    box = names + 16 if any(word.arc.name for word in words) else names - 4
    for name, run in groupby(words, lambda word: word.chunk):
        ids = [word.id for word in run]
        left, right = edges[ids[0] - 1] + 2, edges[ids[-1]] - 2
        if name:
            body += f'<rect x="{left:.0f}" y="{box}" width="{right - left:.0f}" height="44" rx="6" fill="#eaf1f9"/>\n'
            body += text((left + right) / 2, box + 57, name, 10, BLUE)
    for word, x in zip(words, centres, strict=True):
        body += text(x, base + 13, word.arc.label, 12, RED if word.gold else BLACK, word.arc.gloss)
        if word.gold and word.gold.label != word.arc.label:
            body += text(x, base + 27, word.gold.label, 12, GREEN, f"gold {word.gold.gloss}")
        body += "".join(text(x, names + 10 * i, line, 9, GREY) for i, line in enumerate(_name_lines(word.arc)) if line)
        body += text(x, box + 22, word.form, 18, GREY if word.is_null else BLACK) + text(
            x, box + 38, word.tag, 10, GREY
        )
    return Drawing(round(edges[-1]) + _MARGIN, box + 58 + _MARGIN, body)
