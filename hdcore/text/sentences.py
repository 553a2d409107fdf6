"""This module finds where sentences start, from their final marks.

A decision rests only on the sentence so far and on the next LOOKAHEAD tokens, so a text may be split in pieces.
"""

import re

import numpy as np

from hdcore.corpus.column import Mask, Offsets
from hdcore.text._scan import NUMBER_TOKEN, PUNCTUATION_TOKEN, STROKE_TOKEN, find_starts
from hdcore.text.layout import LABEL
from hdcore.text.lexicon import cue_words
from hdcore.text.tokeniser import Tokens

# Limits in tokens. They bound the work for each mark, and are not tuned.
LONGEST_SENTENCE = 500
_MOST_TRAILERS = 24  # closing quotes, references and the like after a final mark
_LONGEST_REFERENCE = 7  # as in: [उद्धरण चाहिए] or [1, 2, 3]
_LONGEST_ATTRIBUTION = 6  # as in: उसने धीरे से कहा।
LOOKAHEAD = _MOST_TRAILERS + _LONGEST_REFERENCE + _LONGEST_ATTRIBUTION + 8

# After the Indian marks come those of Urdu, Chinese and Japanese, Armenian, Ethiopic, Burmese, Khmer and Santali.
_is_final_mark = re.compile(r"(?:[।॥|!?۔؟。｡！？։።፧။។᱾]+|\.)[\xad\u200c-\u200f]*").fullmatch
_is_danda = re.compile(r"[।॥|]+|ll?|II?").fullmatch
_is_double_danda = re.compile(r"॥|।।|\|\||ll|II").fullmatch
_is_emoji = re.compile("[\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff]").match
_is_superscript = re.compile("[⁰¹²³⁴-⁹]+").fullmatch
_is_label = re.compile(rf"\d+|{LABEL}").fullmatch
_is_devanagari = re.compile("[\u0900-\u0963]").match

_BRACKETS = {")": "(", "]": "[", "}": "{", "）": "（", "】": "【", "》": "《"}  # each closer's opener
_CURLY_QUOTES = {"”": "“", "’": "‘", "»": "«", "」": "「", "』": "『"}
_CLOSING_QUOTES = {opener: closer for closer, opener in _CURLY_QUOTES.items()}
_QUOTES = frozenset([*_CURLY_QUOTES, *_CLOSING_QUOTES, '"', "'", "`"])


def _stands_for_danda(tokens: Tokens, stroke: int) -> bool:
    """Return whether a Latin l or I was typed for a danda, as it is on keyboards that lack one."""
    before = tokens.forms[stroke - 1] if stroke else ""
    after = tokens.forms[stroke + 1] if stroke + 1 < len(tokens) else ""
    if not _is_devanagari(before) or before in cue_words("divisions") or after in cue_words("continuations"):
        return False
    if tokens.breaks[stroke] and after in (".", ")"):  # an item's label
        return False
    if after.isascii() and after.islower() and not tokens.breaks[stroke + 1]:  # as in: उसने कहा I am fine
        return False
    return tokens.forms[stroke][0] == "l" or before.endswith(tuple(cue_words("verb endings")))


def final_marks(tokens: Tokens) -> Mask:
    """Return, for each token, whether it is a mark that may end a sentence."""
    marks = tokens.is_among(filter(_is_final_mark, tokens.punctuation))
    if "l" in tokens.text or "I" in tokens.text:
        for stroke in (tokens.kinds == STROKE_TOKEN).nonzero()[0].tolist():
            marks[stroke] = _stands_for_danda(tokens, stroke)
    return marks


