"""This package runs parsers: the pipeline, and the neural and linear models."""
