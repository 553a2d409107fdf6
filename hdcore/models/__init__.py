"""This package reads and writes model files, and has the registry that says which class opens each kind."""