class _Rules:
    """The rules for one final mark. `first` is its sentence's first token, and no sentence runs past `limit`."""

    def __init__(self, tokens: Tokens, is_mark: Mask) -> None:
        self.forms = tokens.forms
        self.is_mark = is_mark
        self.glued = tokens.glued
        self.breaks = tokens.breaks
        self.kinds = tokens.kinds

    def next_start(self, mark: int, first: int, limit: int) -> int | None:
        """Return where the next sentence starts, or None if this mark ends none."""
        forms, end = self.forms, mark + 1
        if forms[mark] == "." and mark > first:
            if mark == first + 1 and _is_label(forms[first]):
                return None
            if self._numbers_next_item(mark - 1, first):
                return mark - 1
            if self._stop_is_inside(mark, limit):
                return None
        if mark == first and (self.glued[end] or _is_double_danda(forms[mark])):  # as in: .303 and ॥ दोहा ॥
            return None
        closer = None
        while end < min(limit, mark + _MOST_TRAILERS) and (size := self._trailer_size(end, first, limit)):
            if forms[end] in _BRACKETS or forms[end] in _QUOTES:
                closer = forms[end]
            end += size
        if end == limit:
            return end
        if forms[end] in (",", ";", ":"):
            return None
        if closer is None or self.is_mark[end - 1]:
            return end
        return None if self._goes_on(end, first, limit, closer, exclaims=forms[mark][0] in "!?") else end

    def _forms_between(self, start: int, end: int) -> list[str]:
        return self.forms.take(slice(start, end)).tolist()

    def _numbers_next_item(self, number: int, first: int) -> bool:
        """Return whether a number starts an item of a list that is run into one line: `करें: 1. … 2. …`."""
        forms = self.forms
        if not forms[number].isdecimal() or len(forms[number]) > 2 or self.glued[number]:
            return False
        if forms[number - 1] == ":":
            return int(forms[number]) == 1
        in_list = forms[first].isdecimal() and len(forms[first]) <= 2 and forms[first + 1] == "."
        return in_list and int(forms[number]) == int(forms[first]) + 1

    def _stop_is_inside(self, stop: int, limit: int) -> bool:
        """Return whether a full stop belongs to a section number or an abbreviation, and the sentence goes on."""
        forms = self.forms
        if forms[stop + 1] in cue_words("continuations"):
            return True
        if self.kinds[stop - 1] != NUMBER_TOKEN or not self.glued[stop] or not _is_devanagari(forms[stop + 1]):
            return False
        if forms[stop - 2] in cue_words("divisions"):
            return True
        # A writer who ends sentences with dandas does not end this one with a full stop.
        later_marks = np.flatnonzero(self.is_mark[stop + 1 : min(limit, stop + _MOST_TRAILERS)])
        return bool(len(later_marks) and _is_danda(forms[stop + 1 + later_marks[0]]))

    def _trailer_size(self, token: int, first: int, limit: int) -> int:
        """Return how many tokens from here still belong to the sentence before them."""
        form = self.forms[token]
        if form in _QUOTES:
            return self._closing_quote_size(token, first, limit)
        if form in _BRACKETS:
            return 1
        if self.is_mark[token]:
            opens_verse = self.breaks[token] and _is_double_danda(form) and not self._is_number(token + 1, limit)
            return 0 if opens_verse else 1
        if self.kinds[token] == NUMBER_TOKEN:
            return 1 if _is_superscript(form) and self.glued[token] else self._verse_number_size(token, limit)
        if self.breaks[token]:
            return 0
        if form in ("*", "**", "†", "‡"):  # the mark of a footnote
            return int(self.glued[token] and not self.glued[token + 1])
        return self._reference_size(token, limit) if form in ("[", "(") else int(bool(_is_emoji(form)))

    def _is_number(self, token: int, limit: int) -> bool:
        return token < limit and bool(self.kinds[token] == NUMBER_TOKEN)

    def _verse_number_size(self, number: int, limit: int) -> int:
        """Measure the `१॥` of `॥१॥`, which may also be spaced, be a range, or lack its last mark."""
        forms, end = self.forms, number + 1
        if not _is_danda(forms[number - 1]):
            return 0
        if self._is_number(end + 1, limit) and forms[end] in ("-", "–"):
            end += 2
        is_double = bool(_is_double_danda(forms[number - 1]))
        if end < limit and _is_danda(forms[end]):
            is_tight = self.glued[number] and self.glued[end]
            return end + 1 - number if is_double or is_tight or _is_double_danda(forms[end]) else 0
        ends_line = end == limit or self.breaks[end]
        return end - number if is_double and ends_line and not self.breaks[number] else 0

    def _reference_size(self, opener: int, limit: int) -> int:
        """Measure a reference such as `[1]`. In round brackets or after a space, it might be an item's label."""
        inside = self._forms_between(opener + 1, min(limit, opener + _LONGEST_REFERENCE))
        is_square = self.forms[opener] == "["
        closer = "]" if is_square else ")"
        size = inside.index(closer) if closer in inside else 0
        end = opener + size + 2
        if not size or self.is_mark[opener:end].any():
            return 0
        is_numeric = self.kinds[opener + 1] == NUMBER_TOKEN and self.kinds[end - 2] == NUMBER_TOKEN
        if is_square:
            return size + 2 if self.glued[opener] or is_numeric else 0
        return size + 2 if is_numeric and (self.glued[opener] or end == limit) else 0

    def _closing_quote_size(self, quote: int, first: int, limit: int) -> int:
        """Measure a quotation mark if it closes. Its spacing says more than its shape, which writers often reverse."""
        forms, form = self.forms, self.forms[quote]
        after = quote + 1
        while after < min(limit, quote + _MOST_TRAILERS) and forms[after] in _QUOTES and self.glued[after]:
            after += 1
        touches_next_word = after < limit and self.glued[after] and self.kinds[after] != PUNCTUATION_TOKEN
        if self.glued[quote] and not touches_next_word and not (form in _CLOSING_QUOTES and self.glued[after]):
            return 1
        sentence = self._forms_between(first, quote)
        looks_like_opener = not self.glued[quote] and self.glued[quote + 1 if form in "\"'`" else after]
        if form in _CURLY_QUOTES:
            is_open = sentence.count(_CURLY_QUOTES[form]) > sentence.count(form)
            return int(is_open or not (looks_like_opener and touches_next_word))
        if form in _CLOSING_QUOTES:
            return int(not looks_like_opener and sentence.count(_CLOSING_QUOTES[form]) > sentence.count(form))
        size = 2 if form != '"' and after > quote + 1 and forms[quote + 1] == form else 1  # '' is one mark
        if not self.glued[quote] and self.glued[quote + size]:
            return 0
        return size if sentence.count(form) // size % 2 else 0

    def _goes_on(self, token: int, first: int, limit: int, closer: str, exclaims: bool) -> bool:
        """Return whether a sentence goes on at `token`, after a quotation or a bracket that ended in a final mark."""
        form = self.forms[token]
        if form in cue_words("continuations") or (form.isascii() and form.islower()):
            return True
        if closer in _BRACKETS:
            return exclaims and self.forms[first] != _BRACKETS[closer]
        if form in _QUOTES or form in _BRACKETS.values() or self.breaks[token]:
            return False
        return self._attribution_follows(token, limit, exclaims)

    def _attribution_follows(self, start: int, limit: int, exclaims: bool) -> bool:
        """Return whether a short clause follows that says who spoke, and opens no quotation of its own."""
        clause = self._forms_between(start, min(limit, start + _LONGEST_ATTRIBUTION + 1))
        stop = next((place for place in range(len(clause)) if self.is_mark[start + place]), None)
        if stop is None and start + len(clause) == limit:
            stop = len(clause)
        if stop is not None and (exclaims or clause[stop - 1] in cue_words("verbs of saying")):
            return True
        return exclaims and not cue_words("verbs of saying").isdisjoint(clause)


def sentence_starts(tokens: Tokens, is_mark: Mask, boundaries: list[int], first: int = 0) -> tuple[Offsets, list[int]]:
    """Find the first token of each sentence.

    Args:
        tokens: A text's tokens.
        is_mark: The result of `final_marks`.
        boundaries: Tokens that start a sentence whatever comes before them.
        first: The first token of the first sentence. Those before it are only context.

    Returns:
        The tokens that start sentences, and those among them at which an overlong sentence was cut.
    """
    return find_starts(tokens, is_mark, boundaries, first, LONGEST_SENTENCE, _Rules(tokens, is_mark).next_start)
