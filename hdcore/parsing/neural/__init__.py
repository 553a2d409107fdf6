"""The default model is one small network, trained with PyTorch and run by the core."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from hdcore.errors import UsageError


@contextmanager
def needs_torch() -> Iterator[None]:
    """Wrap the import of a module that trains, so that the absence of PyTorch is explained."""
    os.environ.setdefault("GOMP_SPINCOUNT", "3000")  # on a busy machine, threads that spin for long stall training
    try:
        yield
    except ModuleNotFoundError as error:
        if error.name != "torch":
            raise
        raise UsageError(
            'the neural parser is trained with PyTorch. In the checkout, run: pip install ".[train]"'
        ) from None
