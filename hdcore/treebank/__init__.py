"""This package holds tools for people who build or study treebanks."""
