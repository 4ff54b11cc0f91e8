"""What every system is inside: vertices with named edges, a ring, and clauses on the spins."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...rings.scalars import common_ring
from ..assignments import Assignment
from ..renaming import rename
from ..single_weights import is_one
from ..spins import Spin, Spins
from ..transfer.networks import Network
from ..transfer.vertices import Alphabet, Kind, Pool, Table
from ..transfer.weights import Placement, Weights, placed_weights
from ..transfer.wirings import Wiring
from .sides import Option

#: The name of an edge.
Edge = Hashable

#: Edges, each with the spins that it is given and their weights.
Given = tuple[tuple[Edge, tuple[Option, ...]], ...]

#: The number of an edge, or the numbers of several that go together.
Group = int | Sequence[int]

#: A further vertex: its table, and the numbers of its edges.
Further = tuple[Table, tuple[int, ...]]

#: The weight of the spins that a clause merely allows.
ONE = ZZ.one()


class Clause(NamedTuple):
    """The nonzero ``weights`` of the spins on some edges: a part of a side, a join or a seam.

    ``where`` says, in an error, which spins these are.
    """

    where: str
    edges: tuple[int, ...]
    weights: Mapping[Spins, RingElement]


class Lattice(ABC):
    """The inside of a system. A state is a tuple with a spin for each edge, by their numbers.

    Each clause restricts the spins of its edges. If it also ties them together or weighs them, it
    becomes a further vertex of the network, after the lattice's own.
    """

    #: What ``partition_functions`` goes by, unless it is told.
    default_by: str | list[Edge]

    def __init__(self, number_of_edges: int, given: Given) -> None:
        self.number_of_edges, self.given = number_of_edges, given

    # Rings

    @cached_property
    def ring(self) -> Parent:
        """The ring of the partition function."""
        return self.find_ring()

    @abstractmethod
    def find_ring(self) -> Parent:
        """Return :attr:`ring`."""

    @cached_property
    def families(self) -> dict[str, list[str]]:
        """The names that each parameter of the models takes in the rows or columns.

        A name that occurs in the weights of the states stands for itself, and is left out.
        """
        return {}

    def weighed(
        self,
        options: Iterable[Option],
        what: str,
        renaming: Mapping[str, str | RingElement] | None = None,
    ) -> dict[Spins, RingElement]:
        """Return the nonzero weights of some options in the ring, with some variables replaced."""
        found = {}
        for spins, weight, _, _ in options:
            try:
                found[spins] = (
                    ONE if weight is None else self.ring(rename(weight, self.ring, renaming or {}))
                )
            except (ValueError, ZeroDivisionError) as error:
                reason = "it has a pole" if isinstance(error, ZeroDivisionError) else error
                raise ValueError(
                    f"the weight {weight} of {spins if len(spins) > 1 else spins[0]!r} in {what} "
                    f"fails, as {reason}; write it in the variables of the system, such as z1, or "
                    "give Caps their variable"
                ) from None
        return {spins: weight for spins, weight in found.items() if weight}

    # Edges

    def edges(self) -> Iterable[int]:
        """Return the numbers of the edges. A state has ``None`` at any other number."""
        return range(self.number_of_edges)

    @abstractmethod
    def name(self, edge: int) -> Edge:
        """Return the name of an edge."""

    @cached_property
    def names(self) -> dict[int, Edge]:
        """The name of each edge, by its number."""
        return {edge: self.name(edge) for edge in self.edges()}

    @abstractmethod
    def number(self, edge: Any, what: str = "edge") -> int:
        """Return the number of an edge that a user named; an error calls it ``what``."""

    def group(self, name: Any, what: str) -> Group:
        """Return the number of an edge, or the numbers of the edges of a side."""
        return self.number(name, what)

    @abstractmethod
    def read_spin(self, edge: int, spin: Any, what: str) -> Spin:
        """Return a spin that a user gave for an edge."""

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

    @abstractmethod
    def find_clauses(self) -> Iterator[Clause]:
        """Yield the clauses of the boundary, and of the spins that are given."""

    def alphabets(self, allowed: Mapping[int, Spins]) -> dict[int, Alphabet]:
        """Return the alphabets that the network starts from, if the clauses allow these spins."""
        return {edge: Alphabet(spins) for edge, spins in allowed.items()}

    def unfused(self) -> tuple[Lattice, Callable[[int], Group]] | None:
        """Return the lattice before fusion, and the edges that each edge was made of, if any.

        It has the same partition function, and far smaller tables.
        """
        return None

    @cached_property
    def clauses(self) -> list[Clause]:
        """All the clauses."""
        return list(self.find_clauses())

    @cached_property
    def _parts(self) -> tuple[list[Kind], Wiring, dict[int, Spins]]:
        """The kinds and the edges of all vertices, and the spins that the clauses allow."""
        allowed: dict[int, Spins] = {}
        further: list[Further] = []
        pool, tables = Pool(), dict[Hashable, Table]()
        for _, edges, weights in self.clauses:
            columns: Iterable[Spins] = zip(*weights, strict=True) if weights else [()] * len(edges)
            if len(weights) > 1:
                columns = (tuple(dict.fromkeys(spins)) for spins in columns)
            for edge, spins in zip(edges, columns, strict=True):
                earlier = allowed.setdefault(edge, spins)
                if earlier is not spins:
                    allowed[edge] = tuple(spin for spin in earlier if spin in spins)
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
        """Return where some spins are not those that a clause allows, if they are not."""
        for where, edges, weights in self.clauses:
            if tuple([spins[edge] for edge in edges]) not in weights:
                return where
        return None

    def _table_weights(self, spins: Spins) -> Iterator[RingElement | None]:
        """Yield the weight of each vertex as its table has it, or ``None`` for 0."""
        kinds, wiring, _ = self._parts
        for kind, read in zip(kinds, wiring.readers, strict=True):
            yield kind.weight(*read(spins))

    def require_state(self, spins: Spins, system: object) -> Spins:
        """Return some spins, or say why they are no state of the lattice's ``system``."""
        if where := self.broken_clause(spins):
            raise ValueError(f"the spins {where} are not those of the {system}")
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
        """Return the weights that the clauses give a state, other than 1."""
        return [x for x in self.factors(spins)[len(self.kinds()) :] if not is_one(x)]
