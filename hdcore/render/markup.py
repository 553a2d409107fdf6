"""This module makes users' text safe to show, and holds the colours and fonts that all pictures and pages share."""

import html
import re

FONTS = "'Noto Sans','Noto Sans Devanagari','Nirmala UI','Kohinoor Devanagari',sans-serif"
BLACK = "#1f2933"
GREY = "#616e7c"
LIGHT_GREY = "#e4e7eb"
BLUE = "#1d5fa8"
GREEN = "#1b7a3d"
ORANGE = "#d9730d"
RED = "#c62828"

# Control codes, line separators, bidirectional overrides, surrogates and noncharacters.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    r"""Spell out the characters that would drive a terminal, or that XML forbids.

    Example:
        >>> print(printable("\x1b[2J"))
        \x1b[2J
    """
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def cell_text(value: object) -> str:
    """Return a value as a table shows it: counts with commas, scores to two decimals, text without control codes."""
    if isinstance(value, int):
        return f"{value:,}"
    if isinstance(value, float):
        return f"{value:.2f}"
    return printable(str(value))


def escape(value: object) -> str:
    """Return `value` as text for HTML or SVG, fit for an element's content or a quoted attribute.

    Example:
        >>> escape('<b> & "c"')
        '&lt;b&gt; &amp; &quot;c&quot;'
    """
    return html.escape(printable(str(value)))
