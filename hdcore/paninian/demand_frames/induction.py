"""This module induces frames from a treebank: what each verb is seen to take, and how that is marked."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.counts import count_pairs, count_values
from hdcore.corpus.trees import parent_rows
from hdcore.errors import DataError
from hdcore.paninian.demand_frames.notation import EVERY_VERB, Demand, FrameFile, parse_frames
from hdcore.paninian.demand_frames.slots import verbs_of
from hdcore.rules.attributes import AttributeTable, normal_value
from hdcore.rules.rule_files import RULES_FOLDER, read_rule_file

LEAST_COUNT = 5  # occurrences of a verb that gets a frame, and of a row that is more than optional
_MANDATORY_SHARE = 0.9  # of the verb's uses have the relation
_DESIRABLE_SHARE = 0.8  # of the verb's dependents with these features have the relation
_COMMON_SHARE = 0.002  # likewise, of all verbs, for a row of `frame *`
_TYPICAL_SHARE = 0.05  # likewise, for a row of `frame *` that a verb's own frame takes over
_MIN_EXPECTED_COUNT = 5  # a frame lacks a row of `frame *` only if so many occurrences were to be expected
_ARGUMENTS = ("k1", "k2", "k4", "k4a", "k1s", "k2s", "k2p")  # other relations are listed only if they are special

_is_writable = re.compile(r"[^\s@*#\"'|&;()=]+").fullmatch
_is_label = re.compile(r"(?!frame$|transform$)\w[\w:-]*").fullmatch
_BEFORE_MARKER = re.compile("^(?:(?!(?:के|की)_)[^_]*_)?(?:(?:के|की)_)?")  # a suffix, and a linking word

_Arc = tuple[str, str, str]  # relation, chunk tag, marker
_Arcs = Counter[_Arc]


class _Counts:
    def __init__(self, transformations: FrameFile) -> None:
        self._transformed = [row for rows in transformations.transformations for row in rows]
        self.uses: Counter[str] = Counter()  # by root
        self.exempt: Counter[tuple[str, str]] = Counter()  # uses in which a transformation sets the necessity
        self.filled: Counter[tuple[str, str]] = Counter()  # the other uses that have the relation
        self.arcs: defaultdict[str, _Arcs] = defaultdict(Counter)
        self.transformed: defaultdict[str, _Arcs] = defaultdict(Counter)  # arcs whose marker the TAM explains
        self.spellings: Counter[tuple[str, str]] = Counter()  # normal and as written

    def add(self, batch: Corpus) -> None:
        table = AttributeTable.of_chunks(Chunks(batch))
        chunks, roots, markers = table.corpus, table.column("lemma"), table.column("marker")
        verbs, parents, labels = verbs_of(table), parent_rows(chunks), chunks.column("deprel")
        arcs = verbs[parents] & (chunks.heads > 0)
        self.uses += count_values(roots, verbs)
        self.spellings += count_pairs(roots, chunks.column("lemma"), verbs)
        self.spellings += count_pairs(markers, chunks.column("Vib").map(lambda vib: _BEFORE_MARKER.sub("", vib)), arcs)

        explained = np.zeros(len(arcs), bool)
        for relation in count_values(labels, arcs):
            given = arcs & labels.is_among([relation])
            counted = verbs.copy()
            for row in (row for row in self._transformed if row.demand.relation == relation):
                explained |= given & row.head.mask(table)[parents] & row.dependent.mask(table)
                counted &= ~row.head.mask(table) | (row.demand.necessity == "=")
            has: Mask = np.bincount(parents[given], minlength=len(arcs)) > 0
            self.exempt.update({(root, relation): n for root, n in count_values(roots, verbs & ~counted).items()})
            self.filled.update({(root, relation): n for root, n in count_values(roots, counted & has).items()})
        features = Column.join([labels, b"\t", chunks.column("Chunk"), b"\t", markers], len(arcs))
        for by_root, rows in ((self.arcs, arcs & ~explained), (self.transformed, explained)):
            for (root, key), count in count_pairs(roots.take(parents), features, rows).items():
                relation, chunk, marker = key.split("\t")
                if _is_label(relation) and _is_writable(chunk + marker):
                    by_root[root][relation, chunk, marker] += count


def _totals(arcs: _Arcs) -> Counter[tuple[str, str]]:
    totals: Counter[tuple[str, str]] = Counter()
    for (_, chunk, marker), count in arcs.items():
        totals[chunk, marker] += count
    return totals


def _rows(counts: _Counts, root: str, shares: dict[_Arc, float], least: int) -> dict[_Arc, str]:
    """The verb's own rows, with their necessities. `shares` are those of the rows of `frame *`."""
    arcs = counts.arcs[root]
    totals = _totals(counts.arcs[root] + counts.transformed[root])
    rows = {(relation, chunk, "0"): "O" for relation, chunk, _ in counts.transformed[root]}  # the basic form is bare
    for arc, count in arcs.most_common():
        uses = counts.uses[root] - counts.exempt[root, arc[0]]
        is_mandatory = counts.filled[root, arc[0]] >= max(least, _MANDATORY_SHARE * uses)
        is_desirable = count >= _DESIRABLE_SHARE * totals[arc[1:]]
        if count >= least and is_mandatory:
            rows[arc] = "M"
        else:
            rows[arc] = "D" if count >= least and is_desirable else "O"
    listed = {arc[0] for arc, necessity in rows.items() if necessity != "O" or arc[0] in _ARGUMENTS}
    for arc, share in shares.items():
        if share >= _TYPICAL_SHARE and share * totals[arc[1:]] < _MIN_EXPECTED_COUNT:
            rows.setdefault(arc, "O")
    return {arc: necessity for arc, necessity in rows.items() if arc[0] in listed}


