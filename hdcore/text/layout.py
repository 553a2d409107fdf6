"""This module tells the line breaks that end a heading or a list item from those that only wrap prose.

The main evidence is room: a wrapped line is broken because the next word does not fit. If that word would easily have
fitted within the width of the lines nearby, the writer meant the break.
"""

import re

import numpy as np

from hdcore.corpus.column import Mask, Offsets
from hdcore.text._scan import WORD_TOKEN
from hdcore.text.lexicon import cue_words
from hdcore.text.tokeniser import QUOTES, Tokens

# Widths in characters. They are chosen from common page widths, and are not tuned.
_WIDEST_WRAP = 300  # no text is wrapped this wide, so wider lines count as this wide
_USUAL_WIDEST_WRAP = 120
_LONG_LINE = 40  # a shorter line shows nothing about the page's width
_SHORT_LINE = 24  # a list item or its introduction of this width is whole
_SHORT_HEADING = 30
# The share of the width that a line and the next word may fill, if the break between them was meant. Lines set in a
# proportional font differ in their number of characters, so these leave a margin.
_HEADING_FILL = 0.6
_ITEM_FILL = 0.9

CONTEXT = 800  # characters on each side of a line break that a decision may rest on

LABEL = r"(?:\d{1,3}(?:\.\d{1,2}){0,3}|[क-हअ-औa-zA-Z]|[ivx]{2,4}|[IVX]{2,4})"  # of an item: 2, 3.1, ख, b, iv
_MARKER = re.compile(
    r"(?P<bullet>[•◦▪▫●○■□◆◇❖‣⁃∙·➢➤➔→⇒➡▸►▶✦❑»✓✔✅☐☑★☆👉🔹🔸\uf000-\uf0ff])"  # the last are Word's
    r"|(?P<rule>(?:[-=_*~] ?){3,80}(?![^\r\n]))"
    r"|(?P<heading>#{1,6} )"
    rf"|(?P<label>\({LABEL}\)|{LABEL}[.)](?![\d.])|\d{{1,2}} ?[-–](?! ?\d))"
    r"|(?P<section>\d{1,2}(?:\.\d{1,2}){1,3} )"
    r"|(?P<dash>[-–—](?!\d)|[*+] )"
    r"|(?P<speaker>[^\s:]{1,20}(?: [^\s:]{1,20})? ?: )"
)
_NEXT_WORD = re.compile(r"[ \t]*(\S{0,300})")
_UNFINISHED = frozenset(",-–—([“‘/&")  # a line that ends in one of these goes on
_NO_START = frozenset(",;:)]”’।॥|?!.%")  # a line that starts with one of these goes on from the last


