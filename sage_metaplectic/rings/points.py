"""The former names of ``Point``."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from .point import Point, monomial_at

__all__ = ["PointValues", "monomial_at"]


class PointValues(Point):
    """A point of the torus."""

    def __init__(self, source: Any, z: Any, v: Any, g: Any, residue_field: Any) -> None:
        super().__init__(source, z, v, g, residue_field)
        self.require_torus()
        self.substitution: Any = self
        self.parameters = SimpleNamespace(v=self.values.get("v"))
