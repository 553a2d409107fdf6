"""The bundled model, rule files and word lists."""

from pathlib import Path

FOLDER = Path(__file__).parent


def word_lists(name: str) -> dict[str, list[str]]:
    """A file of `[section]` headings, each over words between white space. `#` at a line's start makes a comment."""
    sections: dict[str, list[str]] = {}
    words: list[str] = []
    for line in (FOLDER / name).read_text(encoding="utf-8-sig").splitlines():
        if line.startswith("["):
            words = sections.setdefault(line.strip("[] \t"), [])
        elif not line.startswith("#"):
            words += line.split()
    return sections
