"""This module recognises Hindi that is not in Unicode, or was decoded wrongly, and says how to convert it."""

import re
from typing import NamedTuple

from hdcore.errors import option


class Diagnosis(NamedTuple):
    """What some input is, as a noun phrase, and how to make it readable."""

    name: str
    remedy: str


ISCII = Diagnosis("Hindi in the ISCII encoding", "Convert it with ICU: `uconv -f x-iscii-de -t utf-8 FILE`.")
KRUTI_DEV = Diagnosis(
    "Hindi typed for a legacy font such as Kruti Dev or DevLys, which draws Latin letters as Devanagari",
    "Put it through a Kruti Dev to Unicode converter.",
)
MOJIBAKE = Diagnosis(
    "UTF-8 that was read as Latin-1 or Windows-1252 (it has à¤ for Devanagari)",
    f"Leave out {option('encoding')} if you gave it. If the file was saved like this, undo that: "
    "`ftfy FILE` (from `pip install ftfy`), or `iconv -f utf-8 -t latin1 FILE`.",
)

_SAMPLE = 4000  # characters or bytes; enough to judge by, and quick

# The thresholds below are not tuned. Each lies well between what the encoding gives and what other text does.
_ISCII_FREQUENT = frozenset(b"\xa2\xb3\xc2\xc6\xcc\xcf\xd7\xd8\xda\xdb\xdc\xe1\xe8")  # ं क त न म र स ह ा ि ी े ्
_ISCII_BYTES = frozenset([*range(0xA1, 0xEB), 0xEF, *range(0xF0, 0xFB)])
_LEAST_FREQUENT_SHARE = 0.45  # of the bytes over 127

# Kruti Dev has ा on k, and completes half letters with it. Its commonest words are है, के, की, में, से, ने, पर and कि.
_is_kruti_word = re.compile(
    r"""[HF?{;]k|\w['"\[]k|k[Sjs][a-zA-Z]?A?$|^(?:g[SW]a?A?|d[sh]|esa|ls|us|ij|fd|;g|ugha)$"""
).search
_is_only_kruti = re.compile("[HF]k|[gk]S|[ka]A$").search  # unlike `us` and `works`, which are English too
_LEAST_KRUTI_SHARE = 0.3  # of the words
_LEAST_MOJIBAKE_SHARE = 0.1  # of the characters; à¤ or à¥ starts a third of them in such text


def is_iscii(data: bytes) -> bool:
    """Return whether bytes that are not UTF-8 look like ISCII."""
    high = [byte for byte in data[:_SAMPLE] if byte > 127]
    frequent = sum(byte in _ISCII_FREQUENT for byte in high)
    return len(high) > 5 and _ISCII_BYTES.issuperset(high) and frequent >= _LEAST_FREQUENT_SHARE * len(high)


def disguised_hindi(text: str) -> Diagnosis | None:
    """Return what `text` is, if it is Hindi that shows as Latin letters."""
    text = text[:_SAMPLE]
    if text.count("à¤") + text.count("à¥") > max(_LEAST_MOJIBAKE_SHARE * len(text), 1):
        return MOJIBAKE
    if re.search("[\u0900-\u097f]", text):
        return None
    words = text.split()
    telling = [word for word in words if _is_kruti_word(word)]
    is_frequent = len(set(telling)) > 1 and len(telling) >= _LEAST_KRUTI_SHARE * len(words)
    return KRUTI_DEV if is_frequent and any(map(_is_only_kruti, telling)) else None
