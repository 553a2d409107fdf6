"""Self-contained HTML: no script, and nothing to fetch."""

from collections.abc import Iterable, Sequence

from hdcore.render.svg import FAINT, FONTS, GREEN, INK, RED, tree_drawing
from hdcore.render.words import Word, markup

_STYLE = f"""
body {{ font: 15px/1.5 {FONTS}; color: {INK}; background: #fff; margin: 1.5rem }}
h2 {{ margin: 2rem 0 .5rem; font-size: 1.2rem }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums }}
td, th {{ padding: .1rem .6rem; text-align: right; border-bottom: 1px solid #e4e7eb }}
td:first-child, th:first-child {{ text-align: left }}
.beside {{ display: flex; flex-wrap: wrap; gap: 2.5rem; align-items: flex-start }}
.matrix {{ font-size: 12px; display: block; overflow-x: auto }}
.matrix td, .matrix th {{ padding: .15rem .3rem; min-width: 1.6rem }}
.matrix thead th {{ writing-mode: vertical-rl; font-weight: normal }}
"""
PAGE_END = "</body>\n</html>\n"
DIFFERENCES = (
    f'<p><span style="color:{RED}">Red</span> arcs differ from the gold. '
    f'<span style="color:{GREEN}">Green</span> labels and dashed arcs are the gold\'s.</p>\n'
)


def page_start(title: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{markup(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
    )


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object], tag: str) -> str:
        shown = (f"{c:,}" if isinstance(c, int) else f"{c:.2f}" if isinstance(c, float) else c for c in cells)
        return "<tr>" + "".join(f"<{tag}>{markup(cell)}</{tag}>" for cell in shown) + "</tr>\n"

    return f"<table>\n{line(heading, 'th')}{''.join(line(row, 'td') for row in rows)}</table>\n"


def figure(number: int, words: list[Word]) -> str:
    """Styled inline, so that it also stands alone in a notebook. A long tree scrolls sideways."""
    sentence = " ".join(word.form for word in words)
    glosses = {arc.label: arc.gloss for word in words for arc in (word.arc, word.gold) if arc and arc.gloss}
    items = "".join(f"<b>{markup(label)}</b> {markup(glosses[label])}<br>" for label in sorted(glosses))
    legend = items and f'<details style="color:{FAINT};font-size:13px"><summary>Labels</summary>{items}</details>'
    return (
        f'<figure style="margin:0 0 1.5rem">\n<figcaption><b>{number}.</b> <bdi>{markup(sentence)}</bdi></figcaption>\n'
        f'<div style="overflow-x:auto" tabindex="0">\n{tree_drawing(words).svg(sentence)}</div>\n{legend}</figure>\n'
    )
