"""This module describes where a NULL node belongs, as the classifier or a rule finds it."""

from dataclasses import dataclass

KINDS = ("noun", "verb", "conjunction")  # in the order of grafting: each may depend on the next


@dataclass(frozen=True)
class Site:
    """A place where a NULL node of one of KINDS belongs."""

    kind: str
    chunk: int  # the index of a chunk: the NULL follows that chunk or, if it is a noun, governs it
    rule: str = ""
