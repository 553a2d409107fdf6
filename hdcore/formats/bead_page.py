"""A web page for checking an alignment by eye."""

import html
import re
from collections.abc import Iterator
from string import Template

import numpy as np

from hdcore.formats.beads import AlignedPair
from hdcore.resources import FOLDER

_DOUBTFUL = 0.9
_PLOT_SIZE = 300
_MOST_PLOTTED = 1500  # points of the path, and marks on it
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")


def as_markup(text: str) -> str:
    """For HTML or XML. A control code, which XML cannot hold, becomes a space."""
    return html.escape(_NOT_IN_XML.sub(" ", text), quote=False)


def _plot(pair: AlignedPair) -> str:
    """Doubtful beads are dots that link to their rows."""
    beads = pair.alignment
    scale = _PLOT_SIZE / np.maximum([len(pair.source.lines), len(pair.target.lines)], 1)
    step = len(beads) // _MOST_PLOTTED + 1
    points = np.concatenate([np.hstack([beads.starts, beads.ends])[::step].reshape(-1, 2), beads.ends[-1:]])
    path = " ".join(f"{x:.1f},{_PLOT_SIZE - y:.1f}" for x, y in points * scale)
    doubtful = np.flatnonzero(beads.probabilities < _DOUBTFUL)
    doubtful = doubtful[:: len(doubtful) // _MOST_PLOTTED + 1]
    dots = "".join(
        f'<a href="#b{row}"><circle cx="{x:.1f}" cy="{_PLOT_SIZE - y:.1f}" r="3"/></a>'
        for row, (x, y) in zip(doubtful, (beads.starts + beads.ends)[doubtful] * scale / 2, strict=True)
    )
    return f'<polyline points="{path}"/>{dots}'


def _cells(lines: range, text: str, language: str) -> str:
    numbers = "" if not lines else f"{lines.stop}" if len(lines) == 1 else f"{lines.start + 1}–{lines.stop}"
    return f'<td class="n">{numbers}</td><td lang="{language}" dir="auto">{as_markup(text)}</td>'


def page(pair: AlignedPair) -> Iterator[str]:
    beads = pair.alignment
    head, tail = (FOLDER / "alignment.html").read_text(encoding="utf-8").split("$rows")
    yield Template(head).substitute(
        source=as_markup(pair.source.name),
        target=as_markup(pair.target.name),
        source_lines=f"{len(pair.source.lines):,}",
        target_lines=f"{len(pair.target.lines):,}",
        pairs=f"{beads.paired.sum():,}",
        unmatched=f"{(~beads.paired).sum():,}",
        doubtful=f"{(beads.probabilities < _DOUBTFUL).sum():,}",
        limit=_DOUBTFUL,
        plot=_plot(pair),
    )
    for row, ((i, end_i, j, end_j, _), (source, target, p)) in enumerate(zip(beads.rows(), pair.texts(), strict=True)):
        kind = "doubtful" if p < _DOUBTFUL else "sure" if end_i > i and end_j > j else "unmatched"
        cells = _cells(range(i, end_i), source, pair.languages[0]) + _cells(range(j, end_j), target, pair.languages[1])
        yield f'<tr id="b{row}" class="{kind}">{cells}<td class="n">{p:.2f}</td></tr>\n'
    yield tail
