"""This module decides whether a candidate connective relates two clauses, and which is Arg1 and which Arg2."""

from dataclasses import dataclass, replace
from functools import reduce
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

    def relates(self, words: set[int]) -> bool:
        """Return whether each argument has one of the words."""
        return not (self.arg2.isdisjoint(words) or (self.arg1 or set()).isdisjoint(words))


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


def _of_fronted_clause(tree: ClauseTree, conjunction: Candidate) -> Link | None:
    """With no तो between the clauses, a parser often joins them wrongly, so word order decides where they part."""
    word = conjunction.words.start
    if (start := tree.main_clause_start(word)) is None:
        return None
    top = tree.verbs_between(start, len(tree.heads))[0]
    while tree.heads[top] >= start:
        top = tree.heads[top]
    main = tree.clause_from(top, start) | set(range(start, top))
    return _link(tree, (conjunction,), main, set(range(tree.clause_start(word), start)))


def _of_subordinator(tree: ClauseTree, marker: Candidate) -> Link | None:
    top = marker.verb
    if tree.labels[top] == "ccof" and tree.heads[top] >= 0 and top == tree.conjuncts(tree.heads[top])[-1]:
        top = tree.heads[top]  # the last of several verbs carries the marker for all
    matrix = next((word for word in tree.ancestors(top) if tree.tags[word] == "VM" or tree.linker[word]), None)
    if matrix is None:
        return None
    clause = tree.subtree(top)
    if tree.tags[marker.words.start] in ("VM", "VAUX") and not tree.subjects(matrix):
        participles = [top, *(verb for verb in tree.children(top, ["vmod"]) if not tree.is_clause(verb))]
        for verb in participles:  # they share the main verb's subject
            clause = clause.difference(*map(tree.subtree, tree.subjects(verb)))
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
    comes_first = not before or "CC" in tree.tags[max(before) : word] or not tree.opens_clause[word]
    opens_subordinate = kind == "subordinating" and single.part.argument == 2 and not single.part.follows
    if opens_subordinate and comes_first and (fronted := _of_fronted_clause(tree, single)):
        return fronted
    if single.part.argument == 1:
        if all(tree.silent[single.words.stop :]):  # as in बताओ तो!
            return None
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


def _without_juxtaposed(tree: ClauseTree, argument: set[int], connective: int, links: list[Link]) -> set[int]:
    """Of clauses that stand side by side with no connective, only the one next to `connective` is its argument."""
    for verb in sorted(argument):
        head = tree.heads[verb]
        if not (tree.finite[verb] and {verb, head} <= argument and tree.finite[head]):
            continue
        is_nested = any(tree.is_clause(above) and above in argument for above in tree.ancestors(head))
        side = tree.subtree(verb)
        is_inner = is_nested or side.isdisjoint((min(argument), max(argument)))
        if (
            tree.labels[verb] in ("ccof", "vmod")
            and not is_inner
            and not any(link.relates({verb, head}) for link in links)
        ):
            nearest = min((word for word in argument if word > connective), default=max(argument))
            argument = argument & side if nearest in side else argument - side
    return argument


def _nested(link: Link, outer: Link) -> Link:
    """Fit a relation to a subordinate clause that comes first, `outer`, and its main clause."""
    if not outer.arg1 or outer.parts[0].part.kind != "subordinating" or max(outer.arg2) > min(outer.arg1):
        return link
    connective = link.parts[0].words.start
    for clause in (outer.arg1, outer.arg2):  # in अगर A तो B और C, the और relates B alone to C
        if link.arg1 and connective in clause and link.arg1 & clause and link.arg2 & clause:
            return replace(link, arg1=link.arg1 & clause, arg2=link.arg2 & clause)
    if connective < min(outer.arg2) and link.arg2 - outer.words == outer.arg2:  # in लेकिन A तो B, Arg2 has both
        return replace(link, arg2=outer.arg2 | outer.arg1)
    return link


def _minimal(tree: ClauseTree, link: Link, links: list[Link]) -> Link:
    """Cut the arguments to the clauses that are needed, by the PDTB's minimality principle."""
    link = reduce(_nested, [outer for outer in links if outer is not link], link)
    if link.arg1 and len(tree.verbs_between(min(link.arg1), max(link.arg1) + 1)) > 1:
        return replace(link, arg1=_without_juxtaposed(tree, link.arg1, link.parts[-1].words.start, links))
    return link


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
    return sorted((_minimal(tree, link, links) for link in links), key=lambda link: link.parts[0].words.start)


def words_of(argument: set[int], links: list[Link]) -> set[int]:
    """Return an argument's words. Another connective is among them only if it relates two of its clauses."""
    words = set(argument)
    for link in links:
        if link.relates(argument):
            words |= link.words
        else:
            words -= link.words
    return words


def runs_of(words: set[int], tree: ClauseTree, last: int | None = None) -> list[range]:
    """Return the runs of words that only marks interrupt. A run always ends at the word `last`."""
    runs: list[range] = []
    for word in sorted(words):
        if runs and runs[-1][-1] != last and all(tree.silent[runs[-1].stop : word]):
            runs[-1] = range(runs[-1].start, word + 1)
        else:
            runs.append(range(word, word + 1))
    return runs
