"""This module takes the prose out of Markdown: CommonMark, with GitHub's tables and strikethrough."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token

from hdcore.errors import OnError
from hdcore.formats.documents.html import PageText
from hdcore.formats.documents.paragraphs import DEEPEST_NESTING, LONGEST_PARAGRAPH, Paragraph, past_limit
from hdcore.formats.source import Source

_FRONT_MATTER = re.compile(r"\A---[ \t]*\n[\w\"'-]+ ?:.*?\n(?:---|\.\.\.)[ \t]*\n", re.DOTALL)
_TASK_BOX = re.compile(r"\A\[[ xX]\] ")
_REFERENCE_LINK = re.compile(r"\[([^\[\]\d^][^\[\]]{0,300})\]\[[^\[\]]{0,100}\]")
_CODE = ("fence", "code_block")


def _last_block(tokens: list[Token]) -> int:
    """Return the first token of the last block or outer list item, which the next piece of the file may go on with."""
    for index in reversed(range(len(tokens))):
        token = tokens[index]
        if token.map and (token.level == 0 or (token.level == 1 and token.type == "list_item_open")):
            return index
    return len(tokens)


def read_paragraphs(source: Source, on_error: OnError) -> Iterator[Paragraph]:
    """Yield the text of each block, without code blocks or front matter. The file is parsed a piece at a time."""
    parser = MarkdownIt("commonmark", {"maxNesting": DEEPEST_NESTING}).enable(["table", "strikethrough"])
    page = PageText(source.name)
    link_definitions: dict[str, Any] = {}
    text = ""
    line = 1  # that `text` starts on
    for block, following in pairwise(chain(source.blocks(), [None])):
        text += block.data.decode() if block else ""
        if line == 1:
            text = _FRONT_MATTER.sub(lambda matter: "\n" * matter[0].count("\n"), text)
        tokens = parser.parse(text, link_definitions)
        settled = _last_block(tokens) if following else len(tokens)
        for token in tokens[:settled]:
            if token.map:
                page.line_shift = line + token.map[0] - page.getpos()[0]
            if token.level >= DEEPEST_NESTING - 1:  # where the parser starts to drop text
                cause = f"lists or quotations are nested more deeply than the limit of {DEEPEST_NESTING} levels."
                raise past_limit(cause, source.name, page.line)
            if token.type not in _CODE:
                html = parser.renderer.render([token], parser.options, link_definitions)
                if token.type == "inline":  # a link's definition may be in a later piece
                    html = _REFERENCE_LINK.sub(r"\1", _TASK_BOX.sub("", html)) + "<br>"
                yield from page.read(html)

        held_from = (tokens[settled].map or [0])[0] if settled < len(tokens) else text.count("\n")
        text = text.split("\n", held_from)[-1]
        line += held_from
        link_definitions.clear()
        if following and len(text) > LONGEST_PARAGRAPH:
            cause = f"a block is longer than the limit of {LONGEST_PARAGRAPH:,} characters."
            raise past_limit(cause, source.name, line)
    yield from page.finish()
