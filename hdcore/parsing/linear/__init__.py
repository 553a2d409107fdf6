"""This package holds the parsers that score with linear models over feature templates."""
