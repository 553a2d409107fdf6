"""The transformer parser is the neural parser reading a pretrained encoder as well. It is slow, and runs in PyTorch."""

from contextlib import AbstractContextManager

from hdcore.errors import needs_extra

DEFAULT_ENCODER = "FacebookAI/xlm-roberta-base"


def needs_transformers() -> AbstractContextManager[None]:
    """Wrap the imports of PyTorch and Transformers, so that their absence is explained."""
    return needs_extra("transformer", "the transformer parser")
