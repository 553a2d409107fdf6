"""This module keeps the chunks of a sentence whole when NULL nodes leave it or join it."""

from dataclasses import dataclass
from itertools import count

from hdcore.corpus.attributes import NULL_PREFIX, format_attributes, parse_attributes
from hdcore.corpus.sentence_tree import EditableTree, null_chunk_tag


@dataclass
class ChunkNames:
    """For each node of a sentence: its chunk's name, and `head`, `child`, or nothing if the treebank does not say."""

    names: list[str]
    roles: list[str]

    @classmethod
    def of(cls, misc: list[str]) -> "ChunkNames":
        """Read them from each node's MISC."""
        attributes = list(map(parse_attributes, misc))
        return cls(*([found.get(key, "") for found in attributes] for key in ("ChunkId", "ChunkType")))

    def written(self, node: int, misc: str) -> str:
        """Return the node's MISC, with its chunk."""
        attributes = parse_attributes(misc)
        chunk = {"ChunkId": self.names[node], "ChunkType": self.roles[node]}
        return format_attributes({**attributes, **{key: value for key, value in chunk.items() if value}})

    def start(self, node: int, tag: str) -> None:
        """Make the node the head of a new chunk."""
        names = (tag + (str(number) if number > 1 else "") for number in count(1))
        self.names[node] = next(name for name in names if name not in self.names)
        self.roles[node] = "head" if any(self.roles) else ""

    def join(self, node: int, other: int) -> None:
        """Move the node into the chunk of `other`."""
        self.names[node] = self.names[other]
        self.roles[node] = "child" if any(self.roles) else ""


def _lone_chunk_tag(tag: str) -> str:
    return {"NEG": "NEGP", "SYM": "BLK", "RP": "BLK"}.get(tag) or null_chunk_tag(tag)


def rechunk(chunks: ChunkNames, tags: list[str], nulls: list[bool]) -> None:
    """Chunk the words that shared a chunk with a NULL as if it had never been there, so that no trace is left."""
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


def _belongs_inside(tree: EditableTree, chunks: ChunkNames, word: int) -> bool:
    return chunks.roles[word] == "child" or tree.labels[word].startswith(("lwg__", "nmod__adj"))


def chunk_nulls(chunks: ChunkNames, tree: EditableTree) -> list[int]:
    """Give each NULL a chunk, with such neighbours as नहीं and a comma. Return the nodes in order.

    A NULL that would cut a chunk in two moves to that chunk's end.
    """
    names, size = chunks.names, tree.size
    for null in tree.nulls.values():
        end = null.gap
        while 0 < end < size and names[end] and names[end] == names[end - 1]:
            end += 1
        if any(tree.heads[word] < size or chunks.roles[word] == "head" for word in range(null.gap, end)):
            null.gap = end
        names.append("")
        chunks.roles.append("")
    order = tree.in_order()
    for place, node in enumerate(order):
        if node < size:
            continue
        chunks.start(node, NULL_PREFIX + null_chunk_tag(tree.tags[node]))
        for neighbours in (reversed(order[:place]), order[place + 1 :]):
            for word in neighbours:
                if word >= size or tree.heads[word] != node or not _belongs_inside(tree, chunks, word):
                    break
                if not names[word] or (chunks.roles[word] != "child" and names.count(names[word]) > 1):
                    break
                chunks.join(word, node)
    for word in range(size):  # a mark whose arc now leaves its chunk, at that chunk's end
        is_last = word + 1 == size or names[word + 1] != names[word]
        leaves = tree.heads[word] >= size and names[tree.heads[word]] != names[word]
        if leaves and is_last and chunks.roles[word] == "child":
            chunks.start(word, _lone_chunk_tag(tree.tags[word]))
    return order
