"""The states of a domain in their order."""

from __future__ import annotations

from collections.abc import Iterator

from ..spins import Filling
from ..transfer.row_graph import row_graph
from .domains import Domain


class Listing:
    """The row graph of a domain, with the borders that it may need kept out of sight."""

    def __init__(self, domain: Domain) -> None:
        self._graph = row_graph(domain.rectangle())
        self._frame = None if domain.shape.is_rectangle() else domain.frame

    def __iter__(self) -> Iterator[Filling]:
        return map(self._frame.inner, self._graph) if self._frame else iter(self._graph)

    def unrank(self, rank: int) -> Filling:
        """Return the state that has ``rank`` others before it."""
        filling = self._graph.unrank(rank)
        return self._frame.inner(filling) if self._frame else filling

    def rank(self, filling: Filling) -> int:
        """Return the number of states before this one."""
        return self._graph.rank(self._frame.outer(filling) if self._frame else filling)
