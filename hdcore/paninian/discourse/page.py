"""Relations as an HTML page."""

from collections import Counter
from collections.abc import Iterable, Iterator

from hdcore.paninian.discourse.lexicon import KINDS
from hdcore.paninian.discourse.relations import Relation, pieces
from hdcore.render.page import PAGE_END, page_start, table
from hdcore.render.svg import BLUE, FAINT, GREEN, INK
from hdcore.render.words import markup

# Styled inline, so that a relation also stands alone in a notebook. Brackets tell the arguments apart without colour.
_MARKS = {
    "arg1": f'<span title="Arg1" style="background:#e3effc;color:{INK}"><b style="color:{BLUE}">[</b>%s'
    f'<b style="color:{BLUE}">]</b></span>',
    "arg2": f'<span title="Arg2" style="background:#e2f5e7;color:{INK}"><b style="color:{GREEN}">{{</b>%s'
    f'<b style="color:{GREEN}">}}</b></span>',
    "connective": '<mark title="connective" style="background:#ffe08a;font-weight:bold;padding:0 .2em">%s</mark>',
    "": "%s",
}


def marked_up(relation: Relation) -> str:
    words = " … ".join(span.text for span in relation.connective)
    caption = f"{relation.sentence}. {words} · {relation.meaning} · {relation.kind}"
    caption += "" if relation.arg1 else " · Arg1 is not in the document"
    text = "".join(_MARKS[role] % markup(piece) for role, piece in pieces(relation))
    return (
        f'<figure style="margin:0 0 1rem;max-width:60rem;color:{FAINT}">\n'
        f'<figcaption style="font-size:13px">{markup(caption)}</figcaption>\n'
        f'<div lang="hi" style="font-size:17px;line-height:1.8">{text}</div>\n</figure>\n'
    )


def as_page(relations: Iterable[Relation]) -> Iterator[str]:
    key = " ".join(_MARKS[role] % role.capitalize() for role in ("arg1", "connective", "arg2"))
    yield f"{page_start('Discourse relations')}<h1>Discourse relations</h1>\n<p>{key}</p>\n"
    counts: Counter[str] = Counter()
    source = None
    for relation in relations:
        if relation.source != source:
            yield f"<h2>{markup(source := relation.source)}</h2>\n"
        counts[relation.kind] += 1
        yield marked_up(relation)
    rows = [*((kind, counts[kind]) for kind in KINDS), ("all", counts.total())]
    yield f"<h2>Counts</h2>\n{table(('kind', 'relations'), rows)}{PAGE_END}"
