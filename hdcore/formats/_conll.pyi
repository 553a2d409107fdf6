from hdcore.corpus.column import Codes, Offsets

def scan(
    data: bytes, line: int, layout: list[int]
) -> tuple[Offsets, Codes, Offsets, list[tuple[Codes, bytes]], list[tuple[int, str, str, int]]]: ...
