import re
from collections.abc import Callable

from hdcore.corpus.column import Codes

WORD_TOKEN: int
NUMBER_TOKEN: int
PUNCTUATION_TOKEN: int
STROKE_TOKEN: int

def scan(
    text: str,
    compound: Callable[[str, int], re.Match[str] | None] | None,
    is_one_word: Callable[[str, str], bool] | None = None,
) -> tuple[Codes, bytes, Codes]: ...
