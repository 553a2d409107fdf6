"""This package is the one data model, sentences held as columns, and the home of tree, chunk and NULL logic."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # see hdcore/__init__.py

from hdcore.corpus.column import Column, Vocabulary
from hdcore.corpus.corpus import Corpus
from hdcore.corpus.views import Sentence, Token

__all__ = ["Column", "Corpus", "Sentence", "Token", "Vocabulary"]
