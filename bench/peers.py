"""Other parsers as file-to-file commands: python -m bench.peers spacy|udpipe MODEL INPUT OUTPUT."""

import sys


def spacy_parse(model: str, source: str, target: str) -> None:
    """From a sentence a line, with spaces between tokens."""
    import spacy
    from spacy.tokens import Doc

    nlp = spacy.load(model)

    def sentence(line: str) -> Doc:
        words = line.split()
        return Doc(nlp.vocab, words, sent_starts=[True] + [False] * (len(words) - 1))

    with open(source, encoding="utf-8") as lines, open(target, "w", encoding="utf-8") as out:
        for doc in nlp.pipe(map(sentence, lines), batch_size=256):
            for token in doc:
                head, label = (0, "main") if token.head == token else (token.head.i + 1, token.dep_)
                out.write(f"{token.i + 1}\t{token.text}\t_\t_\t{token.tag_}\t_\t{head}\t{label}\t_\t_\n")
            out.write("\n")


def udpipe_parse(model: str, source: str, target: str) -> None:
    """From tagged CoNLL-U."""
    from ufal.udpipe import Model, Pipeline

    loaded = Model.load(model)
    pipeline = Pipeline(loaded, "conllu", Pipeline.NONE, Pipeline.DEFAULT, "conllu")
    with open(source, encoding="utf-8") as tagged, open(target, "w", encoding="utf-8") as out:
        out.write(pipeline.process(tagged.read()))


if __name__ == "__main__":
    {"spacy": spacy_parse, "udpipe": udpipe_parse}[sys.argv[1]](*sys.argv[2:])
