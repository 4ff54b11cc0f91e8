"""The lattice of a network that a user gives vertex by vertex, and how that is read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from functools import cache, cached_property
from math import isfinite
from typing import Any, NamedTuple

from sage.structure.element import RingElement

from ...kernel import sizes
from ...rings.conversion import rename
from ...support.arguments import sequence
from ...support.limits import require_memory
from ..models.tables import read_table
from ..single_weights import fingerprint
from ..spins import Spin, Spins, listed, read_spin
from ..transfer.vertices import Kind, Pool, Table
from ..transfer.weights import Placement
from ..transfer.wirings import Wiring
from ..weight_rings import names_in, ring_of_weights
from .conditions import Condition
from .lattices import Edge, Lattice

#: The entries of a table: the spins of a vertex, and its weight.
Entries = tuple[tuple[Spins, RingElement], ...]

Point = tuple[float, float]


class Plan(NamedTuple):
    """The different ``tables``, and for each vertex the number of its own and its edges."""

    tables: tuple[Entries, ...]
    vertices: tuple[tuple[int, tuple[Edge, ...]], ...]
    fingerprints: Hashable  # Equal weights of another ring make another network.
    boundary: tuple[Condition, ...] = ()
    positions: tuple[Point, ...] | None = None
    given: tuple[Condition, ...] = ()


class Graph(Lattice):
    """The lattice of a plan, whose edges are numbered as they come."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.given, self.conditions = plan, plan.given, plan.boundary + plan.given
        self._valences = Counter(edge for _, edges in plan.vertices for edge in edges)
        self.names, self.number_of_edges = dict(enumerate(self._valences)), len(self._valences)
        self._numbers = {name: k for k, name in self.names.items()}
        bounded = {condition.places[0] for condition in plan.boundary}
        self.default_by = [x for x in self._numbers if self.is_outer(x) and x not in bounded]
        weights = [weight for table in plan.tables for _, weight in table]
        weights += [x.weight for own in self.conditions for x in own.options if x.ring is not None]
        self.ring = ring_of_weights(weights)

    def is_outer(self, edge: Edge) -> bool:
        """Return whether an edge has a vertex at one end only."""
        return self._valences[edge] == 1

    def number(self, edge: Any, what: str = "edge") -> int:
        with suppress(KeyError, TypeError):
            return self._numbers[edge]
        names = listed(list(self._numbers))
        raise ValueError(f"{what} must be one of the edges {names}, not {edge!r}")

    @cached_property
    def spins_at(self) -> list[list[tuple[int, Spins]]]:
        """For each edge: each vertex at it, with the spins that its table has there."""
        found: list[list[tuple[int, Spins]]] = [[] for _ in self.names]
        column = cache(lambda table, k: _distinct(key[k] for key, _ in self.plan.tables[table]))
        for vertex, (table, edges) in enumerate(self.plan.vertices):
            for k, edge in enumerate(edges):
                found[self._numbers[edge]].append((vertex, column(table, k)))
        return found

    def read_spin(self, edge: int, spin: Any, what: str) -> Spin:
        return read_spin(spin, _distinct(x for _, own in self.spins_at[edge] for x in own), what)

    @cached_property
    def _vertices(self) -> list[tuple[Table, tuple[int, ...]]]:
        pool, ring = Pool(), self.ring
        tables = [
            Table({spins: ring(rename(weight, ring, {})) for spins, weight in entries}, pool)
            for entries in self.plan.tables
        ]
        return [tables[k].on([self._numbers[x] for x in edges]) for k, edges in self.plan.vertices]

    def used_names(self) -> Iterator[str]:
        yield from names_in(weight for table in self.plan.tables for _, weight in table)
        yield from self.names_in_clauses()

    def kinds(self) -> list[Kind]:
        return [table for table, _ in self._vertices]

    def placements(self) -> list[Placement]:
        return [self.ring] * len(self._vertices)

    def wiring(self, further: Sequence[Sequence[int]]) -> Wiring:
        return Wiring([*(edges for _, edges in self._vertices), *further], self.number_of_edges)

    def vertex_name(self, vertex: int) -> str:
        return f"at vertices[{vertex}]"


