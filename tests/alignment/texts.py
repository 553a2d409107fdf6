"""Made-up bitexts whose right alignment is known."""

import random
from itertools import accumulate

from hdcore import Bead

ENGLISH = [
    "Ram went to Delhi in 1998.",
    "He bought 3 books there, and read them all on the long journey home.",
    "It rained.",
    "Sita was waiting at the station with her brother and two heavy bags.",
    "They took a taxi to the hotel.",
]
HINDI = [
    "राम 1998 में दिल्ली गया।",
    "उसने वहाँ 3 किताबें खरीदीं।",
    "घर के लंबे सफ़र में उसने वे सब पढ़ डालीं।",
    "बारिश हुई।",
    "सीता अपने भाई और दो भारी थैलों के साथ स्टेशन पर इंतज़ार कर रही थी।",
    "वे टैक्सी से होटल गए।",
]
SHAPES = [((0,), (0,)), ((1,), (1, 2)), ((2,), (3,)), ((3,), (4,)), ((4,), (5,))]


def _language(letters, size=600):
    generator = random.Random(letters)
    words = {"".join(generator.choices(letters, k=generator.randint(2, 7))): None for _ in range(2 * size)}
    return list(words)[:size]


# Armenian letters have no sounds listed, so the two languages share nothing that could be known beforehand.
SOURCE_WORDS, TARGET_WORDS = _language("abdefgiklmnoprstu"), _language("աբգդեզէըթժիլխծկհձղճմ")
_ZIPF = list(accumulate(1 / rank for rank in range(1, len(SOURCE_WORDS) + 1)))


def translations(count, seed=0, words=(3, 24)):
    """Pairs of sentences, translated word for word but reordered, with a word in ten replaced."""
    generator, pairs = random.Random(seed), []
    for _ in range(count):
        meaning = generator.choices(range(len(_ZIPF)), cum_weights=_ZIPF, k=generator.randint(*words))
        free = [word if generator.random() > 0.1 else generator.randrange(len(_ZIPF)) for word in meaning]
        generator.shuffle(free)
        pairs.append((" ".join(SOURCE_WORDS[w] for w in meaning), " ".join(TARGET_WORDS[w] for w in free)))
    return pairs


def excerpts(pairs, source_rows, target_rows):
    """A source, a target and the gold beads of the rows that they share."""
    place = {row: j for j, row in enumerate(target_rows)}
    gold = [Bead((i,), (place[row],), 1.0) for i, row in enumerate(source_rows) if row in place]
    return [pairs[row][0] for row in source_rows], [pairs[row][1] for row in target_rows], gold


def noisy(count, seed=0, **options):
    """Each side lacks a tenth of the pairs."""
    generator = random.Random(seed)
    rows = [[row for row in range(count) if generator.random() > 0.1] for _ in range(2)]
    return excerpts(translations(count, seed, **options), *rows)


def sides(beads):
    return [(bead.source, bead.target) for bead in beads]


def assert_covers(beads, source, target):
    assert [i for bead in beads for i in bead.source] == list(range(len(source)))
    assert [j for bead in beads for j in bead.target] == list(range(len(target)))
    assert all((bead.source or bead.target) and 0 <= bead.probability <= 1 for bead in beads)


def unevenly_joined(pairs, seed, probability=0.45, most=4):
    """Each target sentence joins the next with some probability, up to a limit."""
    generator, groups = random.Random(seed), []
    for row in range(len(pairs)):
        if groups and len(groups[-1]) < most and generator.random() < probability:
            groups[-1].append(row)
        else:
            groups.append([row])
    target = [" ".join(pairs[row][1] for row in group) for group in groups]
    return [pair[0] for pair in pairs], target, [Bead(tuple(group), (j,), 1.0) for j, group in enumerate(groups)]
