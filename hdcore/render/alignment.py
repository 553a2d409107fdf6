"""This module makes the HTML page on which a person checks and edits an alignment.

The page is plain HTML, so it can be read and searched without its script (resources/alignment-editor.js), which
takes the rows as its data.
"""

import json
import os
from collections.abc import Iterator

import numpy as np

from hdcore import __version__
from hdcore.formats.beads import DOUBTFUL_BELOW, AlignedPair
from hdcore.formats.bitext import PARAGRAPH_MARKS, Document
from hdcore.render.markup import escape, printable
from hdcore.render.page import page
from hdcore.resources import FOLDER

_PLOT_SIZE = 180  # pixels
_MAX_PLOTTED = 1500  # points of the path, and dots on it
_ROWS_PER_GROUP = 50  # the browser lays out only the groups that are in view

# Each button's command in the script, its label, its key, and what it does.
_BUTTONS = [
    ("previousDoubtful", "Previous doubt", "P", "Go to the previous doubtful pair"),
    ("nextDoubtful", "Next doubt", "N", "Go to the next doubtful pair"),
    ("confirm", "Confirm", "Space", "Mark this row as right, or take the mark away"),
    ("merge", "Merge", "M", "Join this row and the next"),
    ("split", "Split", "S", "Keep the first sentence of each side, and give the rest a row of their own"),
    ("shiftUp", "Shift up", "⇧↑", "Move this cell's first sentence to the row above"),
    ("shiftDown", "Shift down", "⇧↓", "Move this cell's last sentence to the row below"),
    ("unpair", "Unpair", "U", "Leave both sides unmatched"),
    ("edit", "Edit", "Enter", "Change this cell's text. Enter keeps the change, and Esc drops it"),
    ("undo", "Undo", "Z", "Undo the last change"),
    ("redo", "Redo", "Y", "Make that change again"),
]
_SAVE_BUTTONS = [
    ("saveTmx", "TMX", "", "Save a translation memory (Ctrl+S)"),
    ("saveTsv", "TSV", "", "Save the text of each row"),
    ("saveBeads", "Beads", "", "Save the line numbers of each row"),
    ("saveAnchors", "Anchors", "", "Save only the rows that you changed or confirmed, for hdcore align --anchors"),
]


def _plot(pair: AlignedPair) -> str:
    """Return the path as SVG. Doubtful beads are dots that link to their rows."""
    beads = pair.alignment
    scale = _PLOT_SIZE / np.maximum([len(pair.source.lines), len(pair.target.lines)], 1)
    step = len(beads) // _MAX_PLOTTED + 1
    points = np.concatenate([np.hstack([beads.starts, beads.ends])[::step].reshape(-1, 2), beads.ends[-1:]])
    path = " ".join(f"{x:.1f},{_PLOT_SIZE - y:.1f}" for x, y in points * scale)
    doubtful = np.flatnonzero(beads.probabilities.astype(float).round(4) < DOUBTFUL_BELOW)
    doubtful = doubtful[:: len(doubtful) // _MAX_PLOTTED + 1]
    dots = "".join(
        f'<a href="#b{row}" tabindex="-1"><circle cx="{x:.1f}" cy="{_PLOT_SIZE - y:.1f}" r="3"/></a>'
        for row, (x, y) in zip(doubtful, (beads.starts + beads.ends)[doubtful] * scale / 2, strict=True)
    )
    return (
        f'<svg viewBox="-20 -4 {_PLOT_SIZE + 24} {_PLOT_SIZE + 24}" role="img" aria-label="The path of the alignment">'
        f'<rect width="{_PLOT_SIZE}" height="{_PLOT_SIZE}"/><polyline points="{path}"/>{dots}'
        f'<text x="{_PLOT_SIZE / 2}" y="{_PLOT_SIZE + 15}">source: {len(pair.source.lines):,} lines</text>'
        f'<text transform="rotate(-90)" x="{-_PLOT_SIZE / 2}" y="-7">target: {len(pair.target.lines):,} lines</text>'
        "</svg>"
    )


def _buttons(buttons: list[tuple[str, str, str, str]]) -> str:
    return "".join(
        f'<button data-command="{command}" title="{escape(summary)}">{label}{key and f" <kbd>{key}</kbd>"}</button>'
        for command, label, key, summary in buttons
    )


def _cell(document: Document, numbers: range, language: str) -> str:
    sentences = []
    for number in numbers:
        text = document.lines[number].strip()
        attributes = ' class="mark"' if text in PARAGRAPH_MARKS else ""
        if printable(text) != text:  # what is shown is not what must be saved
            attributes += f' data-text="{escape(json.dumps(text))}"'
        sentences.append(f'<p data-line="{number + 1}"{attributes}>{escape(text)}</p>')
    return f'<td lang="{language}" dir="auto">{"".join(sentences)}</td>'


def _body(pair: AlignedPair, title: str) -> Iterator[str]:
    yield (
        f"<header>{_plot(pair)}<div><h1>{escape(title)}</h1>"
        f"<p>Rows with a probability below {DOUBTFUL_BELOW} are <span class=doubtful>doubtful</span>. Those that you "
        "change or confirm are <span class=confirmed>confirmed</span>. Choose a cell with the mouse or the arrow keys. "
        "Changes are kept only in the files that you save.</p>"
        "<p>Where the path is level or upright, one side is missing. Each dot links to a doubtful row.</p>"
        "</div></header>\n"
        f"<nav><div>{_buttons(_BUTTONS)}</div><div>Save as {_buttons(_SAVE_BUTTONS)}"
        '<label><input type="checkbox" id="hide"> Only doubtful and unmatched rows</label>'
        '<output id="status"></output></div></nav>\n'
        f'<table data-name="{escape(os.path.basename(pair.source.name))}" data-version="{__version__}" '
        f'data-languages="{" ".join(pair.languages)}" data-doubtful-below="{DOUBTFUL_BELOW}">\n'
        "<thead><tr><th>Source</th><th>Target</th><th>Prob.</th></tr></thead>\n<tbody>\n"
    )
    for row, (source, target, probability) in enumerate(pair.alignment.rows()):
        if row and row % _ROWS_PER_GROUP == 0:
            yield "</tbody><tbody>\n"
        kind = "doubtful" if probability < DOUBTFUL_BELOW else "sure" if source and target else "unmatched"
        cells = _cell(pair.source, source, pair.languages[0]) + _cell(pair.target, target, pair.languages[1])
        yield f'<tr id="b{row}" class="{kind}" data-p="{probability}">{cells}<td>{probability:.2f}</td></tr>\n'
    yield "</tbody>\n</table>\n"


def editor_page(pair: AlignedPair) -> Iterator[str]:
    """Yield, piece by piece, a self-contained page that shows `pair` and lets a person edit and save it."""
    title = " and ".join(dict.fromkeys([pair.source.name, pair.target.name]))
    style, script = ((FOLDER / f"alignment-editor.{kind}").read_text(encoding="utf-8") for kind in ("css", "js"))
    return page(title, _body(pair, title), style, script)
