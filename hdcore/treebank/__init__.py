"""Tools for people who build or study treebanks."""
