"""Parsers: model files, pipelines and training."""