def _distinct(spins: Iterable[Spin]) -> Spins:
    """Return some spins once each."""
    return tuple(dict.fromkeys(spins))


def read_plan(vertices: Any, boundary: Any = None, positions: Any = None) -> Plan:
    """Return the plan that the arguments of ``VertexNetwork`` describe."""
    given = sequence(vertices, "vertices")
    if not given:
        raise ValueError("vertices must have at least one pair (table, edges)")
    require_memory(sizes.VERTEX * len(given), f"a network of {len(given)} vertices", "Take fewer")
    numbers: dict[tuple[Entries, Hashable], int] = {}
    known: dict[tuple[int, int], int] = {}  # One dictionary often serves many vertices.
    own = []
    for k, vertex in enumerate(given):
        table, edges = _read_vertex(vertex, f"vertices[{k}]")
        if (key := (id(table), len(edges))) not in known:
            weights = read_table(table, f"the table of vertices[{k}]", tuple(map(repr, edges)))
            marks = tuple((repr(spins), x.parent(), fingerprint(x)) for spins, x in weights.items())
            known[key] = numbers.setdefault((tuple(weights.items()), marks), len(numbers))
        own.append((known[key], edges))
    tables, fingerprints = zip(*numbers, strict=True)
    graph = Graph(Plan(tables, tuple(own), fingerprints))
    _require_joints(graph)
    points = None if positions is None else sequence(positions, "positions", len(own))
    return graph.plan._replace(
        boundary=_read_boundary({} if boundary is None else boundary, graph),
        positions=points and tuple(_read_point(x, f"positions[{k}]") for k, x in enumerate(points)),
    )


def _read_vertex(vertex: Any, what: str) -> tuple[Mapping[Any, Any], tuple[Edge, ...]]:
    """Return the table and the edges of a vertex."""
    if not isinstance(vertex, tuple | list) or len(vertex) != 2:
        raise TypeError(f"{what} must be a pair (table, edges), not {vertex!r}")
    table, edges = vertex
    if isinstance(edges, str | Set):
        raise TypeError(f"the edges of {what} must be a tuple of names, not {edges!r}")
    names = tuple(sequence(edges, f"the edges of {what}"))
    try:
        hash(names)
    except TypeError:
        raise TypeError(
            f"the edges of {what} need names that can be hashed, such as tuples, not {edges!r}"
        ) from None
    return table, names


def _require_joints(graph: Graph) -> None:
    """Refuse an edge with more than two ends, and one whose ends write their spins differently."""
    for edge, tables in zip(graph.names.values(), graph.spins_at, strict=True):
        places = [f"vertices[{vertex}]" for vertex, _ in tables]
        if len(places) > 2:
            raise ValueError(
                f"the edge {edge!r} is named {len(places)} times, in {', '.join(places[:6])}, and "
                "an edge has two ends; put in a vertex that makes the spins of several edges equal"
            )
        if len(tables) == 2 and set(a := tables[0][1]).isdisjoint(b := tables[1][1]):
            if not set(map(str, a)).isdisjoint(map(str, b)):
                raise ValueError(
                    f"the edge {edge!r} has the spins {listed(a)} in {places[0]}, and {listed(b)} "
                    f"in {places[1]}; write them alike"
                )


def _read_boundary(boundary: Any, graph: Graph) -> tuple[Condition, ...]:
    """Return the conditions on the outer edges."""
    conditions = graph.read_conditions(boundary, "boundary")
    for name in boundary:
        if not graph.is_outer(name):
            raise ValueError(
                f"the key {name!r} of boundary joins two vertices; for an inner edge, use given()"
            )
    return conditions


def _read_point(point: Any, what: str) -> Point:
    """Return a point of the plane."""
    with suppress(TypeError, ValueError):
        x, y = map(float, () if isinstance(point, str) else point)
        if isfinite(x) and isfinite(y):
            return x, y
    raise TypeError(f"{what} must be a pair of real numbers, not {point!r}")
