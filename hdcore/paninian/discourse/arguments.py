"""This module decides whether a candidate connective relates two clauses, and which is Arg1 and which Arg2."""

from dataclasses import dataclass
from itertools import islice

from hdcore.paninian.discourse.candidates import Candidate
from hdcore.paninian.discourse.tree import ClauseTree


@dataclass(frozen=True)
class Link:
    """A relation, as words of one sentence. The arguments have no marks or NULL nodes."""

    parts: tuple[Candidate, ...]
    words: set[int]  # those that belong wholly to the connective
    arg1: set[int] | None  # None for the sentence before
    arg2: set[int]


def _link(tree: ClauseTree, parts: tuple[Candidate, ...], arg1: set[int] | None, arg2: set[int]) -> Link | None:
    words = {word for part in parts for word in part.words[bool(part.suffix) :]}
    first, second = ({word for word in clause - words if not tree.silent[word]} for clause in (arg1 or set(), arg2))
    return Link(parts, words, first or None, second) if second and (first or arg1 is None) else None


def _joins_clauses(tree: ClauseTree, word: int) -> bool:
    conjuncts = tree.conjuncts(word)
    if tree.opens_clause[word]:
        return tree.linker[word] or not conjuncts or not tree.verbs_between(0, word)
    return tree.linker[word] and all(tree.is_clause(conjunct) for conjunct in conjuncts if conjunct < word)


def _main_clause_after(tree: ClauseTree, words: range) -> set[int]:
    """For a subordinate clause that comes first."""
    if (top := tree.top_of_clause(words)) is None:
        return set()
    main = next((word for word in tree.ancestors(top) if tree.finite[word]), -1)
    return tree.subtree(main) if main > top else set()


def _of_subordinator(tree: ClauseTree, marker: Candidate) -> Link | None:
    top = marker.verb
    if tree.labels[top] == "ccof" and tree.heads[top] >= 0 and top == tree.conjuncts(tree.heads[top])[-1]:
        top = tree.heads[top]  # the last of several verbs carries the marker for all
    matrix = next((word for word in tree.ancestors(top) if tree.tags[word] == "VM" or tree.linker[word]), None)
    if matrix is None:
        return None
    clause = tree.subtree(top)
    if tree.tags[marker.words.start] in ("VM", "VAUX") and not tree.subjects(matrix):
        clause = clause.difference(*map(tree.subtree, tree.subjects(top)))  # a participle shares the main verb's
    return _link(tree, (marker,), tree.subtree(matrix) - clause, clause)


def _of_gapped_denial(tree: ClauseTree, conjunction: Candidate) -> Link | None:
    """In `X नहीं, बल्कि Y V`, the first clause has lost its verb, and a parser sees phrases."""
    word = conjunction.words.start
    denied = [before for before in range(tree.clause_start(word), word) if not tree.silent[before]]
    if not denied or tree.tags[denied[-1]] != "NEG" or not tree.verbs_between(word, len(tree.tags)):
        return None
    return _link(tree, (conjunction,), set(denied), tree.own_clause(conjunction.words) - set(range(word)))


def link_of_single(tree: ClauseTree, single: Candidate) -> Link | None:
    """Return the relation of a connective of one part, or of a pair whose other part is unsaid; or None."""
    kind, word = single.part.kind, single.words.start
    if kind == "subordinator":
        return _of_subordinator(tree, single)
    if kind == "coordinating" and ((gapped := _of_gapped_denial(tree, single)) or not _joins_clauses(tree, word)):
        return gapped
    own, before = tree.own_clause(single.words), tree.clause_before(word)
    if single.part.argument == 1:
        other = before if single.part.follows else _main_clause_after(tree, single.words) - own
        return _link(tree, (single,), own - other, other)
    if kind == "subordinating" and (main := _main_clause_after(tree, single.words) - own):
        return _link(tree, (single,), main, own)
    if kind == "adverbial" and (top := tree.top_before(word)) is not None and not tree.is_clause(top):
        before = set()  # only a relative clause comes before
    return _link(tree, (single,), before or None, own - before)


def link_of_pair(tree: ClauseTree, first: Candidate, second: Candidate) -> Link | None:
    """Return the relation of a paired connective, such as अगर..तो, or None if the two do not pair up."""
    word, start = second.words.start, tree.clause_start(second.words.start)
    verbs = tree.verbs_between(first.words.stop, start)
    before = tree.clause_before(word)
    # A part in the main clause points to the very next clause, but a subordinate clause may hold several.
    if not verbs or (first.part.argument == 1 and len(verbs) > 1):
        return None
    if not tree.opens_clause[word] and first.words.start not in before:
        return None
    if first.part.kind == "coordinating" and not _joins_clauses(tree, word):
        return None
    former = set(range(tree.clause_start(first.words.start), start))
    latter = tree.own_clause(second.words) - former
    return _link(tree, (first, second), *((former, latter) if first.part.argument == 1 else (latter, former)))


def links_of(tree: ClauseTree, places: list[list[Candidate]]) -> list[Link]:
    """Return a sentence's relations. Each second part takes the nearest free first part; the rest stand alone."""
    links, free = [], dict(enumerate(places))
    for at, readings in enumerate(places):
        pairs = (
            (earlier, link)
            for earlier in (reversed(range(at)) if any(second.part.follows for second in readings) else ())
            for first in free.get(earlier, ())
            for second in readings
            if second.part.follows is first.part and (link := link_of_pair(tree, first, second))
        )
        if found := next(pairs, None):
            links.append(found[1])
            del free[found[0]], free[at]
    for readings in free.values():
        singles = (link_of_single(tree, single) for single in readings if single.part.may_stand_alone)
        links += islice(filter(None, singles), 1)
    return sorted(links, key=lambda link: link.parts[0].words.start)


def runs_of(argument: set[int], tree: ClauseTree, links: list[Link]) -> list[range]:
    """Return an argument's unbroken runs. Another connective is part of it only if it relates two of its clauses."""
    words = set(argument)
    for link in links:
        if link.arg1 and not (argument.isdisjoint(link.arg1) or argument.isdisjoint(link.arg2)):
            words |= link.words
        else:
            words -= link.words
    runs: list[range] = []
    for word in sorted(words):
        if runs and all(tree.silent[runs[-1].stop : word]):
            runs[-1] = range(runs[-1].start, word + 1)
        else:
            runs.append(range(word, word + 1))
    return runs
