"""The states of a lattice in their order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from ..spins import Spins
from ..transfer.line_order import LineOrder
from ..transfer.ranking import VertexOrder
from ..transfer.rectangles import Rectangle, in_lines
from .conditions import SIDES
from .domains import Domain
from .frames import FramedOrder
from .lattices import Lattice


class Listing(Protocol):
    """The states of a lattice, each as the spins of its edges by their numbers."""

    def __iter__(self) -> Iterator[Spins]: ...

    def unrank(self, rank: int) -> Spins:
        """Return the state that has ``rank`` others before it."""

    def rank(self, spins: Spins) -> int:
        """Return the number of states before this one."""


def bare_rectangle(domain: Domain) -> Rectangle:
    """Return the vertices of a grid whose sides are all free or all fixed."""
    top, right, bottom, left = map(domain.shape.fixed, SIDES)
    return Rectangle(
        domain.vertices,
        list(zip(top)) if top else [column.vertical_spins() for column in domain.vertices[0]],
        list(zip(right)) if right else [row.horizontal_spins for row in domain.rows],
        bottom,
        left,
        max(len(row.horizontal_spins) for row in domain.rows),
        domain.likely_left,
    )


def listing(lattice: Lattice) -> Listing:
    """Return the states of a plain grid by its lines, as released, and others by their vertices."""
    if not isinstance(lattice, Domain) or not lattice.shape.is_plain_grid():
        return VertexOrder(lattice.network)
    if lattice.shape.is_rectangle():
        return LineOrder(in_lines(bare_rectangle(lattice)))
    return FramedOrder(lattice)
