# TRANSITIONAL
from hdcore.render.discourse import discourse_page as as_page

__all__ = ["as_page"]
