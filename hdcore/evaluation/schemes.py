"""This module notices when the gold and the system follow different annotation schemes, which makes LAS meaningless."""

from collections import Counter

from hdcore.corpus import Corpus
from hdcore.corpus.counts import count_values
from hdcore.corpus.scheme import relation, ud_name
from hdcore.errors import phrase, warn


def _scheme_of_label(label: str) -> str | None:
    """Return None for a label that both schemes have (nmod, root), or neither."""
    is_paninian = relation(label) is not None
    is_ud = bool(ud_name(label))
    return None if is_paninian == is_ud else "Paninian" if is_paninian else "UD"


def _scheme_of(corpus: Corpus) -> str | None:
    """Return the scheme that most of the labels belong to, if there is one."""
    labels = corpus.column("deprel")
    votes: Counter[str | None] = Counter()
    for label, count in count_values(labels, labels.present()).items():
        votes[_scheme_of_label(label)] += count
    return next((scheme for scheme, count in votes.items() if 2 * count > votes.total()), None)


def warn_of_different_schemes(gold: Corpus, system: Corpus) -> None:
    """Warn if one side has Paninian labels and the other those of Universal Dependencies."""
    gold_scheme = _scheme_of(gold)
    system_scheme = _scheme_of(system)
    if gold_scheme and system_scheme and gold_scheme != system_scheme:
        cause = (
            f"the gold has {gold_scheme} labels and the system's output has {system_scheme} ones. The two schemes "
            "differ in heads as well as labels, so UAS and LAS will be far too low."
        )
        ud_parser = phrase("`hdcore parse --scheme ud`", '`hdcore.load(scheme="ud")`')
        remedy = f"Score against a treebank of the same scheme; {ud_parser} gives UD trees."
        warn(cause, remedy=remedy, kind="different-schemes")
