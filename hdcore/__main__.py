"""This module lets `python -m hdcore` run the command."""

from hdcore.cli import main

main()
