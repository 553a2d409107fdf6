"""This module is the one table of attributes: all that a rule, a search or a feature template can ask about a token.

There are three kinds of entry, each computed for a whole batch at once: an attribute gives each token a string, a
word class gives it true or false, and a link gives it the row of another token. Released models ask for these by name,
so an entry's meaning must not change.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.segments import Segments
from hdcore.corpus.trees import parent_rows, roots
from hdcore.rules.spelling import case_marker, normal_spelling

Value = TypeVar("Value")
Spellings: TypeAlias = Mapping[str, Callable[[str], str]]  # by attribute; each function gets NUL-terminated strings

NO_ROW = -1  # where a link leads nowhere
RULE_SPELLINGS: Spellings = dict.fromkeys(("form", "lemma", "vib", "tam", "predicate"), normal_spelling)

_VERB_TAGS = ("VM", "V_VM", "VERB")
_CONJUNCTION_TAGS = ("CC", "CC_CCD", "CC_CCS", "CCONJ", "SCONJ")
_CONJUNCT_VERB_LABELS = ("pof", "compound", "compound:lvc")  # Paninian, then Universal Dependencies
_RELATIVE_LEMMAS = ("jo", "jahAM", "jaba", "jEsA", "jEse", "jiwanA", "jiXara")
_DEMONSTRATIVE_LEMMAS = ("yaha", "vaha", "EsA", "yahI", "vahI", "iwanA", "isalie", "vahAM", "waba")


class AttributeTable:
    """The attributes, word classes and links of a batch's tokens, each computed at most once.

    Args:
        corpus: The tokens: words, or the heads of chunks.
        words: If the tokens are chunks, the table of their words, and for each word the row of its chunk.
        spellings: How to normalise attributes. The default is the spelling in which rules are compared.
        **columns: Further attributes, or values to use in place of the usual ones.
    """

    def __init__(
        self,
        corpus: Corpus,
        words: tuple[AttributeTable, Offsets] | None = None,
        spellings: Spellings = RULE_SPELLINGS,
        **columns: Column,
    ) -> None:
        self.corpus = corpus.with_columns(None, **columns) if columns else corpus
        self.words = words
        self.rows = np.arange(corpus.token_count)
        self._spellings = spellings
        self._cache: dict[Hashable, Any] = {}

    @classmethod
    def of_chunks(cls, chunks: Chunks) -> AttributeTable:
        """Return the table with a row for each chunk: its head word, with the vibhakti of the whole chunk."""
        return cls(chunks.corpus, (cls(chunks.words), chunks.chunk_of))

    def __len__(self) -> int:
        return len(self.rows)

    def cached(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Return the result of `compute`, which is called only the first time that `key` is seen."""
        if key not in self._cache:
            self._cache[key] = compute()
        value: Value = self._cache[key]
        return value

    def written(self, name: str) -> Column:
        """Return an attribute as the input spells it. A name not in ATTRIBUTES is a column of the corpus."""
        if name in self.corpus.columns:
            return self.corpus.columns[name]
        entry = ATTRIBUTES.get(name) or _stored(name)
        return self.cached(("written", name), lambda: entry.compute(self))

    def column(self, name: str) -> Column:
        """Return an attribute in its normal spelling."""
        if name not in self._spellings:
            return self.written(name)
        return self.cached(("column", name), lambda: _respelt(self.written(name), self._spellings[name]))

    def readings(self, name: str) -> list[Column]:
        """Return the values that a test may name: `0_ko` is also `ko`, and a verb's TAM is also its vibhakti."""
        if name == "vib":
            return [self.column("vib"), self.column("vib").map(lambda value: value.removeprefix("0_") or "0")]
        if name == "tam":
            return [self.column("tam"), self.column("vib").where(self.mask("verbal"), self.column("tam"))]
        return [self.column(name)]

    def is_among(self, name: str, *values: str) -> Mask:
        """Return whether each token's attribute, in its normal spelling, is one of `values`."""
        return self.column(name).is_among(values)

    def mask(self, word_class: str) -> Mask:
        """Return whether each token is in one of WORD_CLASSES."""
        return self.cached(("class", word_class), lambda: WORD_CLASSES[word_class].compute(self))

    def link(self, name: str) -> Offsets:
        """Return the row to which one of LINKS leads from each token, or NO_ROW."""
        return self.cached(("link", name), lambda: LINKS[name].compute(self))

    def following(self, mask: Mask) -> Offsets:
        """Return, for each token, the next row in its sentence at which `mask` holds, or NO_ROW."""
        return self._in_sentence(np.append(np.flatnonzero(mask), NO_ROW).take(np.cumsum(mask)))

    def preceding(self, mask: Mask) -> Offsets:
        """Return, for each token, the last row before it in its sentence at which `mask` holds, or NO_ROW."""
        return self._in_sentence(np.append(NO_ROW, np.flatnonzero(mask)).take(np.cumsum(mask) - mask))

    def shifted(self, by: int) -> Offsets:
        """Return the row `by` places after each token, or NO_ROW if that is outside its sentence."""
        return self._in_sentence(self.rows + by)

    def count_children(self, mask: Mask) -> Offsets:
        """Return how many of each token's dependents are in `mask`."""
        return np.bincount(self.link("parent").compress(mask & ~self.mask("root")), minlength=len(self))

    def outermost_child(self, mask: Mask, last: bool) -> Offsets:
        """Return the row of each token's first, or last, dependent that is in `mask`, or NO_ROW."""
        children = np.flatnonzero(mask & ~self.mask("root"))
        found = np.full(len(self), NO_ROW if last else len(self))
        (np.maximum if last else np.minimum).at(found, self.link("parent")[children], children)
        return self._in_sentence(found)

    def any_word(self, test: Callable[[AttributeTable], Mask]) -> Mask:
        """Return whether `test`, which is given the table of the words, holds for any word of each chunk."""
        words, chunk_of = self.words or (self, self.rows)
        return np.bincount(chunk_of[test(words)], minlength=len(self)) > 0

    def run_starts(self, name: str) -> Mask:
        """Return where a run of tokens with one value of an attribute begins."""
        changes = np.diff(self.column(name).compact().codes, prepend=-1) != 0
        return np.asarray(changes | (self.corpus.ids == 1))

    @cached_property
    def sentences(self) -> Segments:
        """The bounds of each token's sentence."""
        return Segments(self.corpus)

    @cached_property
    def chunks(self) -> Segments:
        """The bounds of each token's chunk."""
        return Segments(self.corpus, np.roll(self.mask("chunk_start"), -1))

    def _in_sentence(self, rows: Offsets) -> Offsets:
        is_inside = (self.sentences.first <= rows) & (rows <= self.sentences.last)
        return np.asarray((rows - NO_ROW) * is_inside + NO_ROW)  # `np.where` would mispredict its branch


