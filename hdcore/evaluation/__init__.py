"""Scoring output against gold."""
