"""Small treebanks for tests."""

from hypothesis import strategies as st

import hdcore

AWKWARD = [
    "'",
    '"',
    "<script>",
    "&",
    "&amp;",
    "&comma;",
    ",",
    ":",
    ">",
    "((",
    "))",
    "a b",
    "a",
    "a2",
    "_",
    "|",
    "NP",
    "<fs",
    "1",
    "घर",
    "x='y'",
]


def conllu(*sentences):
    """Each sentence is rows of (form, head, label), with MISC as a fourth if it is wanted."""
    return "".join(
        "".join(
            f"{n}\t{form}\t{form}\t_\tNN\t_\t{head}\t{label}\t_\t{''.join(misc) or '_'}\n"
            for n, (form, head, label, *misc) in enumerate(rows, 1)
        )
        + "\n"
        for rows in sentences
    )


def corpus_of(*sentences):
    return hdcore.loads(conllu(*sentences), "conllu")


def arcs(corpus):
    return [[(token.form, token.head, token.deprel) for token in sentence] for sentence in corpus]


def random_heads(random, size):
    """A tree with one root, projective or not."""
    order, heads = random.sample(range(size), size), [0] * size
    for place, word in enumerate(order[1:], 1):
        heads[word] = order[random.randrange(place)] + 1
    return heads


@st.composite
def graphs(draw, words=tuple(AWKWARD)):
    """A sentence whose arcs need not form a tree."""
    forms = draw(st.lists(st.sampled_from(words), min_size=2, max_size=8))
    heads = [draw(st.integers(int(index == 0), len(forms))) for index in range(len(forms))]
    labels = st.sampled_from(["k1", "r6-k2", "nmod:poss", "<b>"])
    return [(form, head, draw(labels) if head else "main") for form, head in zip(forms, heads, strict=True)]
