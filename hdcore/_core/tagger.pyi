from collections.abc import Mapping, Sequence
from typing import TypeAlias

from hdcore.corpus.column import Codes, Column, Mask, Offsets

_Reading: TypeAlias = tuple[str, str, int, bool]
_Columns: TypeAlias = dict[str, tuple[Codes, bytes]]

class Paradigms:
    def __init__(
        self,
        cells: Sequence[tuple[str, str, str, Sequence[Sequence[str]]]],
        after_consonant: Mapping[str, list[int]],
        after_vowel: Mapping[str, list[int]],
        irregular_verbs: Mapping[str, list[_Reading]],
        pronouns: Mapping[str, list[_Reading]],
        stems: Mapping[str, str],
        mark_lemmas: Mapping[str, str],
        longest_ending: int,
        /,
    ) -> None: ...
    def verb_readings(self, key: str, /) -> list[_Reading]: ...

class Grammar:
    def __init__(self, paradigms: Paradigms, spellings: Mapping[str, str], /) -> None: ...
    def correct(self, spellings: bytes, is_mark: Mask, words: Codes, tags: dict[str, Column], /) -> _Columns: ...

class Tagger:
    def __init__(
        self,
        tasks: list[tuple[dict[str, Column], int]],
        rules: list[tuple[int, str, bool]],
        is_inside_chunk: list[bool],
        feats: Sequence[str],
        misc: Sequence[str],
        grammar: Grammar | None,
        /,
    ) -> None: ...
    def tag(
        self,
        spellings: bytes,
        lowered: bytes,
        is_mark: Mask | None,
        words: Codes,
        heads: Codes,
        arcs: Codes,
        rules: Codes,
        classes: Codes,
        sentences: Offsets,
        pieces: Offsets,
        misc: Column,
        misc_apart: bool,
        /,
    ) -> _Columns: ...

def is_stem_shaped(stem: str, /) -> bool: ...
