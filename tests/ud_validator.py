"""Runs the official validator of Universal Dependencies."""

import hdcore


def validator_errors(corpus, folder, level):
    """The errors up to that level. Each has a `sentid`, a `level` and a `testid`."""
    from udtools import Validator

    hdcore.write(corpus, path := folder / "validated.conllu")
    state = Validator(lang="hi", level=level, output=None, max_store=1_000_000).validate_files([str(path)])
    errors = [found for found in state.error_tracker if found.is_error()]
    assert state.passed() == (not errors)
    return errors