@dataclass(frozen=True)
class Entry(Generic[Value]):
    """An entry of the table: the column that the input must have for it, and how it is computed."""

    needs: str
    compute: Callable[[AttributeTable], Value]


def normal_value(attribute: str, value: str) -> str:
    """Return a value from a rule as `AttributeTable.column(attribute)` would spell it."""
    if attribute == "marker" and value:
        return case_marker(normal_spelling(value.replace(" ", "_")))
    if attribute == "predicate":
        return normal_spelling(value.replace("_", " "))
    return normal_spelling(value) if attribute in (*RULE_SPELLINGS, "ending", "suffix") else value


def agrees(corpus: Corpus, parents: Offsets) -> Mask:
    """Return whether each token agrees with the one at its row of `parents`, in gender, number and person.

    `any`, or no value, agrees with anything, and so does an honorific's number.
    """
    agreed = corpus.column("Gender").present()
    honorific = corpus.column("Person").evaluate(lambda person: person.endswith("h"))
    for name in ("Gender", "Number", "Person"):
        values = corpus.column(name).map(lambda value: "" if value == "any" else value.removesuffix("h"))
        free = ~values.present() | (honorific if name == "Number" else False)
        agreed &= free | free[parents] | values.equals(values.take(parents))
    return agreed


def _respelt(column: Column, spell: Callable[[str], str]) -> Column:
    # A slice keeps its whole batch's vocabulary, most of which it does not use.
    column = column.compact() if len(column.vocabulary) > len(column) // 2 else column
    return Column(column.codes, column.vocabulary.transform(spell))


def _stored(column: str) -> Entry[Column]:
    return Entry(column, lambda table: table.corpus.column(column))


def _ending(table: AttributeTable) -> Column:
    """The last three characters of the form: those with a NUL among the next three."""
    forms = table.column("form")
    points = np.frombuffer((forms.vocabulary.data.decode() + "...").encode("utf-32-le"), "<u4")
    is_nul = points == 0
    kept = points[:-3][is_nul[:-3] | is_nul[1:-2] | is_nul[2:-1] | is_nul[3:]]
    return Column.split(kept.tobytes().decode("utf-32-le").encode()).take(forms.codes)


def _marker(table: AttributeTable) -> Column:
    """A verb's first suffix is its TAM, so only what follows that is a case marker."""
    vibhakti = table.column("vib")
    after_suffix = vibhakti.map(lambda value: value.partition("_")[2])
    return after_suffix.where(table.mask("verbal"), vibhakti).map(case_marker)


