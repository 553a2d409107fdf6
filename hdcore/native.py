"""This module imports the compiled core and chooses its instruction set.

The choice is the fastest set that the CPU has, or the one that HDCORE_ISA names. It stands only if its kernels give the
same bits as the portable ones on a small input.
"""

import os

from hdcore.errors import UsageError, warn

try:
    import hdcore._core as core
except ModuleNotFoundError as error:
    raise ImportError("hdcore is not built for this Python. Run `pip install .` in the checkout.") from error

__all__ = ["core"]

_PORTABLE = "portable"


def _faulty_kernels(isa: str) -> list[str]:
    """Select `isa`, and return the families of kernels in which it differs from the portable set."""
    core.select_isa(_PORTABLE)
    if isa == _PORTABLE:
        return []
    expected = core.kernel_checksums()
    core.select_isa(isa)
    return [family for family, checksum in core.kernel_checksums().items() if checksum != expected[family]]


def _select_checked(wanted: str) -> None:
    """Select `wanted` if it passes the self-check. Otherwise warn, and select the fastest slower set that passes."""
    faults = _faulty_kernels(wanted)
    if not faults:
        return
    supported = core.supported_isas()
    slower = supported[: supported.index(wanted)]
    fallback = next(isa for isa in reversed(slower) if not _faulty_kernels(isa))
    warn(
        f"the {wanted} kernels failed their self-check ({', '.join(faults)}), so the {fallback} ones are used. "
        "The results are the same, but slower.",
        remedy=f"Please report this with your CPU and compiler. To silence it, set HDCORE_ISA={fallback}.",
        kind="instruction-set",
    )


if _named := os.environ.get("HDCORE_ISA"):
    try:
        core.select_isa(_named)
    except ValueError as error:
        raise UsageError(f"HDCORE_ISA: {error}") from None
_select_checked(core.active_isa())
