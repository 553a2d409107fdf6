"""Keeps the chunks of a sentence whole when NULL nodes leave it or join it."""

from dataclasses import dataclass
from itertools import count

from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.drafts import Draft

NULL_PREFIX = "NULL__"


@dataclass
class Chunks:
    """For each node of a sentence: its chunk's name, and `head`, `child`, or nothing if the treebank does not say."""

    names: list[str]
    roles: list[str]

    @classmethod
    def of(cls, misc: list[str]) -> "Chunks":
        attributes = list(map(parse_attributes, misc))
        return cls(*([found.get(key, "") for found in attributes] for key in ("ChunkId", "ChunkType")))

    def written(self, node: int, misc: str) -> str:
        """The node's MISC, with its chunk."""
        attributes, chunk = parse_attributes(misc), {"ChunkId": self.names[node], "ChunkType": self.roles[node]}
        return format_attributes({**attributes, **{key: value for key, value in chunk.items() if value}})

    def start(self, node: int, tag: str) -> None:
        """Makes the node the head of a new chunk."""
        names = (tag + (str(number) if number > 1 else "") for number in count(1))
        self.names[node] = next(name for name in names if name not in self.names)
        self.roles[node] = "head" if any(self.roles) else ""

    def join(self, node: int, other: int) -> None:
        self.names[node], self.roles[node] = self.names[other], "child" if any(self.roles) else ""


def null_chunk_tag(tag: str) -> str:
    """`VGF` for the POS tag `VM`."""
    return "VGF" if tag.startswith("V") else "CCP" if tag.startswith("CC") else "NP"


def _lone_chunk_tag(tag: str) -> str:
    return {"NEG": "NEGP", "SYM": "BLK", "RP": "BLK"}.get(tag) or null_chunk_tag(tag)


def rehouse_orphans(chunks: Chunks, tags: list[str], nulls: list[bool]) -> None:
    """Chunks the words that shared a chunk with a NULL as if it had never been there, so that no trace is left."""
    emptied = {
        name for name, role, null in zip(chunks.names, chunks.roles, nulls, strict=True) if null and role != "child"
    }
    words = [node for node, null in enumerate(nulls) if not null]
    for before, word in zip([None, *words], words, strict=False):
        if chunks.names[word] not in emptied:
            continue
        if tags[word] == "SYM" and before is not None:
            chunks.join(word, before)
        else:
            chunks.start(word, _lone_chunk_tag(tags[word]))


def _belongs_inside(draft: Draft, chunks: Chunks, word: int) -> bool:
    return chunks.roles[word] == "child" or draft.labels[word].startswith(("lwg__", "nmod__adj"))


def house_nulls(chunks: Chunks, draft: Draft) -> list[int]:
    """Gives each NULL a chunk, with such neighbours as नहीं and a comma. Returns the nodes in order.

    A NULL that would cut a chunk in two moves to that chunk's end.
    """
    names, size = chunks.names, draft.size
    for null in draft.nulls.values():
        end = null.gap
        while 0 < end < size and names[end] and names[end] == names[end - 1]:
            end += 1
        if any(draft.heads[word] < size or chunks.roles[word] == "head" for word in range(null.gap, end)):
            null.gap = end
        names.append("")
        chunks.roles.append("")
    order = draft.in_order()
    for place, node in enumerate(order):
        if node < size:
            continue
        chunks.start(node, NULL_PREFIX + null_chunk_tag(draft.tags[node]))
        for neighbours in (reversed(order[:place]), order[place + 1 :]):
            for word in neighbours:
                if word >= size or draft.heads[word] != node or not _belongs_inside(draft, chunks, word):
                    break
                if not names[word] or (chunks.roles[word] != "child" and names.count(names[word]) > 1):
                    break
                chunks.join(word, node)
    for word in range(size):  # a mark whose arc now leaves its chunk, at that chunk's end
        is_last = word + 1 == size or names[word + 1] != names[word]
        leaves = draft.heads[word] >= size and names[draft.heads[word]] != names[word]
        if leaves and is_last and chunks.roles[word] == "child":
            chunks.start(word, _lone_chunk_tag(draft.tags[word]))
    return order