def _predicate(table: AttributeTable) -> Column:
    """A verb's lemma, after that of the noun or adjective with which it forms a conjunct verb: `मदद कर`."""
    lemmas = table.written("lemma")
    lemmas = lemmas.where(lemmas.present(), table.written("form"))
    parts = table.outermost_child(table.is_among("label", *_CONJUNCT_VERB_LABELS), last=True)
    verbs = np.flatnonzero((parts != NO_ROW) & table.mask("main_verb"))
    # Of coordinated parts, as in विचार और विमर्श किया, the last stands for all.
    last_conjuncts = table.outermost_child(table.is_among("label", "ccof"), last=True)
    parts = np.where(last_conjuncts[parts[verbs]] == NO_ROW, parts[verbs], last_conjuncts[parts[verbs]])
    joined = Column.join([lemmas.take(parts), b" ", lemmas.take(verbs)], len(verbs))
    return lemmas.updated(verbs, joined).filled(~table.mask("main_verb"), "")


def _role(table: AttributeTable) -> Column:
    """The label, which conjuncts take over from their conjunction. A conjunct verb's `r6-k2` is its `k2`."""
    labels = table.column("label").map(lambda label: label[3:] if label.startswith("r6-k") else label)
    return labels.take(table.link("coordination")).filled(table.mask("coordinator"), "")


def _distance_to_chunk_end(table: AttributeTable) -> Column:
    return Column((table.link("chunkend") - table.rows).clip(max=9), "0123456789")


ATTRIBUTES: dict[str, Entry[Column]] = {
    "form": _stored("form"),
    "ending": Entry("form", _ending),
    "lemma": _stored("lemma"),
    "predicate": Entry("deprel", _predicate),
    "pos": _stored("xpos"),
    "upos": _stored("upos"),
    "label": _stored("deprel"),
    "role": Entry("deprel", _role),
    "feats": _stored("feats"),
    "cat": _stored("Cat"),
    "gender": _stored("Gender"),
    "number": _stored("Number"),
    "person": _stored("Person"),
    "case": _stored("Case"),
    "vib": _stored("Vib"),
    "suffix": Entry("Vib", lambda table: table.column("vib").map(lambda vibhakti: vibhakti.partition("_")[0])),
    "marker": Entry("Vib", _marker),
    "tam": _stored("Tam"),
    "stype": _stored("Stype"),
    "voice": _stored("VoiceType"),
    "chunk": Entry("ChunkId", lambda table: table.corpus.column("Chunk")),
    "chunkid": _stored("ChunkId"),
    "chunktype": _stored("ChunkType"),
    "ishead": Entry("ChunkId", lambda table: Column(table.mask("chunk_head"), ["no", "yes"])),
    "boundary": Entry("ChunkId", lambda table: Column(table.mask("chunk_start"), ["I", "B"])),
    "toend": Entry("ChunkId", _distance_to_chunk_end),
    # The first stage of the two-stage parser adds the column `inside`, and that of the clausal parser the others.
    "inside": _stored("inside"),
    "clause": _stored("clause"),
    "clausehead": _stored("clausehead"),
    "clausestart": Entry("clause", lambda table: Column(table.mask("clause_start"), ["I", "B"])),
}


def _tagged(tags: Collection[str]) -> Entry[Mask]:
    return Entry("xpos", lambda table: table.is_among("pos", *tags) | table.is_among("upos", *tags))


def _chunk_tagged(tag: str) -> Entry[Mask]:
    return Entry("ChunkId", lambda table: table.is_among("chunk", tag, f"NULL__{tag}"))


def _is_main_verb(table: AttributeTable) -> Mask:
    """Unlike `verb`, this knows the finer BIS tags, such as V_VM_VF."""
    return np.asarray(table.mask("verb") | table.column("pos").evaluate(lambda tag: tag.startswith("V_VM")))


def _is_verb_or_auxiliary(table: AttributeTable) -> Mask:
    return table.column("pos").evaluate(lambda tag: tag.startswith("V"))


def _in_verb_chunk(table: AttributeTable) -> Mask:
    return table.column("chunk").evaluate(lambda tag: tag.startswith(("VG", "NULL__VG")))


def _is_finite_verb(table: AttributeTable) -> Mask:
    return table.is_among("chunk", "VGF", "NULL__VGF") & ~table.is_among("chunktype", "child")


def _is_bare_noun(table: AttributeTable) -> Mask:
    return table.mask("noun_chunk") & table.is_among("vib", "", "0") & ~table.is_among("case", "o")


