"""What a method is asked, and what it answers."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hdcore.alignment.fit import Scores
from hdcore.alignment.lexicon import Lexicon
from hdcore.formats.beads import Alignment
from hdcore.formats.dictionary import Entry

LARGEST_BEAD = 8


@dataclass(frozen=True)
class Settings:
    """None leaves a setting to the method."""

    method: str = "auto"
    max_bead: int | None = None
    length_model: str | None = None
    length_ratio: float | None = None
    dictionary: Sequence[Entry] | None = None
    stop_words: Collection[str] | None = None


class Outcome(NamedTuple):
    alignment: Alignment
    lexicon: Lexicon | None = None
    scores: Scores | None = None  # if they tell a translation from chance better than the survey's do
