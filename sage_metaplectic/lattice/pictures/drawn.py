"""What is drawn."""

from ...drawing.picture import Drawn

__all__ = ["Drawn"]
