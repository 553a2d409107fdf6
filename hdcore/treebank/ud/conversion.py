"""This module converts sound Paninian trees over words to Universal Dependencies, by the rules of the mapping."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.attributes import with_attributes
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.null_rows import without_null_rows
from hdcore.corpus.trees import null_tokens, parent_rows, roots
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.spelling import normal_spelling
from hdcore.treebank.ud.content_heads import (
    Arcs,
    best_children,
    promote,
    with_conjunctions_on_next_conjuncts,
    with_first_conjuncts_as_heads,
    with_leaves,
    with_shared_postpositions,
)
from hdcore.treebank.ud.mapping import WordTable, bundled_mapping
from hdcore.treebank.ud.punctuation import with_punctuation_attached

KARAKA = "Karaka"  # the attribute of MISC that keeps a word's Paninian label

_TAGS = "NN NNP PRP DEM VM VAUX JJ RB PSP NST RP CC WQ QF QC QO INTF NEG INJ SYM RDP".split()  # noqa: SIM905
# The tags of the BIS standard, and the rarer ones of the treebank's.
_EQUIVALENT_TAGS = {
    "NN": "NNV",
    "PRP": "PR PRF PRL PRC PRI",
    "DEM": "DM DMD DMR DMQ DMI",
    "VM": "VF VNF VINF VNG",
    "CC": "CCD CCS UT",
    "WQ": "PRQ",
    "QF": "QTF",
    "QC": "QTC",
    "QO": "QTO",
    "RP": "RPD CL",
    "SYM": "PUNC",
    "RDP": "ECH",
}
_PLAIN_TAGS = {tag: plain for plain in _TAGS for tag in (plain, *_EQUIVALENT_TAGS.get(plain, "").split())}
_OPEN_CLASSES = ("NN", "NNP", "JJ", "QC")  # no rule names such a word, so their spelling is never normalised
_STORED = ("chunk", "gender", "number", "person", "case", "voice", "stype")
_SUBJECTS = ("nsubj", "nsubj:pass", "csubj")
_TEXT_COMMENTS = re.compile(r"^#\s*text_orig\s*=.*\n|^(#\s*text\s*=).*", re.MULTILINE)


def _yes(mask: Mask) -> Column:
    return Column(mask, Vocabulary(b"no\0yes\0"))


@lru_cache(maxsize=1 << 10)
def _plain_tag(xpos: str) -> str:
    """NN for both N_NN and NNC, in which C marks a part of a compound."""
    tag = xpos.rpartition("_")[2].partition(":")[0]
    return _PLAIN_TAGS.get(tag) or _PLAIN_TAGS.get(tag.removesuffix("C"), "")


def _is_compounded(xpos: str) -> bool:
    return xpos.endswith("C") and xpos[:-1] in _TAGS


def _is_symbol(form: str) -> bool:
    """UD calls ₹, + and % symbols, and not punctuation. People type | for the danda."""
    return form in "%&#@§‰" or (form[0] not in "|`" and unicodedata.category(form[0]).startswith("S"))


def _spelt(column: Column, rows: Offsets) -> Column:
    chosen = column.take(rows).compact()
    return Column(chosen.codes, chosen.vocabulary.transform(normal_spelling)).spread(rows, len(column))


def _word_attributes(corpus: Corpus, parents: Offsets, nulls: Mask) -> dict[str, Column]:
    """The attributes that do not change with the tree."""
    xpos, forms, lemmas = map(corpus.column, ("xpos", "form", "lemma"))
    tags = xpos.map(_plain_tag)
    tags = tags.take(parents).where(tags.is_among(["RDP"]), tags)  # a repeated word is of the class that it repeats
    closed = np.flatnonzero(~tags.is_among(_OPEN_CLASSES))
    marks = np.flatnonzero(tags.is_among(["SYM"]))
    is_symbol = np.zeros(len(tags), bool)
    is_symbol[marks] = forms.take(marks).compact().evaluate(_is_symbol)
    table = AttributeTable(corpus)
    return {name: table.column(name) for name in (*_STORED, "tam")} | {
        "pos": tags,
        "form": _spelt(forms, closed),
        "lemma": _spelt(lemmas.where(lemmas.present(), forms), closed),
        "null": _yes(nulls),
        "symbol": _yes(is_symbol),
        "compounded": _yes(xpos.evaluate(_is_compounded)),
    }


def _with_arcs(corpus: Corpus, arcs: Arcs) -> Corpus:
    heads = np.where(arcs.parents == np.arange(corpus.token_count), 0, corpus.ids.take(arcs.parents))
    return corpus.with_columns(heads.astype(np.int32, copy=False), deprel=arcs.labels)


def _table(corpus: Corpus, arcs: Arcs, attributes: dict[str, Column]) -> WordTable:
    attributes["side"] = Column(np.arange(corpus.token_count) > arcs.parents, Vocabulary(b"left\0right\0"))
    return WordTable(_with_arcs(corpus, arcs), attributes)


def _with_one_root(corpus: Corpus) -> Arcs:
    """A partial parse's other roots hang from its first."""
    parents = parent_rows(corpus)
    tops = np.flatnonzero(corpus.heads == 0)
    sentences = corpus.sentence_of[tops]
    parents[tops] = tops[sentences.searchsorted(sentences)]
    return Arcs(parents, corpus.column("deprel"))


