"""This module finds the faults in a batch of a treebank, each with its file and line."""

import difflib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import plain_chunk_tag
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.scheme import nearest_label, relation
from hdcore.corpus.trees import IN_CHUNK, inside_chunks, null_tokens, on_cycles, parent_rows
from hdcore.resources import word_lists

KINDS = (
    *("cycle", "no-root", "several-roots", "no-head", "unknown-head", "no-label", "unknown-label", "duplicate-name"),
    *("misplaced-label", "unknown-pos", "unknown-chunk", "broken-chunk", "childless-null", "quotes", "flagged"),
    *("markup", "unreadable"),
)
_INTRA_CHUNK_LABELS = ("lwg", "nmod__adj", "jjmod__intf", "pof__cn", "pof__cv")  # and the labels under lwg
_MAX_CYCLE_SHOWN = 12  # words
_MAX_NAMES_COMPARED = 500  # bounds the time of a suggestion in a huge sentence
_REMARKS = {
    "head": ("unknown-head", "the arc names the head '{}', but the sentence has no such node. "),
    "duplicate": ("duplicate-name", "the name '{}' is already taken in this sentence. Rename one of the two."),
    "quote": ("quotes", "the quotes in {} do not pair up. Fix them, or write a quote in a value as &apos;."),
    "empty": ("broken-chunk", "the chunk {} has no word. Remove it."),
}


@dataclass(frozen=True, order=True)
class Fault:
    """A fault of a treebank: its file and line, one of KINDS, and a message that gives the cause and the remedy."""

    file: str
    line: int
    kind: str
    message: str


def arc_lines(corpus: Corpus) -> Offsets:
    """Return the line of each token's arc. In brackets, that of a chunk's head is the chunk's line."""
    return np.asarray(corpus.numbers.get("ssf_line", corpus.number("line")), np.int64)


def _cycle_starts(corpus: Corpus) -> Mask:
    """The first word of each cycle of heads."""
    starts, parents = on_cycles(corpus), parent_rows(corpus)
    for start in np.flatnonzero(starts).tolist():
        row = parents[start]
        while starts[start] and row != start:
            starts[row] = False
            row = parents[row]
    return starts


@cache
def _known_tags() -> dict[str, list[str]]:
    lists = word_lists("tags.txt")
    return lists | {"pos": [*lists["pos"], *(f"{tag}C" for tag in lists["pos"]), *lists["bis"]]}


def _tag_advice(tag: str, known: list[str]) -> str:
    typed = tag[:40].upper()
    close = difflib.get_close_matches(typed, known, n=len(known))
    # A typing error seldom changes the first letter or the length.
    nearest = sorted(close, key=lambda other: (other[0] != typed[0], len(other) != len(typed)))
    return f"Did you mean {' or '.join(map(repr, nearest[:2]))}?" if nearest else "Give it one that is."


def _is_intra_chunk(label: str) -> bool:
    found = relation(label)
    return found is not None and (found.label in _INTRA_CHUNK_LABELS or "lwg" in found.ancestors)


def _is_karaka(label: str) -> bool:
    found = relation(label)
    return found is not None and "varg" in found.ancestors


