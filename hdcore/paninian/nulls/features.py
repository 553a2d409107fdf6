"""This module computes the NULL classifier's features of a chunk: its neighbours, its arcs and the clauses around it.

Classifier files ask for features by name, so a feature's name and meaning must not change.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.corpus.segments import Segments
from hdcore.rules.attributes import NO_ROW, AttributeTable
from hdcore.rules.spelling import normal_spelling

_ATTRIBUTES = ("form", "pos", "chunk", "marker", "label", "mark", "opening", "ending", "case", "tam", "lemma")
_NEARBY = ("form", "pos", "chunk", "marker", "mark", "label")  # the attributes that are taken of neighbouring chunks
_SPELLINGS = {"vib": normal_spelling, "tam": normal_spelling}  # forms and lemmas come respelt
_BIN_EDGES = np.array([-12, -6, -3, -1, 0, 1, 2, 3, 4, 6, 9, 14])  # of counts and distances
_BINS = np.searchsorted(_BIN_EDGES, np.arange(_BIN_EDGES[0] - 1, _BIN_EDGES[-1] + 1), "right").astype(np.int32)
_BIN_NAMES = Vocabulary.of(["less", *map(str, _BIN_EDGES)])
_PARALLEL_WINDOW = 8  # how many chunks of two clauses are compared
_MARKERS = ("ne", "ko", "se", "meM", "para", "lie", "kA", "0")
_CUE_WORDS = {  # in WX
    "placeholder": "yaha ye yahI EsA Ese EsI iwanA iwanI iwane bAwa",
    "this": "isa isase isakA isakI isake isameM ise isI",
    "condition": "agara yaxi cAhe Bale hAlAMki yaxyapi cUMki kyoMki",
    "when": "jaba jEse jahAM",
    "question": "kyA kOna kEse kyoM kaba kahAM kisa kiwanA kiwanI kiwane",
    "only": "kevala sirPa hI",
    "also": "BI",
    "then": "wo waba waBI",
    "etcetera": "Axi samewa sahiwa jEse jEsI saBI vagEraha",
}
_Pairs = Iterator[tuple[str, Column]]


def _binned(numbers: Integers | Mask) -> Column:
    return Column(_BINS.take(numbers + (1 - _BIN_EDGES[0]), mode="clip"), _BIN_NAMES)


def _with_none(column: Column) -> Column:
    """Add a last row, so that NO_ROW has the value `none`."""
    column = column.compact()
    return Column(np.append(column.codes, len(column.vocabulary)), Vocabulary(column.vocabulary.data + b"none\0"))


def _at(values: Integers | Mask, rows: Offsets, default: int = 0) -> Offsets:
    return np.where(rows != NO_ROW, values.take(rows), default)


def _counts(masks: Iterable[Mask], *ranges: tuple[Offsets, Offsets]) -> list[Integers]:
    """For each of `ranges`, [mask, i]: how many rows from its `first[i]` to its `last[i]` are in the mask."""
    table = np.array(list(masks))
    sums = np.zeros((len(table), table.shape[1] + 1), np.int32)
    np.cumsum(table, axis=1, out=sums[:, 1:])
    return [(sums.take(last + 1, axis=1) - sums.take(first, axis=1)) * (last != NO_ROW) for first, last in ranges]


class ChunkFeatures:
    """The features of the chunks of `words`, which are parsed sentences with no NULL nodes."""

    def __init__(self, words: Corpus) -> None:
        # A selection keeps the vocabularies of its whole batch, and most of the work is done once for each string.
        words = words.with_columns(None, **{name: column.compact() for name, column in words.columns.items()})
        chunks = self.chunks = Chunks(words)
        # Forms and lemmas are mostly the same strings, so they are respelt together.
        both = Column.concatenate([words.column("form"), words.column("lemma").take(chunks.head_rows)]).compact()
        both = Column(both.codes, both.vocabulary.transform(normal_spelling))
        forms, lemmas = both.take(slice(words.token_count)), both.take(slice(words.token_count, None))
        word_table = AttributeTable(words, spellings=_SPELLINGS, form=forms)
        firsts, lasts = chunks.bounds[:-1], chunks.bounds[1:] - 1
        ends_in_mark = word_table.is_among("pos", "SYM")[lasts]
        table = self.table = AttributeTable(
            chunks.corpus,
            (word_table, chunks.chunk_of),
            _SPELLINGS,
            form=forms.take(chunks.head_rows).compact(),
            lemma=lemmas,
            mark=forms.take(lasts).where(ends_in_mark, Column.constant("", len(lasts))),
            opening=forms.take(firsts),
            ending=forms.take(np.maximum(lasts - ends_in_mark, firsts)),
        )
        # The released classifiers know a chunk's TAM as it is written.
        self._own = {name: _with_none((table.written if name == "tam" else table.column)(name)) for name in _ATTRIBUTES}
        self._word_forms = _with_none(forms)
        self._word_tags = _with_none(word_table.column("pos"))
        self._rows = table.rows
        self._parents = table.link("parent")
        self._sentence = table.sentences
        self._finite = table.is_among("chunk", "VGF")
        self._conjunction = table.is_among("chunk", "CCP")
        self._blank = table.is_among("chunk", "BLK")
        self._punctuated = table.column("mark").present()

        is_pronoun = word_table.is_among("pos", "PRP", "DEM", "CC", "RB")
        initials = forms.filled(~is_pronoun, "").compact().map(lambda form: form[:1])
        is_relative = initials.is_among("j") & ~forms.is_among(["jabaki", "jalxa", "jalxI"])
        self._has_word = {
            "relative": chunks.any_word(is_relative),
            "remote": chunks.any_word(initials.is_among("uvw")),
            "negated": chunks.any_word(word_table.is_among("pos", "NEG")),
            "number": chunks.any_word(word_table.is_among("pos", "QC")),
        }
        self._has_cue = {name: chunks.any_word(forms.is_among(cues.split())) for name, cues in _CUE_WORDS.items()}
        is_noun = table.is_among("chunk", "NP")
        self._has_marker = {marker: table.is_among("marker", marker) & is_noun for marker in _MARKERS}

    def _step(self, rows: Offsets, by: int) -> Offsets:
        return _at(self.table.cached(("shifted", by), lambda: self.table.shifted(by)), rows, NO_ROW)

    def candidates(self) -> dict[str, Mask]:
        """Return, for each kind of NULL, the chunks that it may follow; for a noun, those that may depend on it."""
        table, following = self.table, self.table.link("next")
        conjunct = table.is_among("label", "ccof")
        # In नहीं पता the negation has its predicate, though the parser makes two chunks of them.
        negation = table.is_among("pos", "NEG") & (_at(table.is_among("form", "pawA", "mAlUma"), following) == 0)
        phrase = ~(self._finite | self._conjunction | self._blank)
        breaks = _at(self._conjunction | self._blank, following, 1) > 0
        under_conjunction = _at(self._conjunction, self._parents) > 0
        may_join = self._punctuated | ((self._finite | negation) & ~breaks) | (conjunct & ~under_conjunction)
        modifier = table.is_among("marker", "kA") | table.is_among("pos", "QC", "JJ", "QO")
        stranded = modifier & ((_at(table.is_among("chunk", "NP"), following) == 0) | self._punctuated)
        relative = Segments(self.chunks.corpus, self._finite).up_to(self._has_word["relative"]) > 0
        return {
            "verb": negation | (phrase & (breaks | self._punctuated | (under_conjunction & ~conjunct))),
            "conjunction": may_join & (self._sentence.after(~self._blank) > 0),
            "noun": table.is_among("form", "ki") | (self._finite & relative) | stranded,
        }

    def of(self, rows: Offsets) -> dict[str, Column]:
        """Return every feature of the chunks at `rows`, by name."""
        groups = (self._of_chunks, self._of_words, self._of_tree, self._of_clauses, self._of_verb)
        return {name: values for group in groups for name, values in group(rows)}

    def _children(self, label: str) -> Offsets:
        """For each chunk, how many of its dependents have this label."""
        table = self.table
        return table.cached(("children", label), lambda: table.count_children(table.is_among("label", label)))

    def _described(self, name: str, rows: Offsets, *attributes: str) -> _Pairs:
        for attribute in attributes:
            yield f"{name}.{attribute}", self._own[attribute].take(rows)

    def _of_chunks(self, rows: Offsets) -> _Pairs:
        yield from self._described("this", rows, *self._own)
        for name, by in (("next", 1), ("previous", -1)):
            yield from self._described(name, self._step(rows, by), *_NEARBY, "opening", "lemma")
            yield from self._described(f"second {name}", self._step(rows, 2 * by), *_NEARBY)
        for by in (1, 2, 3):
            later = self._step(rows, by)
            for name in ("pos", "marker", "chunk", "label"):
                codes = self._own[name].codes  # no chunk has the code of NO_ROW
                yield f"same {name} in {by}", _binned(codes[later] == codes[rows])
        for name, mask in (("verbs", self._finite), ("conjunctions", self._conjunction), ("marks", self._punctuated)):
            yield f"{name} before", _binned(self._sentence.up_to(mask)[rows])
            yield f"{name} after", _binned(self._sentence.after(mask)[rows])
        yield from self._described("final", self._sentence.last[rows], "mark")

    def _of_words(self, rows: Offsets) -> _Pairs:
        """The words around the chunk's end, whatever the chunker made of them."""
        words, ends = self.chunks.words, self.chunks.bounds[rows + 1]
        sentences = words.sentence_of[ends - 1]
        for by in range(-4, 4):
            at = ends + by
            at = np.where((words.offsets[sentences] <= at) & (at < words.offsets[sentences + 1]), at, -1)
            yield f"word {by}", self._word_forms.take(at)
            yield f"tag {by}", self._word_tags.take(at)

    def _of_verb(self, rows: Offsets) -> _Pairs:
        """The last finite verb as far as the chunk, and its clause; and the next one."""
        verbs = np.where(self._finite, self._rows, self.table.preceding(self._finite))[rows]
        clauses = Segments(self.chunks.corpus, self._finite | self.table.is_among("form", "ki"))
        before = self._step(verbs, -1)
        coming = self.table.following(self._finite)[rows]
        yield from self._described("verb", verbs, "form", "lemma", "marker", "tam", "label", "ending")
        yield from self._described("before verb", before, "form", "pos", "marker", "label", "ending")
        yield from self._described("coming verb", coming, "lemma", "marker", "label", "mark", "ending")
        lemmas, markers = self._own["lemma"].take(verbs), self._own["marker"].take(verbs)
        yield "predicate", Column.join([self._own["form"].take(before), lemmas], len(rows)).compact()
        yield "verb and marker", Column.join([lemmas, markers], len(rows)).compact()
        yield "verb distance", _binned(np.where(verbs >= 0, rows - verbs, -1))
        yield "verb clause size", _binned(_at(self._rows - clauses.first, verbs, -1))
        for name in ("lemma", "tam", "ending"):
            codes = self._own[name].codes
            yield f"verbs share {name}", _binned(codes[verbs] == _at(codes, coming, -1))
        held = self._has_cue | self._has_marker
        ranges = (clauses.first[verbs], verbs), (clauses.first[coming], coming), (self._sentence.first[rows], rows)
        counts = np.minimum(_counts(held.values(), *ranges), 2)
        for name, ours, theirs, so_far in zip(held, *counts, strict=True):
            yield f"verb clause {name}", _binned(ours)
            yield f"coming clause {name}", _binned(theirs)
            if name in self._has_cue:
                yield f"{name} so far", _binned(so_far > 0)
        for label in ("k1", "k2", "k1s", "pof", "k4", "k4a", "vmod"):
            yield f"verb.{label}", _binned(_at(self._children(label), verbs))
            yield f"coming verb.{label}", _binned(_at(self._children(label), coming))

    def _of_tree(self, rows: Offsets) -> _Pairs:
        parents, conjunct = self._parents, self.table.is_among("label", "ccof")
        above, following = parents[rows], self._step(rows, 1)
        yield from self._described("parent", above, "form", "pos", "chunk", "label", "marker", "lemma")
        yield from self._described("grandparent", _at(parents, above, -1), "form", "chunk")
        yield from self._described("next's parent", _at(parents, following, -1), "form", "chunk")
        numbers = {label: self._children(label) for label in ("k1", "k2", "k1s", "pof")} | {
            "reach": np.where(parents >= 0, parents - self._rows, 0),
            "conjuncts": self._children("ccof"),
            "clauses": self.table.count_children(conjunct & self._finite),
            "others": self.table.count_children(~conjunct & ~self._blank),
        }
        for name, at in (("this", rows), ("next", following), ("parent", above)):
            for key, values in numbers.items():
                yield f"{name}.{key}", _binned(_at(values, at))
        stray = conjunct & (_at(self._conjunction, parents) == 0)
        adrift = ~conjunct & ~self._blank & (_at(self._conjunction, parents) > 0)
        for name, mask in (("stray conjuncts", stray), ("chunks adrift", adrift)):
            yield f"{name} before", _binned(self._sentence.up_to(mask)[rows])
            yield f"{name} after", _binned(self._sentence.after(mask)[rows])
            yield f"{name} here", _binned(mask[rows])

    def _of_clauses(self, rows: Offsets) -> _Pairs:
        """The segment that ends at the chunk, beside the one that starts after it and after any conjunction."""
        chunks, following = self.chunks.corpus, self._step(rows, 1)
        onward = np.where(_at(self._conjunction | self._blank, following) > 0, self._step(rows, 2), following)
        before_conjunction = _at(self._conjunction, self._step(self._rows, 1)) > 0
        links = self._conjunction & ((_at(self._finite, self._step(self._rows, -1)) > 0) | (chunks.ids == 1))
        clauses = Segments(chunks, self._finite | links)
        phrases = Segments(chunks, self._finite | self._conjunction | self._punctuated | before_conjunction)
        above = self._parents[rows]
        held = self._has_word | {"marks": self._punctuated, "conjunctions": self._conjunction}
        held |= {"k1": self.table.is_among("label", "k1"), **self._has_marker}
        for name, segments in (("clause", clauses), ("phrase", phrases)):
            first, last = segments.first[rows], _at(segments.last, onward, -1)
            yield from self._described(f"{name} start", first, "opening", "pos", "marker", "label")
            yield from self._described(f"before {name}", self._step(first, -1), "form", "chunk", "mark", "label")
            yield from self._described(f"next {name} end", last, "chunk", "marker", "mark", "label", "lemma", "tam")
            yield from self._described(f"after next {name}", self._step(last, 1), "form", "chunk")
            yield f"{name} size", _binned(rows - first + 1)
            yield f"next {name} size", _binned(last - onward + 1)
            yield f"next {name} is parent", _binned(np.sign(above - last) + 2 * (above == NO_ROW))
            yield f"next {name} reaches", _binned(np.sign(_at(self._parents, last, -1) - rows))
            counts = _counts(held.values(), (first, rows), (onward, last))
            for key, ours, theirs in zip(held, *np.minimum(counts, 3), strict=True):
                yield f"{name} {key}", _binned(ours)
                yield f"next {name} {key}", _binned(theirs)
            shared = np.minimum(*counts)[[key in _MARKERS[:-2] for key in held]]
            yield f"{name} shared markers", _binned(shared.sum(axis=0))
            yield from self._parallelism(name, first, rows, onward, last)

    def _parallelism(self, name: str, first: Offsets, rows: Offsets, onward: Offsets, last: Offsets) -> _Pairs:
        """A gapped clause is built like the full one beside it."""
        window = np.arange(_PARALLEL_WINDOW)[:, None]
        ours, theirs = rows - window, onward + window
        valid = (ours >= first)[:, None] & ((theirs <= last) & (onward >= 0))[None]
        for attribute in ("form", "marker", "label", "pos"):
            codes = self._own[attribute].codes
            alike = valid & (codes.take(ours, mode="clip")[:, None] == codes.take(theirs, mode="clip")[None])
            yield f"{name} echoes {attribute}", _binned(alike.any(axis=1).sum(axis=0))
            yield f"{name} ends in echo of {attribute}", _binned(alike[0].any(axis=0) * (1 + alike[0].argmax(axis=0)))
            yield f"{name} starts with same {attribute}", _binned(codes[first] == _at(codes, onward, -1))
