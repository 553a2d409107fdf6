"""This module tests the five heuristics for finding the karta, from Begum et al. (2008)."""

import re
from collections import Counter

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.counts import count_pairs, count_values
from hdcore.corpus.trees import parent_rows
from hdcore.rules.attributes import agrees
from hdcore.text.wx import to_wx

HEURISTICS = {
    "H1": "no marker, and the verb agrees",
    "H2": "ko, and the TAM has nA",
    "H3": "kA, and the verb is an infinitive",
    "H4": "se or xvArA, and the verb is passive",
    "H5": "ne, and the verb is transitive and perfective",
}
_MARKERS = {"H1": ["0"], "H2": ["ko"], "H3": ["kA", "ke", "kI"], "H4": ["se", "xvArA", "ke_xvArA"], "H5": ["ne"]}
_has_na = re.compile(r"(?<![^_+])n[AeI](?![^_+])").search
_is_perfective = re.compile(r"(?<![^_+])yA\d?(?![^_+])").search
_has_passive_auxiliary = re.compile(r"(?<![^_+])yA\d?_jA").search


def _in_wx(column: Column) -> Column:
    return column.map(lambda text: to_wx(text, mark_latin=False))


class KartaCounts:
    """Counts, over batches, the kartas that each heuristic applies to and those that it finds."""

    def __init__(self) -> None:
        self._applies: Counter[str] = Counter()
        self._matches: Counter[tuple[str, str, bool]] = Counter()  # by heuristic, verb, and whether it is k1
        self._transitive: set[str] = set()  # the treebank does not mark these, so they are the verbs seen with a karma

    def add(self, corpus: Corpus, markers: Column, vibhakti: Column, is_verb: Mask) -> None:
        """Count one batch, given each word's case marker and whole vibhakti."""
        parents, labels = parent_rows(corpus), corpus.column("deprel")
        tams = _in_wx(vibhakti).take(parents)
        verbs = corpus.column("lemma").take(parents)
        markers = _in_wx(markers)
        passive = corpus.column("VoiceType").is_among(["passive"])[parents]
        conditions = {
            "H1": agrees(corpus, parents),
            "H2": tams.evaluate(_has_na),
            "H3": tams.evaluate(lambda tam: tam.startswith("nA")),
            "H4": passive | tams.evaluate(_has_passive_auxiliary),
            "H5": tams.evaluate(_is_perfective),
        }
        is_karta = labels.is_among(["k1"])
        heads_noun_chunk = corpus.column("Chunk").is_among(["NP"]) & corpus.is_chunk_head & (corpus.heads > 0)
        candidate = is_verb[parents] & (is_karta | heads_noun_chunk)
        self._transitive.update(count_values(verbs, labels.evaluate(lambda label: label.startswith("k2"))))
        for name, condition in conditions.items():
            marked = markers.is_among(_MARKERS[name])
            self._applies[name] += int((marked & is_karta).sum())
            for (verb, label), count in count_pairs(verbs, labels, marked & condition & candidate).items():
                self._matches[name, verb if name == "H5" else "", label == "k1"] += count

    def table(self) -> dict[str, dict[str, int]]:
        """Return, by heuristic, the kartas that it `applies` to and `finds`, and the `others` that it takes for one."""
        counts = {name: np.zeros(2, int) for name in HEURISTICS}
        for (name, verb, is_karta), count in self._matches.items():
            counts[name][int(is_karta)] += count * (name != "H5" or verb in self._transitive)
        return {
            name: {"applies": self._applies[name], "finds": int(finds), "others": int(others)}
            for name, (others, finds) in counts.items()
        }
