"""This package scores a parser's output against a gold treebank."""