def _content_tree(corpus: Corpus, arcs: Arcs, attributes: dict[str, Column]) -> Arcs:
    """Make content words the heads, and add the attributes `function` and `gapped`."""
    mapping, rows = bundled_mapping(), np.arange(corpus.token_count)
    function = mapping["function"].decide(_table(corpus, arcs, attributes))
    attributes["function"] = function
    is_elided = function.is_among(["elided"])
    is_elided_verb = is_elided & attributes["chunk"].evaluate(lambda tag: "VG" in tag)
    is_linker = function.is_among(["cc", "mark"])
    arcs = with_first_conjuncts_as_heads(arcs, is_linker | function.is_among(["punct"]) | (is_elided & ~is_elided_verb))

    choice = mapping["promote"].decide(_table(corpus, arcs, attributes))
    # A NULL with no word under it can replace nothing.
    is_empty = is_elided & (np.bincount(arcs.parents[~is_elided], minlength=len(rows)) == 0)
    is_empty &= np.bincount(arcs.parents[is_elided & ~is_empty], minlength=len(rows)) == 0
    candidates = np.flatnonzero(choice.present() & (arcs.parents != rows) & ~is_empty)
    places = np.where(choice.take(candidates).is_among(["last"]), len(rows) - 1 - candidates, candidates)
    promoted = best_children(arcs.parents, candidates, choice.codes[candidates] * np.int64(len(rows)) + places)
    # A predicate or an auxiliary can stand for a whole clause. Any other word leaves its siblings orphans.
    is_gap = is_elided_verb & ~arcs.labels.is_among(["k1s", "lwg__vaux"])[promoted]
    is_orphan = is_gap[arcs.parents] & (promoted[arcs.parents] != rows) & (arcs.parents != rows)
    orphans = _yes(is_orphan)
    everywhere = np.ones(len(rows), bool)
    if is_gap.any():  # the mark passes to a word that replaces an orphan, as a label does
        orphans = promote(Arcs(arcs.parents, orphans), promoted, everywhere, orphans).labels
    attributes["gapped"] = orphans
    arcs = promote(arcs, promoted, everywhere, function)

    is_demoted = promoted != rows
    parents = with_conjunctions_on_next_conjuncts(arcs, np.flatnonzero(is_demoted & is_linker))
    is_inner = arcs.labels.evaluate(lambda label: label.startswith(("lwg", "psp__")))
    leaves = is_elided | function.is_among(["punct"]) | is_inner
    heads_clause = np.zeros(len(rows), bool)
    heads_clause[roots(promoted)[is_elided_verb | function.is_among(["cop"])]] = True
    arcs = Arcs(with_leaves(parents, leaves), arcs.labels)
    return Arcs(with_shared_postpositions(arcs, heads_clause, attributes["chunk"].is_among(["VGF"])), arcs.labels)


def _repeated(parents: Offsets, mask: Mask) -> Mask:
    """Which of `mask` have a later sibling in it."""
    rows = np.flatnonzero(mask)
    repeated = mask.copy()
    repeated[rows[rows == best_children(parents, rows, -rows)[parents[rows]]]] = False
    return repeated


def _without_null_nodes(corpus: Corpus, nulls: Mask) -> Corpus:
    """The `# text` comments lose their NULLs too."""
    had_nulls = corpus.any_in_sentence(nulls)
    words = without_null_rows(corpus, nulls)
    if "comments" not in words.notes:
        return words

    def respelt(comments: str, text: str) -> str:
        return _TEXT_COMMENTS.sub(lambda line: f"{line[1]} {text}" if line[1] else "", comments)

    given = words.note("comments")
    comments = given.map_with(replace(words, notes={}).texts, respelt).where(had_nulls, given)
    return words.with_notes(comments=comments)


def converted(corpus: Corpus) -> Corpus:
    """Return sound Paninian trees as Universal Dependencies. Only NULL nodes are dropped, and no token is added."""
    if not len(corpus):
        return corpus
    mapping, rows = bundled_mapping(), np.arange(corpus.token_count)
    nulls = null_tokens(corpus)
    nulls &= corpus.any_in_sentence(~nulls)[corpus.sentence_of]
    arcs = _with_one_root(corpus)
    attributes = _word_attributes(corpus, arcs.parents, nulls)
    arcs = _content_tree(corpus, arcs, attributes)

    table = _table(corpus, arcs, attributes)
    for name, section in mapping.items():
        if name not in ("function", "promote"):
            attributes[name] = section.decide(table)

    relations = Column.constant("root", len(rows)).where(arcs.parents == rows, attributes["relation"])
    for kinds in (_SUBJECTS, ("obj",)):
        relations = attributes["repeated"].where(_repeated(arcs.parents, relations.is_among(kinds) & ~nulls), relations)
    is_mark = relations.is_among(["punct"]) | nulls
    parents = with_punctuation_attached(corpus, arcs.parents, is_mark, relations.is_among(["conj"]))

    features = {name: column for name, column in attributes.items() if name[0].isupper()}
    result = _with_arcs(corpus, Arcs(parents, relations)).with_columns(
        upos=attributes["upos"],
        feats=with_attributes(Column.constant("", len(rows)), features),
        misc=with_attributes(corpus.column("misc"), {KARAKA: corpus.column("deprel")}),
    )
    stale = ("deps", "cpos", "phead", "pdeprel")
    result = replace(result, columns={name: column for name, column in result.columns.items() if name not in stale})
    return _without_null_nodes(result, nulls) if nulls.any() else result
