"""What the classifier knows of each chunk: its neighbours, its place in the tree, and the clauses around it.

The bundled classifier asks for features by name, so a feature's meaning changes only together with that file.
"""

from collections.abc import Iterator

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.corpus.segments import Segments
from hdcore.corpus.trees import parent_rows
from hdcore.paninian.chunk_view import ChunkView
from hdcore.rules.conditions import one_of
from hdcore.rules.facts import Facts

_NEARBY = ("form", "pos", "chunk", "marker", "mark", "label")
_SIZES = np.array([-12, -6, -3, -1, 0, 1, 2, 3, 4, 6, 9, 14])
_SIZE_NAMES = Vocabulary.of(["less", *map(str, _SIZES)])
_MARKERS = ("ne", "ko", "se", "meM", "para", "lie", "kA", "0")
_TELLING_WORDS = {  # in WX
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


def _counted(numbers: Integers | Mask) -> Column:
    return Column(np.searchsorted(_SIZES, numbers, side="right"), _SIZE_NAMES)


class ChunkFeatures:
    """`words` are parsed sentences with no NULL nodes. A row of -1 stands for no chunk."""

    def __init__(self, words: Corpus) -> None:
        view = self.view = ChunkView(words)
        facts, chunks = view.facts, view.corpus
        self._chunks, self._rows = chunks, np.arange(chunks.token_count)
        word_facts, lasts = Facts(words), view.bounds[1:] - 1
        forms, is_mark = word_facts.column("form"), one_of("pos", "SYM").mask(word_facts)
        nothing = Column.constant("", len(lasts))
        own = {
            "form": forms.take(view.head_rows),
            "pos": chunks.column("xpos"),
            "chunk": chunks.column("Chunk"),
            "marker": facts.column("marker"),
            "label": chunks.column("deprel"),
            "mark": forms.take(lasts).where(is_mark[lasts], nothing),
            "opening": forms.take(view.bounds[:-1]),
            "ending": forms.take(np.maximum(lasts - is_mark[lasts], view.bounds[:-1])),
            "case": chunks.column("Case"),
            "tam": chunks.column("Tam"),
            "lemma": facts.column("lemma"),
        }

        self._own = {name: Column.concatenate([column, Column.of(["none"])]).compact() for name, column in own.items()}

        def has(mask: Mask) -> Mask:
            return np.bincount(view.chunk_of[mask], minlength=len(lasts)) > 0

        pronoun, spelling = one_of("pos", "PRP", "DEM", "CC", "RB").mask(word_facts), forms.map(lambda form: form[:1])
        self._relative = has(pronoun & spelling.is_among("j") & ~forms.is_among(["jabaki", "jalxa", "jalxI"]))
        self._remote = has(pronoun & spelling.is_among("uvw"))
        self._negated, self._numbered = (has(one_of("pos", tag).mask(word_facts)) for tag in ("NEG", "QC"))
        self._finite, self._joins, self._idle = (self._is("chunk", tag) for tag in ("VGF", "CCP", "BLK"))
        self._holding = {name: has(forms.is_among(words.split())) for name, words in _TELLING_WORDS.items()}
        self._word_forms, self._word_tags = (
            Column.concatenate([column, Column.of(["none"])]).compact() for column in (forms, words.column("xpos"))
        )
        self._paused = self._own["mark"].present()[:-1]
        self._sentence = Segments(chunks)
        self._parents = np.where(chunks.heads > 0, parent_rows(chunks), -1)

    def _is(self, name: str, *values: str) -> Mask:
        return self._own[name].is_among(values)[:-1]

    def _step(self, rows: Offsets, by: int) -> Offsets:
        inside = (rows >= 0) & (self._sentence.first[rows] <= rows + by) & (rows + by <= self._sentence.last[rows])
        return np.where(inside, rows + by, -1)

    def _at(self, values: Integers | Mask, rows: Offsets, none: int = 0) -> Offsets:
        return np.where(rows >= 0, values[rows], none)

    def _children(self, mask: Mask) -> Offsets:
        return np.bincount(self._parents[mask & (self._parents >= 0)], minlength=len(mask))

    def candidates(self) -> dict[str, Mask]:
        """For each kind of NULL, the chunks that it may follow; for a noun, those that may depend on it."""
        following, conjunct = self._step(self._rows, 1), self._is("label", "ccof")
        breaks = self._at(self._joins | self._idle, following, 1) > 0
        under_conjunction = self._at(self._joins, self._parents) > 0
        goes_on = self._sentence.after(~self._idle) > 0
        stranded = self._is("marker", "kA") | self._is("pos", "QC", "JJ", "QO")
        nominal = self._at(self._is("chunk", "NP"), following) > 0
        relative = Segments(self._chunks, self._finite).up_to(self._relative) > 0
        return {
            "verb": (~(self._finite | self._joins | self._idle) | self._is("pos", "NEG"))
            & (breaks | self._paused | self._is("pos", "NEG") | (under_conjunction & ~conjunct)),
            "conjunction": goes_on
            & (self._paused | ((self._finite | self._is("pos", "NEG")) & ~breaks) | (conjunct & ~under_conjunction)),
            "noun": self._is("form", "ki") | (self._finite & relative) | (stranded & (~nominal | self._paused)),
        }

    def of(self, rows: Offsets) -> dict[str, Column]:
        return dict(
            [
                *self._of_chunks(rows),
                *self._of_words(rows),
                *self._of_tree(rows),
                *self._of_clauses(rows),
                *self._of_verb(rows),
            ]
        )

    def _described(self, name: str, rows: Offsets, *attributes: str) -> _Pairs:
        for attribute in attributes:
            yield f"{name}.{attribute}", self._own[attribute].take(rows)

    def _of_chunks(self, rows: Offsets) -> _Pairs:
        yield from self._described("this", rows, *self._own)
        for name, by in (("next", 1), ("previous", -1)):
            yield from self._described(name, self._step(rows, by), *_NEARBY, "opening", "lemma")
            yield from self._described(f"second {name}", self._step(rows, 2 * by), *_NEARBY)
        for name in ("pos", "marker", "chunk", "label"):
            codes = self._own[name].codes
            for by in (1, 2, 3):
                yield f"same {name} in {by}", _counted(self._at(codes, self._step(rows, by), -1) == codes[rows])
        for name, mask in (("verbs", self._finite), ("conjunctions", self._joins), ("marks", self._paused)):
            yield f"{name} before", _counted(self._sentence.up_to(mask)[rows])
            yield f"{name} after", _counted(self._sentence.after(mask)[rows])
        yield from self._described("final", self._sentence.last[rows], "mark")

    def _of_words(self, rows: Offsets) -> _Pairs:
        """The words around the chunk's end, whatever the chunker made of them."""
        words, ends = self.view.words, self.view.bounds[rows + 1]
        sentences = words.sentence_of[ends - 1]
        for by in range(-4, 4):
            at = ends + by
            at = np.where((words.offsets[sentences] <= at) & (at < words.offsets[sentences + 1]), at, -1)
            yield f"word {by}", self._word_forms.take(at)
            yield f"tag {by}", self._word_tags.take(at)

    def _of_verb(self, rows: Offsets) -> _Pairs:
        """The last finite verb as far as the chunk, and its clause; and the next one."""
        verbs, clauses = (
            self._sentence.latest(self._finite)[rows],
            Segments(self._chunks, self._finite | self._is("form", "ki")),
        )
        before, coming = self._step(verbs, -1), self._sentence.soonest(self._finite)[self._step(rows, 1)]
        coming = np.where(self._step(rows, 1) >= 0, coming, -1)
        yield from self._described("verb", verbs, "form", "lemma", "marker", "tam", "label", "ending")
        yield from self._described("before verb", before, "form", "pos", "marker", "label", "ending")
        yield from self._described("coming verb", coming, "lemma", "marker", "label", "mark", "ending")
        yield (
            "predicate",
            Column.join([self._own["form"].take(before), self._own["lemma"].take(verbs)], len(rows)).compact(),
        )
        yield (
            "verb and marker",
            Column.join([self._own[name].take(verbs) for name in ("lemma", "marker")], len(rows)).compact(),
        )
        yield "verb distance", _counted(np.where(verbs >= 0, rows - verbs, -1))
        yield "verb clause size", _counted(self._at(self._rows - clauses.first, verbs, -1))
        for name in ("lemma", "tam", "ending"):
            codes = self._own[name].codes
            yield f"verbs share {name}", _counted(codes[verbs] == self._at(codes, coming, -1))
        held = self._holding | {marker: self._is("marker", marker) & self._is("chunk", "NP") for marker in _MARKERS}
        for name, mask in held.items():
            counts = np.minimum(clauses.up_to(mask), 2)
            yield f"verb clause {name}", _counted(self._at(counts, verbs))
            yield f"coming clause {name}", _counted(self._at(counts, coming))
        for name, mask in self._holding.items():
            yield f"{name} so far", _counted(self._sentence.up_to(mask)[rows] > 0)
        for label in ("k1", "k2", "k1s", "pof", "k4", "k4a", "vmod"):
            counts = self._children(self._is("label", label))
            yield f"verb.{label}", _counted(self._at(counts, verbs))
            yield f"coming verb.{label}", _counted(self._at(counts, coming))

    def _of_tree(self, rows: Offsets) -> _Pairs:
        parents, conjunct = self._parents, self._is("label", "ccof")
        above, following = parents[rows], self._step(rows, 1)
        yield from self._described("parent", above, "form", "pos", "chunk", "label", "marker", "lemma")
        yield from self._described("grandparent", self._at(parents, above, -1), "form", "chunk")
        yield from self._described("next's parent", self._at(parents, following, -1), "form", "chunk")
        reach = np.where(parents >= 0, parents - self._rows, 0)
        for name, at in (("this", rows), ("next", following), ("parent", above)):
            yield f"{name}.reach", _counted(self._at(reach, at))
            yield f"{name}.conjuncts", _counted(self._at(self._children(conjunct), at))
            yield f"{name}.clauses", _counted(self._at(self._children(conjunct & self._finite), at))
            yield f"{name}.others", _counted(self._at(self._children(~conjunct & ~self._idle), at))
            for label in ("k1", "k2", "k1s", "pof"):
                yield f"{name}.{label}", _counted(self._at(self._children(self._is("label", label)), at))
        stray = conjunct & (self._at(self._joins, parents) == 0)
        adrift = ~conjunct & ~self._idle & (self._at(self._joins, parents) > 0)
        for name, mask in (("stray conjuncts", stray), ("chunks adrift", adrift)):
            yield f"{name} before", _counted(self._sentence.up_to(mask)[rows])
            yield f"{name} after", _counted(self._sentence.after(mask)[rows])
            yield f"{name} here", _counted(mask[rows])

    def _of_clauses(self, rows: Offsets) -> _Pairs:
        """The segment that ends at the chunk, beside the one that starts after it and after any conjunction."""
        chunks, following = self._chunks, self._step(rows, 1)
        onward = np.where(self._at(self._joins | self._idle, following) > 0, self._step(rows, 2), following)
        before_conjunction = self._at(self._joins, self._step(self._rows, 1)) > 0
        links = self._joins & ((self._at(self._finite, self._step(self._rows, -1)) > 0) | (chunks.ids == 1))
        clauses = Segments(chunks, self._finite | links)
        phrases = Segments(chunks, self._finite | self._joins | self._paused | before_conjunction)
        for name, segments in (("clause", clauses), ("phrase", phrases)):
            first, last = segments.first[rows], self._at(segments.last, onward, -1)
            yield from self._described(f"{name} start", first, "opening", "pos", "marker", "label")
            yield from self._described(f"before {name}", self._step(first, -1), "form", "chunk", "mark", "label")
            yield from self._described(f"next {name} end", last, "chunk", "marker", "mark", "label", "lemma", "tam")
            yield from self._described(f"after next {name}", self._step(last, 1), "form", "chunk")
            yield f"{name} size", _counted(rows - first + 1)
            yield f"next {name} size", _counted(last - onward + 1)
            yield (
                f"next {name} is parent",
                _counted(np.sign(self._parents[rows] - last) + 2 * (self._parents[rows] < 0)),
            )
            yield f"next {name} reaches", _counted(np.sign(self._at(self._parents, last, -1) - rows))
            held = {
                "relative": self._relative,
                "remote": self._remote,
                "negated": self._negated,
                "number": self._numbered,
            }
            held |= {"marks": self._paused, "conjunctions": self._joins, "k1": self._is("label", "k1")}
            held |= {marker: self._is("marker", marker) & self._is("chunk", "NP") for marker in _MARKERS}
            shared = np.zeros(len(rows), np.int64)
            for key, mask in held.items():
                left, right = segments.up_to(mask)[rows], self._at(segments.after(mask) + mask, onward)
                yield f"{name} {key}", _counted(np.minimum(left, 3))
                yield f"next {name} {key}", _counted(np.minimum(right, 3))
                shared += np.minimum(left, right) * (key in _MARKERS[:-2])
            yield f"{name} shared markers", _counted(shared)
            yield from self._echoes(name, first, rows, onward, last)

    def _echoes(self, name: str, first: Offsets, rows: Offsets, onward: Offsets, last: Offsets) -> _Pairs:
        """A gapped clause is built like the full one beside it."""
        window = np.arange(8)[:, None]
        ours, theirs = rows - window, onward + window
        valid = (ours >= first)[:, None] & ((theirs <= last) & (onward >= 0))[None]
        for attribute in ("form", "marker", "label", "pos"):
            codes = self._own[attribute].codes
            alike = valid & (codes.take(ours, mode="clip")[:, None] == codes.take(theirs, mode="clip")[None])
            yield f"{name} echoes {attribute}", _counted(alike.any(axis=1).sum(axis=0))
            yield f"{name} ends in echo of {attribute}", _counted(alike[0].any(axis=0) * (1 + alike[0].argmax(axis=0)))
            yield f"{name} starts with same {attribute}", _counted(codes[first] == self._at(codes, onward, -1))
