"""Trees over words, written on a line."""

import hdcore

_CHUNKS = {"VM": "VGF", "CC": "CCP", "SYM": "BLK"}
_IN_CHUNK = ("lwg", "nmod__adj", "pof__cn")


def trees(*sentences):
    """Each word is `form/POS/head/label`, then perhaps `/lemma/vibhakti/chunk tag`."""
    lines = []
    for sentence in sentences:
        words = [[*word.split("/"), "", "", ""][:7] for word in sentence.split()]
        for number, (form, pos, head, label, lemma, vibhakti, _) in enumerate(words, 1):
            owner = int(head) if label.startswith(_IN_CHUNK) else number
            tag = words[owner - 1][6] or _CHUNKS.get(words[owner - 1][1], "NP")
            misc = f"ChunkId={tag}{owner}|ChunkType={'head' if owner == number else 'child'}"
            misc += f"|Vib={vibhakti}" if vibhakti else ""
            lines.append("\t".join([str(number), form, lemma or form, "_", pos, "_", head, label, "_", misc]))
        lines.append("")
    return hdcore.loads("\n".join(lines), "conllu")


INVITED = (
    "लता/NNP/7/k1//0_ने ने/PSP/1/lwg__psp गीता/NNP/4/ccof//0 और/CC/7/k2 रवि/NNP/4/ccof//0_को को/PSP/5/lwg__psp "
    "बुलाया/VM/0/main/बुला/या ।/SYM/7/rsym"
)
HELPED = (
    "उसने/PRP/6/k1/वह/ने बच्चों/NN/4/r6-k2/बच्चा/0_का की/PSP/2/lwg__psp/का मदद/NN/6/pof//0 नहीं/NEG/6/lwg__neg "
    "की/VM/0/main/कर/या"
)
SAW = "वह/PRP/3/k1//0 तुझको/PRP/3/k2/तू/0 देखता/VM/0/main/देख/ता_है है/VAUX/3/lwg__vaux//है"
