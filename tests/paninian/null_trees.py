"""Sentences with each kind of NULL node, for tests."""

from hdcore.corpus.null_rows import bare_words
from hdcore.corpus.trees import null_tokens
from tests.paninian.chunked import chunked

EXAMPLES = {
    "empty-subject": "NULL__NP>k1:VGF NULL/PRP ; JJP>k1s:VGF गौरतलब/JJ ; VGF है/VM ; CCP>rs:NULL__NP कि/CC ; "
    "NP>k1:VGF2 मीरा/NNP ; VGF2>ccof:CCP आई/VM/आ/या ; BLK>rsym:VGF ।/SYM",
    "backward-gapping": "NP>k1:NULL__VGF राम/NNP ने/PSP ; NP2>k7p:NULL__VGF दिल्ली/NNP में/PSP ; "
    "NULL__VGF>ccof:CCP NULL/VM ; CCP जबकि/CC ; NP3>k1:VGF मीरा/NNP ने/PSP ; NP4>k7p:VGF पटना/NNP में/PSP ; "
    "VGF>ccof:CCP पढ़ा/VM/पढ़/या ; BLK>rsym:CCP ।/SYM",
    "forward-gapping": "NP>k1:VGF मीरा/NNP ; VGF>ccof:CCP आएगी/VM/आ/गा ; CCP या/CC ; "
    "NULL__VGF>ccof:CCP नहीं/NEG NULL/VM ; BLK>rsym:CCP ।/SYM",
    "finite-verb-ellipsis": "NP>k7p:NULL__VGF शहर/NN में/PSP ; NP2>k1:NULL__VGF भारी/JJ बारिश/NN ; "
    "NULL__VGF NULL/VM ; BLK>rsym:NULL__VGF ।/SYM",
    "conjunction-ellipsis": "NP>k1:VGF राम/NNP ; VGF>ccof:NULL__CCP आया/VM/आ/या ,/SYM ; NULL__CCP NULL/CC ; "
    "NP2>k1:VGF2 मीरा/NNP ; VGF2>ccof:NULL__CCP गई/VM/जा/या ; BLK>rsym:NULL__CCP ।/SYM",
}
TREEBANK = chunked(*EXAMPLES.values())


def words_of(treebank):
    return bare_words(treebank, null_tokens(treebank))


def shapes(corpus):
    return [[(token.form, token.xpos, token.head, token.deprel) for token in sentence] for sentence in corpus]


def nodes(corpus):
    return [" ".join(f"<{t.xpos}>" if t.form == "NULL" else t.form for t in sentence) for sentence in corpus]
