"""Raw text: tokens, sentences, spelling and scripts."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # see hdcore/__init__.py
