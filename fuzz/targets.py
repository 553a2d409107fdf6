"""Each target takes any bytes. It may refuse them with hdcore's own errors; any other exception is a bug."""

from fuzz import corpora, models, notations

TARGETS = {  # each with the function that makes its seeds
    "readers": (corpora.readers, corpora.reader_seeds),
    "text": (corpora.text, corpora.text_seeds),
    "documents": (corpora.documents, corpora.document_seeds),
    "notations": (notations.notations, notations.notation_seeds),
    "model": (models.model, models.model_seeds),
    "linear": (models.linear, models.linear_seeds),
}
