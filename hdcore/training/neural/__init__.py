"""Trains and distils the neural parser with PyTorch."""
