"""Systems that are given vertex by vertex."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from ...support.persistence import Saved, restores, saved_as
from ..pictures.graphs import GraphSheet
from ..pictures.sheets import Options
from ..spins import counted
from .conditions import Condition, edge_as_given
from .graphs import Graph, Plan, read_plan
from .lattices import Edge
from .state_sets import StateSet


class VertexNetwork(StateSet):
    """The states of any network of vertices, each with a table of weights.

    A state has a spin on every edge, and its weight is the product of those of the vertices. The
    network has all the methods that do not need rows and columns: counts, partition functions,
    probabilities, samples, and an order of its states.

    INPUT:

    - ``vertices`` -- pairs ``(table, edges)``. ``edges`` is a tuple of any names, and ``table`` is
      a dictionary ``{tuple of spins: weight}`` in their order. A key such as ``"+-"`` stands for
      its characters, and what is left out is 0. An edge that is named twice joins two vertices.
    - ``boundary`` -- a dictionary that gives some of the other edges a spin, a set of spins, or
      ``{spin: weight}``; the rest are free
    - ``positions`` -- a point for each vertex, for pictures

    ALGORITHM: the vertices are visited in an order that the package chooses, so that few edges lie
    between those that are done and the others. The cost is exponential in that number.

    EXAMPLES:

    The perfect matchings of the Petersen graph, in which each vertex has one of its edges::

        sage: from sage_metaplectic import *
        sage: G, dimer = graphs.PetersenGraph(), {"100": 1, "010": 1, "001": 1}
        sage: S = VertexNetwork([(dimer, [frozenset([u, w]) for w in G[u]]) for u in G]); S
        Network of 10 vertices and 15 edges
        sage: S.cardinality(), S.edge_probabilities()[frozenset([0, 1])]
        (6, {'0': 2/3, '1': 1/3})
    """

    @staticmethod
    def __classcall_private__(
        cls: type[VertexNetwork], vertices: Any, boundary: Any = None, positions: Any = None
    ) -> VertexNetwork:
        return network_of(cls, read_plan(vertices, boundary, positions))

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._graph = Graph(plan)
        _ = self._graph.clauses  # Weights that do not fit are refused now.

    def _lattice(self) -> Graph:
        """Return the inside of the system."""
        return self._graph

    def _vertices(self) -> Hashable:
        return self._graph.plan.tables, self._graph.plan.vertices

    def _with_given(self, given: tuple[Condition, ...]) -> VertexNetwork:
        return network_of(type(self), self._graph.plan._replace(given=given))

    def _sheet(self, options: Options) -> GraphSheet:
        return GraphSheet(self._graph, options)

    def boundary(self) -> dict[Edge, Any]:
        """Return the outer edges that are not free, in a form that ``VertexNetwork`` takes.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexNetwork([({"+-": 2, "--": 3}, ("a", "b"))], {"a": "+"}).boundary()
            {'a': '+'}
        """
        return {x.places[0]: edge_as_given(x.options, sets=True) for x in self._graph.plan.boundary}

    def _repr_(self) -> str:
        count = len(self._graph.plan.vertices)
        vertices = f"{count} {'vertex' if count == 1 else 'vertices'}"
        edges = counted(self._graph.number_of_edges, "edge")
        return f"Network of {vertices} and {edges}{self._given_text()}"

    def __reduce__(self) -> Saved:
        plan = self._graph.plan
        if plan.given:
            return self._saved_with_given()
        boundary = tuple((x.places[0], edge_as_given(x.options)) for x in plan.boundary)
        return saved_as("VertexNetwork", plan.tables, plan.vertices, boundary, plan.positions)


def network_of(cls: type[VertexNetwork], plan: Plan) -> VertexNetwork:
    """Return the one network of a class that has this plan."""
    network: VertexNetwork = StateSet.__classcall__(cls, plan)
    return network


@restores("VertexNetwork")
def _restore_network(tables: Any, vertices: Any, boundary: Any, positions: Any) -> VertexNetwork:
    """Rebuild a saved network."""
    tables = list(map(dict, tables))
    plan = read_plan([(tables[k], edges) for k, edges in vertices], dict(boundary), positions)
    return network_of(VertexNetwork, plan)
