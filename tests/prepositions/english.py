"""English trees for the tests, and the real WordNet."""

import pytest

import hdcore
from hdcore.paninian.prepositions.wordnet import find_wordnet


def wordnet_folder():
    return find_wordnet() or pytest.skip("needs WordNet: apt install wordnet-base, or set WNSEARCHDIR to its folder")


def conllu(*sentences):
    """Each word is form/tag/head/label. There are no lemmas."""
    lines = []
    for sentence in sentences:
        for number, word in enumerate(sentence.split(), 1):
            form, tag, head, label = word.split("/")
            lines.append(f"{number}\t{form}\t_\t_\t{tag}\t_\t{head}\t{label}\t_\t_")
        lines.append("")
    return "\n".join(lines) + "\n"


def chosen(sentence, language=None, **options):
    corpus = hdcore.prepositions(
        hdcore.loads(conllu(sentence), "conllu"), language, wordnet=wordnet_folder(), **options
    )
    return " ".join(token.misc["Postposition"] for token in corpus[0] if "Postposition" in token.misc)


def clause(verb, preposition, noun, tag="NN"):
    return f"She/PRP/2/nsubj {verb}/VBD/0/root {preposition}/IN/4/case {noun}/{tag}/2/obl"
