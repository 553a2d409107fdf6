"""This module writes SSF. The package's docstring says how the text that was read is kept."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus._strings import render
from hdcore.corpus.attributes import attribute, chunk_tag, parse_attributes
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Part
from hdcore.corpus.trees import parent_rows
from hdcore.formats.ssf._ssf_patch import patch
from hdcore.formats.ssf.escapes import escaped, escaped_forms
from hdcore.formats.ssf.names import distinct_names, word_names
from hdcore.formats.ssf.reader import shape
from hdcore.formats.treebank_tags import universal_tags

Change: TypeAlias = tuple[str, Column, Mask]  # an attribute, its values, and the rows to change

_AF_FEATURES = ("Cat", "Gender", "Number", "Person", "Case")
_LONG_FORM = ("root", "lex", "cat", "gend", "gen", "num", "pers", "case", "vib", "tam")  # what `af` abbreviates
_OF_CHUNKS = {"stype": "Stype", "voicetype": "VoiceType"} | {
    key: f"Ssf.{key}" for key in ("comment", "coref", "mtype", "reftype", "troot")
}
_OTHER_KEYS = re.compile(r"(?<![^\0|])Ssf\.([\w-]+)=")


def _patched(structures: Column, changes: list[Change]) -> Column:
    """Return the changed feature structures, each with the tab that goes before it."""
    data = patch(structures, [change for change in changes if change[2].any()])
    tabbed = (b"\0" + data).replace(b"\0<", b"\0\t<")[1:]
    return Column(np.arange(len(structures)), Vocabulary(tabbed))


def _joined(parts: list[Part], shown: Mask) -> Column:
    """Join the parts in the rows where `shown` holds, and leave the others empty."""
    rows = np.flatnonzero(shown)
    chosen = [part if isinstance(part, bytes) else part.take(rows) for part in parts]
    joined = Column(np.arange(len(rows)), Vocabulary(render([*chosen, b"\0"], len(rows))))
    return joined.spread(rows, len(shown))


class _Writer:
    """Writes one batch, with or without brackets."""

    def __init__(self, corpus: Corpus, brackets: bool) -> None:
        self.corpus = corpus
        self.brackets = brackets
        self.nothing = Column.constant("", corpus.token_count)
        self._attributes: dict[str, Column] = {}

    def misc(self, key: str) -> Column:
        if key not in self._attributes:
            self._attributes[key] = attribute(self.corpus.column("misc"), key)
        return self._attributes[key]

    def changed(self, name: str, *keys: str) -> Mask:
        """Return where a column, or these attributes in it, are not as they were read from SSF."""
        now, then = self.corpus.column(name), self.corpus.columns.get(f"ssf_{name}")
        if then is None:
            return np.ones(len(now), bool)
        if now.vocabulary.data == then.vocabulary.data and np.array_equal(now.codes, then.codes):
            return np.zeros(len(now), bool)
        pairs = [(self.misc(key), attribute(then, key)) for key in keys] or [(now, then)]
        return np.logical_or.reduce([~one.equals(other) for one, other in pairs])  # type: ignore[no-any-return]

    @cached_property
    def redone(self) -> Mask:
        """For each token, whether its sentence's brackets, names and arcs are written anew."""
        corpus = self.corpus
        changed = self.changed("deprel") | self.changed("misc", "ChunkId", "ChunkType", *_OF_CHUNKS.values())
        redone = corpus.any_in_sentence(changed | (corpus.number("ssf_shape") != shape(corpus)))
        other_style = corpus.note("ssf_bracketed").present() != self.brackets
        if other_style.any():
            redone |= other_style & corpus.any_in_sentence(self.misc("ChunkId").present())
        return redone[corpus.sentence_of]

    def morphology(self) -> Iterator[Change]:
        """Yield the changes for words whose lemma or features are not as they were read."""
        corpus = self.corpus
        changed = self.changed("lemma") | self.changed("feats") | self.changed("misc", "Vib", "Tam")
        if not changed.any():
            return
        feats = corpus.column("feats")
        fields = [
            corpus.column("lemma"),
            *(attribute(feats, key) for key in _AF_FEATURES),
            *map(self.misc, ("Vib", "Tam")),
        ]
        parts: list[Part] = [part for field in fields for part in (b",", escaped(field, ","))]
        yield "af", _joined(parts[1:], changed & np.logical_or.reduce([field.present() for field in fields])), changed
        structures = corpus.column("ssf_fs").vocabulary.data
        yield from ((key, self.nothing, changed) for key in _LONG_FORM if f"{key}=".encode() in structures)
        # What `af` has no place for, as in a Universal Dependencies treebank.
        in_af = feats.evaluate(lambda text: parse_attributes(text).keys() <= set(_AF_FEATURES))
        yield "feats", self.nothing.where(in_af, escaped(feats)), changed
        upos = corpus.column("upos")
        yield (
            "upos",
            self.nothing.where(attribute(feats, "Cat").present() | upos.equals(universal_tags(corpus)), escaped(upos)),
            changed,
        )

    def others(self) -> Iterator[Change]:
        """Yield the attributes that came from SSF by way of another format, or from a chunk's line."""
        rows = self.redone & ~(self.corpus.column("ssf_fs").present() & self.brackets)
        yield "Null", escaped(self.misc("Null")), rows & self.misc("Null").present()
        for key in sorted(
            set(_OTHER_KEYS.findall(self.corpus.column("misc").vocabulary.data.decode())) - set(_OF_CHUNKS)
        ):
            yield key, escaped(self.misc(f"Ssf.{key}")), rows & self.misc(f"Ssf.{key}").present()

    def arcs(self, targets: Column, shown: Mask) -> Column:
        """Return the values of `drel`. `targets` has, for each token, the name by which its head is called."""
        corpus, lost = self.corpus, self.corpus.column("ssf_target")
        names = targets.where(corpus.heads > 0, lost)
        shown = shown & ((corpus.heads > 0) | ((corpus.heads < 0) & lost.present()))
        return _joined([escaped(corpus.column("deprel"), ":"), b":", names], shown)

    def expanded(self) -> tuple[Column, list[Change], Column]:
        """Return the text before each word, the changes to its attributes, and the text after it."""
        corpus, redone = self.corpus, self.redone
        chunk, role = escaped(self.misc("ChunkId")), escaped(self.misc("ChunkType"))
        names = word_names(corpus)
        values = {
            "drel": self.arcs(names.take(parent_rows(corpus)), redone),
            "dmrel": self.nothing,
            "name": names,
            "chunkId": self.nothing.where(role.evaluate("child".__eq__), chunk),
            "chunkType": _joined([role, b":", chunk], role.present()),
        } | {key: escaped(self.misc(name)) for key, name in _OF_CHUNKS.items()}
        return (
            _joined([corpus.ids, b"\t"], redone),
            [(key, value, redone) for key, value in values.items()],
            self.nothing,
        )

    def bracketed(self) -> tuple[Column, list[Change], Column]:
        """Return the same as `expanded`, for words in brackets."""
        corpus, redone = self.corpus, self.redone
        rows = np.arange(corpus.token_count)
        chunks = Chunks(corpus)
        firsts = chunks.bounds[chunks.chunk_of]  # for each word, its chunk's first
        heads = chunks.head_of
        inside = self.misc("ChunkId").present()
        heads_chunk = inside & (heads == rows)
        is_last = np.diff(firsts, append=-1) != 0
        chunk_names = distinct_names(
            self.nothing.where(~heads_chunk, escaped(self.misc("ChunkId"))), corpus.sentence_of
        )
        names = word_names(corpus, beside=chunk_names)
        arcs = self.arcs(
            chunk_names.take(heads).where(inside, names).take(parent_rows(corpus)), redone & (heads == rows)
        )
        tags = self.misc("ChunkId").map(lambda name: "_".join(chunk_tag(name).split()) or "X")
        is_null = tags.evaluate(lambda tag: tag.startswith("NULL"))
        of_chunks = {key: escaped(self.misc(name)) for key, name in _OF_CHUNKS.items()}
        values = {
            "name": chunk_names,
            "drel": self.nothing.where(is_null, arcs),
            "dmrel": arcs.where(is_null, self.nothing),
            "head": self.nothing.where(is_last[firsts], names),
        } | of_chunks
        same_chunk = ~self.changed("misc", "ChunkId")
        given = corpus.column("ssf_chunk_fs").where(same_chunk, self.nothing)
        lines = _patched(given, [(key, value, redone & heads_chunk) for key, value in values.items()])

        count = np.cumsum(firsts == rows)
        number = count - count[corpus.offsets[corpus.sentence_of]] + 1
        opening = _joined([number, b"\t((\t", tags, lines.take(heads), b"\n"], redone & inside & (firsts == rows))
        place = _joined([b".", rows - firsts + 1], redone & inside)
        values = {"drel": self.nothing.where(inside, arcs), "dmrel": self.nothing, "name": names}
        values |= {"chunkId": self.nothing, "chunkType": self.nothing}
        values |= {key: self.nothing.where(heads_chunk, value) for key, value in of_chunks.items()}
        changes = [(key, value, redone) for key, value in values.items()]
        return (
            _joined([opening, number, place, b"\t"], redone),
            changes,
            Column(redone & inside & is_last, ["", "\t))\n"]),
        )

    def encode(self, first: int) -> bytes:
        corpus, rows, sentences = self.corpus, self.corpus.token_count, len(self.corpus)
        before = corpus.column("ssf_before")
        changes = list(self.morphology())
        after = self.nothing
        if self.redone.any():
            new_before, structure, after = self.bracketed() if self.brackets else self.expanded()
            before = new_before.where(self.redone, before)
            changes += [*structure, *self.others()]
        structures = _patched(corpus.column("ssf_fs"), changes)
        tags = corpus.column("xpos").map(lambda tag: "_".join(tag.split()).replace("<fs", "&lt;fs"))

        opening = corpus.note("ssf_opening")
        kept = ~self.redone[corpus.offsets[:-1]]
        numbered = Column.join([b"<Sentence id='", np.arange(first, first + sentences), b"'>\n"], sentences)
        opening = Column.join([corpus.note("ssf_header"), opening.where(opening.present(), numbered)], sentences)
        closing = _joined([corpus.note("ssf_closing")], kept)
        ending = Column.join([closing, corpus.note("ssf_ending").or_else("</Sentence>\n\n")], sentences)
        row: list[Part] = [before, escaped_forms(corpus.column("form")), b"\t", tags, structures, b"\n", after]
        return render(
            [opening.spread(corpus.offsets[:-1], rows), *row, ending.spread(corpus.offsets[1:] - 1, rows)], rows
        )


def encode_expanded(corpus: Corpus, first: int) -> bytes:
    """Write a row for each word, with arcs between words."""
    return _Writer(corpus, brackets=False).encode(first)


def encode_bracketed(corpus: Corpus, first: int) -> bytes:
    """Write chunks in brackets, with arcs between chunks."""
    return _Writer(corpus, brackets=True).encode(first)
