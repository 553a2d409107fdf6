"""A parsed sentence that NULL nodes are being grafted onto."""

from collections.abc import Iterable

from hdcore.corpus.drafts import ROOT, Draft, Null
from hdcore.paninian.chunk_view import ChunkView


class Stock:
    def __init__(self, view: ChunkView, sentence: int) -> None:
        first, end = view.words.offsets[sentence : sentence + 2].tolist()
        chunks = view.chunk_of[first:end]
        self.draft = Draft.of(view.words, sentence)
        self.forms = view.words.column("form").take(slice(first, end)).tolist()
        self.markers = view.facts.column("marker").take(chunks).tolist()
        self.starts, self.ends = ((view.bounds[chunks + step] - first).tolist() for step in (0, 1))  # of its chunk
        tags, is_head = view.corpus.column("Chunk").take(chunks).tolist(), view.is_head[first:end].tolist()
        self._chunk_tags = {word: tags[word] or "NP" for word in range(len(tags)) if is_head[word]}
        self.chunk_heads = list(self._chunk_tags)

    def is_a(self, node: int, *chunk_tags: str) -> bool:
        """Whether the node heads a chunk of such a tag."""
        return self._chunk_tags.get(node) in chunk_tags

    def first_after(self, word: int, *chunk_tags: str) -> int | None:
        return next((head for head in self.chunk_heads if head > word and self.is_a(head, *chunk_tags)), None)

    def last_before(self, word: int, *chunk_tags: str) -> int | None:
        return next((head for head in self.chunk_heads[::-1] if head < word and self.is_a(head, *chunk_tags)), None)

    def end_of_words(self, word: int) -> int:
        """The gap after the word's chunk, but before any punctuation that ends it."""
        end: int = self.ends[word]
        while end - 1 > word and self.draft.tags[end - 1] == "SYM":
            end -= 1
        return end

    def add(self, tag: str, null: Null, head: int, label: str, children: Iterable[tuple[int, str]]) -> int:
        """If `head` lies under one of `children`, the NULL takes that child's arc. A root takes the last mark."""
        draft, labels = self.draft, dict(children)
        for above in [head, *draft.ancestors(head)] if head != ROOT else []:
            if above in labels:
                head, label = draft.heads[above], draft.labels[above]
        if roots := [child for child in labels if draft.heads[child] == ROOT]:
            head, label = ROOT, draft.labels[roots[0]]
        last = draft.size - 1
        if head == ROOT and draft.labels[last] == "rsym" and draft.heads[last] in labels and self.is_a(last, "BLK"):
            labels.setdefault(last, "rsym")
        node = draft.add(tag, null, head, label, labels.items())
        self._chunk_tags[node] = {"VM": "VGF", "CC": "CCP"}.get(tag, "NP")
        return node
