"""Metaplectic covers, their Whittaker functions and operators, and what is built on them."""

from .cover import MetaplecticCover

__all__ = ["MetaplecticCover"]
