"""This module gives words the one spelling in which rules and text are compared."""

import re
import unicodedata

from hdcore.text.normalise import spelling
from hdcore.text.wx import to_wx

_GENITIVE_LINK = re.compile("^k[AeI]_")  # the के of के लिए, or the की of की ओर


def normal_spelling(text: str) -> str:
    """Return `text` in WX with no nukta and one nasal sign, so that a rule in either script fits text in either."""
    letters = unicodedata.normalize("NFD", spelling(text)).replace("\u093c", "")
    return to_wx(letters, mark_latin=False).replace("Z", "").replace("z", "M")


def case_marker(vibhakti: str) -> str:
    """Return the postposition in a vibhakti in normal spelling: `lie` for `0_ke_lie`, `kA` for any genitive, or `0`."""
    marker = _GENITIVE_LINK.sub("", vibhakti.removeprefix("0_"))
    return "kA" if marker in ("ke", "kI") else marker or "0"
