"""Model files, and the registry that says which class opens each kind."""
