"""Small trees over chunks, written on a line."""

import hdcore

_TAGS = {"NP": ("NN", "n"), "CCP": ("CC", "avy"), "BLK": ("SYM", "punc")}


def sketch(*sentences):
    """Each chunk is `root/chunk/vibhakti/head/label`."""
    lines = []
    for sentence in sentences:
        for number, chunk in enumerate(sentence.split(), 1):
            root, tag, vibhakti, head, label = chunk.split("/")
            pos, category = _TAGS.get(tag, ("VM", "v"))
            misc = f"ChunkId={tag}{number}" + f"|Vib={vibhakti}" * bool(vibhakti)
            lines.append("\t".join([str(number), root, root, "_", pos, f"Cat={category}", head, label, "_", misc]))
        lines.append("")
    return hdcore.loads("\n".join(lines), "conllu")


def arcs(corpus):
    return " ".join(f"{token.head}/{token.deprel}" for sentence in corpus for token in sentence)
