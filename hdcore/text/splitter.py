"""This module turns plain text into sentences. The command line, the aligner and the spaCy component all use it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.attributes import NO_SPACE
from hdcore.corpus.column import Integers, Offsets
from hdcore.errors import UsageError, option, warn
from hdcore.text.layout import CONTEXT, layout_boundaries
from hdcore.text.sentences import LONGEST_SENTENCE, LOOKAHEAD, final_marks, sentence_starts
from hdcore.text.tokeniser import Tokens, tokenise

LAYOUTS = ("text", "paragraphs", "lines", "tokens")

_MOST_HELD_BACK = 1 << 20  # characters; past this, a stream is split where it stands, to keep memory flat
_PARAGRAPH_SEPARATOR = "\u2029"
_SPACE_ESCAPES = {" ": r"\s", "\t": r"\t", "\n": r"\n", "\r": r"\r"}  # as in Universal Dependencies
_THAI, _LAO = b"\xe0\xb8", b"\xe0\xba"  # how their letters start in UTF-8
_is_thai_or_lao = re.compile("[\u0e01-\u0eff]").match
_SPACING, _NO_OR_YES = Vocabulary.of(["", NO_SPACE]), Vocabulary.of(["", "yes"])
_AS_LINES = f"If each line is a sentence, pass {option('format', 'lines', flag='--from')}."


def _escaped_spaces(spaces: str) -> str:
    return "".join(_SPACE_ESCAPES.get(space, f"\\u{ord(space):04X}") for space in spaces)


def _spacing(tokens: Tokens, text_ends: Offsets) -> Column:
    """Return each token's MISC, with all the white space after it, and before it if it is a text's first.

    `tokens.text` may be several texts with one character between them, which end at `text_ends`.
    """
    owners = text_ends.searchsorted(tokens.starts, side="right")
    text_starts = np.append(0, text_ends[:-1] + 1)
    gap_ends = np.minimum(np.append(tokens.starts[1:], len(tokens.text))[: len(tokens)], text_ends[owners])
    gaps = [tokens.text[start:end] for start, end in zip(tokens.ends.tolist(), gap_ends.tolist(), strict=True)]
    items = {gap: f"SpacesAfter={_escaped_spaces(gap)}" for gap in set(gaps)} | {"": NO_SPACE, " ": ""}
    misc = [items[gap] for gap in gaps]
    for first in np.flatnonzero(np.diff(owners, prepend=-1)).tolist():
        if before := tokens.text[text_starts[owners[first]] : tokens.starts[first]]:
            misc[first] = f"{misc[first]}|SpacesBefore={_escaped_spaces(before)}".lstrip("|")
    return Column.of(misc)


@dataclass(frozen=True)
class Splitter:
    r"""The settings by which plain text is cut into sentences and tokens.

    Attributes:
        layout: `text` for running text; `paragraphs` if every line end is a boundary too; `lines` if only line ends
            are; `tokens` if, besides, only white space ends a token.
        abbreviations: Words, beside the bundled ones, after which a full stop ends no sentence.
        spaces_after: Whether MISC records any white space other than one space, as `SpacesAfter`.

    Example:
        >>> [sentence.text for sentence in Splitter("paragraphs").split("समाचार\nराम आया। सीता गई।")]
        ['समाचार', 'राम आया।', 'सीता गई।']
    """

    layout: str = "text"
    abbreviations: Iterable[str] = ()
    spaces_after: bool = False

    def __post_init__(self) -> None:
        given = self.abbreviations
        if isinstance(given, str | bytes) or not isinstance(given, Iterable):
            raise UsageError(f"{option('abbreviations')} takes a list of words, not {type(given).__name__}.")
        words = list(given)
        for word in words:
            if not isinstance(word, str) or not word.strip()[:1].isalnum():
                raise UsageError(f"{word!r} is not an abbreviation.", remedy="Give words, such as 'जि.'.")
        # In `सा. रे.` each part is a token.
        parts = frozenset(part.removesuffix(".") for word in words for part in word.split())
        object.__setattr__(self, "abbreviations", parts - {""})

    def split(self, text: str) -> Corpus:
        """Return the sentences of a string. The tokens' offsets index that string."""
        tokens = self._tokenise(text)
        starts, cuts = self._sentence_starts(tokens)
        corpus = self._corpus(tokens, _with_end(starts, tokens), self._finds_sentences or None)
        self._warn(corpus, cuts)
        return corpus

    def split_each(self, texts: Sequence[str], source: str = "", lines: Sequence[int] = ()) -> tuple[Corpus, Offsets]:
        """Split many strings at once, which is far faster than one at a time.

        Args:
            texts: The strings. Each starts a paragraph.
            source: The file that they come from, if any.
            lines: The line of that file on which each stands.

        Returns:
            The sentences, whose offsets count from the start of their own string, and each one's string's index.
        """
        tokens = self._tokenise(_PARAGRAPH_SEPARATOR.join(["", *texts]))
        text_ends = np.cumsum([0, *(len(text) + 1 for text in texts)])
        starts, cuts = self._sentence_starts(tokens)
        corpus = self._corpus(tokens, _with_end(starts, tokens), None, text_ends)
        owners = text_ends.searchsorted(tokens.starts, side="right") - 1
        numbers = {**corpus.numbers, "start": tokens.starts - text_ends[owners] - 1}
        del numbers["line"]
        corpus = replace(corpus, numbers=numbers)
        if source:
            corpus = _placed(corpus, source, line=np.array(lines, np.int64)[owners])
        self._warn(corpus, cuts)
        return corpus, owners[starts]

    def split_stream(self, pieces: Iterable[str], source: str) -> Iterator[Corpus]:
        """Yield the sentences of a text that comes in pieces. Where the pieces are cut makes no difference.

        The last sentences of each piece are held back, since their ends may depend on what follows. They are split
        again with the next piece, behind enough of the text before them to judge the layout by.
        """
        text = ""
        start, line = 0, 1  # where `text` stands in the whole
        resume = 0  # where, in `text`, the sentences start that were held back
        opens_paragraph: bool | None = self._finds_sentences  # None if the text before is at hand to show it
        has_warned = False
        for piece, following in pairwise(chain(pieces, [None])):
            text += piece or ""
            tokens = self._tokenise(text)
            starts, cuts = self._sentence_starts(tokens, int(tokens.starts.searchsorted(resume)))
            safe = min(len(tokens) - LOOKAHEAD, int(tokens.starts.searchsorted(len(text) - CONTEXT)) - 1)
            settled = max(int(starts.searchsorted(safe, side="right")) - 1, 0)
            held = int(tokens.starts[starts[settled]]) if len(starts) else len(text)
            is_final = following is None or not 0 < len(text) - held <= _MOST_HELD_BACK
            bounds = _with_end(starts, tokens) if is_final else starts[: settled + 1]

            corpus = self._corpus(tokens, bounds, opens_paragraph)
            numbers = corpus.numbers
            corpus = _placed(corpus, source, start=numbers["start"] + start, line=numbers["line"] + line - 1)
            if len(corpus):
                opens_paragraph = None
            has_warned = has_warned or self._warn(corpus, [cut - bounds[0] for cut in cuts if cut < bounds[-1]])
            yield corpus

            if is_final:
                used, resume = len(text), 0
                line += text.count("\n")
                opens_paragraph = True if opens_paragraph is None else opens_paragraph
            elif settled:
                context = max(int(tokens.starts.searchsorted(held - CONTEXT)) - 1, 0)
                used = int(tokens.starts[context])
                resume = held - used
                line += int(tokens.lines[context]) - 1
            else:
                continue
            text = text[used:]
            start += used

    @property
    def _finds_sentences(self) -> bool:
        return self.layout in ("text", "paragraphs")

    def _tokenise(self, text: str) -> Tokens:
        abbreviations = frozenset(self.abbreviations)
        return tokenise(text, abbreviations, at_spaces=self.layout == "tokens", wrapped=self.layout == "text")

    def _sentence_starts(self, tokens: Tokens, first: int = 0) -> tuple[Offsets, list[int]]:
        if not self._finds_sentences:
            is_start = tokens.breaks[first:] > 0
            is_start[:1] = True
            return first + np.flatnonzero(is_start), []
        is_mark = final_marks(tokens)
        boundaries = tokens.breaks.nonzero()[0].tolist()
        if boundaries and self.layout == "text":
            boundaries = (tokens.breaks > 1).nonzero()[0].tolist() + layout_boundaries(tokens, is_mark)
        return sentence_starts(tokens, is_mark, boundaries, first)

    def _corpus(
        self, tokens: Tokens, bounds: Offsets, first_opens: bool | None, text_ends: Offsets | None = None
    ) -> Corpus:
        """Return the sentences of which the ith is the tokens `bounds[i]` to `bounds[i + 1]`.

        `first_opens` says whether the first opens a paragraph, unless that is to be judged from the text.
        """
        rows = slice(bounds.item(0), bounds.item(-1))
        if self.spaces_after:
            misc = _spacing(tokens, np.array([len(tokens.text)]) if text_ends is None else text_ends).take(rows)
        else:
            misc = Column(tokens.glued[1:][rows], _SPACING)
        forms = tokens.forms.take(rows)
        numbers = {"start": tokens.starts[rows].astype(np.int64), "line": tokens.lines[rows].astype(np.int64)}
        if b" " in forms.vocabulary.data:  # a word that spans a line end may be wider in the text than its form is
            numbers["width"] = (tokens.ends - tokens.starts)[rows]
        opens_paragraph = tokens.breaks.take(bounds[:-1]) > (0 if self.layout == "paragraphs" else 1)
        if first_opens is not None:
            opens_paragraph[:1] = first_opens
        notes = {"paragraph": Column(opens_paragraph, _NO_OR_YES)}
        return Corpus(bounds - rows.start, {"form": forms, "misc": misc}, numbers, notes)

    def _warn(self, corpus: Corpus, cuts: list[int]) -> bool:
        """Warn of text whose sentences could not be found, and return whether there was any."""
        forms = corpus.column("form")
        if self._finds_sentences and (_THAI in forms.vocabulary.data or _LAO in forms.vocabulary.data):
            is_unmarked = forms.evaluate(_is_thai_or_lao)
            if is_unmarked.any() and is_unmarked.mean() >= 0.5:
                cause = "Thai and Lao have no mark for the end of a sentence, so this text cannot be split."
                warn(corpus.error_at(int(is_unmarked.argmax()), cause), remedy=_AS_LINES, kind="unsplit")
                return True
        if cuts:
            cause = f"no sentence ends within {LONGEST_SENTENCE} tokens, so the text is cut, here and later on."
            warn(corpus.error_at(cuts[0], cause), remedy=_AS_LINES, kind="unsplit")
        return bool(cuts)


def _placed(corpus: Corpus, source: str, **numbers: Integers) -> Corpus:
    notes = {**corpus.notes, "source": Column.constant(source, len(corpus))}
    return replace(corpus, numbers={**corpus.numbers, **numbers}, notes=notes)


def _with_end(starts: Offsets, tokens: Tokens) -> Offsets:
    return np.array([*starts.tolist(), len(tokens)], np.int64)
