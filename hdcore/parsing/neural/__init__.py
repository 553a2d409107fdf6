"""The default model: one small network, trained with PyTorch and run by the core."""

from collections.abc import Iterator
from contextlib import contextmanager

from hdcore.errors import UsageError


@contextmanager
def needs_torch() -> Iterator[None]:
    """Goes around the import of a module that trains."""
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name != "torch":
            raise
        raise UsageError(
            'the neural parser is trained with PyTorch. In the checkout, run: pip install ".[train]"'
        ) from None
