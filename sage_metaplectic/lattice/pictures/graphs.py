"""A network that was given vertex by vertex, in a picture."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

from sage.structure.element import RingElement

from ...drawing import networks
from ...drawing.layout import Edge, Panel
from ...drawing.picture import require_size
from ..spins import Spins
from ..systems.graphs import Graph
from .boundaries import Boundary
from .looks import Looks
from .options import Options
from .sheets import Content, Sheet


class GraphSheet(Sheet):
    """A network, at its own positions or at some that are chosen for it."""

    def __init__(self, graph: Graph, options: Options) -> None:
        for name in ("columns", "corners", "row_labels", "column_labels"):
            if getattr(options, name) is not None:
                raise TypeError(f"{name} is an option for grids, and not for a VertexNetwork")
        require_size(len(graph.plan.vertices), "vertices", "draw a smaller network")
        spins = {spin for table in graph.plan.tables for key, _ in table for spin in key}
        super().__init__(
            graph, Looks(options.paths, spins.__contains__), options, options.is_bare()
        )
        self._graph = graph

    def vertex_weights(self, spins: Spins) -> Mapping[Hashable, RingElement]:
        return dict(enumerate(self._graph.factors(spins)))

    def describe(self, boundary: Boundary) -> None:
        boundary.add_edges(self._graph.plan.boundary)

    def panel(self, content: Content) -> Panel:
        plan = self._graph.plan
        return networks.network(
            [edges for _, edges in plan.vertices],
            [complex(*point) for point in plan.positions] if plan.positions else None,
            lambda x: Edge(content.look(x), content.inner_spins or self._graph.is_outer(x)),
            list(map((content.notes or {}).get, range(len(plan.vertices)))),
        )
