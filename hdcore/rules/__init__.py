"""This package holds rule files, their conditions, and the one table of attributes that conditions test."""
