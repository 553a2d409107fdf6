"""This package has the systems of the papers on Paninian parsing, each in a folder of its own."""
