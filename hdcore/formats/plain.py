"""Plain text: running text, a sentence a line, or a sentence a line with spaces between tokens."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.errors import OnError, warn
from hdcore.formats.source import LONGEST_LINE, Source
from hdcore.text.sentences import LONGEST_SENTENCE, LOOKAHEAD, sentence_starts, split_lines
from hdcore.text.tokeniser import tokenise


def _placed(corpus: Corpus, source: Source, start: int, line: int) -> Corpus:
    """Counts offsets and lines from the start of the file, not of the block."""
    numbers = {"start": corpus.numbers["start"] + start, "line": corpus.numbers["line"] + line - 1}
    return replace(corpus, numbers=numbers, notes={**corpus.notes, "source": Column.constant(source.name, len(corpus))})


def _warn_of_cut(corpus: Corpus, token: int) -> None:
    cause = f"no sentence ends within {LONGEST_SENTENCE} tokens, so the text is cut there (and wherever that recurs)."
    warn(f"{corpus.error_at(token, cause)} If each line is a sentence, pass --from lines.")


def _opening_paragraph(corpus: Corpus, opens: bool) -> Corpus:
    codes = corpus.notes["paragraph"].codes.copy()
    codes[:1] = opens
    return replace(corpus, notes={**corpus.notes, "paragraph": Column(codes, corpus.notes["paragraph"].vocabulary)})


def split_text(text: str) -> Corpus:
    tokens = tokenise(text)
    starts, cuts = sentence_starts(tokens)
    corpus = _opening_paragraph(tokens.to_corpus(starts), True)
    if cuts:
        _warn_of_cut(corpus, cuts[0])
    return corpus


def read_text(source: Source, on_error: OnError) -> Iterator[Corpus]:
    """Holds back the last sentences of each block, whose ends may depend on what follows."""
    blocks = source.blocks(cut_at_spaces=True)
    text, start, line, opens_paragraph, warned = "", 0, 1, True, False
    block = next(blocks, None)
    while block:
        text += block.data.decode()
        block = next(blocks, None)
        tokens = tokenise(text)
        starts, cuts = sentence_starts(tokens)
        corpus = _opening_paragraph(_placed(tokens.to_corpus(starts), source, start, line), opens_paragraph)
        settled = max(int(np.searchsorted(starts, len(tokens) - LOOKAHEAD, side="right")) - 1, 0)
        if block is None or not len(corpus) or len(text) - tokens.starts[starts[settled]] > LONGEST_LINE:
            settled, used, opens_paragraph = len(corpus), len(text), True
            line = block.line if block else line
        else:
            used, line = int(tokens.starts[starts[settled]]), int(corpus.numbers["line"][starts[settled]])
            opens_paragraph = bool(corpus.notes["paragraph"][settled])
        if cuts and not warned:
            _warn_of_cut(corpus, cuts[0])
            warned = True
        text, start = text[used:], start + used
        yield corpus[:settled]


def _read_lines(source: Source, at_spaces: bool) -> Iterator[Corpus]:
    start, next_line = 0, 0
    for block in source.blocks():
        text = block.data.decode()
        corpus = _placed(split_lines(text, at_spaces), source, start, block.line)
        start += len(text)
        if len(corpus):
            lines = corpus.numbers["line"]
            yield _opening_paragraph(corpus, next_line > 0 and lines[0] > next_line)
            next_line = int(lines[-1]) + 1


def read_lines(source: Source, on_error: OnError) -> Iterator[Corpus]:
    return _read_lines(source, at_spaces=False)


def read_tokens(source: Source, on_error: OnError) -> Iterator[Corpus]:
    return _read_lines(source, at_spaces=True)


def paragraph_starts(corpus: Corpus) -> Column:
    marked = corpus.note("comments").evaluate(lambda lines: "# newpar" in lines or "# newdoc" in lines)
    return Column(marked | corpus.note("paragraph").present(), ["", "yes"])


def encode_text(corpus: Corpus, first: int) -> bytes:
    gaps = paragraph_starts(corpus).codes + 1
    gaps[:1] *= first > 1
    return render([Column(gaps, ["", " ", "\n\n"]), corpus.texts], len(corpus))


def encode_lines(corpus: Corpus, first: int) -> bytes:
    return render([corpus.texts, b"\n"], len(corpus))


def encode_tokens(corpus: Corpus, first: int) -> bytes:
    """A space inside a form becomes `_`, so that the tokens read back one for one."""
    forms = corpus.column("form").map(lambda form: "_".join(form.split()))
    last = corpus.ids == corpus.lengths[corpus.sentence_of]
    return render([forms, Column(last, [" ", "\n"])], corpus.token_count)
