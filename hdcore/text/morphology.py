"""The paradigms of Hindi verbs and pronouns analyse a word into its lemma and features, and inflect a lemma."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from hdcore.native import core
from hdcore.resources import FOLDER
from hdcore.text.spelling_variants import spelling_key

PARADIGM_FILE = FOLDER / "morphology.txt"
_ANY, _NONE = "*", "-"
_VOWELS = "ािीुूेैोौआईऊएओ"
_FEATURES = ("Gender", "Number", "Person", "Case")  # in the order of `Feature` in csrc/neural/paradigms.hpp
# One form can mislead (सुना looks like an infinitive), so a stem must be seen in two.
_TELLING_ENDINGS = {
    "infinitive": ("ना", "ने", "नी"),
    "habitual": ("ता", "ते", "ती"),
    "conjunctive": ("कर",),
    "future": ("ेगा", "ेगी", "ेंगे", "ूँगा", "ूंगा", "ोगे", "एगा", "एगी", "एंगे", "एँगे", "ऊँगा", "ओगे"),
    "perfective": ("या",),
}


@dataclass(frozen=True, eq=False)
class Inflection:
    """One cell of a paradigm."""

    name: str  # a verb's form, such as "future", or a pronoun's case
    vibhakti: str
    tam: str
    features: Mapping[str, tuple[str, ...]]  # the values that it allows, the usual one first; others are free
    subjects: tuple[str, ...] = ()  # the pronouns that a verb form agrees with

    def agrees_with(self, subject: str, gender: str) -> bool:
        """Return whether this verb form can follow the pronoun `subject`, of `gender`."""
        genders = self.features.get("Gender", ("any",))
        return not {subject, _ANY}.isdisjoint(self.subjects) and not {gender, "any"}.isdisjoint(genders)


class Analysis(NamedTuple):
    """One reading of a word: a lemma, and a cell of its paradigm."""

    lemma: str
    key: str  # the lemma's spelling key
    inflection: Inflection
    is_known: bool = True  # false for a guessed verb stem


class PronounForm(NamedTuple):
    """One word of the table of pronouns."""

    word: str
    pronoun: str  # the direct form of the same person and number
    analysis: Analysis
    is_unambiguous: bool


def _sections(text: str) -> dict[str, list[list[str]]]:
    """Return the rows under each `[heading]`."""
    sections: dict[str, list[list[str]]] = {}
    for line in map(str.strip, text.splitlines()):
        if line.startswith("["):
            rows = sections[line.strip("[]")] = []
        elif line and not line.startswith("#"):
            rows.append(line.split())
    return sections


def _features(**cells: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(cell.split(",")) for name, cell in cells.items() if cell != _ANY}


def _spelling_keys(text: str) -> dict[str, str]:
    """Return the spelling key of every word in `text`. One call for them all keeps loading quick."""
    words = ["", *set(text.replace(",", " ").split())]
    return dict(zip(words, spelling_key("\0".join(words)).split("\0"), strict=True))


class Morphology:
    """The paradigms in `text`, in the notation of resources/morphology.txt, with the regular verbs `stems`."""

    def __init__(self, text: str, stems: Iterable[str] = ()) -> None:
        sections, key_of = _sections(text), _spelling_keys(text).__getitem__
        self._verb_cells: dict[str, list[tuple[Inflection, str, str]]] = defaultdict(list)
        numbers: dict[Inflection, int] = defaultdict(lambda: len(numbers))  # the core knows a cell by its number
        by_ending: tuple[dict[str, list[int]], ...] = defaultdict(list), defaultdict(list)
        for name, subjects, *endings, vibhakti, tam, gender, number, person in sections["verb endings"]:
            features = _features(Gender=gender, Number=number, Person=person)
            cell = Inflection(name, vibhakti, tam, features, tuple(subjects.split(",")))
            after_consonant, after_vowel = (ending.replace(_NONE, "") for ending in endings)
            self._verb_cells[name].append((cell, after_consonant, after_vowel))
            by_ending[0][key_of(after_consonant)].append(numbers[cell])
            by_ending[1][key_of(after_vowel)].append(numbers[cell])

        self._irregular: dict[tuple[str, str], list[tuple[Inflection, str]]] = {}
        irregular_words: dict[str, list[tuple[str, str, int, bool]]] = defaultdict(list)
        for stem, name, *words in sections["irregular verbs"]:
            cells = [cell for cell, _, _ in self._verb_cells[name]]
            if own_suffix := words[len(cells) :]:
                cells = [replace(cell, vibhakti=own_suffix[0], tam=own_suffix[1]) for cell in cells]
            self._irregular[stem, name] = list(zip(cells, words[: len(cells)], strict=True))
            for cell, word in self._irregular[stem, name]:
                irregular_words[key_of(word)].append((stem, key_of(stem), numbers[cell], True))
        inflecting = {stem for stem, name in self._irregular if name == "perfective"}
        defective = {stem for stem, _ in self._irregular} - inflecting
        verbs = [stem for stem in (*stems, *sorted(inflecting)) if stem not in defective]
        self.stems = dict(zip(spelling_key("\0".join(verbs)).split("\0"), verbs, strict=True))  # one call is far faster

        self.pronouns: dict[str, list[PronounForm]] = defaultdict(list)  # by their spelling keys
        pronoun_words: dict[str, list[tuple[str, str, int, bool]]] = defaultdict(list)
        for lemma, flag, number, person, *forms in sections["pronouns"]:
            for (name, vibhakti, tam, gender, case), variants in zip(sections["pronoun cases"], forms, strict=True):
                cell = Inflection(
                    name, vibhakti, tam, _features(Gender=gender, Number=number, Person=person, Case=case)
                )
                for word in variants.split(","):
                    form = PronounForm(
                        word, forms[0].partition(",")[0], Analysis(lemma, key_of(lemma), cell), flag == "!"
                    )
                    self.pronouns[key_of(word)].append(form)
                    pronoun_words[key_of(word)].append((lemma, key_of(lemma), numbers[cell], form.is_unambiguous))

        self._cells = list(numbers)
        self.paradigms = core.tagger.Paradigms(
            [(c.name, c.vibhakti, c.tam, [c.features.get(name, ()) for name in _FEATURES]) for c in self._cells],
            by_ending[0],
            by_ending[1],
            irregular_words,
            pronoun_words,
            self.stems,
            {row[0]: row[1] for row in sections["marks"]},
            max(len(ending) for endings in by_ending for ending in endings),
        )

    @classmethod
    def bundled(cls, stems: Iterable[str] = ()) -> "Morphology":
        """Return the paradigms that come with hdcore."""
        return cls(PARADIGM_FILE.read_text(encoding="utf-8"), stems)

    def verb_analyses(self, key: str) -> list[Analysis]:
        """Return every way to read a word, given by its spelling key, as a verb. A guessed lemma is a key too."""
        readings = self.paradigms.verb_readings(key)
        return [Analysis(lemma, stem, self._cells[cell], is_known) for lemma, stem, cell, is_known in readings]

    def inflect(self, stem: str, form: str, subject: str, gender: str) -> tuple[str, Inflection]:
        """Return the word for `stem` in `form`, and its cell. It agrees with the pronoun `subject`, of `gender`."""
        regular = (
            (cell, stem + (after_vowel if stem[-1] in _VOWELS else after_consonant))
            for cell, after_consonant, after_vowel in self._verb_cells[form]
        )
        cells = self._irregular.get((stem, form), regular)
        return next((word, cell) for cell, word in cells if cell.agrees_with(subject, gender))


def induce_verb_stems(verb_counts: Mapping[str, int]) -> list[str]:
    """Return the stems that occur in two or more forms among these verbs, each in its commonest spelling."""
    forms: dict[str, set[str]] = defaultdict(set)
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for word, count in verb_counts.items():
        for form, endings in _TELLING_ENDINGS.items():
            for stem in (word.removesuffix(ending) for ending in endings if word.endswith(ending)):
                forms[spelling_key(stem)].add(form)
                spellings[spelling_key(stem)][stem] += count
    stems = (key for key in forms if len(forms[key]) > 1 and core.tagger.is_stem_shaped(key))
    return sorted(spellings[key].most_common(1)[0][0] for key in stems)
