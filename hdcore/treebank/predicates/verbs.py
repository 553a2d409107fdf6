"""This module describes the verbs of a batch, on whole columns: negation, voice, and what kind of clause each heads."""

import re

import numpy as np

from hdcore.corpus._strings import mask_at
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import null_tokens
from hdcore.treebank.word_table import WordTable

# Words and suffixes are in the normal spelling of rules, which is WX.
_NEGATIONS = ("nahIM", "nahI", "na", "nA", "mawa")
_PRIVATIVES = ("binA", "bagEra")  # बिना खाए, "without eating"
_ONLY = ("kevala", "sirPa", "mahaja")  # न केवल is "not only"
_is_passive_tam = re.compile(r"(?:0_(?:xe|le)\+)?yA\d?_jA(?![A-Za-z])").match  # काटा गया, काट दिया गया
# The conjunctive participle (खाकर, खा कर, खा के, or the bare stem) and the imperfective one (खाते हुए).
_is_converb_tam = re.compile(r"(?:0|kara|ke|.*[_+](?:kara|ke)|wA_ho\+.*)").fullmatch
_is_agentive_tam = re.compile(r"nA_vAl[AeI]").match  # खाने वाला


def _negated(table: WordTable) -> Mask:
    parents = table.link("parent")
    negations = table.is_among("form", *_NEGATIONS) & ~mask_at(table.is_among("form", *_ONLY), table.link("next"))
    negations &= ~(table.is_among("form", "na", "nA") & (parents < table.rows))  # आओ न is a request
    negations |= table.is_among("form", *_PRIVATIVES) & ~table.is_among("label", "ras-neg")
    has_negation = table.count_children(negations) > 0
    # It may also hang from an auxiliary, or from the noun of a conjunct verb.
    is_part = table.is_among("label", "pof", "lwg__vaux")
    return np.asarray(has_negation | (table.count_children(has_negation & is_part) > 0))


def verb_masks(table: WordTable) -> dict[str, Mask]:
    """Return, for all the words of a batch, the masks that a PredicateTree needs."""
    vibhakti, labels = table.column("vib"), table.column("label")
    finite = table.is_among("chunk", "VGF", "NULL__VGF") | ~table.column("chunk").present()
    is_verb = table.mask("main_verb") & ~labels.evaluate(lambda label: label.startswith(("pof", "lwg")))
    converb = table.is_among("role", "vmod", "adv") & vibhakti.evaluate(_is_converb_tam)
    # The treebank's own mark is missing on non-finite verbs and on many others. चला गया only looks passive.
    passive = vibhakti.evaluate(_is_passive_tam) & ~table.is_among("lemma", "cala", "calA")
    is_pronoun = table.is_among("pos", "PRP")
    fused_relative = is_pronoun & table.column("form").evaluate(lambda form: form.startswith(("jisa", "jina")))
    has_noun_part = table.count_children(table.is_among("label", "pof") & table.is_among("pos", "NN")) > 0
    is_symbol = table.written("form").evaluate(lambda form: not any(map(str.isalnum, form)))
    return {
        "verb": is_verb,
        "finite": is_verb & finite,
        "negated": _negated(table),
        "passive": passive | table.is_among("voice", "passive"),
        "converb": is_verb & converb & ~table.is_among("chunk", "VGF"),
        "agentive": is_verb & table.is_among("role", "nmod") & vibhakti.evaluate(_is_agentive_tam),
        "impersonal": has_noun_part & table.is_among("lemma", "ho"),  # बारिश हुई has no subject to look for
        "speech_participant": table.column("person").evaluate(lambda person: person.startswith(("1", "2"))),
        "relative": table.mask("relative") | fused_relative,
        "coordinator": table.mask("coordinator"),
        "pronoun": is_pronoun,
        "postposition": table.is_among("pos", "PSP", "NST", "RP"),  # or particle
        "null": null_tokens(table.corpus),
        "punctuation": is_symbol & table.is_among("label", "rsym", "rsym__eos", "chunk"),
    }
