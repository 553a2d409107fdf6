"""Parsers that score with linear models over feature templates."""
