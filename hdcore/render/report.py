"""This module makes the HTML report of an evaluation: scores, breakdowns, a confusion matrix and the worst trees."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from hdcore.evaluation import breakdown
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.scores import summary, title
from hdcore.render.markup import BLACK, BLUE, GREY, LIGHT_GREY, ORANGE, RED, escape
from hdcore.render.page import page, table
from hdcore.render.svg import Drawing, text
from hdcore.render.trees import as_figures
from hdcore.render.words import drawn_sentences

_STYLE = """
.beside { display: flex; flex-wrap: wrap; gap: 2.5rem; align-items: flex-start }
.matrix { font-size: 12px; display: block; overflow-x: auto }
.matrix td, .matrix th { padding: .15rem .3rem; min-width: 1.6rem }
.matrix thead th { writing-mode: vertical-rl; font-weight: normal }
"""
_COLUMNS = ("gold", "system", "precision", "recall", "f1", "unlabelled_f1")
_SERIES_COLOURS = {"precision": BLUE, "recall": ORANGE}

# These keep each plot and example to about a screenful.
_MAX_LABELS = 30
_MAX_EXAMPLES = 5
_MAX_EXAMPLE_WORDS = 30

# The bar chart, in pixels.
_AXIS_LEFT = 120
_AXIS_TOP = 42
_ROW_HEIGHT = 24
_PIXELS_PER_PERCENT = 3.6

_MAX_OPACITY = 0.6  # of a cell of the confusion matrix, so that its number stays legible


def _bar_chart(rows: breakdown.Table, description: str) -> str:
    shown = dict(islice(rows.items(), _MAX_LABELS))
    bottom = _AXIS_TOP + _ROW_HEIGHT * len(shown)
    parts = []
    for series, (name, colour) in enumerate(_SERIES_COLOURS.items()):
        parts.append(text(_AXIS_LEFT + 90 * series, 14, f"■ {name}", 13, colour, anchor="start"))
    for percent in range(0, 101, 20):
        x = _AXIS_LEFT + percent * _PIXELS_PER_PERCENT
        parts.append(f'<path d="M{x} {_AXIS_TOP - 4}V{bottom}" stroke="{LIGHT_GREY}"/>')
        parts.append(text(x, _AXIS_TOP - 9, f"{percent}%", 11, GREY))
    for index, (key, row) in enumerate(shown.items()):
        y = _AXIS_TOP + _ROW_HEIGHT * index
        parts.append(text(_AXIS_LEFT - 8, y + 13, key, 13, BLACK, anchor="end"))
        for series, (name, colour) in enumerate(_SERIES_COLOURS.items()):
            size = f'x="{_AXIS_LEFT}" y="{y + 9 * series}" width="{row[name] * _PIXELS_PER_PERCENT:.1f}" height="8"'
            parts.append(f'<rect {size} fill="{colour}"><title>{name} {row[name]:.2f}</title></rect>\n')
    width = round(_AXIS_LEFT + 100 * _PIXELS_PER_PERCENT + 24)
    return Drawing(width, bottom + 4, "".join(parts)).svg(description)


def _shaded_cell(count: int, total: int, colour: str) -> str:
    """The opacity is the square root of the share, so that rare confusions still show."""
    alpha = round(255 * _MAX_OPACITY * math.sqrt(count / total))
    return f'<td style="background:{colour}{alpha:02x}">{count or ""}</td>'


def _confusion_matrix(matrix: dict[str, dict[str, int]]) -> str:
    totals = {label: sum(row.values()) for label, row in matrix.items()}
    labels = sorted(matrix, key=lambda label: -totals[label])[:_MAX_LABELS]
    heading = "".join(f"<th>{escape(label)}</th>" for label in [*labels, "other"])
    lines = [f"<thead><tr><td></td>{heading}</tr></thead>"]
    for gold in labels:
        counts = {system: matrix[gold].get(system, 0) for system in labels}
        cells = [_shaded_cell(count, totals[gold], BLUE if system == gold else RED) for system, count in counts.items()]
        cells.append(_shaded_cell(totals[gold] - sum(counts.values()), totals[gold], RED))
        lines.append(f"<tr><th>{escape(gold)}</th>{''.join(cells)}</tr>")
    return '<table class="numbers matrix">\n' + "\n".join(lines) + "\n</table>\n"


def _worst_sentences(comparison: Comparison) -> Iterator[str]:
    system = comparison.system
    wrong = comparison.system_has_arc & ~comparison.on_system(comparison.right)
    errors = np.bincount(system.sentence_of[wrong], minlength=len(system))
    errors[system.lengths > _MAX_EXAMPLE_WORDS] = 0
    worst = [index for index in np.argsort(-errors, kind="stable")[:_MAX_EXAMPLES].tolist() if errors[index]]
    if worst:
        yield f"<h2>The worst sentences of up to {_MAX_EXAMPLE_WORDS} words</h2>\n"
        numbers = [index + 1 for index in worst]
        yield from as_figures(zip(numbers, drawn_sentences(comparison, worst), strict=True), with_gold=True)


def _sections(heading: str, comparison: Comparison, significance: dict[str, dict[str, float]]) -> Iterator[str]:
    yield f"<h1>Evaluation</h1>\n<p>{escape(heading)}</p>\n"
    yield table(["Score", ""], ([title(name), value] for name, value in summary(comparison).items()))
    if significance:
        yield "<h2>Against the other system</h2>\n"
        leads = (
            [title(name), test["difference"], test["low"], test["high"], f"{test['p']:.4f}"]
            for name, test in significance.items()
        )
        yield table(["", "Lead", "95% from", "to", "p"], leads)
    for name, rows in breakdown.tables(comparison).items():
        topic = breakdown.TITLES[name]
        yield f'<h2>By {topic.lower()}</h2>\n<div class="beside">\n'
        yield _bar_chart(rows, f"Precision and recall by {topic.lower()}")
        cells = ([key, *(row[column] for column in _COLUMNS)] for key, row in rows.items())
        yield table([topic, *map(title, _COLUMNS)], cells) + "</div>\n"
    yield "<h2>Confusion of labels</h2>\n<p>A row for the gold's label, and a column for the system's.</p>\n"
    yield _confusion_matrix(breakdown.confusion(comparison))
    yield from _worst_sentences(comparison)


def report(comparison: Comparison, significance: dict[str, dict[str, float]]) -> str:
    """Return the report as a whole page.

    Args:
        comparison: The system's trees beside the gold's.
        significance: The result of the paired bootstrap against another system. It may be empty.
    """
    heading = f"{comparison.system.note('source')[0]} against {comparison.gold.note('source')[0]}"
    return "".join(page(heading, _sections(heading, comparison, significance), _STYLE))
