"""The Paninian scheme, and the tools for treebanks that follow it."""
