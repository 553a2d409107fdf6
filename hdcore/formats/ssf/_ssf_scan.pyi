from collections.abc import Callable

from hdcore.corpus.column import Codes, Integers, Offsets

def scan(
    data: bytes, line: int, header: bytes, rank_of: Callable[[str, str], int]
) -> tuple[
    Offsets, dict[str, Integers], dict[str, tuple[Codes, bytes]], dict[str, bytes], list[tuple[int, str, str]], bytes
]: ...
