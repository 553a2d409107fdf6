"""Every tree over a few words, and its score, straight from the definitions."""

from functools import cache
from itertools import product


def ancestors(heads, word):
    path = []
    while word > 0 and len(path) <= len(heads):
        word = heads[word]
        path.append(word)
    return path


def is_tree(heads, single_root=False):
    reaches_root = all(ancestors(heads, word)[-1] == 0 for word in range(1, len(heads)))
    return heads[0] == -1 and reaches_root and (not single_root or list(heads).count(0) == 1)


def is_projective(heads):
    arcs = [sorted((d, h)) for d, h in enumerate(heads) if d]
    return not any(a < c < b < d for a, b in arcs for c, d in arcs)


@cache
def trees(words, single_root=True, projective=False):
    candidates = ((-1, *heads) for heads in product(range(words + 1), repeat=words))
    return [heads for heads in candidates if is_tree(heads, single_root) and (not projective or is_projective(heads))]


def tree_score(scores, heads, siblings=None):
    total = 0.0
    for d, h in list(enumerate(heads))[1:]:
        total += float(scores[d, h])
        if siblings is not None:
            between = [s for s in range(min(h, d) + 1, max(h, d)) if heads[s] == h]
            total += float(siblings[d, h, min(between, key=lambda s: abs(s - d), default=h)])
    return total
