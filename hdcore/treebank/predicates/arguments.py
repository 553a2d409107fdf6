"""This module finds each verb's arguments in Paninian trees, and the words of each argument's phrase."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hdcore.corpus.scheme import relation
from hdcore.corpus.sentence_tree import ROOT, Tree
from hdcore.treebank.predicates.verbs import verb_masks
from hdcore.treebank.word_table import NO_MARKER, WordTable

_NOT_PARTICIPANTS = ("adv", "sent-adv", "rad")  # manner, comment and address
_SUBJECTS = ("pk1", "k4a", "k1")  # where a verb has several, the first is the subject: राम in राम को भूख लगी
_PARTICIPLE_ROLES = {"nmod__k1inv": "k1", "nmod__k2inv": "k2"}
_RELATIVE_CLAUSES = ("nmod__relc", "jjmod__relc", "rbmod__relc", "relc")
_BRACKETS = {")": "(", "]": "[", "”": "“", "’": "‘"}
_QUOTES = ("'", '"')


class Filler(NamedTuple):
    """What fills a role of a verb. `top` heads its subtree, and differs from `head` in a clause."""

    role: str
    top: int
    head: int
    marker: str | None
    via: str | None = None


@lru_cache(maxsize=1 << 10)
def _role_of(label: str) -> str | None:
    """The karakas and the other participants of the scheme are roles. `r6-k2` is the `k2` of a conjunct verb."""
    label = label.removeprefix("r6-")
    found = relation(label)
    is_role = found is not None and not {"varg", "vad"}.isdisjoint(found.ancestors)
    return label if is_role and label not in _NOT_PARTICIPANTS else None


class PredicateTree(Tree):
    """A batch of sound trees as a forest whose nodes are its rows, with what is known of its verbs."""

    def __init__(self, table: WordTable) -> None:
        super().__init__(table.corpus)
        self.masks: dict[str, list[bool]] = {name: mask.tolist() for name, mask in verb_masks(table).items()}
        self._markers = table.written("marker").tolist()
        self._clause_tops: list[int] = table.link("coordination").tolist()  # past कि too

    def arguments(self, root: int) -> dict[int, list[Filler]]:
        """Return the fillers of each verb of the sentence under `root`."""
        # In preorder, a verb comes after the one that governs it, and after the earlier verbs of its coordination.
        nodes, waiting = [], [root]
        while waiting:
            nodes.append(waiting.pop())
            waiting += reversed(self._dependents.get(nodes[-1], ()))
        found = {verb: self._with_antecedent(verb, self._own(verb)) for verb in nodes if self.masks["verb"][verb]}
        latest: dict[int, int] = {}  # by coordination, its last verb so far
        for verb, fillers in found.items():
            coordination = self._coordination(verb)
            if not (self._subject(verb, fillers) or self.masks["impersonal"][verb]):
                fillers += self._shared_subject(verb, latest.get(coordination), found)
            latest[coordination] = verb
        return found

    def phrase(self, filler: Filler, verb: int) -> range:
        """Return the unbroken run of the filler's words around its head, without punctuation or NULL nodes at its ends.

        The words of `verb` are left out, and so are a noun's relative and complement clauses.
        """
        is_clause = self.masks["finite"][filler.head]
        words = [filler.top]
        for word in words:
            for child in self._dependents.get(word, ()):
                if child != self._clause_tops[verb] and (is_clause or not self._is_attached_clause(child)):
                    words.append(child)
        inside, punctuation, null = set(words), self.masks["punctuation"], self.masks["null"]
        first = last = filler.head
        while first - 1 in inside:
            first -= 1
        while last + 1 in inside:
            last += 1
        # The postposition of an antecedent marks its role in the other clause.
        while (
            filler.via == "relative" and last > filler.head and (self.masks["postposition"][last] or punctuation[last])
        ):
            if self._is_paired(last, first, last):
                break
            last -= 1
        while first < last and (null[first] or punctuation[first]) and not self._is_paired(first, first, last):
            first += 1
        while first < last and (null[last] or punctuation[last]) and not self._is_paired(last, first, last):
            last -= 1
        return range(first, last + 1)

    def gapped_verb(self, verb: int) -> int:
        """Return the verb that a NULL verb stands for, which is the nearest in its coordination; or else `verb`."""
        if not self.masks["null"][verb]:
            return verb
        conjuncts = self._conjuncts(self._coordination(verb))
        overt = [other for other in conjuncts if self.masks["verb"][other] and not self.masks["null"][other]]
        return min(overt, key=lambda other: abs(other - verb), default=verb)

    def _is_paired(self, mark: int, first: int, last: int) -> bool:
        """Whether a bracket or quote at one end of a phrase has its partner inside it, as in संघ (आरएसएस)."""
        form, inner = self.forms[mark], self.forms[first + 1 : last]
        if form in _QUOTES:
            return inner.count(form) % 2 == 1
        return _BRACKETS.get(form) in inner or any(_BRACKETS.get(other) == form for other in inner)

    def _conjuncts(self, node: int) -> list[int]:
        """The lowest conjuncts under a node, in order; or the node itself if it has none."""
        if not self.masks["coordinator"][node]:
            return [node]
        found, waiting = [], [node]
        while waiting:
            node = waiting.pop()
            if not self.masks["verb"][node] and (conjuncts := self.children(node, ["ccof"])):
                waiting += reversed(conjuncts)
            else:
                found.append(node)
        return found

    def _coordination(self, verb: int) -> int:
        """The highest conjunction that coordinates the verb with others. कि, which has one conjunct, does not."""
        while self.labels[verb] == "ccof" and self.heads[verb] != ROOT:
            if len(self.children(self.heads[verb], ["ccof"])) < 2:
                break
            verb = self.heads[verb]
        return verb

    def _is_attached_clause(self, node: int) -> bool:
        label = self.labels[node]
        return label in _RELATIVE_CLAUSES or (label == "rs" and self.masks["finite"][self._conjuncts(node)[0]])

    def _complements(self, node: int) -> list[int]:
        """The finite clauses that spell out what a word stands for."""
        return [child for child in self.children(node, ["rs"]) if self._is_attached_clause(child)]

    def _marker(self, node: int) -> str | None:
        return None if self._markers[node] == NO_MARKER else self._markers[node]

    def _fillers(self, role: str, node: int) -> list[Filler]:
        """A finite clause is one filler. Any other coordination gives one for each conjunct."""
        conjuncts = self._conjuncts(node)
        if verbs := [conjunct for conjunct in conjuncts if self.masks["finite"][conjunct]]:
            is_complementiser = node != verbs[0] and len(self.children(node, ["ccof"])) == 1
            marker = self.forms[node] if is_complementiser and not self.masks["null"][node] else None
            return [Filler(role, node, verbs[0], marker)]
        if self.masks["pronoun"][node] or self.masks["null"][node]:  # यह कहा कि ...: the clause is what was said
            clauses = self._complements(node)
            if self.masks["null"][node] and not self.masks["coordinator"][node]:  # जो पढ़ेगा, NULL पास होगा
                clauses += self.children(node, _RELATIVE_CLAUSES)
            if clauses:
                return self._fillers(role, clauses[0])
        return [Filler(role, conjunct, conjunct, self._marker(conjunct)) for conjunct in conjuncts]

    def _participants(self, head: int) -> Iterator[Filler]:
        for child in self._dependents.get(head, ()):
            if role := _role_of(self.labels[child]):
                yield from self._fillers(role, child)

    def _own(self, verb: int) -> list[Filler]:
        """The verb's dependents, those of its conjunct verb's noun, and those that its conjunction holds for all."""
        fillers = list(self._participants(verb))
        for part in self.children(verb, ["pof"]):
            fillers += self._participants(part)
            clauses = self._complements(part)
            if clauses and all(filler.role != "k2" for filler in fillers):  # दावा किया कि ...
                fillers += self._fillers("k2", clauses[0])
        # With no NULL node for the यह of संभव है कि or माना जाता है कि, the clause hangs from the verb.
        roles = {filler.role for filler in fillers}
        subject = "k2" if self.masks["passive"][verb] else "k1" if "k1s" in roles else None
        if subject and subject not in roles and (clauses := self._complements(verb)):
            fillers += self._fillers(subject, clauses[0])
        conjunction, top = verb, self._coordination(verb)
        while conjunction != top:
            conjunction = self.heads[conjunction]
            roles = {filler.role for filler in fillers}
            fillers += [
                each._replace(via="shared") for each in self._participants(conjunction) if each.role not in roles
            ]
        return fillers

    def _with_antecedent(self, verb: int, fillers: list[Filler]) -> list[Filler]:
        """The noun that the verb's clause describes replaces its relative pronoun, or fills a participle's gap."""
        top = self._coordination(verb)
        label, noun = self.labels[top], self.heads[top]
        if noun == ROOT or (self.masks["null"][noun] and not self.children(noun, ["ccof"])):
            return fillers
        nouns = self._conjuncts(noun)
        role = "k1" if self.masks["agentive"][verb] else _PARTICIPLE_ROLES.get(label)
        if role and all(filler.role != role for filler in fillers):
            return fillers + [Filler(role, each, each, None, "relative") for each in nouns]
        pronoun = next((filler for filler in fillers if self.masks["relative"][filler.head]), None)
        if label in _RELATIVE_CLAUSES and pronoun:
            others = [filler for filler in fillers if filler is not pronoun]
            return others + [Filler(pronoun.role, each, each, pronoun.marker, "relative") for each in nouns]
        return fillers

    def _subject(self, verb: int, fillers: list[Filler]) -> list[Filler]:
        """That of a passive verb is its karma."""
        for role in ("k2",) if self.masks["passive"][verb] else _SUBJECTS:
            if subject := [filler for filler in fillers if filler.role == role]:
                return subject
        return []

    def _can_be_subject(self, head: int, verb: int) -> bool:
        """A clause is not shared, and a verb in the first or second person takes only a pronoun."""
        needs_pronoun = self.masks["finite"][verb] and self.masks["speech_participant"][verb]
        return not self.masks["finite"][head] and (self.masks["pronoun"][head] or not needs_pronoun)

    def _shared_subject(self, verb: int, previous: int | None, found: dict[int, list[Filler]]) -> list[Filler]:
        """From the verb before it in a coordination, or else the one that it modifies, or else its own -कर verb."""
        passive, converb = self.masks["passive"], self.masks["converb"]
        donors = [] if previous is None else [previous]
        if converb[verb]:
            # In चोर को पकड़कर जेल भेजा गया, the thief is the subject, but does not do the catching.
            governor = self.heads[self._coordination(verb)]
            donors += [each for each in self._conjuncts(governor)[:1] if each in found and not passive[each]]
        if not passive[verb]:  # a parser may give the subject to either verb of राम खाकर सोया
            donors += [child for child in self.children(verb) if converb[child]]
        for donor in donors:
            subject = self._subject(donor, found[donor])
            if subject and self._can_be_subject(subject[0].head, verb):
                return [filler._replace(role="k2" if passive[verb] else "k1", via="shared") for filler in subject]
        return []
