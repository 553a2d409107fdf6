"""# TRANSITIONAL: see rules/attributes.py."""

from hdcore.rules.attributes import AttributeTable as Facts
from hdcore.rules.spelling import normal_spelling

__all__ = ["Facts", "normal_spelling"]