def _condition(chunk: str, markers: list[str]) -> str:
    marked = f"marker={'|'.join(markers)}"
    return f"chunk={chunk} & {marked}" if chunk else marked


def _frame(root: str, rows: dict[_Arc, str], written: dict[str, str]) -> str:
    markers = defaultdict(list)
    for (relation, chunk, marker), necessity in rows.items():
        markers[relation, "MDO".index(necessity), chunk].append(written.get(marker, marker))
    lines = [
        Demand(relation, "MDO"[rank], _condition(chunk, values), "X")
        for (relation, rank, chunk), values in sorted(markers.items())
    ]
    return "\n".join([f"frame {written.get(root, root)}", *map(str, lines), ""]) if lines else ""


def induce_frames(treebank: Iterable[Corpus], least: int = LEAST_COUNT) -> FrameFile:
    """Induce frames from sound trees over words or chunks. A verb needs `least` uses to get its own."""
    transformations = read_rule_file(RULES_FOLDER / "transformations.txt").text
    counts = _Counts(parse_frames(f"{transformations}\nframe *\nk1 O X"))
    for batch in treebank:
        counts.add(batch)
    everything: _Arcs = Counter()
    for arcs in (*counts.arcs.values(), *counts.transformed.values()):
        everything.update(arcs)
    if not everything:
        raise DataError(
            "no verb has a dependent here, so there are no frames to induce.", remedy="Give a tagged treebank."
        )
    written = {
        normal: text
        for (normal, text), _ in reversed(counts.spellings.most_common())
        if _is_writable(text) and normal_value("marker", text) == normal == normal_value("lemma", text)
    }
    totals = _totals(everything)
    shares = {arc: count / totals[arc[1:]] for arc, count in everything.most_common()}
    common = {arc: "O" for arc, share in shares.items() if share >= _COMMON_SHARE}
    shares = {arc: share for arc, share in shares.items() if everything[arc] >= least}
    roots = [root for root, uses in counts.uses.most_common() if uses >= least and _is_writable(root)]
    frames = [_frame(root, _rows(counts, root, shares, least), written) for root in roots]
    text = "\n".join(filter(None, [transformations, _frame(EVERY_VERB, common, written), *frames]))
    return parse_frames(text, "<induced frames>")
