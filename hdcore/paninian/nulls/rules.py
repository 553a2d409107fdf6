"""This module has the rules of Gsk, Husain and Mannem (2011) for NULL nodes, over cue words and a partial parse."""

import re
from collections.abc import Iterator

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.segments import Segments
from hdcore.errors import DataError, warn
from hdcore.formats.source import PathLike
from hdcore.paninian.clauses import finite_verbs
from hdcore.paninian.nulls.sites import Site
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.conditions import Condition, Related, one_of
from hdcore.rules.rule_files import RULES_FOLDER, WordLists, read_rule_file, suggestion

BUNDLED_CUES = RULES_FOLDER / "null-cues.txt"

_DEFINITION = re.compile(r"\s*@([\w-]+)\s*\+?=")


def read_cues(path: PathLike | None = None) -> WordLists:
    """Return the cue lists. Those at `path` replace the bundled ones of the same name, or add to them."""
    bundled = read_rule_file(BUNDLED_CUES).lists
    if path is None:
        return bundled
    file = read_rule_file(path, bundled)
    for line in file.lines:
        raise line.error(f"expected a word list, as in '@subject-cues += ज़ाहिर', but found '{line.text[:40]}'.")
    for number, text in enumerate(file.text.split("\n"), 1):
        if (found := _DEFINITION.match(text)) and (name := found[1]) not in bundled:
            raise DataError(
                f"@{name} is not one of the cue lists.", file.source, number, remedy=suggestion(name, bundled)
            )
    if file.lists == bundled and not any(map(_DEFINITION.match, file.text.split("\n"))):
        warn(
            f"{file.source}: the file has no word lists, so the bundled ones apply.",
            remedy="Write '@subject-cues += ज़ाहिर'.",
        )
    return file.lists


class Procedures:
    """Each procedure gives the chunks at which it fires. `partial` is the first stage's parse of the same words."""

    def __init__(self, chunks: Chunks, partial: Corpus, cues: WordLists) -> None:
        self._table = AttributeTable.of_chunks(chunks)
        self._cues = cues
        self._finite = finite_verbs(chunks.corpus)
        self._unattached = partial.heads[chunks.head_rows] == 0
        self._verbal = self._are(one_of("chunk", "VG*"))
        self._conjunction = self._are(one_of("chunk", "CCP"))
        self._blank = self._are(one_of("chunk", "BLK"))
        self._sentence = self._table.sentences
        self._clause = Segments(chunks.corpus, self._finite)
        self._is_last = ~self._blank & (self._sentence.after(~self._blank) == 0)

    def _are(self, condition: Condition) -> Mask:
        return condition.mask(self._table)

    def _cue(self, name: str) -> Condition:
        return one_of("form", *self._cues[name])

    def _having(self, condition: Condition) -> Mask:
        """The chunks with such a word."""
        return self._are(Related("has", condition))

    def _before(self, mask: Mask) -> Mask:
        return np.roll(mask & (self._table.corpus.ids > 1), -1)

    def _after(self, mask: Mask) -> Mask:
        return np.asarray(np.roll(mask, 1) & (self._table.corpus.ids > 1))

    def empty_subject(self) -> Mask:
        """कि after a cue and a copula, in a clause that has no यह for the कि clause to expand."""
        cued = self._cue("copulas") & Related("prev", self._cue("subject-cues"))
        complementiser = self._having(self._cue("complementisers") & Related("prev", cued))
        return complementiser & self._after(self._clause.up_to(self._having(self._cue("placeholders"))) == 0)

    def backward_gapping(self) -> Mask:
        """Unattached phrases, then a conjunction with no verb before it, then a full clause."""
        orphans = self._unattached & ~(self._verbal | self._conjunction | self._blank)
        joined = self._before(self._unattached & self._are(self._cue("coordinators")))
        return np.asarray(orphans & joined & (self._clause.up_to(orphans) > 1) & self._finite[self._clause.last])

    def forward_gapping(self) -> Mask:
        """A cue such as या नहीं, or a conjunction after the last finite verb and then phrases with no verb."""
        negated = self._having(self._cue("negations") & Related("prev", self._cue("alternatives")))
        ends_clause = self._is_last | self._before(self._conjunction) | self._having(one_of("pos", "SYM"))
        linked = self._clause.up_to(self._conjunction & self._unattached & self._after(self._finite)) > 0
        verbless = self._clause.up_to(self._verbal) == 0
        return np.asarray(
            ~self._verbal & ((negated & ends_clause) | (self._is_last & linked & verbless & ~self._conjunction))
        )

    def finite_verb_ellipsis(self) -> Mask:
        """A sentence that ends in a mark, and whose unattached subtrees have no verb."""
        verbless = self._sentence.up_to(self._finite | (self._verbal & self._unattached)) == 0
        marked = self._having(self._cue("final-marks"))[self._sentence.last]
        return np.asarray(self._is_last & verbless & marked & ~self._conjunction & (self._table.corpus.ids > 1))

    def conjunction_ellipsis(self) -> Mask:
        """Two unattached finite clauses with a comma between them, and no sign that one is subordinate."""
        signs = self._having(self._cue("subordinators") | one_of("pos", "WQ"))
        subordinate = self._sentence.up_to(signs) + self._clause.after(signs) > 0
        reports = self._are(one_of("lemma", *self._cues["reporting-verbs"]))
        # A chunker may call a verbless predicate finite, as in a list of gapped clauses.
        plain = self._finite & self._having(one_of("pos", "VM", "VAUX")) & ~reports
        left = plain & self._unattached & self._having(one_of("form", ",")) & ~subordinate
        right = plain[self._clause.last] & ~self._conjunction & ~subordinate & ~self._having(self._cue("resumptives"))
        return np.asarray(left & self._before(right))

    def sites(self) -> Iterator[Site]:
        """Yield the sites that the procedures find. The first procedure to fire at a chunk takes it."""
        taken = np.zeros(len(self._finite), bool)
        for kind, procedure in (
            ("noun", self.empty_subject),
            ("verb", self.backward_gapping),
            ("verb", self.forward_gapping),
            ("verb", self.finite_verb_ellipsis),
            ("conjunction", self.conjunction_ellipsis),
        ):
            fired = procedure() & ~taken
            taken |= fired
            yield from (Site(kind, row, procedure.__name__.replace("_", "-")) for row in np.flatnonzero(fired).tolist())
