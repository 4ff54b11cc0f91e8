"""Metaplectic covers, and their Whittaker functions and operators."""

from .cover import MetaplecticCover

__all__ = ["MetaplecticCover"]
