"""The HTML report of `hdcore eval`."""

import numpy as np

from hdcore.evaluation import breakdown
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.scores import summary, title
from hdcore.render.markup import BLACK, BLUE, GREY, escape
from hdcore.render.page import page, table
from hdcore.render.picture import DIFFERENCES, figure
from hdcore.render.svg import Drawing, text
from hdcore.render.words import drawn_sentences

_STYLE = """
.beside { display: flex; flex-wrap: wrap; gap: 2.5rem; align-items: flex-start }
.matrix { font-size: 12px; display: block; overflow-x: auto }
.matrix td, .matrix th { padding: .15rem .3rem; min-width: 1.6rem }
.matrix thead th { writing-mode: vertical-rl; font-weight: normal }
"""
_COLUMNS = ("gold", "system", "precision", "recall", "f1", "unlabelled_f1")
_SERIES = {"precision": BLUE, "recall": "#e08a1e"}
_MOST_LABELS, _MOST_EXAMPLES, _LONGEST_EXAMPLE = 30, 5, 30


def _bars(rows: breakdown.Table, description: str) -> str:
    left, top, step, scale = 120, 42, 24, 3.6
    bottom = top + step * len(rows)
    body = "".join(
        text(left + 90 * i, 14, f"■ {name}", 13, colour, anchor="start")
        for i, (name, colour) in enumerate(_SERIES.items())
    )
    for tick in range(0, 101, 20):
        body += f'<path d="M{left + tick * scale} {top - 4}V{bottom}" stroke="#e4e7eb"/>'
        body += text(left + tick * scale, top - 9, f"{tick}%", 11, GREY)
    for place, (key, row) in enumerate(rows.items()):
        y = top + step * place
        body += text(left - 8, y + 13, key, 13, BLACK, anchor="end")
        for i, (name, colour) in enumerate(_SERIES.items()):
            size = f'x="{left}" y="{y + 9 * i}" width="{row[name] * scale:.1f}" height="8"'
            body += f'<rect {size} fill="{colour}"><title>{name} {row[name]:.2f}</title></rect>\n'
    return Drawing(round(left + 100 * scale + 24), bottom + 4, body).svg(description)


def _heat_map(matrix: dict[str, dict[str, int]]) -> str:
    labels = sorted(matrix, key=lambda label: -sum(matrix[label].values()))[:_MOST_LABELS]
    lines = [
        "<thead><tr><td></td>" + "".join(f"<th>{escape(label)}</th>" for label in [*labels, "other"]) + "</tr></thead>"
    ]
    for label in labels:
        counts, total = [matrix[label].get(other, 0) for other in labels], sum(matrix[label].values())
        cells = ""
        for other, count in zip([*labels, None], [*counts, total - sum(counts)], strict=True):
            hue = "29,95,168" if other == label else "198,40,40"
            cells += f'<td style="background:rgba({hue},{0.6 * (count / total) ** 0.5:.2f})">{count or ""}</td>'
        lines.append(f"<tr><th>{escape(label)}</th>{cells}</tr>")
    return '<table class="numbers matrix">\n' + "\n".join(lines) + "\n</table>\n"


def _examples(pair: Comparison) -> str:
    system = pair.system
    wrong = pair.system_has_arc & ~pair.on_system(pair.right)
    errors = np.bincount(system.sentence_of[wrong], minlength=len(system)) * (system.lengths <= _LONGEST_EXAMPLE)
    worst = [index for index in np.argsort(-errors, kind="stable")[:_MOST_EXAMPLES].tolist() if errors[index]]
    figures = "".join(
        figure(index + 1, words) for index, words in zip(worst, drawn_sentences(pair, worst), strict=True)
    )
    return figures and f"<h2>The worst sentences of up to {_LONGEST_EXAMPLE} words</h2>\n{DIFFERENCES}{figures}"


def report(pair: Comparison, test: dict[str, dict[str, float]]) -> str:
    """`test` is the result of the paired bootstrap, or empty."""
    heading = f"{pair.system.note('source')[0]} against {pair.gold.note('source')[0]}"
    parts = [f"<h1>Evaluation</h1>\n<p>{escape(heading)}</p>\n"]
    parts.append(table(["Score", ""], ([title(name), value] for name, value in summary(pair).items())))
    if test:
        leads = ([title(name), t["difference"], t["low"], t["high"], f"{t['p']:.4f}"] for name, t in test.items())
        parts += ["<h2>Against the other system</h2>\n", table(["", "Lead", "95% from", "to", "p"], leads)]
    for name, rows in breakdown.tables(pair).items():
        topic = breakdown.TITLES[name]
        figures = table(
            [topic, *map(title, _COLUMNS)], ([key, *(row[c] for c in _COLUMNS)] for key, row in rows.items())
        )
        plot = _bars(dict(list(rows.items())[:_MOST_LABELS]), f"Precision and recall by {topic.lower()}")
        parts.append(f'<h2>By {topic.lower()}</h2>\n<div class="beside">\n{plot}{figures}</div>\n')
    parts += ["<h2>Confusion of labels</h2>\n<p>A row for the gold's label, and a column for the system's.</p>\n"]
    return "".join(page(heading, [*parts, _heat_map(breakdown.confusion(pair)), _examples(pair)], _STYLE))
