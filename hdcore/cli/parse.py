from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.formats.streams import write_through
from hdcore.parallel import thread_count
from hdcore.parsing.pipeline import load


def command(
    files: options.Files = None,
    output: options.Output = None,
    source_format: options.From = None,
    target_format: options.To = None,
    text_field: options.TextField = None,
    model: options.ModelPath = None,
    keep_tags: Annotated[
        bool | None,
        typer.Option(
            "--keep-tags/--predict-tags",
            help="Keep the lemmas, tags, features and chunks that come with the input, "
            "or predict them all anew. By default they are kept only if the model reads them.",
        ),
    ] = None,
    nulls: Annotated[bool, typer.Option("--nulls", help="Restore the treebank's NULL nodes.")] = False,
    confidence: Annotated[
        bool, typer.Option("--confidence", help="Add to MISC the chance that each word's head and label are right.")
    ] = False,
    threads: options.Threads = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = options.ErrorPolicy.stop,
) -> None:
    """Tag, chunk and parse text.

    Plain text is split into sentences. If each line is a sentence, pass --from lines; if its tokens are also
    separated by spaces, pass --from tokens.

    \b
    Examples:
      echo 'राम ने सीता को किताब दी।' | hdcore parse
      hdcore parse news.txt.gz -o news.conllu.gz
      hdcore parse tagged.conllu --keep-tags --to jsonl
    """
    # The threads take a batch each, so that reading and writing overlap with parsing.
    nlp = load(model, threads=1, nulls=nulls, confidence=confidence)
    with (
        options.Reading(source_format, encoding, on_error, text_field) as reading,
        options.progress_bar("Parsing", output) as bar,
    ):
        batches = reading.batches(files, bar)
        write_through(
            lambda batch: nlp(batch, keep_tags=keep_tags), batches, output, target_format, thread_count(threads)
        )
