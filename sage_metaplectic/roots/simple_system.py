"""Simple roots and coroots in a lattice: what the rest of this subpackage computes with."""

from __future__ import annotations

from typing import Any, TypeVar

from sage.combinat.root_system.cartan_type import CartanType, CartanType_abstract
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from .cartan import Bonds, components

Vector = tuple[int, ...]
Vectors = tuple[Vector, ...]
System = TypeVar("System", bound="SimpleSystem")


class SimpleSystem(UniqueRepresentation, SageObject):
    """The part of ``RootDatum`` that needs neither its weight lattice nor its Weyl group."""

    def __init__(self, simple_roots: Any, simple_coroots: Any, dimension: Any = None) -> None:
        self._roots: Vectors = simple_roots
        self._coroots: Vectors = simple_coroots
        self._dimension: int = dimension
        self._nodes = tuple(range(1, len(simple_roots) + 1))
        self._sparse_roots, self._sparse_coroots = _sparse(simple_roots), _sparse(simple_coroots)
        self._bonds = bonds = self._checked_bonds()
        self._components = components(bonds, self._nodes)
        #: For each node i, the other nodes j whose coroots pair with its root, and the pairings.
        self._neighbors = {
            i: tuple((j, bonds[j, i]) for j in self._nodes if (j, i) in bonds) for i in self._nodes
        }
        #: Whether the Weyl group is a symmetric group with its usual generators.
        self._is_type_a = self._components in ((), (("A", self._nodes),))
        #: Whether this is GL_r in the coordinates of its diagonal torus.
        self._is_general_linear = simple_roots == simple_coroots == type_a_roots(dimension)

    def _checked_bonds(self) -> Bonds:
        """Return the bonds of the Cartan matrix, if the pairings form one."""
        bonds = {
            (i, j): entry
            for i in self._nodes
            for j, root in enumerate(self._roots, 1)
            if (entry := sum(a * root[k] for k, a in self._sparse_coroots[i]))
        }
        for i in self._nodes:
            if (entry := bonds.pop((i, i), 0)) != 2:
                raise ValueError(
                    f"simple_roots and simple_coroots must pair to 2 at node {i}, not to {entry}"
                )
        for (i, j), entry in bonds.items():
            if entry > 0 or (j, i) not in bonds:
                raise ValueError(
                    f"simple_roots and simple_coroots pair to {entry} and {bonds.get((j, i), 0)} "
                    f"between the nodes {i} and {j}; these must be both negative or both zero"
                )
        return bonds

    def dimension(self) -> int:
        """Return the rank of the lattice, which is the number of variables `z_i`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1)], [(1, -1)]).dimension()
            2
        """
        return self._dimension

    def index_set(self) -> tuple[int, ...]:
        """Return the nodes of the Dynkin diagram.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1)], [(1, -1)]).index_set()
            (1,)
        """
        return self._nodes

    def simple_roots(self) -> dict[int, Vector]:
        """Return the coordinates of the simple root at each node.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]).simple_roots()
            {1: (1, -1), 2: (0, 1)}
        """
        return dict(enumerate(self._roots, 1))

    def simple_coroots(self) -> dict[int, Vector]:
        """Return the coordinates of the simple coroot at each node.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]).simple_coroots()
            {1: (1, -1), 2: (0, 2)}
        """
        return dict(enumerate(self._coroots, 1))

    def root_matrix(self) -> Matrix:
        """Return the matrix whose rows are the simple roots.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]).root_matrix()
            [ 1 -1]
            [ 0  1]
        """
        return matrix(ZZ, len(self._nodes), self._dimension, self._roots)

    def coroot_matrix(self) -> Matrix:
        """Return the matrix whose rows are the simple coroots.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]).coroot_matrix()
            [ 1 -1]
            [ 0  2]
        """
        return matrix(ZZ, len(self._nodes), self._dimension, self._coroots)

    def cartan_matrix(self) -> Matrix:
        """Return the pairings of the simple coroots (rows) with the simple roots (columns).

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]).cartan_matrix()
            [ 2 -1]
            [-2  2]
        """
        return self.coroot_matrix() * self.root_matrix().T

    @cached_method
    def cartan_type(self) -> CartanType_abstract:
        """Return the Cartan type of the roots, relabelled if the nodes are not in Sage's order.

        A torus has type ``['A', 0]``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 2)], [(1, -1), (0, 1)]).cartan_type()
            ['C', 2]
        """
        factors = [CartanType([letter, len(nodes)]) for letter, nodes in self._components]
        if not factors:
            return CartanType(["A", 0])
        standard = factors[0] if len(factors) == 1 else CartanType(factors)
        order = tuple(i for piece in self._components for i in piece.nodes)
        return standard if order == self._nodes else standard.relabel(dict(enumerate(order, 1)))

    def dual(self: System) -> System:
        """Return the root datum of the Langlands dual group: roots and coroots change places.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: D = RootDatum([(2,)], [(1,)]); D, D.dual()
            (Root datum of SL2, Root datum of PGL2)
        """
        return type(self)(self._coroots, self._roots, self._dimension)


def type_a_roots(r: int) -> Vectors:
    r"""Return the vectors `e_i - e_{i+1}` of `\ZZ^r`."""
    return tuple((0,) * i + (1, -1) + (0,) * (r - i - 2) for i in range(r - 1))


def _sparse(vectors: Vectors) -> dict[int, tuple[tuple[int, int], ...]]:
    """Return, for each node, the places and values of the non-zero entries of its vector."""
    return {
        i: tuple((k, entry) for k, entry in enumerate(vector) if entry)
        for i, vector in enumerate(vectors, 1)
    }
