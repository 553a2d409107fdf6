"""This module picks out, cheaply, the few sentences of a network's parse that are worth searching for NULL nodes."""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import parent_rows
from hdcore.parsing.neural.model import NULL_ODDS

# For each of NULL_ODDS, in tenths. Cross-validated on the train split, these keep a sixth of the words; keeping a
# third would add 0.3 to F.
MIN_ODDS = (0, -35, -30, -40, -20)


def may_have_nulls(parsed: Corpus) -> Mask:
    """Return, for each sentence, whether a word may hang from a NULL node. With no NULL_ODDS, every sentence may."""
    if NULL_ODDS[0] not in parsed.numbers:
        return np.ones(len(parsed), bool)
    likely = np.logical_or.reduce([parsed.numbers[name] > low for name, low in zip(NULL_ODDS, MIN_ODDS, strict=True)])
    # The odds are low where the network settles for an arc that the scheme forbids, or reads a gap as joined nouns.
    tags, labels, parents = parsed.column("xpos"), parsed.column("deprel"), parent_rows(parsed)
    conjunction = tags.is_among(["CC"])
    likely |= labels.is_among(["ccof"]) & ~conjunction[parents]
    likely |= labels.is_among(["r6", "nmod__relc"]) & tags.is_among(["VM"])[parents]
    likely[_between_parallel_phrases(parsed, np.flatnonzero(conjunction))] = True
    return parsed.any_in_sentence(likely)


def _between_parallel_phrases(parsed: Corpus, rows: Offsets) -> Offsets:
    """Those of `rows` with two names on each side, or with the same marked noun, ने or को near on each side."""
    window = rows + np.array([-4, -3, -2, -1, 1, 2, 3])[:, None]
    sentences = parsed.sentence_of[rows]
    inside = (parsed.offsets[sentences] <= window) & (window < parsed.offsets[sentences + 1])
    window = np.where(inside, window, rows)
    tags, forms = parsed.column("xpos"), parsed.column("form")
    codes, name, marker = forms.codes[window], tags.is_among(["NNP", "NNPC"])[window], tags.is_among(["PSP"])[window]
    same = codes[:3, None] == codes[4:]  # [place before, place after, row]
    repeated = marker[5:] & same[1:, 1:] & (same[:2, :2] | forms.is_among(["ने", "को"])[window[5:]])
    return np.asarray(rows[name[2:6].all(axis=0) | (repeated.any(axis=(0, 1)) & ~marker[3])])
