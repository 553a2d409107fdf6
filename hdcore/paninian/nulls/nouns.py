"""A NULL noun stands for a कि clause, for the correlate of a relative clause, or for what a modifier modifies."""

from hdcore.corpus.drafts import ROOT, Null
from hdcore.paninian.nulls.stock import Stock
from hdcore.parsing.folding.steps import usual_gap
from hdcore.rules.facts import normal_spelling

_ROLES_OF_RELATIVES = {"jaba": "k7t", "jEse": "k7t", "jahAM": "k7p"}


def _free_role(stock: Stock, verb: int) -> str:
    return "k2" if any(stock.draft.labels[child] == "k1" for child in stock.draft.children(verb)) else "k1"


def _for_complement(stock: Stock, word: int, rule: str) -> None:
    draft = stock.draft
    head = draft.heads[word]
    verb = head if head < word and stock.is_a(head, "VGF") else stock.last_before(word, "VGF")
    if verb is not None:
        null = stock.add("PRP", Null(0, False, rule), verb, _free_role(stock, verb), [(word, "rs")])
        draft.nulls[null].gap = usual_gap(draft, null, word, word)


def _for_correlate(stock: Stock, word: int, rule: str) -> None:
    draft = stock.draft
    head = draft.heads[word]
    verb = head if stock.is_a(head, "VGF") else stock.first_after(word, "VGF")
    if verb is not None:
        words = (normal_spelling(stock.forms[below]) for below in sorted(draft.words_under(word)))
        role = next(filter(None, map(_ROLES_OF_RELATIVES.get, words)), _free_role(stock, verb))
        stock.add("PRP", Null(stock.ends[word], True, rule), verb, role, [(word, "nmod__relc")])


def _for_modified(stock: Stock, word: int, rule: str) -> None:
    head, label = stock.draft.heads[word], stock.draft.labels[word]
    role = "k1s" if head != ROOT and label.startswith(("r6", "nmod")) else label
    own = "r6" if stock.markers[word] == "kA" else "nmod"
    stock.add("NN", Null(stock.end_of_words(word), True, rule), head, role, [(word, own)])


def graft_noun(stock: Stock, word: int, rule: str) -> None:
    graft = _for_complement if stock.is_a(word, "CCP") else _for_correlate if stock.is_a(word, "VGF") else _for_modified
    graft(stock, word, rule)
