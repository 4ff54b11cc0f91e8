"""What every system is inside: vertices with named edges, a ring, and conditions on the spins."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.conversion import rename
from ...rings.scalars import common_ring
from ..assignments import Assignment
from ..single_weights import is_one
from ..spins import Spin, Spins
from ..transfer.networks import Network
from ..transfer.vertices import Alphabet, Kind, Pool, Table
from ..transfer.weights import Placement, Weights, placed_weights
from ..transfer.wirings import Wiring
from ..weight_rings import names_in
from .conditions import Condition, Place, read_edge

#: The name of an edge.
Edge = Hashable

#: The number of an edge, or the numbers of several that go together.
Group = int | Sequence[int]

#: For some variables, another name or a value.
Images = Mapping[str, str | RingElement]

#: The weight of the spins that a condition merely allows.
ONE = ZZ.one()


class Clause(NamedTuple):
    """A condition as the engine takes it: the numbers of its edges, and its nonzero weights."""

    name: str
    edges: tuple[int, ...]
    weights: Mapping[Spins, RingElement]


class Lattice(ABC):
    """The inside of a system. A state is a tuple with a spin for each edge, by their numbers.

    Each condition restricts the spins of its edges. If it also ties them together or weighs them,
    it becomes a further vertex of the network, after the lattice's own.
    """

    #: The ring of the partition function.
    ring: Parent

    #: A state has so many entries: a spin for each of the ``names`` of edges, and else ``None``.
    number_of_edges: int
    names: dict[int, Edge]

    #: All the conditions, and those of them that come from ``given``.
    conditions: Sequence[Condition]
    given: tuple[Condition, ...]

    #: What ``partition_functions`` goes by, unless it is told.
    default_by: str | list[Edge]

    #: The names that each parameter of the models takes in the rows or columns.
    families: Mapping[str, list[str]] = {}

    # Edges

    @abstractmethod
    def number(self, edge: Any, what: str = "edge") -> int:
        """Return the number of an edge that a user named; an error calls it ``what``."""

    def edge_at(self, place: Place) -> int:
        """Return the number of the edge at a place of a condition."""
        return self.number(place)

    def group(self, name: Any, what: str) -> Group:
        """Return the number of an edge, or the numbers of the edges of a side."""
        return self.number(name, what)

    @abstractmethod
    def read_spin(self, edge: int, spin: Any, what: str) -> Spin:
        """Return a spin that a user gave for an edge."""

    # Conditions

    def read_conditions(
        self, given: Any, what: str, earlier: Sequence[Condition] = ()
    ) -> tuple[Condition, ...]:
        """Return the conditions in a dictionary ``{edge: spins}`` with some others, by edges."""
        if not isinstance(given, Mapping):
            raise TypeError(f"{what} must be a dictionary {{edge: spin}}, not {given!r}")
        found = list(earlier)
        for key, spins in given.items():
            edge = self.number(key, f"each key of {what}")
            if options := read_edge(spins, f"{what}[{key!r}]", partial(self.read_spin, edge)):
                name = self.names[edge]
                found.append(Condition("edge", f"the edge {name!r}", (name,), options))
        return tuple(sorted(found, key=lambda condition: self.number(condition.places[0])))

    def in_ring(self, x: RingElement, images: Images) -> RingElement:
        """Return a weight or a value that a user gave in the ring, with some variables replaced."""
        return rename(x, self.ring, images)

    def parameters_of(self, condition: Condition) -> Images:
        """Return what the parameters of the models stand for, in the weights of a condition."""
        return {}

    def clause(self, condition: Condition) -> Clause:
        """Return the clause of a condition."""
        weights, images = {}, self.parameters_of(condition) if condition.is_weighted() else {}
        for spins, weight, _, _ in condition.options:
            try:
                weights[spins] = ONE if weight is None else self.ring(self.in_ring(weight, images))
            except (ValueError, ZeroDivisionError) as error:
                reason = "it has a pole" if isinstance(error, ZeroDivisionError) else error
                raise ValueError(
                    f"the weight {weight} of {spins if len(spins) > 1 else spins[0]!r} in "
                    f"{condition.name} fails, as {reason}; write it in the variables of the "
                    "system, such as z1, or give Caps their variable"
                ) from None
        edges = tuple(map(self.edge_at, condition.places))
        return Clause(condition.name, edges, {spins: x for spins, x in weights.items() if x})

    @cached_property
    def clauses(self) -> list[Clause]:
        """The clauses of all conditions."""
        return list(map(self.clause, self.conditions))

    def names_in_clauses(self) -> Iterator[str]:
        """Yield the variables that occur in the weights of the conditions."""
        return names_in(x for clause in self.clauses for x in clause.weights.values())

    @abstractmethod
    def used_names(self) -> Iterator[str]:
        """Yield the variables that may occur in the weight of a state. The ring may have others."""

    # Vertices

    @abstractmethod
    def kinds(self) -> list[Kind]:
        """Return the kinds of the lattice's own vertices."""

    @abstractmethod
    def placements(self) -> list[Placement]:
        """Return for each of these the map that takes its weights into the ring."""

    @abstractmethod
    def wiring(self, further: Sequence[Sequence[int]]) -> Wiring:
        """Return the edges of the lattice's own vertices, and then those of some further ones."""

    @abstractmethod
    def vertex_name(self, vertex: int) -> str:
        """Return where a vertex is, for an error."""

    def alphabets(self, allowed: Mapping[int, Spins]) -> dict[int, Alphabet]:
        """Return the alphabets that the network starts from, if the clauses allow these spins."""
        return {edge: Alphabet(spins) for edge, spins in allowed.items()}

    def unfused(self) -> tuple[Lattice, Callable[[int], Group]] | None:
        """Return the lattice before fusion, and the edges that each edge was made of, if any.

        It has the same partition function, and far smaller tables.
        """
        return None

    def unrounded(self) -> Lattice:
        """Return the lattice in which no weight is the rounded result of other floats."""
        return self

    @cached_property
    def _parts(self) -> tuple[list[Kind], Wiring, dict[int, Spins]]:
        """The kinds and the edges of all vertices, and the spins that the clauses allow."""
        allowed: dict[int, Spins] = {}
        further, pool, tables = [], Pool(), dict[Hashable, Table]()
        for _, edges, weights in self.clauses:
            for k, edge in enumerate(edges):
                spins = dict.fromkeys([key[k] for key in weights])
                allowed[edge] = tuple([x for x in allowed.get(edge, spins) if x in spins])
            ties = len(edges) > 1 and (len(weights) > 1 or edges[0] == edges[1])
            if ties or any(weight is not ONE for weight in weights.values()):
                key = tuple(weights), tuple(map(id, weights.values()))
                if key not in tables:
                    tables[key] = Table(weights, pool)
                further.append(tables[key].on(edges))
        kinds = self.kinds() + [table for table, _ in further]
        return kinds, self.wiring([edges for _, edges in further]), allowed

    @cached_property
    def _placements(self) -> list[Placement]:
        own = self.placements()
        return own + [self.ring] * (len(self._parts[0]) - len(own))

    @cached_property
    def network(self) -> Network:
        """All the vertices, numbered for the sweep."""
        kinds, wiring, allowed = self._parts
        return Network(kinds, wiring, self.alphabets(allowed))

    def placements_at(self, values: Assignment) -> list[Placement]:
        """Return for each of the lattice's own vertices the map of its weights to their images."""
        composed = cache(lambda place: lambda weight: values.placed(place(weight), {}))
        return list(map(composed, self.placements()))

    def weights(self, values: Assignment | None = None) -> Weights:
        """Return the weights of the network, with some values put in."""
        if values is None:
            return placed_weights(self.network, self._placements, self.ring)
        placements, ring = self.placements_at(values), values([])[0]
        placements += [partial(values.placed, names={})] * (len(self._parts[0]) - len(placements))
        weights = placed_weights(self.network, placements, ring)
        ring = common_ring([ring.one(), *weights.values])
        return weights._replace(
            ring=ring, values=[x if x.parent() is ring else ring(x) for x in weights.values]
        )

    # States

    def broken_clause(self, spins: Spins) -> str | None:
        """Return the name of a condition that some spins do not meet, if there is one."""
        for name, edges, weights in self.clauses:
            if tuple([spins[edge] for edge in edges]) not in weights:
                return name
        return None

    def _table_weights(self, spins: Spins) -> Iterator[RingElement | None]:
        """Yield the weight of each vertex as its table has it, or ``None`` for 0."""
        kinds, wiring, _ = self._parts
        for kind, read in zip(kinds, wiring.readers, strict=True):
            yield kind.weight(*read(spins))

    def require_state(self, spins: Spins, system: object) -> Spins:
        """Return some spins, or say why they are no state of the lattice's ``system``."""
        if name := self.broken_clause(spins):
            raise ValueError(f"the spins on {name} are not those of the {system}")
        for vertex, weight in enumerate(self._table_weights(spins)):
            if weight is None:
                own = tuple(spins[edge] for edge in self._parts[1].edges[vertex])
                raise ValueError(f"the vertex {own} {self.vertex_name(vertex)} has weight 0")
        return spins

    def factors(self, spins: Spins) -> list[RingElement]:
        """Return the weights of a state: those of its own vertices, and then the further ones."""
        weights = zip(self._placements, self._table_weights(spins), strict=True)
        return [place(weight) for place, weight in weights]

    def boundary_weights(self, spins: Spins) -> list[RingElement]:
        """Return the weights that the conditions give a state, other than 1."""
        return [x for x in self.factors(spins)[len(self.kinds()) :] if not is_one(x)]