# The classes that test a lemma or a vibhakti need the spelling of rules.
WORD_CLASSES: dict[str, Entry[Mask]] = {
    "verb": _tagged(_VERB_TAGS),
    "verbal": Entry("xpos", _is_verb_or_auxiliary),
    "main_verb": Entry("xpos", _is_main_verb),
    "conjunction": _tagged(_CONJUNCTION_TAGS),
    "comma": Entry("form", lambda table: table.written("form").is_among(",;:")),
    "relative": Entry("lemma", lambda table: table.is_among("lemma", *_RELATIVE_LEMMAS)),
    "demonstrative": Entry("lemma", lambda table: table.is_among("lemma", *_DEMONSTRATIVE_LEMMAS)),
    "noun_chunk": _chunk_tagged("NP"),
    "conjunction_chunk": _chunk_tagged("CCP"),
    "verb_chunk": Entry("ChunkId", _in_verb_chunk),
    "finite": Entry("ChunkId", _is_finite_verb),
    "chunk_start": Entry("ChunkId", lambda table: table.run_starts("chunkid")),
    "chunk_head": Entry("ChunkId", lambda table: table.link("chunkhead") == table.rows),
    "bare": Entry("Vib", _is_bare_noun),
    "ergative": Entry("Vib", lambda table: table.is_among("vib", "ne", "0_ne")),
    "dative": Entry("Vib", lambda table: table.is_among("vib", "ko", "0_ko")),
    "non_genitive": Entry("Vib", lambda table: table.column("vib").evaluate(lambda vib: vib.split("_")[-1] != "kA")),
    "case_marked": Entry("Vib", lambda table: table.mask("non_genitive") & ~table.is_among("vib", "", "0")),
    "clause_start": Entry("clause", lambda table: table.run_starts("clause")),
    "clause_head": Entry("clausehead", lambda table: table.column("clausehead").present()),
    "conjunct": Entry("deprel", lambda table: table.is_among("label", "ccof", "conj") & ~table.mask("root")),
    "coordinator": Entry("deprel", lambda table: table.count_children(table.is_among("label", "ccof")) > 0),
    "root": Entry("deprel", lambda table: table.corpus.heads <= 0),  # or not yet attached
}


def _chunk_head(table: AttributeTable) -> Offsets:
    """The chunk's first word that is not marked `child`; failing that, its first word.

    This only reads the marks. `Chunks` would consult the tree, which a parser's features must not see.
    """
    unmarked = ~table.is_among("chunktype", "child")
    starts = table.link("chunkstart")
    first = np.where(unmarked, table.rows, table.following(unmarked))[starts]
    return np.where((first != NO_ROW) & (first <= table.link("chunkend")), first, starts)


def _sibling(table: AttributeTable, side: int) -> Offsets:
    """The nearest dependent of the same head: to the right if `side` is 1, and to the left if it is -1."""
    parents = table.link("parent")
    order = np.argsort(parents, kind="stable")[::side]
    tokens, neighbours = order[:-1], order[1:]
    share_head = (parents[tokens] == parents[neighbours]) & (parents[tokens] != NO_ROW)
    found = np.full(len(table), NO_ROW)
    found[tokens[share_head]] = neighbours[share_head]
    return found


def _coordination(table: AttributeTable) -> Offsets:
    """The top of the coordination of which the token is a conjunct, or else the token."""
    return roots(np.where(table.mask("conjunct"), table.link("parent"), table.rows))


def _governor(table: AttributeTable) -> Offsets:
    """The parent, looking past conjunctions, and past the noun of a conjunct verb for that verb's karakas."""
    tops, parents = table.link("coordination"), table.link("parent")
    is_karaka = table.column("label").evaluate(lambda label: label.startswith("r6-k"))[tops]
    above = parents[tops]
    return np.where(is_karaka & (above != NO_ROW) & table.is_among("label", "pof")[above], parents[above], above)


LINKS: dict[str, Entry[Offsets]] = {
    "next": Entry("form", lambda table: table.shifted(1)),
    "prev": Entry("form", lambda table: table.shifted(-1)),
    "nextverb": Entry("xpos", lambda table: table.following(table.mask("verb"))),
    "prevverb": Entry("xpos", lambda table: table.preceding(table.mask("verb"))),
    "chunkstart": Entry("ChunkId", lambda table: table.chunks.first),
    "chunkhead": Entry("ChunkId", _chunk_head),
    "chunkend": Entry("ChunkId", lambda table: table.chunks.last),
    "nextchunk": Entry("ChunkId", lambda table: table.following(table.mask("chunk_head"))[table.link("chunkend")]),
    "prevchunk": Entry("ChunkId", lambda table: table.preceding(table.mask("chunk_head"))[table.link("chunkstart")]),
    "parent": Entry("deprel", lambda table: np.where(table.mask("root"), NO_ROW, parent_rows(table.corpus))),
    "root": Entry("deprel", lambda table: roots(parent_rows(table.corpus))),
    "coordination": Entry("deprel", _coordination),
    "governor": Entry("deprel", _governor),
    "left_sibling": Entry("deprel", lambda table: _sibling(table, -1)),
    "right_sibling": Entry("deprel", lambda table: _sibling(table, 1)),
}
