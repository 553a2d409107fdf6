"""This package holds the parsers that work in stages: two-stage, three-stage and hybrid."""
