"""This package says who did what to whom: it reads each verb's arguments off Paninian trees."""

from collections.abc import Iterable, Iterator

from hdcore.corpus import Corpus
from hdcore.corpus.passages import Passage, Placer
from hdcore.corpus.sentence_tree import ROOT
from hdcore.errors import OnError, error_handler
from hdcore.formats.inputs import Input, batches_of
from hdcore.formats.source import PathLike
from hdcore.paninian.raw_input import ParseIfRaw, placed_trees
from hdcore.parallel import ordered_map, thread_count
from hdcore.treebank.predicates.arguments import Filler, PredicateTree
from hdcore.treebank.predicates.records import Argument, Predicate, write_predicates
from hdcore.treebank.word_table import WordTable


class _Recorder:
    """Makes the records of one batch of sound trees."""

    def __init__(self, corpus: Corpus) -> None:
        table = WordTable(corpus)
        self._tree = PredicateTree(table)
        self._offsets: list[int] = corpus.offsets.tolist()
        lemmas, predicates = table.written("lemma"), table.written("predicate")
        lemmas = predicates.where(predicates.present(), lemmas.where(lemmas.present(), table.written("form")))
        self._lemmas = lemmas.tolist()
        self._tams = table.written("vib").tolist()

    def predicates(self, sentence: int, passage: Passage) -> Iterator[Predicate]:
        tree = self._tree
        first, end = self._offsets[sentence : sentence + 2]
        tops = (row for row in range(first, end) if tree.heads[row] == ROOT)
        found = {verb: fillers for root in tops for verb, fillers in tree.arguments(root).items()}
        for verb in sorted(found):
            overt = tree.gapped_verb(verb)
            arguments = (self._argument(filler, verb, first, passage) for filler in found[verb])
            yield Predicate(
                source=passage.source,
                sentence=passage.number,
                text=passage.text,
                text_start=passage.text_start,
                id=verb - first + 1,
                form=tree.forms[verb],
                lemma=self._lemmas[overt],
                negated=tree.masks["negated"][verb],
                voice="passive" if tree.masks["passive"][overt] else "active",
                tam=self._tams[overt] or None,
                arguments=tuple(sorted(filter(None, arguments), key=lambda argument: argument.start)),
            )

    def _argument(self, filler: Filler, verb: int, first_row: int, passage: Passage) -> Argument | None:
        """None for a NULL node with no words under it."""
        rows = self._tree.phrase(filler, verb)
        if self._tree.masks["null"][rows[0]]:
            return None
        start, end, phrase = passage.span(rows[0] - first_row, rows[-1] - first_row)
        head = filler.head
        lemma = self._lemmas[self._tree.gapped_verb(head) if self._tree.masks["verb"][head] else head]
        word = self._tree.forms[head]
        return Argument(filler.role, phrase, word, lemma, head - first_row + 1, filler.marker, start, end, filler.via)


def find_predicates(
    batches: Iterable[Corpus], on_error: OnError, model: PathLike | None = None, threads: int | None = None
) -> Iterator[Predicate]:
    """Yield the records of a stream of batches. One with no trees is parsed first."""
    placer = Placer(on_error)
    for batch in ordered_map(ParseIfRaw(model, threads=1), filter(len, batches), thread_count(threads)):
        corpus, sentences = placed_trees(batch, placer, "roles", on_error)
        if len(corpus):
            recorder = _Recorder(corpus)
            for sentence in filter(None, sentences):
                yield from recorder.predicates(*sentence)


def roles(
    corpus: Input,
    output: PathLike | None = None,
    *,
    model: PathLike | None = None,
    threads: int | None = None,
    on_error: str | OnError = "stop",
) -> list[Predicate]:
    """Say who did what to whom: give a record for each verb, with its karakas as phrases.

    Coordinated arguments are listed one by one. A shared subject is passed to coordinated verbs and to -कर verbs, a कि
    clause is one argument, and a relative pronoun gives way to its noun.

    Args:
        corpus: Sentences with Paninian trees, a stream of them, the `Path` of a file or folder, or running text. Input
            that has no trees is parsed first.
        output: A file to write the records to as well: a table if its name ends in .csv, .tsv or .xlsx, and otherwise
            JSON Lines.
        model: The model that parses raw text, in place of the bundled one.
        threads: How many batches to parse at once. By default one for each core, up to 8.
        on_error: What to do with a broken sentence, as for `hdcore.read`.

    Returns:
        The records, in the order of the text. Each is a dataclass with the verb's `id`, `form`, `lemma`, `negated`,
        `voice` and `tam`; its `source`, `sentence`, `text` and `text_start`; and its `arguments`. Each of those has a
        `role`, a `phrase` with its `start` and `end`, a `head` with its `id` and `lemma`, a `marker`, and `via`.

    Example:
        >>> verb = hdcore.roles(hdcore.read("tiny.conllx"))[-1]
        >>> print(verb)
        भेज(k1: मोहन ने, k4: मीरा को, k2: चिट्ठी)
        >>> verb.arguments[1].head, verb.arguments[1].marker
        ('मीरा', 'को')
    """
    handler = error_handler(on_error)
    predicates = list(find_predicates(batches_of(corpus, on_error=handler), handler, model, threads))
    if output is not None:
        write_predicates(predicates, output)
    return predicates
