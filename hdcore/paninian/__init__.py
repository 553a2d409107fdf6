"""This package has the systems of the papers on Paninian parsing, each in a folder of its own."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # see hdcore/__init__.py
