"""This module reads subtitles in SubRip (SRT) and WebVTT. A cue is a paragraph, and its times become a comment."""

import html
import re
from collections.abc import Iterator

from hdcore.errors import DataError, OnError, option
from hdcore.formats.documents.paragraphs import LONGEST_PARAGRAPH, Paragraph, collapsed, past_limit
from hdcore.formats.source import Source

_TIME = r"(\d{1,4}(?::\d{1,2}){1,2}(?:[,.:]\d{1,3})?)"
_TIMES = re.compile(rf"{_TIME}\s*-{{1,2}}>\s*{_TIME}")
_has_arrow = re.compile(r"\d[^>]{0,20}-->").match
_is_not_a_cue = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)").match
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s([^<>]{1,200})>")
_MARKUP = re.compile(  # tags, times within a cue, and the styles of SubStation Alpha
    r"</?(?:[ibucvs]|font|lang|ruby|rt|span)(?:[\s.][^<>]{0,300})?>|<\d[\d:.]{5,15}>|\{\\[^{}]{0,300}\}", re.IGNORECASE
)
_ENTITY = re.compile(r"&#?\w{1,10};")
_NEW_SPEAKER = ("-", "–", "—", "<v ", "<v.")


def _blocks(source: Source) -> Iterator[list[tuple[int, str]]]:
    """Yield the numbered lines of each cue or other block. A cue's times start a block even with no empty line."""
    lines: list[tuple[int, str]] = []
    size = 0
    for block in source.blocks():
        for number, line in enumerate(block.data.decode().removesuffix("\n").split("\n"), block.line):
            line = line.strip("\ufeff \t")
            if not line or (_has_arrow(line) and lines and (len(lines) > 1 or _has_arrow(lines[0][1]))):
                counter = [lines.pop()] if line and lines[-1][1].isdigit() else []
                if lines:
                    yield lines
                lines, size = counter, 0
            if line:
                lines.append((number, line))
                size += len(line)
            if size > LONGEST_PARAGRAPH:
                cause = f"a cue is longer than the limit of {LONGEST_PARAGRAPH:,} characters."
                raise past_limit(cause, source.name, lines[0][0])
    if lines:
        yield lines


def _turns(lines: list[tuple[int, str]], times: str) -> Iterator[Paragraph]:
    """Yield a cue's text. Its lines are joined, unless a dash or a voice tag shows that another person speaks."""
    turns: list[tuple[int, list[str]]] = []
    for number, line in lines:
        if not turns or line.startswith(_NEW_SPEAKER) or _MARKUP.sub("", line).startswith(_NEW_SPEAKER):
            turns.append((number, []))
        turns[-1][1].append(line)
    for number, parts in turns:
        text = " ".join(parts)
        voice = _VOICE.search(text)
        comments = f"# time = {times}\n" + (f"# speaker = {collapsed(voice[1])}\n" if voice else "")
        if text := collapsed(_ENTITY.sub(lambda entity: html.unescape(entity[0]), _MARKUP.sub("", text))):
            yield Paragraph(text, number, comments)


def read_paragraphs(source: Source, on_error: OnError) -> Iterator[Paragraph]:
    """Yield the text of each cue."""
    times = ""
    for lines in _blocks(source):
        timed = next((place for place, (_, line) in enumerate(lines[:2]) if _has_arrow(line) or _TIMES.match(line)), -1)
        number, line = lines[max(timed, 0)]
        if timed >= 0 and (match := _TIMES.match(line)):
            times = f"{match[1]} --> {match[2]}"
            yield from _turns(lines[timed + 1 :], times)
        elif timed < 0 and (_is_not_a_cue(line) or (len(lines) == 1 and line.isdigit())):
            continue
        elif timed < 0 and times and not line.isdigit():  # an empty line has slipped into the last cue
            yield from _turns(lines, times)
        else:
            cause = "expected a cue's times, such as 00:00:01,000 --> 00:00:03,500."
            remedy = (
                "Fix the cue" if times else f"Fix the cue, or name the format with {option('format', flag='--from')}"
            )
            on_error(DataError(cause, source.name, number, remedy=remedy, kind="unreadable", skippable=True))
