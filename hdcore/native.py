"""The compiled core, set to the instruction set that HDCORE_ISA names."""

import os

from hdcore.errors import UsageError

try:
    import hdcore._core as core
except ModuleNotFoundError as error:
    raise ImportError("hdcore is not built for this Python. Run `pip install .` in the checkout.") from error

__all__ = ["core"]

if _wanted := os.environ.get("HDCORE_ISA"):
    try:
        core.select_isa(_wanted)
    except ValueError as error:
        raise UsageError(f"HDCORE_ISA: {error}") from None