class _Checks:
    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self.lines = arc_lines(corpus)
        self.forms, self.labels, self.chunks = map(corpus.column, ("form", "deprel", "ChunkId"))
        self.has_arcs = self.in_sentence_with(
            ((corpus.heads >= 0) | self.labels.present()) & ~self.labels.is_among([IN_CHUNK])
        )
        self.is_chunked = self.in_sentence_with(self.chunks.present())
        if "cpos" in corpus.columns:  # the treebank's CoNLL-X, where every word has a chunkId
            self.is_chunked |= self.chunks.present().any()

    def in_sentence_with(self, mask: Mask) -> Mask:
        return self.corpus.any_in_sentence(mask)[self.corpus.sentence_of]

    def word(self, row: int) -> str:
        return f"word {self.corpus.ids[row]} ({self.forms[row]})"

    def faults(
        self, mask: Mask, kind: str, message: str | Callable[[int], str], on_word: bool = False
    ) -> Iterator[Fault]:
        lines = self.corpus.number("line") if on_word else self.lines
        for row in np.flatnonzero(mask).tolist():
            source = self.corpus.note("source")[self.corpus.sentence_of[row]]
            text = message if isinstance(message, str) else f"{self.word(row)} {message(row)}"
            yield Fault(source, int(lines[row]), kind, text)

    def repeats(self, mask: Mask, groups: Offsets) -> Mask:
        """The rows of `mask` that are not the first in their group."""
        rows, later = np.flatnonzero(mask), mask.copy()
        later[rows[np.unique(groups[rows], return_index=True)[1]]] = False
        return later

    def tree(self) -> Iterator[Fault]:
        corpus, parents = self.corpus, parent_rows(self.corpus)
        is_first = corpus.ids == 1
        is_root = corpus.heads == 0
        yield from self.faults(is_first & ~self.has_arcs, "no-root", "the sentence has no arcs. Annotate it.")
        rootless = is_first & self.has_arcs & ~self.in_sentence_with(is_root)
        yield from self.faults(rootless, "no-root", "the sentence has no root. Detach its main word.")
        extra = self.repeats(is_root, corpus.sentence_of)
        yield from self.faults(extra, "several-roots", lambda _: "is a further root of its sentence. Attach it.")
        named = self.labels.present() & (corpus.number("ssf_line") > 0)  # the reader has remarked on these
        yield from self.faults(
            (corpus.heads < 0) & self.has_arcs & ~named, "no-head", lambda _: "has no head. Attach it."
        )

        yield from self.faults(_cycle_starts(corpus), "cycle", lambda row: self.cycle(row, parents))
        childless = np.bincount(parents[corpus.heads > 0], minlength=len(parents)) == 0
        lonely = null_tokens(corpus) & childless & self.has_arcs
        yield from self.faults(lonely, "childless-null", lambda _: "has no child. Check that the tree needs it.")

    def cycle(self, start: int, parents: Offsets) -> str:
        rows = [start, parents[start]]
        while rows[-1] != start and len(rows) < _MAX_CYCLE_SHOWN:
            rows.append(parents[rows[-1]])
        path = " → ".join(map(str, self.corpus.ids[rows])) + ("" if rows[-1] == start else " → …")
        return f"{'is its own head' if len(rows) == 2 else f'is on the cycle of heads {path}'}. Attach it elsewhere."

    def relations(self) -> Iterator[Fault]:
        """A sentence with no chunks whose root is labelled `root` follows Universal Dependencies."""
        labels, heads = self.labels, self.corpus.heads
        paninian = self.is_chunked | ~self.in_sentence_with(labels.evaluate(lambda label: label.lower() == "root"))

        def advice(row: int) -> str:
            nearest = nearest_label(labels[row])
            remedy = f"Did you mean '{nearest}'?" if nearest else "Give it one that is."
            return f"has the label '{labels[row]}', which is not in the scheme. {remedy}"

        yield from self.faults(paninian & labels.present() & ~labels.evaluate(relation), "unknown-label", advice)
        yield from self.faults((heads >= 0) & ~labels.present(), "no-label", lambda _: "has no label. Give it one.")

    def placement(self) -> Iterator[Fault]:
        """A label is either for arcs inside chunks or for arcs between them."""
        corpus, labels = self.corpus, self.labels
        inside = inside_chunks(corpus)
        # The arc of a word that is not its chunk's head is reported as a broken chunk if it leaves.
        between = self.chunks.present() & (corpus.heads > 0) & ~inside & ~corpus.column("ChunkType").is_among(["child"])
        for mask, message in (
            (between & labels.evaluate(_is_intra_chunk), "is for arcs inside a chunk, but its head is in another"),
            (inside & labels.evaluate(_is_karaka), "is for arcs between chunks, but its head is in its own"),
        ):
            template = f"has the label '{{}}', which {message}. Change the label or the chunks."
            yield from self.faults(mask, "misplaced-label", lambda row: template.format(labels[row]))  # noqa: B023

    def tags(self) -> Iterator[Fault]:
        """Only sentences with chunks, or with the root label `main`, are checked; and not if they are English."""
        corpus, known = self.corpus, _known_tags()
        pos, chunks = corpus.column("xpos"), corpus.column("Chunk").map(plain_chunk_tag)

        def advice(what: str, tag: str, choices: list[str]) -> str:
            return f"has the {what} tag '{tag}', which is not in the tag set. {_tag_advice(tag, choices)}"

        is_indian = self.is_chunked | self.in_sentence_with(self.labels.is_among(["main"]))
        wrong = is_indian & ~pos.is_among(["", *known["pos"]])
        if wrong.any():
            fits_english = pos.is_among(known["penn"]) & self.forms.evaluate(str.isascii)
            is_indian &= ~self.in_sentence_with(wrong) | self.in_sentence_with(~fits_english)
            wrong &= is_indian
        yield from self.faults(wrong, "unknown-pos", lambda row: advice("POS", pos[row], known["pos"]), on_word=True)
        if (wrong := is_indian & ~chunks.is_among(["", *known["chunk"]])).any():
            wrong &= corpus.is_chunk_head
            yield from self.faults(wrong, "unknown-chunk", lambda row: advice("chunk", chunks[row], known["chunk"]))

    def chunking(self) -> Iterator[Fault]:
        corpus, names = self.corpus, self.chunks.compact()
        chunked, roles = names.present(), corpus.column("ChunkType")
        chunk = np.unique(corpus.sentence_of * len(names.vocabulary) + names.codes, return_inverse=True)[1]
        starts = chunked & (np.diff(chunk, prepend=-1) != 0)
        is_head = roles.is_among(["head"])
        resumed = self.repeats(starts, chunk)
        headless = starts & ~resumed & roles.present() & (np.bincount(chunk, is_head) == 0)[chunk]
        leaving = roles.is_among(["child"]) & chunked & (corpus.heads >= 0) & ~inside_chunks(corpus)
        for mask, message in (
            (self.is_chunked & ~chunked, "is in no chunk. Give it a chunk id."),
            (resumed, "takes up the chunk {} again after a gap. Rename one part."),
            (self.repeats(is_head & chunked, chunk) & ~resumed, "is a second head of the chunk {}. Keep one."),
            (headless, "starts the chunk {}, which has no head. Mark one."),
            (leaving, "is not the head of the chunk {}, but its arc leaves it. Move the arc to the head."),
        ):
            yield from self.faults(mask, "broken-chunk", lambda row: message.format(names[row]))  # noqa: B023

    def remarks(self) -> Iterator[Fault]:
        corpus = self.corpus
        doubted = corpus.column("Ssf.comment").evaluate(lambda comment: "probsent" in comment)
        yield from self.faults(doubted, "flagged", "the annotator marked the sentence as a problem (probsent).")
        remarks = corpus.note("ssf_remarks")
        for index in np.flatnonzero(remarks.present()).tolist():
            for line, key, found in (remark.split("\t", 2) for remark in remarks[index].split("\n")[:-1]):
                kind, message = _REMARKS[key]
                advice = self.nearest_name(index, found) if key == "head" else ""
                yield Fault(corpus.note("source")[index], int(line), kind, message.format(found[:80]) + advice)

    def nearest_name(self, sentence: int, missing: str) -> str:
        names = self.chunks if self.corpus.note("ssf_bracketed")[sentence] else self.corpus.column("ssf_name")
        candidates = names.take(self.corpus.rows_of(sentence)).take(slice(_MAX_NAMES_COMPARED))
        nearest = difflib.get_close_matches(missing[:80], set(candidates.tolist()), 1)
        return f"Did you mean '{nearest[0]}'?" if nearest and nearest[0] else "Fix the name."


def find_faults(corpus: Corpus) -> list[Fault]:
    """Return the faults of a batch, in the order of files and lines."""
    if not len(corpus):
        return []
    checks = _Checks(corpus)
    stages = (checks.tree, checks.relations, checks.placement, checks.tags, checks.chunking, checks.remarks)
    return sorted(fault for stage in stages for fault in stage())
