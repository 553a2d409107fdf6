"""What conditions can ask about the words or chunks of a batch."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.text.normalise import spelling
from hdcore.text.wx import to_wx

# The names in rules, and their columns. Any other name with a capital is that attribute of FEATS or MISC.
ATTRIBUTES = {
    **dict.fromkeys(("form", "word", "lex"), "form"),
    **dict.fromkeys(("lemma", "root"), "lemma"),
    **dict.fromkeys(("pos", "xpos"), "xpos"),
    **dict.fromkeys(("label", "drel", "deprel"), "deprel"),
    **dict.fromkeys(("gen", "gender"), "Gender"),
    **dict.fromkeys(("num", "number"), "Number"),
    **dict.fromkeys(("pers", "person"), "Person"),
    **dict.fromkeys(("voice", "voicetype"), "VoiceType"),
    "upos": "upos",
    "cat": "Cat",
    "case": "Case",
    "vib": "Vib",
    "marker": "marker",
    "tam": "Tam",
    "stype": "Stype",
    "chunk": "Chunk",
    "chunkid": "ChunkId",
    "chunktype": "ChunkType",
}
SPELT = frozenset({"form", "lemma", "Vib", "marker", "Tam"})  # compared in their normal spelling

_GENITIVE_LINK = re.compile("^k[AeI]_")


def normal_spelling(text: str) -> str:
    """WX with no nukta and one nasal sign, so that a rule in either script meets text in either."""
    letters = unicodedata.normalize("NFD", spelling(text)).replace("\u093c", "")
    return to_wx(letters, mark_latin=False).replace("Z", "").replace("z", "M")


def _marker(vibhakti: str) -> str:
    marker = _GENITIVE_LINK.sub("", vibhakti.removeprefix("0_"))
    return "kA" if marker in ("ke", "kI") else marker or "0"


def normal_value(name: str, value: str) -> str:
    """A rule's value, as `Facts.readings(name)` would spell it."""
    value = normal_spelling(value) if name in SPELT else value
    return _marker(value) if name == "marker" and value else value


class Facts:
    """A corpus, with each column and each condition's mask worked out at most once.

    `columns` adds attributes or replaces them. If the rows are chunks, `words` has the facts of their words, and for
    each word the row of its chunk.
    """

    def __init__(self, corpus: Corpus, words: "tuple[Facts, Offsets] | None" = None, **columns: Column) -> None:
        self.corpus, self.words = corpus, words
        self._columns = columns
        self._readings: dict[str, list[Column]] = {}
        self._masks: dict[object, Mask] = {}

    def __len__(self) -> int:
        return self.corpus.token_count

    def column(self, name: str) -> Column:
        """By a column's name (`xpos`, `Vib`, `marker`), in normal spelling."""
        return self.readings(name)[0]

    def readings(self, name: str) -> list[Column]:
        """A test holds if any of these has the value: `0_ko` is also `ko`, and a verb's TAM is also its vibhakti."""
        if name not in self._readings:
            self._readings[name] = self._read(name)
        return self._readings[name]

    def remembered(self, key: object, compute: Callable[[], Mask]) -> Mask:
        if key not in self._masks:
            self._masks[key] = compute()
            self._masks[key].flags.writeable = False
        return self._masks[key]

    def _read(self, name: str) -> list[Column]:
        if name == "marker":
            vibhakti = self.column("Vib")
            after_suffix = vibhakti.map(lambda value: value.partition("_")[2])
            return [after_suffix.where(self._is_verb(), vibhakti).map(_marker)]
        column = self._columns[name] if name in self._columns else self.corpus.column(name)
        if name not in SPELT:
            return [column]
        column = column.compact()
        column = Column(column.codes, column.vocabulary.transform(normal_spelling))
        if name == "Vib":
            return [column, column.map(lambda value: value.removeprefix("0_") or "0")]
        return [column, self.column("Vib").where(self._is_verb(), column)] if name == "Tam" else [column]

    def _is_verb(self) -> Mask:
        return np.asarray(self.column("xpos").evaluate(lambda tag: tag.startswith("V")))
