"""Frames from a treebank: what each verb is seen to take, and how it is marked."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.counts import count_pairs, count_values
from hdcore.corpus.trees import parent_rows
from hdcore.errors import DataError
from hdcore.paninian.chunk_view import ChunkView
from hdcore.paninian.demand_frames.notation import EVERY_VERB, Demand, FrameFile, parse_frames
from hdcore.paninian.demand_frames.slots import verbs_of
from hdcore.paninian.facts import normal_value
from hdcore.paninian.rule_files import RULES_FOLDER, read_rule_file

LEAST_COUNT = 5  # sightings of a verb that gets a frame, and of a row that is more than optional
_MANDATORY_SHARE = 0.9  # of the verb's uses have the relation
_DESIRABLE_SHARE = 0.8  # of the verb's dependents with these features have the relation
_COMMON_SHARE = 0.01  # likewise, for a row of `frame *`

_is_writable = re.compile(r"[^\s@*#\"'|&;()=]+").fullmatch
_Arcs = Counter[tuple[str, str, str]]  # relation, chunk tag, marker


class _Counts:
    def __init__(self, transformations: FrameFile) -> None:
        self._transformed = [row for rows in transformations.transformations for row in rows]
        self.uses: Counter[str] = Counter()  # by root
        self.exempt: Counter[tuple[str, str]] = Counter()  # uses in which a transformation sets the necessity
        self.filled: Counter[tuple[str, str]] = Counter()  # the other uses that have the relation
        self.arcs: defaultdict[str, _Arcs] = defaultdict(Counter)
        self.spellings: Counter[tuple[str, str]] = Counter()  # normal and as written

    def add(self, batch: Corpus) -> None:
        facts = ChunkView(batch).facts
        chunks, roots, markers = facts.corpus, facts.column("lemma"), facts.column("marker")
        verbs, parents, labels = verbs_of(chunks), parent_rows(chunks), chunks.column("deprel")
        arcs = verbs[parents] & (chunks.heads > 0)
        self.uses += count_values(roots, verbs)
        self.spellings += count_pairs(roots, chunks.column("lemma"), verbs)
        self.spellings += count_pairs(markers, chunks.column("Vib").map(lambda vib: vib.removeprefix("0_")), arcs)

        basic = np.zeros(len(arcs), bool)  # a transformation explains the marker, so the frame gets the bare one
        for relation in count_values(labels, arcs):
            given, counted = arcs & labels.is_among([relation]), verbs.copy()
            for row in (row for row in self._transformed if row.demand.relation == relation):
                basic |= given & row.head.mask(facts)[parents] & row.dependent.mask(facts)
                counted &= ~row.head.mask(facts) | (row.demand.necessity == "=")
            has: Mask = np.bincount(parents[given], minlength=len(arcs)) > 0
            self.exempt.update({(root, relation): n for root, n in count_values(roots, verbs & ~counted).items()})
            self.filled.update({(root, relation): n for root, n in count_values(roots, counted & has).items()})
        markers = markers.where(~basic, Column.constant("0", len(arcs)))
        features = Column.join([labels, b"\t", chunks.column("Chunk"), b"\t", markers], len(arcs))
        for (root, key), count in count_pairs(roots.take(parents), features, arcs).items():
            relation, chunk, marker = key.split("\t")
            if _is_writable(relation) and relation not in ("frame", "transform") and _is_writable(chunk + marker):
                self.arcs[root][relation, chunk, marker] += count


def _totals(arcs: _Arcs) -> Counter[tuple[str, str]]:
    totals: Counter[tuple[str, str]] = Counter()
    for (_, chunk, marker), count in arcs.items():
        totals[chunk, marker] += count
    return totals


def _necessities(counts: _Counts, root: str, least: int) -> Iterator[tuple[tuple[str, str, str], str]]:
    arcs = counts.arcs[root]
    totals = _totals(arcs)
    for (relation, chunk, marker), count in arcs.most_common():
        uses = counts.uses[root] - counts.exempt[root, relation]
        necessity = "O"
        if count >= least and count >= _DESIRABLE_SHARE * totals[chunk, marker]:
            necessity = "D"
        if count >= least and counts.filled[root, relation] >= max(least, _MANDATORY_SHARE * uses):
            necessity = "M"
        yield (relation, chunk, marker), necessity


def _frame(root: str, rows: Iterable[tuple[tuple[str, str, str], str]], written: dict[str, str]) -> str:
    markers = defaultdict(list)
    for (relation, chunk, marker), necessity in rows:
        markers[relation, "MDO".index(necessity), chunk].append(written.get(marker, marker))
    lines = [
        Demand(relation, "MDO"[rank], f"chunk={chunk} & " * bool(chunk) + f"marker={'|'.join(values)}", "X")
        for (relation, rank, chunk), values in sorted(markers.items())
    ]
    return "\n".join([f"frame {written.get(root, root)}", *map(str, lines), ""])


def induce_frames(treebank: Iterable[Corpus], least: int = LEAST_COUNT) -> FrameFile:
    """From batches of sound trees, over words or chunks. A verb needs `least` uses to get a frame of its own."""
    transformations = read_rule_file(RULES_FOLDER / "transformations.txt").text
    counts = _Counts(parse_frames(f"{transformations}\nframe *\nk1 O X"))
    for batch in treebank:
        counts.add(batch)
    everything: _Arcs = Counter()
    for arcs in counts.arcs.values():
        everything.update(arcs)
    if not everything:
        raise DataError("no verb has a dependent here, so there are no frames to induce. Give a tagged treebank.")
    written = {
        normal: text
        for (normal, text), _ in reversed(counts.spellings.most_common())
        if _is_writable(text) and normal_value("marker", text) == normal == normal_value("lemma", text)
    }
    totals = _totals(everything)
    common = [(arc, "O") for arc, count in everything.most_common() if count >= _COMMON_SHARE * totals[arc[1:]]]
    frames = [
        _frame(root, _necessities(counts, root, least), written)
        for root, uses in counts.uses.most_common()
        if uses >= least and counts.arcs[root] and _is_writable(root)
    ]
    return parse_frames("\n".join([transformations, _frame(EVERY_VERB, common, written), *frames]), "<induced frames>")
