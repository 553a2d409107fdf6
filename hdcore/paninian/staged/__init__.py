"""Parsers that work in stages: two-stage, three-stage and hybrid."""
