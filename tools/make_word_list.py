"""Remakes hdcore/resources/common-words.txt from files of Hindi text.

Usage: python tools/make_word_list.py TEXT... > hdcore/resources/common-words.txt
"""

import re
import sys
import textwrap
from collections import Counter

from hdcore.formats.source import Source
from hdcore.text.normalise import Normaliser
from hdcore.text.repair import MISPLACED_SIGN

LEAST_COUNT = 4  # rarer forms are often typing faults
HEADER = """\
# Common Hindi word forms, as the normaliser spells them: without nukta, and with anusvara for candrabindu.
# They decide whether a hyphen at a line end is only a wrap, and which reading of a damaged word is meant.
# Made by tools/make_word_list.py. LICENSE names the texts that were counted.
[words]"""


def main(paths):
    written = Counter()
    for path in paths:
        for block in Source(path).blocks():
            written.update(re.findall("[\u0900-\u0963\u200c\u200d]+(?:-[\u0900-\u0963]+)*", block.data.decode()))
    words, compounds = Counter(), Counter()
    for form, count in zip(Normaliser()("\0".join([*written, ""])).split("\0"), written.values(), strict=False):
        words.update(dict.fromkeys(form.split("-"), count))
        if "-" in form:
            compounds[form.replace("-", "")] += count
    # A compound that is usually hyphenated is left out, so that its hyphen counts as the writer's own.
    common = [word for word, count in words.items() if count >= max(LEAST_COUNT, compounds[word])]
    print(HEADER)
    print(textwrap.fill(" ".join(sorted(word for word in common if not MISPLACED_SIGN.search(word))), 120))


if __name__ == "__main__":
    main(sys.argv[1:])
