import re
from collections.abc import Callable

from hdcore.corpus.column import Codes, Offsets

def scan(text: str, compound: Callable[[str, int], re.Match[str] | None] | None) -> tuple[Codes, bytes, Offsets]: ...
