"""The faults that a treebank can have, each with its file and line."""

import difflib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.scheme import nearest_label, relation
from hdcore.corpus.trees import IN_CHUNK, inside_chunks, null_tokens, on_cycles, parent_rows

KINDS = (
    *("cycle", "no-root", "several-roots", "no-head", "unknown-head", "no-label", "unknown-label", "duplicate-name"),
    *("broken-chunk", "childless-null", "quotes", "flagged", "markup", "unreadable"),
)
_REMARKS = {
    "head": ("unknown-head", "the arc names the head '{}', but the sentence has no such node. "),
    "duplicate": ("duplicate-name", "the name '{}' is already taken in this sentence. Rename one of the two."),
    "quote": ("quotes", "the quotes in {} do not pair up. Fix them, or write a quote in a value as &apos;."),
    "empty": ("broken-chunk", "the chunk {} has no word. Remove it."),
}


@dataclass(frozen=True, order=True)
class Fault:
    file: str
    line: int
    kind: str
    message: str


def arc_lines(corpus: Corpus) -> Offsets:
    """In brackets, the arc of a chunk's head stands on the chunk's line."""
    return np.asarray(corpus.numbers.get("ssf_line", corpus.number("line")), np.int64)


class _Checks:
    def __init__(self, corpus: Corpus) -> None:
        self.corpus, self.lines = corpus, arc_lines(corpus)
        self.forms, self.labels, self.chunks = map(corpus.column, ("form", "deprel", "ChunkId"))
        self.has_arcs = self.in_sentence_with(
            ((corpus.heads >= 0) | self.labels.present()) & ~self.labels.evaluate(IN_CHUNK.__eq__)
        )
        self.is_chunked = self.in_sentence_with(self.chunks.present())
        if "cpos" in corpus.columns:  # the treebank's CoNLL-X, where every word has a chunkId
            self.is_chunked |= self.chunks.present().any()

    def in_sentence_with(self, mask: Mask) -> Mask:
        return self.corpus.any_in_sentence(mask)[self.corpus.sentence_of]

    def word(self, row: int) -> str:
        return f"word {self.corpus.ids[row]} ({self.forms[row]})"

    def faults(self, mask: Mask, kind: str, message: str | Callable[[int], str]) -> Iterator[Fault]:
        for row in np.flatnonzero(mask).tolist():
            source = self.corpus.note("source")[self.corpus.sentence_of[row]]
            text = message if isinstance(message, str) else f"{self.word(row)} {message(row)}"
            yield Fault(source, int(self.lines[row]), kind, text)

    def repeats(self, mask: Mask, groups: Offsets) -> Mask:
        """The rows of `mask` that are not the first in their group."""
        rows, later = np.flatnonzero(mask), mask.copy()
        later[rows[np.unique(groups[rows], return_index=True)[1]]] = False
        return later

    def tree(self) -> Iterator[Fault]:
        corpus, parents = self.corpus, parent_rows(self.corpus)
        is_first, is_root, cyclic = corpus.ids == 1, corpus.heads == 0, on_cycles(corpus)
        yield from self.faults(is_first & ~self.has_arcs, "no-root", "the sentence has no arcs. Annotate it.")
        rootless = is_first & self.has_arcs & ~self.in_sentence_with(is_root)
        yield from self.faults(rootless, "no-root", "the sentence has no root. Detach its main word.")
        extra = self.repeats(is_root, corpus.sentence_of)
        yield from self.faults(extra, "several-roots", lambda _: "is a further root of its sentence. Attach it.")
        named = self.labels.present() & (corpus.number("ssf_line") > 0)  # the reader has remarked on these
        yield from self.faults(
            (corpus.heads < 0) & self.has_arcs & ~named, "no-head", lambda _: "has no head. Attach it."
        )

        least, ahead = np.arange(len(parents)), parents  # each cycle is reported at its first word
        for _ in range(int(corpus.lengths.max()).bit_length()):
            least, ahead = np.minimum(least, least[ahead]), ahead[ahead]
        yield from self.faults(
            cyclic & (least == np.arange(len(parents))), "cycle", lambda row: self.cycle(row, parents)
        )
        childless = np.bincount(parents[corpus.heads > 0], minlength=len(parents)) == 0
        lonely = null_tokens(corpus) & childless & self.has_arcs
        yield from self.faults(lonely, "childless-null", lambda _: "has no child. Check that the tree needs it.")

    def cycle(self, start: int, parents: Offsets) -> str:
        rows = [start, parents[start]]
        while rows[-1] != start and len(rows) < 12:
            rows.append(parents[rows[-1]])
        path = " → ".join(map(str, self.corpus.ids[rows])) + " → …" * bool(rows[-1] != start)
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

    def chunking(self) -> Iterator[Fault]:
        corpus, names = self.corpus, self.chunks.compact()
        chunked, roles = names.present(), corpus.column("ChunkType")
        chunk = np.unique(corpus.sentence_of * len(names.vocabulary) + names.codes, return_inverse=True)[1]
        starts, is_head = chunked & (np.diff(chunk, prepend=-1) != 0), roles.evaluate("head".__eq__)
        resumed = self.repeats(starts, chunk)
        headless = starts & ~resumed & roles.present() & (np.bincount(chunk, is_head) == 0)[chunk]
        leaving = roles.evaluate("child".__eq__) & chunked & (corpus.heads >= 0) & ~inside_chunks(corpus)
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
        first, end = self.corpus.offsets[sentence : sentence + 2]
        names = self.chunks if self.corpus.note("ssf_bracketed")[sentence] else self.corpus.column("ssf_name")
        nearest = difflib.get_close_matches(
            missing[:80], set(names.take(slice(first, min(end, first + 500))).tolist()), 1
        )
        return f"Did you mean '{nearest[0]}'?" if nearest and nearest[0] else "Fix the name."


def find_faults(corpus: Corpus) -> list[Fault]:
    """In the order of files and lines."""
    checks = _Checks(corpus)
    return sorted([*checks.tree(), *checks.relations(), *checks.chunking(), *checks.remarks()]) if len(corpus) else []
