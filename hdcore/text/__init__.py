"""This package cuts raw text into tokens and sentences, and normalises, repairs and transliterates words."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # see hdcore/__init__.py
