"""Plain tables for standard output."""

from collections.abc import Iterable, Sequence

from hdcore.render.words import printable


def cell(value: object) -> str:
    return (
        f"{value:,}"
        if isinstance(value, int)
        else f"{value:.2f}"
        if isinstance(value, float)
        else printable(str(value))
    )


def print_table(rows: Iterable[Sequence[object]], last_is_text: bool = False) -> None:
    """Terminals disagree on the width of Devanagari, so it can go last, where it moves nothing."""
    cells = [[cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    if last_is_text:
        widths[-1] = 0
    for first, *others in cells:
        print("  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip())
