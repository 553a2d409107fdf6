"""This module holds the parts of every SVG picture: the canvas, text, and an estimate of the width of text."""

import unicodedata
from dataclasses import dataclass
from functools import cache

from hdcore.render.markup import FONTS, escape, printable

_VIRAMA = "\u094d"
_END_OF_DEVANAGARI = "\u0980"


@dataclass(frozen=True)
class Drawing:
    """SVG elements on a canvas whose size is in pixels."""

    width: int
    height: int
    body: str

    def scaled(self, factor: float) -> "Drawing":
        """Return the same drawing at `factor` times the size."""
        if factor == 1:
            return self
        body = f'<g transform="scale({factor:.4f})">\n{self.body}</g>\n'
        return Drawing(round(self.width * factor), round(self.height * factor), body)

    def svg(self, description: str, style: str = "") -> str:
        """Return an `<svg>` element, which is also a whole file. `description` is for screen readers."""
        size = f'width="{self.width}" height="{self.height}" viewBox="0 0 {self.width} {self.height}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" aria-label="{escape(description)}" '
            f'font-family="{FONTS}" text-anchor="middle" style="{style or "max-width:none"}">\n'
            f'<rect width="100%" height="100%" fill="#fff"/>\n{self.body}</svg>\n'
        )


def stacked(drawings: list[Drawing]) -> Drawing:
    """Return the drawings one below the other. Even with none, the canvas is a pixel across."""
    parts = []
    top = 0
    for drawing in drawings:
        parts.append(f'<g transform="translate(0 {top})">\n{drawing.body}</g>\n')
        top += drawing.height
    return Drawing(max((drawing.width for drawing in drawings), default=1), max(top, 1), "".join(parts))


def text(x: float, y: float, content: object, size: int, colour: str, tooltip: str = "", anchor: str = "") -> str:
    """Return a `<text>` element whose baseline is at `y`. It is centred on `x` unless `anchor` is "start" or "end"."""
    attributes = f'x="{x:.0f}" y="{y:.0f}" font-size="{size}" fill="{colour}"'
    if anchor:
        attributes += f' text-anchor="{anchor}"'
    title = f"<title>{escape(tooltip)}</title>" if tooltip else ""
    return f"<text {attributes}>{escape(content)}{title}</text>\n"


def text_width(content: str, size: int) -> float:
    """Estimate the width of text in pixels. It errs on the wide side, since the reader's font is not known."""
    return size * sum(map(_advance, printable(content)))


@cache
def _advance(character: str) -> float:
    """Return a character's width in ems, rounded up from that of its class in Noto Sans."""
    if character == _VIRAMA:
        return -0.15  # the consonant before it takes its half form
    category = unicodedata.category(character)
    if category in ("Mn", "Cf"):  # marks above or below, and invisible characters
        return 0
    if category == "Mc" or character in " ijl.,:;'!|":  # vowel signs that take room, and narrow characters
        return 0.3
    if character in "MWmw@%":
        return 0.95
    if character.isascii():
        return 0.7 if character.isupper() else 0.56
    return 0.7 if character < _END_OF_DEVANAGARI else 1.05
