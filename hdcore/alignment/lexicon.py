"""This module loads the bundled English-Hindi lexicon, which gives a short text the words that it cannot learn."""

from functools import cache

from hdcore.alignment.bitext import Bitext
from hdcore.alignment.words import Links, Words
from hdcore.formats.bitext import guess_language
from hdcore.resources import FOLDER

LEXICON_FILE = FOLDER / "lexicon-en-hi.tsv"


@cache
def _translations() -> dict[str, str]:
    """Return each English stem's line. Only those of a text's own words are split further, which saves time."""
    lines = LEXICON_FILE.read_text(encoding="utf-8").splitlines()
    return dict(line.split("\t", 1) for line in lines if "\t" in line and not line.startswith("#"))


def lexicon_links(bitext: Bitext, source: Words, target: Words) -> Links:
    """Return the lexicon's links between the two sides' terms. There are none unless they are English and Hindi."""
    languages = [guess_language(side.documents) for side in bitext.sides]
    if sorted(languages) != ["en", "hi"]:
        return Links.of([])
    english, hindi = (source, target) if languages[0] == "en" else (target, source)
    hindi_codes = {term: code for code, term in enumerate(hindi.terms.strings)}
    rows = []
    for code, term in enumerate(english.terms.strings):
        fields = _translations().get(term, "").split()
        for translation, weight in zip(fields[::2], fields[1::2], strict=True):
            if translation in hindi_codes:
                rows.append((code, hindi_codes[translation], float(weight)))
    links = Links.of(rows)
    return links if english is source else Links(links.target, links.source, links.weights)
