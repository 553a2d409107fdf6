"""A tree in text: a word on each line, in the sentence's order, with the root on the left."""

from itertools import groupby

from hdcore.render.markup import printable
from hdcore.render.words import Word

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_STROKES = " ╵╷│╴╯╮┤╶╰╭├─┴┬┼"  # indexed by the directions in which they reach
_RED, _GREEN, _DIM, _BOLD = "31", "32", "2", "1"


def _children(words: list[Word]) -> dict[int, list[int]]:
    """Parents come before their children. Words on a cycle, or with no head, start trees of their own."""
    below: dict[int, list[int]] = {}
    for word in words:
        below.setdefault(word.arc.head, []).append(word.id)
    children: dict[int, list[int]] = {}
    for top in sorted(words, key=lambda word: word.arc.head > 0):
        queue = [] if top.id in children else [top.id]
        for node in queue:
            children[node] = [child for child in below.get(node, []) if child not in children and child != node]
            queue += children[node]
    return children


def _branches(words: list[Word]) -> list[str]:
    """Each word's children hang from one upright line, in the first column that is free."""
    strokes: list[dict[int, int]] = [{} for _ in range(len(words) + 1)]
    uprights: dict[int, set[int]] = {}
    starts: dict[int, int] = {}
    for node, children in _children(words).items():
        start = starts.get(node, 0)
        rows = range(min([node, *children]), max([node, *children]) + 1)
        column = start + 2
        while children and not uprights.setdefault(column, set()).isdisjoint(rows):
            column += 2
        for place in range(start + 1, column):
            strokes[node].setdefault(place, _LEFT | _RIGHT)
        if children:
            uprights[column].update(rows)
            starts |= dict.fromkeys(children, column)
            for row in rows:
                reach = _UP * (row > rows[0]) | _DOWN * (row < rows[-1])
                strokes[row][column] = reach | _LEFT * (row == node) | _RIGHT * (row in children)
    width = max(max(row, default=0) for row in strokes) + 1
    return ["".join(_STROKES[row.get(place, 0)] for place in range(1, width)) for row in strokes[1:]]


def _chunk_cells(words: list[Word]) -> list[str]:
    cells: list[str] = []
    for name, run in groupby(word.chunk for word in words):
        size = len(list(run))
        cells += [""] * size if not name else [f"[ {name}"] if size == 1 else [f"┌ {name}", *"│" * (size - 2), "└"]
    return cells


def tree_text(words: list[Word], colour: bool = False) -> str:
    """The form comes after the columns, since terminals disagree on the width of Devanagari."""

    def painted(text: str, code: str) -> str:
        return f"\x1b[{code}m{text}\x1b[0m" if colour and code and text else text

    def padded(cells: list[str]) -> list[str]:
        cells = list(map(printable, cells))
        width = max(map(len, cells))
        return [cell.ljust(width) + "  " * (width > 0) for cell in cells]

    labels = padded([word.arc.label for word in words])
    heads = padded([f"→{word.arc.head}" if word.arc.head >= 0 else "→?" for word in words])
    chunks, tags = padded(_chunk_cells(words)), padded([word.tag for word in words])
    lines = []
    for word, branch, label, head, chunk, tag in zip(words, _branches(words), labels, heads, chunks, tags, strict=True):
        line = f"{painted(branch, _DIM)} {word.id:>{len(str(len(words)))}} "
        line += painted(head + label, _RED if word.gold else "")
        line += f"{painted(chunk + tag, _DIM)}{painted(printable(word.form), _BOLD)}"
        line += painted(word.arc.name and f"  ({word.arc.name})", _DIM)
        if word.gold:
            target = f"→{word.gold.head} " if word.gold.head >= 0 else ""
            line += painted(f"  ✗ gold: {target}{printable(word.gold.label)}", _GREEN)
        lines.append(line + "\n")
    return "".join(lines)
