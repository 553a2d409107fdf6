"""This module prints plain tables to standard output."""

from collections.abc import Iterable, Sequence

from hdcore.render.markup import cell_text


def print_table(rows: Iterable[Sequence[object]], last_is_text: bool = False) -> None:
    """Print aligned columns: the first to the left, the others to the right.

    With `last_is_text`, the last is not padded. Put Devanagari there, because terminals disagree on its width.
    """
    cells = [[cell_text(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if last_is_text:
        widths[-1] = 0
    for first, *others in cells:
        print("  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip())
