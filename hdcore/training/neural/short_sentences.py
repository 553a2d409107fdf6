"""Makes short, reordered and re-inflected sentences from the clauses of longer ones.

News and novels have few sentences as short as people type, and few verbs in the first and second persons, the future
or the imperative. Each sentence made here keeps the labels of the clause that it was cut from.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from random import Random
from typing import TypeVar

from hdcore.corpus import Corpus
from hdcore.text.morphology import Inflection, Morphology, PronounForm
from hdcore.text.spelling_variants import spelling_key
from hdcore.training.neural.added_phrases import as_question, with_instrument
from hdcore.training.neural.clauses import CORE_ARGUMENTS, Clause, Node, finite_clauses, to_corpus

Choice = TypeVar("Choice")

# These probabilities were set by reading the sentences that they give, and not tuned.
_KEEP_ADJUNCT, _KEEP_MODIFIER = 0.4, 0.45
_REINFLECT, _SWAP_VERB, _SWAP_PERSON, _SWAP_NOUN, _REORDER = 0.55, 0.25, 0.4, 0.15, 0.3
_ASK, _ADD_INSTRUMENT = 0.12, 0.15
_MAX_WORDS = 11
# A tense is the main verb's form, then each auxiliary's stem and form. Its weight follows.
_TENSES: dict[tuple[str, ...], float] = {
    ("habitual", "है", "present"): 5,
    ("habitual", "था", "past"): 1,
    ("stem", "रह", "perfective", "है", "present"): 2,
    ("stem", "रह", "perfective", "था", "past"): 1,
    ("future",): 4,
    ("imperative",): 3.5,
    ("subjunctive",): 0.5,
    ("deferential",): 0.1,
}
_PERFECTIVE_TENSES: dict[tuple[str, ...], float] = {
    ("perfective",): 5,
    ("perfective", "है", "present"): 1,
    ("perfective", "था", "past"): 1,
}
_SUBJECTS = {"मैं": 4, "तू": 1.5, "तुम": 3, "आप": 2, "हम": 2, "वह": 2, "वे": 1, "यह": 0.4, "ये": 0.3}
_FINAL_MARKS = {"।": 16, "!": 1, "": 2}
_LIGHT_VERBS = frozenset(["दे", "ले", "जा", "डाल", "पड", "उठ", "बैठ", "सक", "पा", "चुक", "आ"])
_ALWAYS_KEPT = frozenset(["lwg__psp", "ccof", "r6-k2", "r6-k1", "mod__wq"])
_MODIFIERS = frozenset(["nmod__adj", "r6", "jjmod__intf", "lwg__rp"])
_PERSON_ROLES = frozenset(["k1", "k2", "k4", "k4a", "k5", "r6", "ras-k1", "rt"])


def _postpositions(phrase: Node) -> list[str]:
    return [child.form for child in phrase.right if child.label == "lwg__psp"]


def _is_marked(phrase: Node) -> bool:
    return bool(_postpositions(phrase)) or phrase.features.get("Vib", "") not in ("", "0")


def _is_ergative(phrase: Node) -> bool:
    return _postpositions(phrase) == ["ने"] or phrase.features.get("Vib") == "ने"


def _features(inflection: Inflection, **wanted: str) -> dict[str, str]:
    """Return the `wanted` values where the inflection allows them, and its usual ones elsewhere."""
    fixed = {name: values[0] for name, values in inflection.features.items() if wanted.get(name) not in values}
    return {**wanted, **fixed, "Vib": inflection.vibhakti, "Tam": inflection.tam}


class _Generator:
    def __init__(self, clauses: list[Clause], morphology: Morphology, random: Random) -> None:
        self._morphology, self._random = morphology, random
        self._stems = sorted(morphology.stems.values())
        self._pronouns: dict[tuple[str, str, str], list[PronounForm]] = defaultdict(list)
        for form in (form for forms in morphology.pronouns.values() for form in forms):
            cell = form.analysis.inflection
            self._pronouns[form.pronoun, cell.name, cell.features["Gender"][0]].append(form)
        phrases = [phrase for clause in clauses for phrase in clause.phrases]
        # Each word stands once in these pools, so that rare ones are drawn as often as common ones.
        agents = (phrase for phrase in phrases if phrase.xpos == "NNP" and _is_ergative(phrase))
        names = (next((word for word in agent.left if word.xpos == "NNPC"), agent) for agent in agents)
        common_nouns = {phrase.form for phrase in phrases if phrase.xpos == "NN"}
        self._names = list(
            {name.form: name for name in names if len(name.form) > 2 and name.form not in common_nouns}.values()
        )
        self._nouns: dict[tuple[str, ...], list[Node]] = defaultdict(list)
        for noun in {(phrase.form, *self._noun_class(phrase)): phrase for phrase in phrases}.values():
            self._nouns[self._noun_class(noun)].append(noun)

    @staticmethod
    def _noun_class(noun: Node) -> tuple[str, ...]:
        features = (noun.features.get(name, "") for name in ("Gender", "Number", "Case"))
        return noun.xpos, noun.label, *features, *_postpositions(noun)

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability

    def _draw(self, weights: Mapping[Choice, float]) -> Choice:
        return self._random.choices(list(weights), list(weights.values()))[0]

    def _shortened(self, phrase: Node) -> Node:
        """Return a copy with its postpositions and some of its modifiers, perhaps about someone or something else."""
        keeps_compound = phrase.xpos == "NNP" and self._chance(_KEEP_MODIFIER / 2)
        keeps_compound &= all(word.xpos != "SYM" for word in phrase.left)

        def is_kept(child: Node) -> bool:
            if child.label == "pof__cn":
                return keeps_compound
            is_modifier = child.label in _MODIFIERS and not child.chunk.startswith(("VG", "CCP"))
            is_modifier &= child.label == "lwg__rp" or any(child is word for word in phrase.left)
            return child.label in _ALWAYS_KEPT or child.xpos == "WQ" or (is_modifier and self._chance(_KEEP_MODIFIER))

        left, right = (
            [self._shortened(word) for word in side if is_kept(word)] for side in (phrase.left, phrase.right)
        )
        phrase = replace(phrase, left=left, right=right)
        forms = self._morphology.pronouns.get(spelling_key(phrase.form))
        is_nominative = not _is_marked(phrase)  # the verb agrees with it
        if forms and phrase.xpos == "PRP" and not is_nominative and self._chance(_SWAP_PERSON):
            cell = forms[-1].analysis.inflection
            return self._pronoun(phrase, self._draw(_SUBJECTS), cell.name, cell.features["Gender"][0], phrase.form[-1])
        if phrase.xpos == "NNP" and phrase.label in _PERSON_ROLES and not left and self._chance(_SWAP_PERSON):
            return self._name(phrase)
        if phrase.xpos == "NN" and phrase.label != "pof" and self._chance(_SWAP_NOUN):
            noun = self._random.choice(self._nouns.get(self._noun_class(phrase)) or [phrase])
            return replace(phrase, form=noun.form, lemma=noun.lemma)
        return phrase

    def _pronoun(self, like: Node, pronoun: str, case: str, gender: str = "any", ending: str = "") -> Node:
        forms = self._pronouns[pronoun, case, gender]
        if case == "genitive":
            form = next((form for form in forms if form.word.endswith(ending)), forms[0])
        else:
            form = self._random.choice(forms[:2]) if case == "dative" and self._chance(0.3) else forms[0]
        features = {"Cat": "pn", **_features(form.analysis.inflection)}
        return replace(like, form=form.word, lemma=form.analysis.lemma, xpos="PRP", upos="PRON", features=features)

    def _name(self, like: Node) -> Node:
        if not self._names:
            return like
        name = self._random.choice(self._names)
        features = {"Cat": "n", "Gender": name.features["Gender"] or "m", "Number": "sg", "Person": "3"}
        features |= {"Case": "o" if _postpositions(like) else "d", "Vib": "0", "Tam": "0"}
        return replace(like, form=name.form, lemma=name.form, xpos="NNP", upos="PROPN", features=features)

    def _subject(self, old: Node | None, tense: tuple[str, ...]) -> tuple[Node, str, str]:
        """Return a subject in the direct case, the pronoun that stands for it, and its gender."""
        blank = Node("", "", "", "", {}, "k1", "NP")
        is_command = tense[0] in ("imperative", "deferential")
        if old and old.xpos == "NN" and not is_command and self._chance(0.85):
            is_singular = old.features.get("Number") != "pl"
            if not _is_marked(old):
                return old, "वह" if is_singular else "वे", old.features.get("Gender", "m")
            if is_singular:
                noun = replace(old, form=old.lemma, features={**old.features, "Case": "d"}, left=[], right=[])
                return noun, "वह", old.features.get("Gender", "m")
        if self._names and not is_command and self._chance(0.3):
            name = self._name(blank)
            return name, "वह", name.features["Gender"]
        if is_command:
            pronoun = "आप" if tense[0] == "deferential" else self._draw({"तू": 1, "तुम": 2, "आप": 2})
        else:
            pronoun = self._draw(_SUBJECTS)
        return self._pronoun(blank, pronoun, "direct"), pronoun, self._random.choice("mf")

    def _verb_group(self, stems: list[str], tense: tuple[str, ...], pronoun: str, gender: str) -> Node:
        """Return the verb `stems` in `tense`: all but the last stay bare, as in खा लिया."""
        gender = "f" if gender == "f" else "m"
        parts = [(stem, "stem") for stem in stems[:-1]] + list(zip((stems[-1], *tense[1::2]), tense[::2], strict=True))
        subject = self._pronouns[pronoun, "direct", "any"][0].analysis.inflection.features
        words = []
        for stem, form in parts:
            word, cell = self._morphology.inflect(stem, form, pronoun, gender)
            wanted = {"Gender": gender, "Number": subject["Number"][0], "Person": subject["Person"][0]}
            words.append(
                Node(word, stem, "VAUX", "AUX", {"Cat": "v", **_features(cell, **wanted)}, "lwg__vaux_cont", "")
            )
        for node, following in pairwise(words):
            node.right = [following]
        for auxiliary in words[1:2]:
            auxiliary.label = "lwg__vaux"
        return replace(
            words[0], xpos="VM", upos="VERB", chunk="VGF", features={**words[0].features, "VoiceType": "active"}
        )

    def _light_verb(self, verbs: list[Node]) -> str | None:
        """Return the stem of a compound verb's second part, such as ले in खा लिया."""
        key = spelling_key(verbs[1].lemma) if verbs[1:] and verbs[0].features["Vib"] == "0" else ""
        return self._morphology.stems.get(key) if key in _LIGHT_VERBS else None

    def _reinflected(self, clause: Clause) -> Clause:
        """Return the clause in another tense and person, or unchanged if its subject cannot govern the verb."""
        verbs = [word for word in clause.verb.words() if word.xpos in ("VM", "VAUX")]
        roles = {phrase.label: phrase for phrase in clause.phrases}
        subject, main = roles.get("k1"), verbs[0]
        is_ergative = subject is not None and _is_ergative(subject)
        is_perfective = any(verb.features["Vib"].startswith("या") for verb in verbs if verb.lemma != "रह")
        is_passive = main.features["Vib"].startswith("या") and any(verb.lemma == "जा" for verb in verbs[1:])
        has_infinitive = any(verb.features["Vib"] == "ना" for verb in verbs)
        if (
            is_passive
            or has_infinitive
            or roles.keys() & {"k4a", "pk1", "r6v"}
            or main.features["VoiceType"] == "passive"
        ):
            return clause
        if subject and (subject.chunk != "NP" or subject.xpos == "WQ" or (_is_marked(subject) and not is_ergative)):
            return clause
        others = [phrase for phrase in clause.phrases if phrase is not subject]
        stems = [self._morphology.stems.get(spelling_key(main.lemma), "")]
        tenses = _TENSES | (_PERFECTIVE_TENSES if is_perfective and not is_ergative and "k2" not in roles else {})
        if main.lemma in ("है", "था") and subject and "k1s" in roles and subject.xpos != "NN":
            stems, tenses = [main.lemma], {("present" if main.lemma == "है" else "past",): 1}
        elif not stems[0] or main.lemma in ("हो", "लग", "मिल") or not (subject or "k2" in roles):
            return clause
        elif "pof" not in roles and self._chance(_SWAP_VERB):
            stems, tenses = [self._random.choice(self._stems)], _TENSES
            others = [phrase for phrase in others if phrase.label in ("k2", "k7t") and self._chance(0.4)]
            tenses = tenses | ({} if others else _PERFECTIVE_TENSES)
        elif self._chance(0.5) and (light_verb := self._light_verb(verbs)):
            stems.append(light_verb)
            tenses = {tense: weight for tense, weight in tenses.items() if tense[0] != "stem"}
        tense = self._draw(tenses)
        subject, pronoun, gender = self._subject(subject, tense)
        verb = self._verb_group(stems, tense, pronoun, gender)
        verb.left = [word for word in clause.verb.left if word.xpos == "NEG"]
        if tense[0] in ("imperative", "deferential"):
            verb.left = [replace(word, form="मत", lemma="मत") for word in verb.left]
            verb.features["Stype"] = "imperative"
            if self._chance(0.55):
                return Clause(others, verb)
        place = next((place for place, phrase in enumerate(clause.phrases) if phrase.label == "k1"), 0)
        return Clause([*others[:place], subject, *others[place:]], verb)

    def _reordered(self, phrases: list[Node]) -> list[Node]:
        """Shuffle the phrases, unless only their order tells their roles apart. A conjunct verb stays together."""
        fixed = [phrase for phrase in phrases if phrase.label in ("pof", "k1s", "k2s")]
        free = [phrase for phrase in phrases if phrase.label not in ("pof", "k1s", "k2s")]
        unmarked = [phrase for phrase in free if phrase.label in CORE_ARGUMENTS and not _is_marked(phrase)]
        if sum(phrase.features["Person"][:1] not in ("1", "2") for phrase in unmarked) > 1:
            return phrases
        return self._random.sample(free, len(free)) + fixed

    def sentence(self, clause: Clause) -> Node | None:
        """Return a random short sentence made from `clause`, or None if it came out too long or lacks a subject."""
        phrases = [
            self._shortened(phrase)
            for phrase in clause.phrases
            if phrase.label in CORE_ARGUMENTS or phrase.xpos == "WQ" or self._chance(_KEEP_ADJUNCT)
        ]
        clause = Clause(phrases, replace(clause.verb, features=dict(clause.verb.features)))
        if self._chance(_REINFLECT):
            clause = self._reinflected(clause)
        phrases, verb = clause.phrases, clause.verb
        is_command = (
            verb.features.get("Stype") == "imperative" or verb.words()[-1].features.get("Person", "")[:1] == "2"
        )
        if not is_command and not any(phrase.label in ("k1", "k4a") for phrase in phrases) and self._chance(0.92):
            return None
        if self._chance(_ADD_INSTRUMENT):
            phrases = with_instrument(Clause(phrases, verb), self._random).phrases
        if self._chance(_REORDER):
            phrases = self._reordered(phrases)
        if verb.features.get("Stype") != "imperative" and self._chance(_ASK):
            phrases = as_question(Clause(phrases, verb), self._random).phrases
        is_question = any(word.xpos == "WQ" for phrase in phrases for word in phrase.words())
        verb.features.setdefault("Stype", "interrogative" if is_question else "declarative")
        mark = "?" if is_question and self._chance(0.9) else self._draw(_FINAL_MARKS)
        ending = [Node(mark, mark, "SYM", "PUNCT", {"Cat": "punc"}, "rsym", "BLK")] if mark else []
        root = replace(verb, label="main", left=phrases + verb.left, right=verb.right + ending)
        return root if len(root.words()) <= _MAX_WORDS else None


def _weight(clause: Clause) -> float:
    """Favour clauses with an object, recipient, place or instrument over the conjunct verbs that fill the news."""
    labels = {phrase.label for phrase in clause.phrases}
    weight = 1 + 1.5 * ("k2" in labels) + len(labels & {"k2p", "k4", "k4a", "k5", "k7p"}) + 3 * ("k3" in labels)
    return weight / 2 if "pof" in labels else weight


def short_sentences(trees: Corpus, morphology: Morphology, count: int, seed: int = 1) -> Corpus:
    """Return about `count` sentences, each made from a random finite clause of `trees`, with its own tree."""
    random, clauses = Random(seed), list(finite_clauses(trees))
    generator = _Generator(clauses, morphology, random)
    drawn = random.choices(clauses, list(map(_weight, clauses)), k=3 * count) if clauses else []
    made = map(generator.sentence, drawn)
    return to_corpus(root for _, root in zip(range(count), filter(None, made), strict=False))
