"""What systems ask of a model. ``VertexModel`` is the one class that answers."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from .rows import RowKind

if TYPE_CHECKING:
    from ..pictures.looks import Looks


class Model(Protocol):
    """A vertex model."""

    def row_kind(self) -> RowKind:
        """Return what a row of the model is made of."""

    def listing(self) -> Hashable:
        """Return what equal models must share, to have their states in the same order."""

    def columns(self) -> Sequence[Any]:
        """Return the labels of the columns of one cycle."""

    def looks(self, rows: Sequence[RowKind], paths: Any) -> Looks:
        """Return how the model's spins are drawn, in a picture of these rows."""
