"""This module shows discourse relations in HTML, with the connective and its two arguments marked in the text."""

from collections.abc import Iterable, Iterator

from hdcore.paninian.discourse.relations import Relation, Summary, pieces
from hdcore.render.markup import BLACK, BLUE, GREEN, GREY, escape
from hdcore.render.page import page, table

_TITLE = "Discourse relations"

# Styled inline, so that a relation also stands alone in a notebook. Brackets tell the arguments apart without colour.
_TEMPLATES = {
    "arg1": f'<span title="Arg1" style="background:#e3effc;color:{BLACK}"><b style="color:{BLUE}">[</b>%s'
    f'<b style="color:{BLUE}">]</b></span>',
    "arg2": f'<span title="Arg2" style="background:#e2f5e7;color:{BLACK}"><b style="color:{GREEN}">{{</b>%s'
    f'<b style="color:{GREEN}">}}</b></span>',
    "connective": '<mark title="connective" style="background:#ffe08a;font-weight:bold;padding:0 .2em">%s</mark>',
    "": "%s",
}


def relation_figure(relation: Relation) -> str:
    """Return one relation as a `<figure>`, for a page or a notebook."""
    connective = " … ".join(span.text for span in relation.connective)
    caption = f"{relation.sentence}. {connective} · {relation.meaning} · {relation.kind}"
    if not relation.arg1:
        caption += " · Arg1 is not in the document"
    text = "".join(_TEMPLATES[role] % escape(piece) for role, piece in pieces(relation))
    return (
        f'<figure style="margin:0 0 1rem;max-width:60rem;color:{GREY}">\n'
        f'<figcaption style="font-size:13px">{escape(caption)}</figcaption>\n'
        f'<div lang="hi" style="font-size:17px;line-height:1.8">{text}</div>\n</figure>\n'
    )


def discourse_page(relations: Iterable[Relation]) -> Iterator[str]:
    """Yield the pieces of a page that shows the relations, file by file, and then counts them."""
    return page(_TITLE, _body(relations))


def _body(relations: Iterable[Relation]) -> Iterator[str]:
    legend = " ".join(_TEMPLATES[role] % role.capitalize() for role in ("arg1", "connective", "arg2"))
    yield f"<h1>{_TITLE}</h1>\n<p>{legend}</p>\n"
    summary = Summary()
    source = None
    for relation in relations:
        if relation.source != source:
            source = relation.source
            yield f"<h2>{escape(source)}</h2>\n"
        summary.add(relation)
        yield relation_figure(relation)
    yield f"<h2>Counts</h2>\n{table(Summary.HEADER, summary.rows())}"
