"""This module converts the Hindi treebank's `cat-n|gen-m` features and POS tags to CoNLL-U's terms, and back."""

import re
from functools import lru_cache

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, format_attributes, parse_attributes

# In the treebank's order.
NAMES = {
    "cat": "Cat",
    "gen": "Gender",
    "num": "Number",
    "pers": "Person",
    "case": "Case",
    "vib": "Vib",
    "tam": "Tam",
    "chunkId": "ChunkId",
    "chunkType": "ChunkType",
    "stype": "Stype",
    "voicetype": "VoiceType",
}
_KEYS = {name: key for key, name in NAMES.items()}
_SPACING = ("SpaceAfter", "SpacesAfter", "SpacesBefore")

has_treebank_features = re.compile(rb"(?:^|[\0\t|])(?:cat|gen|vib|chunkId)-").search

_UPOS = {
    tag: upos
    for upos, tags in {
        "ADJ": "JJ QO QTO",
        "ADP": "PSP NST",
        "ADV": "RB INTF",
        "AUX": "VAUX",
        "CCONJ": "CC CCD",
        "DET": "DEM QF QTF DMD DMR DMQ DMI",
        "INTJ": "INJ",
        "NOUN": "NN NNV",
        "NUM": "QC QTC",
        "PART": "RP NEG RPD CL",
        "PRON": "PRP WQ PRF PRL PRC PRQ PRI",
        "PROPN": "NNP",
        "PUNCT": "SYM PUNC",
        "SCONJ": "UT CCS",
        "VERB": "VM VF VNF VINF VNG",
    }.items()
    for tag in tags.split()
}
_SUBORDINATORS = frozenset(
    ["कि", "अगर", "यदि", "तो", "क्योंकि", "चूंकि", "चूँकि", "ताकि", "जबकि", "हालांकि", "हालाँकि", "यद्यपि", "मानो", "इसलिए"]
)


@lru_cache(maxsize=1 << 15)
def _split_features(features: str) -> tuple[str, str]:
    feats: dict[str, str] = {}
    misc: dict[str, str] = {}
    for key, _, value in (item.partition("-") for item in features.split("|")):
        name = NAMES.get(key, key)
        if value:
            (feats if key in NAMES and name not in CHUNK_ATTRIBUTES else misc)[name] = value
    return format_attributes(dict(sorted(feats.items()))), format_attributes(dict(sorted(misc.items())))


def from_treebank_features(features: Column) -> tuple[Column, Column]:
    """Return FEATS and MISC."""
    pairs = [_split_features(text) for text in features.vocabulary.strings]
    feats, misc = (Column.of(pair[side] for pair in pairs).take(features.codes) for side in (0, 1))
    return feats, misc


@lru_cache(maxsize=1 << 15)
def _joined_features(feats: str, misc: str) -> str:
    values = {**parse_attributes(feats), **parse_attributes(misc)}
    if "Cat" not in values and "ChunkId" not in values:
        return feats
    known = [f"{key}-{values.get(name, '')}" for key, name in NAMES.items() if name != "ChunkType" or name in values]
    others = [
        f"{name}-{value}"
        for name, value in values.items()
        if name not in _KEYS and name not in _SPACING and not name.startswith("Ssf.")
    ]
    return "|".join(known + others)


def to_treebank_features(corpus: Corpus) -> Column:
    """Return CoNLL-X's FEATS. A word that has no treebank attribute keeps its own."""
    return corpus.column("feats").map_with(corpus.column("misc"), _joined_features)


@lru_cache(maxsize=1 << 10)
def _universal_tag(xpos: str) -> str:
    tag = xpos.rpartition("_")[2].partition(":")[0]  # the BIS tags, such as N_NN, end in the finest level
    return xpos and _UPOS.get(tag, _UPOS.get(tag.removesuffix("C"), "X"))  # C marks part of a compound


def universal_tags(corpus: Corpus) -> Column:
    """Return UPOS, from the treebank's tag, the form of a conjunction, and whether an NST is a word's postposition."""
    xpos = corpus.column("xpos")
    rows = corpus.token_count
    subordinate = xpos.is_among(["CC"]) & corpus.column("form").is_among(_SUBORDINATORS)
    adverb = xpos.is_among(["NST"])
    misc_of_nst = corpus.column("misc").take(adverb).compact()
    adverb[adverb.copy()] = misc_of_nst.evaluate(lambda misc: "ChunkType=child" not in misc)
    upos = Column.constant("SCONJ", rows).where(subordinate, xpos.map(_universal_tag))
    return Column.constant("ADV", rows).where(adverb, upos)
