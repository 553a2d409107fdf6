"""This module draws a tree in text: a word on each line, in the sentence's order, with the root on the left."""

from itertools import groupby

from hdcore.render.markup import printable
from hdcore.render.words import Word

# A cell's box-drawing character is indexed by the directions in which it reaches, as a bit set.
_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_BOX_CHARACTERS = " ╵╷│╴╯╮┤╶╰╭├─┴┬┼"
_INDENT = 2  # columns from one vertical line to the next

_RED, _GREEN, _DIM, _BOLD = "31", "32", "2", "1"  # ANSI codes


def _children(words: list[Word]) -> dict[int, list[int]]:
    """Return each word's children, breadth first. Words on a cycle, or with no head, start trees of their own."""
    dependents: dict[int, list[int]] = {}
    for word in words:
        dependents.setdefault(word.arc.head, []).append(word.id)
    children: dict[int, list[int]] = {}
    roots_first = sorted(words, key=lambda word: word.arc.head > 0)
    for top in roots_first:
        queue = [] if top.id in children else [top.id]
        for node in queue:
            children[node] = [child for child in dependents.get(node, []) if child not in children and child != node]
            queue += children[node]
    return children


def _branches(words: list[Word]) -> list[str]:
    """Draw the arcs, a string for each word. Siblings hang from one vertical line, in the first free column."""
    cells: list[dict[int, int]] = [{} for _ in range(len(words) + 1)]  # [word's id][column]
    taken_rows: dict[int, set[int]] = {}  # by column
    parent_column: dict[int, int] = {}
    for node, children in _children(words).items():
        start = parent_column.get(node, 0)
        rows = range(min([node, *children]), max([node, *children]) + 1)
        column = start + _INDENT
        while children and not taken_rows.setdefault(column, set()).isdisjoint(rows):
            column += _INDENT
        for between in range(start + 1, column):
            cells[node].setdefault(between, _LEFT | _RIGHT)
        if children:
            taken_rows[column].update(rows)
            parent_column |= dict.fromkeys(children, column)
            for row in rows:
                reaches = {_UP: row > rows[0], _DOWN: row < rows[-1], _LEFT: row == node, _RIGHT: row in children}
                cells[row][column] = sum(direction for direction, does in reaches.items() if does)
    width = max(max(row, default=0) for row in cells) + 1
    return ["".join(_BOX_CHARACTERS[row.get(column, 0)] for column in range(1, width)) for row in cells[1:]]


def _chunk_brackets(words: list[Word]) -> list[str]:
    """Draw a bracket down the side of each chunk, a string for each word."""
    cells: list[str] = []
    for name, run in groupby(word.chunk for word in words):
        size = len(list(run))
        if not name:
            cells += [""] * size
        elif size == 1:
            cells.append(f"[ {name}")
        else:
            cells += [f"┌ {name}", *["│"] * (size - 2), "└"]
    return cells


def _padded(cells: list[str]) -> list[str]:
    """Make a column of equal widths, with a gap after it unless it is empty."""
    cells = [printable(cell) for cell in cells]
    width = max(map(len, cells))
    return [cell.ljust(width + 2) for cell in cells] if width else cells


def tree_text(words: list[Word], colour: bool = False) -> str:
    """Draw a sentence. The form comes after the aligned columns, since terminals disagree on Devanagari's width."""

    def painted(text: str, code: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if colour and code and text else text

    heads = _padded([f"→{word.arc.head}" if word.arc.head >= 0 else "→?" for word in words])
    labels = _padded([word.arc.label for word in words])
    chunks = _padded(_chunk_brackets(words))
    tags = _padded([word.tag for word in words])
    id_width = len(str(len(words)))
    lines = []
    for word, branch, head, label, chunk, tag in zip(words, _branches(words), heads, labels, chunks, tags, strict=True):
        line = f"{painted(branch, _DIM)} {word.id:>{id_width}} "
        line += painted(head + label, _RED if word.gold else "")
        line += painted(chunk + tag, _DIM) + painted(printable(word.form), _BOLD)
        if word.arc.name:
            line += painted(f"  ({word.arc.name})", _DIM)
        if word.gold:
            gold_head = f"→{word.gold.head} " if word.gold.head >= 0 else ""
            line += painted(f"  ✗ gold: {gold_head}{printable(word.gold.label)}", _GREEN)
        lines.append(line + "\n")
    return "".join(lines)
