"""This module has the rules of Gsk, Husain and Mannem (2011) for NULL nodes, over cue words and a parse."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache

import numpy as np

from hdcore.corpus._strings import mask_at
from hdcore.corpus.column import Mask
from hdcore.corpus.segments import Segments
from hdcore.errors import DataError, warn
from hdcore.formats.source import PathLike
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.rules.attributes import NO_ROW, AttributeTable, agrees
from hdcore.rules.conditions import one_of
from hdcore.rules.rule_files import RULES_FOLDER, WordLists, read_rule_file, suggestion

BUNDLED_CUES = RULES_FOLDER / "null-cues.txt"
PROCEDURES = {  # and the kind of NULL that each finds, in the order in which they are tried
    "empty-subject": "noun",
    "missing-correlate": "noun",
    "backward-gapping": "verb",
    "parallel-gapping": "verb",
    "forward-gapping": "verb",
    "finite-verb-ellipsis": "verb",
    "conjunction-ellipsis": "conjunction",
    "list-ellipsis": "conjunction",
}

_ARGUMENTS = ("k", "r", "adv", "vmod", "pof")  # how their labels start
_one_of = lru_cache(maxsize=1 << 8)(one_of)  # normalising the cues anew would take a fifth of the rules' time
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
    """Each procedure gives the chunks at which it fires, in a table of parsed chunks and their words.

    The paper looks for the subtrees that its parser leaves unattached. A parser that always gives a tree shows the
    same failure as an arc that the scheme forbids: a conjunct with no conjunction, or a conjunction with an argument.
    """

    def __init__(self, table: AttributeTable, cues: WordLists) -> None:
        self._table = table
        self._cues = cues
        self._parents = table.link("parent")
        self._finite = table.mask("finite")
        self._verbal = table.mask("verb_chunk")
        self._conjunction = table.mask("conjunction_chunk")
        self._blank = table.is_among("chunk", "BLK") & table.is_among("pos", "SYM")
        self._phrase: Mask = ~(self._verbal | self._conjunction | self._blank)
        self._conjunct = table.is_among("label", "ccof")
        self._sentence = table.sentences
        self._clause = Segments(table.corpus, self._finite)
        self._next = table.following(~self._blank)
        self._previous = table.preceding(~self._blank)
        self._is_last: Mask = self._next == NO_ROW
        self._ids = table.corpus.ids
        self._has_verb: Mask = self._finite[self._clause.last]  # whether its clause ends in one

    def _labelled(self, label: str) -> Mask:
        return self._table.is_among("label", label)

    def _is(self, cue: str, attribute: str = "form") -> Mask:
        return _one_of(attribute, *self._cues[cue]).mask(self._table)

    def _has(self, cue: str) -> Mask:
        """The chunks with such a word."""
        return self._table.any_word(_one_of("form", *self._cues[cue]).mask)

    def _has_tag(self, *tags: str) -> Mask:
        return self._table.any_word(lambda words: words.is_among("pos", *tags))

    def _before(self, mask: Mask) -> Mask:
        return mask_at(mask, self._next)

    def _after(self, mask: Mask) -> Mask:
        return mask_at(mask, self._previous)

    def _under(self, mask: Mask) -> Mask:
        """The chunks whose parent is in `mask`."""
        return mask_at(mask, self._parents)

    def _has_child(self, mask: Mask) -> Mask:
        return self._table.count_children(mask) > 0

    @cached_property
    def _comma(self) -> Mask:
        commas = self._table.any_word(lambda words: words.is_among("form", ",", ";"))
        return commas | mask_at(commas & self._blank, self._table.link("next"))

    @cached_property
    def _orphan(self) -> Mask:
        """Phrases that hang from a conjunction, and are not its conjuncts."""
        arguments = self._table.column("label").evaluate(lambda label: label.startswith(_ARGUMENTS))
        return np.asarray(self._phrase & arguments & self._under(self._conjunction & ~self._is("complementisers")))

    @cached_property
    def _stray_conjunct(self) -> Mask:
        """The last conjunct that hangs from a later one, for want of a conjunction."""
        stray = self._conjunct & (self._parents > self._table.rows) & ~self._under(self._conjunction)
        return np.asarray(stray & (self._table.outermost_child(stray, last=True)[self._parents] == self._table.rows))

    @cached_property
    def _before_full_clause(self) -> Mask:
        """Phrases with another before them, and a coordinator and then a finite verb after them."""
        return self._phrase & self._after(self._phrase) & self._before(self._is("coordinators")) & self._has_verb

    @cached_property
    def _bare_negation(self) -> Mask:
        """नहीं after a phrase, with no verb to negate."""
        negation = self._phrase & self._table.is_among("form", "nahIM") & self._table.is_among("marker", "0")
        predicate = self._verbal | self._labelled("pof") | self._is("verbless-predicates")
        return negation & self._after(self._phrase) & ~self._before(predicate)

    @cached_property
    def _verbless_alternative(self) -> Mask:
        """A finite verb, या, and phrases as far as a comma: बारिश हो या धूप, हम चलेंगे."""
        alternative = self._is("alternatives") & ~self._is("complementisers") & self._after(self._finite)
        run = Segments(self._table.corpus, self._verbal | self._conjunction | self._comma)
        return self._phrase & self._comma & self._after(alternative)[run.first]

    def _with_earlier_gaps(self, last: Mask) -> Mask:
        """Add the phrases before earlier commas of the same run of gapped clauses."""
        earlier = self._phrase & self._comma & self._after(self._phrase & ~self._comma)
        run = Segments(self._table.corpus, self._finite | self._conjunction)
        return last | (earlier & (run.after(last) > 0))

    def empty_subject(self) -> Mask:
        """कि after a cue and a copula, or as the `rs` of a verb with no subject, and no यह for it to expand."""
        cued = self._after(self._is("copulas") & self._after(self._is("subject-cues")))
        expands_verb = self._labelled("rs") & self._under(self._finite & ~self._has_child(self._labelled("k1")))
        bare = self._after(self._clause.up_to(self._has("placeholders")) == 0)
        return self._is("complementisers") & (cued | expands_verb) & bare

    def missing_correlate(self) -> Mask:
        """A जब clause with no तब after it, or a जो clause before a main clause that has no subject or pronoun."""
        pronoun = self._has_tag("PRP", "DEM")
        when = (self._clause.up_to(self._is("relative-times")) > 0) & self._before(self._phrase & ~pronoun)
        who = self._clause.up_to(self._is("relative-subjects") & self._labelled("k1") & (self._ids == 1)) > 0
        subjectless = (
            self._clause.up_to((pronoun & ~self._labelled("k7t")) | self._conjunction | self._labelled("k1")) == 0
        )
        return (
            self._finite & self._before(self._has_verb) & (when | (who & self._before(subjectless[self._clause.last])))
        )

    def backward_gapping(self) -> Mask:
        """The last phrase before a coordinator that joins it to a clause."""
        table = self._table
        joins_clause = table.count_children(self._conjunct & self._finite) == 1
        stranded = self._orphan | (self._conjunct & (self._parents == self._next) & self._before(joins_clause))
        stranded |= self._before(table.count_children(self._orphan) > 1)
        return self._with_earlier_gaps(self._before_full_clause & stranded)

    def parallel_gapping(self) -> Mask:
        """Phrases of the same build on both sides of a coordinator: two bare names, or a marked and a bare noun."""
        table = self._table
        bare = self._phrase & table.is_among("marker", "0") & ~self._has_tag("SYM")
        name = bare & table.is_among("pos", "NNP", "NNPC") & ~table.is_among("label", "nmod", "pof__cn")
        names = name & self._after(name & ~self._conjunct) & self._before(self._before(name & self._before(name)))
        marked = self._phrase & ~table.is_among("marker", "0", "kA") & ~table.is_among("label", "jjmod", "k7t")
        ours, theirs = table.preceding(marked), self._next[self._next]
        markers, argument = table.column("marker"), bare & ~table.is_among("label", "pof", "k2s")
        alike = markers.take(ours).equals(markers.take(theirs)) & mask_at(marked & self._before(argument), theirs)
        forms = table.column("form")
        same_form = forms.take(ours).equals(forms.take(theirs))
        alike &= same_form | mask_at(table.is_among("marker", "ne", "ko", "lie"), ours)
        repeated = bare & alike & (ours >= self._clause.first) & (self._clause.up_to(self._verbal) == 0)
        last = self._before_full_clause & ~self._after(self._comma)
        return (last & names) | self._with_earlier_gaps(last & repeated)

    def forward_gapping(self) -> Mask:
        """A cue such as या नहीं, or a conjunction after a finite verb and then phrases with no verb."""
        ends_clause = self._is_last | self._before(self._conjunction) | self._comma
        cued = self._is("negations") & self._after(self._is("alternatives")) & ends_clause
        linked = self._clause.up_to(self._conjunction & self._after(self._finite)) > 0
        verbless = self._clause.up_to(self._verbal) == 0
        stranded = self._orphan & (self._parents < self._table.rows) & ends_clause
        return np.asarray(
            cued | self._verbless_alternative | (self._phrase & linked & verbless & (self._is_last | stranded))
        )

    def finite_verb_ellipsis(self) -> Mask:
        """A sentence with a final mark and no finite verb, a bare नहीं or नहीं पता, or no verb before कि."""
        verbless = self._sentence.up_to(self._finite | (self._verbal & self._table.mask("root"))) == 0
        whole = self._is_last & verbless & self._has("final-marks")[self._sentence.last] & (self._ids > 1)
        expanded = self._before(self._labelled("rs") & self._under(self._phrase)) & verbless
        announces = (self._is("placeholders") | expanded) & self._before(self._is("complementisers"))
        unknown = self._is("verbless-predicates") & self._after(self._is("negations")) & ~self._before(self._verbal)
        return np.asarray(self._phrase & (whole | self._bare_negation | unknown | announces))

    def conjunction_ellipsis(self) -> Mask:
        """Two clauses, neither subordinate: conjuncts with no conjunction, or with only an adverb such as इसलिए."""
        table = self._table
        signs = self._has("subordinators") | self._has_tag("WQ")
        plain = self._finite & (self._clause.up_to(signs) == 0) & ~self._is("reporting-verbs", "lemma")
        opens_plain = plain[self._clause.last] & ~self._conjunction & ~self._has("resumptives")
        # With no comma, the second clause opens with a pronoun, or shares the subject of the first.
        subject = self._has_child(self._labelled("k1"))
        shared = subject & self._under(self._finite & ~subject) & agrees(table.corpus, self._parents)
        shared &= self._has_tag("VAUX") & ~self._has_tag("SYM") & ~self._before(self._verbal | self._labelled("pof"))
        joined = self._stray_conjunct & self._before(opens_plain)
        joined &= self._comma | shared | self._before(self._has_tag("PRP"))
        adverb = self._before(self._is("linking-adverbs")) | (self._comma & self._before(self._is("linking-pronouns")))
        not_only = self._bare_negation & self._before(self._phrase) & self._has_verb
        not_only &= self._comma | (self._clause.up_to(self._phrase) == 2)
        negated = (self._clause.up_to(self._has_tag("NEG")) > 0)[self._clause.last]
        joined |= self._stray_conjunct & negated & self._before(negated & opens_plain)
        joined |= adverb & self._before(self._has_verb)
        purpose = self._before(table.is_among("marker", "lie"))  # इसके लिए stands for the clause before it
        return np.asarray((plain & joined & ~purpose) | not_only | (self._verbless_alternative & self._has_verb))

    def list_ellipsis(self) -> Mask:
        """The last comma of a list that has no conjunction. A mere pair is more often a date or a dateline."""
        is_pair: Mask = self._table.count_children(self._conjunct)[self._parents] == 1
        number = self._table.column("form").evaluate(lambda form: form[:1].isdigit())
        opening_name = self._table.is_among("pos", "NNP") & (self._ids == 1)
        doubtful = is_pair & (self._has_tag("QC") | self._before(number) | opening_name)
        stray = self._stray_conjunct & ~doubtful & ~self._under(self._finite)
        stray &= self._clause.after(stray & self._comma & ~self._finite) == 0  # the parser cut one list in two
        open_ended = self._phrase & self._conjunct & self._before(self._has("list-enders"))
        return np.asarray(~self._finite & self._comma & (stray | (open_ended & ~self._under(self._conjunction))))

    def sites(self, names: Iterable[str] = PROCEDURES) -> Iterator[Site]:
        """Yield the sites that these procedures find. The first to find a kind of NULL at a chunk takes it."""
        taken = {kind: np.zeros(len(self._finite), bool) for kind in KINDS}
        for name in names:
            kind = PROCEDURES[name]
            fired = getattr(self, name.replace("-", "_"))() & ~taken[kind]
            taken[kind] |= fired
            yield from (Site(kind, row, name) for row in np.flatnonzero(fired).tolist())
