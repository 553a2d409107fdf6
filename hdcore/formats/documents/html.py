"""This module takes the text that a browser would show out of a web page."""

from collections.abc import Iterator
from html.parser import HTMLParser

from hdcore.errors import DataError, OnError, warn
from hdcore.formats.documents.paragraphs import Paragraph, ParagraphBuilder, past_limit
from hdcore.formats.source import Source

LARGEST_CONSTRUCT = 1 << 24  # characters in one tag, comment or script; a tag may hold an image as a data: URL

_BLOCKS = frozenset(
    """address article aside blockquote body br button caption center dd details dialog div dl dt fieldset figcaption
    figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol option p pre section select
    summary table td textarea th tr ul""".split()  # noqa: SIM905
)
_UNSHOWN = frozenset(["iframe", "math", "noscript", "object", "script", "style", "svg", "template", "title"])
# Other elements may lack an end tag, and hiding one of those would hide the rest of the page.
_HIDEABLE = frozenset(["a", "aside", "div", "form", "nav", "section", "span", "table", "ul"])


def _is_hidden(attributes: list[tuple[str, str | None]]) -> bool:
    styles = "".join(value or "" for name, value in attributes if name == "style")
    return "display:none" in styles.replace(" ", "").lower() or any(name == "hidden" for name, _ in attributes)


class PageText(HTMLParser):
    """Turns HTML into paragraphs. It keeps no stack of elements, so their depth costs nothing.

    Attributes:
        line_shift: What to add to a line of the HTML to get the line of the file.
    """

    def __init__(self, source: str) -> None:
        super().__init__()
        self.line_shift = 0
        self._source = source
        self._paragraphs = ParagraphBuilder(source)
        self._unshown = ""  # the element that is being passed over
        self._unshown_depth = 0
        self._unshown_line = 0
        self._in_pre = False
        self._in_superscript = False

    @property
    def line(self) -> int:
        return self.getpos()[0] + self.line_shift

    def read(self, text: str) -> Iterator[Paragraph]:
        """Take the next piece of the page, and yield the paragraphs that it ends."""
        try:
            self.feed(text)
        except ValueError as error:  # Python refuses to convert thousands of digits
            if isinstance(error, DataError):
                raise
            raise past_limit("a character reference has thousands of digits.", self._source, self.line) from None
        if len(self.rawdata) > LARGEST_CONSTRUCT:
            cause = f"a tag, comment or script is longer than the limit of {LARGEST_CONSTRUCT:,} characters."
            raise past_limit(cause, self._source, self.line)
        return self._paragraphs.take()

    def finish(self) -> Iterator[Paragraph]:
        """Yield the last paragraphs."""
        yield from self.read("\n")  # which settles text that might have ended in half an entity
        if self._unshown or self.rawdata.strip():
            what, line = (f"<{self._unshown}>", self._unshown_line) if self._unshown else ("tag or comment", self.line)
            cause = f"this {what} is never closed, so the rest of the page is left out."
            warn(DataError(cause, self._source, line), remedy="Close it.", kind="markup")
        self._paragraphs.end()
        yield from self._paragraphs.take()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self._unshown:
            self._unshown_depth += tag == self._unshown
        elif tag in _UNSHOWN or (tag in _HIDEABLE and _is_hidden(attrs)):
            self._unshown, self._unshown_depth, self._unshown_line = tag, 1, self.line
        else:
            self._cross(tag, is_start=True)

    def handle_endtag(self, tag: str) -> None:
        if not self._unshown:
            self._cross(tag, is_start=False)
        elif tag == self._unshown:
            self._unshown_depth -= 1
            self._unshown = tag if self._unshown_depth else ""

    def _cross(self, tag: str, is_start: bool) -> None:
        if tag in _BLOCKS:
            self._paragraphs.end()
        if tag == "pre":
            self._in_pre = is_start
        elif tag == "sup":
            self._in_superscript = is_start

    def handle_data(self, data: str) -> None:
        if self._unshown:
            return
        for number, text in enumerate(data.split("\n") if self._in_pre else [data]):
            if number:
                self._paragraphs.end()
            self._paragraphs.add(text, self.line + number, self._in_superscript)

    def parse_marked_section(self, i: int, report: int = 1) -> int:
        """Pass over `<![…>` as a browser does. The base class fails on any kind that it does not know."""
        return self.parse_bogus_comment(i)


def read_paragraphs(source: Source, on_error: OnError) -> Iterator[Paragraph]:
    """Yield the text of each block element, and of each line that `<br>` ends."""
    page = PageText(source.name)
    waiting = ""
    for text in source.texts():
        waiting += text
        if len(waiting) >= min(len(page.rawdata), LARGEST_CONSTRUCT // 4):  # the parser rereads an unfinished tag
            yield from page.read(waiting)
            waiting = ""
    yield from page.read(waiting)
    yield from page.finish()