class _Lines:
    """The lines of a text. Each method that takes a line judges the break before it."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.firsts = np.flatnonzero(np.diff(tokens.lines, prepend=0))  # each line's first token
        lasts = np.append(self.firsts[1:], len(tokens)) - 1
        self.starts = tokens.starts[self.firsts]
        self.widths = np.minimum(tokens.ends[lasts] - self.starts, _WIDEST_WRAP)
        self.paragraphs = np.cumsum(tokens.breaks[self.firsts] > 1)
        self.previous_widths = self._shifted_widths(-1)
        self.nearby_widths = np.maximum.reduce([self._shifted_widths(-2), self.widths, self._shifted_widths(1)])

    def _shifted_widths(self, by: int) -> Offsets:
        """Return the width of the line `by` lines on, or 0 if that is in another paragraph."""
        others = np.arange(len(self.firsts)) + by
        clipped = others.clip(0, len(self.firsts) - 1)
        return np.where((others == clipped) & (self.paragraphs[clipped] == self.paragraphs), self.widths[clipped], 0)

    def candidates(self, is_final_mark: Mask) -> list[int]:
        """Return the lines that deserve a closer look. Most lines of wrapped prose do not."""
        tokens, firsts = self.tokens, self.firsts
        first_widths = tokens.ends[firsts] - self.starts
        has_room = self.previous_widths + 1 + first_widths <= _ITEM_FILL * self.nearby_widths
        is_extreme = (self.previous_widths <= _SHORT_LINE) | (self.previous_widths == _WIDEST_WRAP)
        starts_with_sign = tokens.kinds[firsts] != WORD_TOKEN
        may_have_marker = starts_with_sign | np.roll(starts_with_sign, 1)
        is_closer = np.append(tokens.is_among((".", ")", ":")), [False, False])  # of a label, or of a speaker's name
        may_have_marker |= is_closer[firsts + 1] | is_closer[firsts + 2]
        is_pair = first_widths == 2  # a letter and its full stop may be one token
        seconds = (self.starts[is_pair] + 1).tolist()
        may_have_marker[is_pair] |= np.array([tokens.text[second] == "." for second in seconds], bool)
        in_question = (tokens.breaks[firsts] == 1) & ~is_final_mark[firsts - 1] & (firsts > 0)
        return np.flatnonzero(in_question & (has_room | is_extreme | may_have_marker)).tolist()

    def is_boundary(self, line: int) -> bool:
        style = self._style(line)
        if style in ("bullet", "rule", "heading") or self._style(line - 1) in ("rule", "heading"):
            return True
        if style and self._starts_item(line, style):
            return True
        first = self.firsts[line]
        last_form, first_form = self.tokens.forms[first - 1], self.tokens.forms[first]
        if last_form in QUOTES and first_form in QUOTES and self.tokens.glued[first + 1]:  # another speaker's turn
            return True
        if (last_form in _UNFINISHED and not self._follows_colon(line)) or first_form in _NO_START:
            return False
        if first_form in cue_words("continuations") or (first_form.isascii() and first_form.islower()):
            return False
        return self._follows_item(line) or self._follows_heading(line)

    def _style(self, line: int) -> str | None:
        """Return the kind of marker that a line starts with."""
        marker = _MARKER.match(self.tokens.text, self.starts[line])
        return marker.lastgroup if marker else None

    def _word_at(self, start: int) -> str:
        match = _NEXT_WORD.match(self.tokens.text, start)
        return match[1] if match else ""

    def _needed_width(self, line: int) -> int:
        """Return the width that the line before would need, to hold this line's first word too."""
        word = self._word_at(self.starts[line])
        is_unspaced = "\u2e80" <= word[:1] <= "\u9fff"  # Chinese and Japanese wrap after any character
        return int(self.previous_widths[line]) + 1 + (1 if is_unspaced else len(word))

    def _has_room_for_item(self, line: int) -> bool:
        is_short = self.previous_widths[line] <= _SHORT_LINE
        return bool(is_short or self._needed_width(line) <= _ITEM_FILL * self.nearby_widths[line])

    def _follows_colon(self, line: int) -> bool:
        end = self.tokens.ends[self.firsts[line] - 1]
        return self.tokens.text[max(end - 3, 0) : end].rstrip("-–— ").endswith(":")

    def _starts_item(self, line: int, style: str) -> bool:
        """Return whether a dash, a number or a name is a marker. In wrapped prose, one may start a line by chance."""
        text = self.tokens.text
        if self._style(line - 1) == style:
            return True
        marker = _MARKER.match(text, self.starts[line])
        following = self._word_at(marker.end()) if marker else ""
        if style == "speaker" or following in cue_words("continuations"):
            return False
        if self._follows_colon(line) or self._has_room_for_item(line):
            return True
        if self.tokens.forms[self.firsts[line] - 1] in cue_words("divisions"):
            return False
        earliest = int(self.starts.searchsorted(self.starts[line] - CONTEXT // 2)) if style == "label" else line
        nearby = [*range(earliest, line), *range(line + 1, min(line + 2, len(self.starts)))]
        return any(self._style(other) == style for other in nearby)

    def _follows_item(self, line: int) -> bool:
        """Return whether the line before is the whole of a list's last item."""
        if self._style(line - 1) in (None, "speaker") or self.firsts[line] - self.firsts[line - 1] == 1:
            return False
        return self._indent(line) <= self._indent(line - 1) and self._has_room_for_item(line)

    def _indent(self, line: int) -> int:
        before = self.tokens.text[max(self.starts[line] - _LONG_LINE, 0) : self.starts[line]]
        return len(before) - len(before.rstrip(" \t"))

    def _follows_heading(self, line: int) -> bool:
        """Return whether the line before is a heading, or the end of a paragraph that lacks its final mark."""
        previous, width, nearby = self.previous_widths[line], self.widths[line], self.nearby_widths[line]
        last_form = self.tokens.forms[self.firsts[line] - 1]
        if last_form in cue_words("conjunctions") or (previous == 1 and not last_form.isalnum()):  # or a lone bullet
            return False
        if previous == _WIDEST_WRAP:
            return True
        # A headline may end in a postposition, but so may a line that was broken by hand.
        long_line = _USUAL_WIDEST_WRAP if last_form in cue_words("continuations") else _LONG_LINE
        widest = nearby if previous <= _SHORT_HEADING else width
        return bool(widest >= long_line and self._needed_width(line) <= _HEADING_FILL * widest)


def layout_boundaries(tokens: Tokens, is_final_mark: Mask) -> list[int]:
    """Return the tokens that start a sentence because of a single line break that follows no final mark."""
    if not ((tokens.breaks[1:] == 1) & ~is_final_mark[:-1]).any():
        return []
    lines = _Lines(tokens)
    return [int(lines.firsts[line]) for line in lines.candidates(is_final_mark) if lines.is_boundary(line)]
