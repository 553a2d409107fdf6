"""This module is the shell of every HTML page. A page is self-contained, and fetches nothing."""

import base64
import hashlib
from collections.abc import Iterable, Iterator, Sequence

from hdcore.render.markup import BLACK, FONTS, LIGHT_GREY, cell_text, escape

# The browser enforces what the builders promise, even if one of them should fail to escape something.
_CONTENT_SECURITY_POLICY = "default-src 'none'; style-src 'unsafe-inline'"

_STYLE = f"""
body {{ font: 15px/1.5 {FONTS}; color: {BLACK}; background: #fff; margin: 1.5rem }}
h1 {{ font-size: 1.4rem; overflow-wrap: anywhere }}
h2 {{ margin: 2rem 0 .5rem; font-size: 1.2rem }}
table {{ border-collapse: collapse }}
td, th {{ padding: .1rem .6rem; text-align: start; border-bottom: 1px solid {LIGHT_GREY} }}
.numbers {{ font-variant-numeric: tabular-nums }}
.numbers td + *, .numbers th + * {{ text-align: end }}
"""


def page(title: str, body: Iterable[str], style: str = "", script: str = "") -> Iterator[str]:
    """Yield a whole HTML page, piece by piece, so that a long one can be streamed.

    Args:
        title: Plain text for the browser's tab.
        body: Pieces of HTML, in which all of the user's text has been through `escape`.
        style: CSS rules, which come after the shared ones.
        script: JavaScript to run after the body. It is the only script that the browser will run.

    Example:
        >>> "<title>A &amp; B</title>" in "".join(page("A & B", ["<p>Hello</p>"]))
        True
    """
    policy = _CONTENT_SECURITY_POLICY
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
    yield (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}{style}</style>\n</head>\n<body>\n"
    )
    yield from body
    if script:
        yield f"<script>{script}</script>\n"
    yield "</body>\n</html>\n"


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a table whose rows each hold a name and then numbers. Every cell is escaped."""
    body = "".join(_row(row, "td") for row in rows)
    return f'<table class="numbers">\n{_row(heading, "th")}{body}</table>\n'


def _row(cells: Sequence[object], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell_text(cell))}</{tag}>" for cell in cells) + "</tr>\n"
