import re
from collections.abc import Callable

from hdcore.corpus.column import Codes, Mask, Offsets
from hdcore.text.tokeniser import Tokens

WORD_TOKEN: int
NUMBER_TOKEN: int
PUNCTUATION_TOKEN: int
STROKE_TOKEN: int

def scan(
    text: str,
    compound: Callable[[str, int], re.Match[str] | None] | None,
    is_one_word: Callable[[str, str], bool] | None = None,
) -> tuple[Codes, bytes, Codes, Codes, Codes, Codes, Codes, Mask, dict[str, int]]: ...
def find_starts(
    tokens: Tokens,
    is_mark: Mask,
    boundaries: list[int],
    first: int,
    longest: int,
    next_start: Callable[[int, int, int], int | None],
) -> tuple[Offsets, list[int]]: ...
