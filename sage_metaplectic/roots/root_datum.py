"""Root data: a lattice with simple roots in it and simple coroots in its dual."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.combinat.root_system.cartan_type import CartanType
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from ..support.threads import require_main_thread
from .cartan import Bonds, components
from .coxeter import Vector, pairing
from .hermite import hermite_basis, hermite_transformation
from .names import group_name, latex_name
from .weight_lattice import WeightLattice

Vectors = tuple[Vector, ...]


@restores("RootDatum")
class RootDatum(UniqueRepresentation, SageObject):
    r"""The root datum on `\ZZ^d` with the given simple roots and simple coroots.

    Every method describes the group that has these roots. ``MetaplecticCover(D, n)`` follows
    the paper, where that is the *dual* group: it covers the group of ``D.dual()``.

    INPUT:

    - ``simple_roots``, ``simple_coroots`` -- lists of integer vectors, paired by the dot
      product; the nodes are numbered from 1 in this order
    - ``dimension`` -- `d`; needed only for a torus, which has no roots

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: D = RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]); D
        Root datum of SO5
        sage: D.cartan_type(), D.dual().name()
        (['B', 2], 'Sp4')
    """

    @staticmethod
    def __classcall_private__(
        cls: type[RootDatum], simple_roots: Any, simple_coroots: Any, dimension: Any = None
    ) -> RootDatum:
        roots = _vectors(simple_roots, "simple_roots")
        coroots = _vectors(simple_coroots, "simple_coroots")
        if len(roots) != len(coroots):
            raise ValueError(
                "simple_roots and simple_coroots must be equally many, "
                f"not {len(roots)} and {len(coroots)}"
            )
        if dimension is None and not roots:
            raise ValueError("simple_roots is empty, so give the dimension of the torus")
        d = arguments.rank(len(roots[0]) if dimension is None else dimension, "dimension")
        if any(len(vector) != d for vector in roots + coroots):
            raise ValueError(f"all simple_roots and simple_coroots must have length {d}")
        if len(roots) > d:
            raise ValueError(
                f"{len(roots)} simple_roots in dimension {d} are linearly dependent, as in an "
                "affine type. Give roots and coroots of finite type."
            )
        return UniqueRepresentation.__classcall__(cls, roots, coroots, d)

    def __init__(self, simple_roots: Any, simple_coroots: Any, dimension: Any = None) -> None:
        self.root_vectors: Vectors = simple_roots
        self.coroot_vectors: Vectors = simple_coroots
        self._dimension: int = dimension
        self.nodes = tuple(range(1, len(simple_roots) + 1))
        self.sparse_roots, self.sparse_coroots = _sparse(simple_roots), _sparse(simple_coroots)
        self.bonds = bonds = self._checked_bonds()
        self.components = components(bonds, self.nodes)
        #: For each node i, the other nodes j whose coroots pair with its root, and the pairings.
        self.neighbors = {
            i: tuple((j, bonds[j, i]) for j in self.nodes if (j, i) in bonds) for i in self.nodes
        }
        #: Whether the Weyl group is a symmetric group with its usual generators.
        self.is_type_a = self.components in ((), (("A", self.nodes),))
        #: Whether this is GL_r in the coordinates of its diagonal torus.
        self.is_general_linear = simple_roots == simple_coroots == type_a_roots(dimension)

    def _checked_bonds(self) -> Bonds:
        """Return the bonds of the Cartan matrix, if the pairings form one."""
        bonds = {
            (i, j): entry
            for i in self.nodes
            for j, root in enumerate(self.root_vectors, 1)
            if (entry := pairing(self, i, root))
        }
        for i in self.nodes:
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

    def __reduce__(self) -> Saved:
        return saved_as("RootDatum", self.root_vectors, self.coroot_vectors, self._dimension)

    def description(self) -> str:
        """Return the group's name, or else a description of it.

        :meta private:
        """
        kind = self.cartan_type()._repr_(compact=True)
        return self.name() or f"a reductive group of type {kind} and rank {self._dimension}"

    def _repr_(self) -> str:
        return f"Root datum of {self.description()}"

    def _latex_(self) -> str:
        name = self.name()
        return latex_name(name) if name else f"G({self.cartan_type()._latex_()})"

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
        return self.nodes

    def simple_roots(self) -> dict[int, Vector]:
        """Return the coordinates of the simple root at each node.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]).simple_roots()
            {1: (1, -1), 2: (0, 1)}
        """
        return dict(enumerate(self.root_vectors, 1))

    def simple_coroots(self) -> dict[int, Vector]:
        """Return the coordinates of the simple coroot at each node.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 1)], [(1, -1), (0, 2)]).simple_coroots()
            {1: (1, -1), 2: (0, 2)}
        """
        return dict(enumerate(self.coroot_vectors, 1))

    def root_matrix(self) -> Any:
        """Return the matrix whose rows are the simple roots.

        :meta private:
        """
        return matrix(ZZ, len(self.nodes), self._dimension, self.root_vectors)

    def coroot_matrix(self) -> Any:
        """Return the matrix whose rows are the simple coroots.

        :meta private:
        """
        return matrix(ZZ, len(self.nodes), self._dimension, self.coroot_vectors)

    def cartan_matrix(self) -> Any:
        """Return the pairings of the simple coroots (rows) with the simple roots (columns).

        :meta private:
        """
        return self.coroot_matrix() * self.root_matrix().T

    @cached_method
    def central_splitting(self) -> tuple[Any, Any, Any]:
        """Split the lattice into the weights in the span of the roots, and a complement.

        Return three matrices. The rows of the first two are bases of these parts. Those of the
        third are the linear forms that vanish on the roots and are dual to the second basis.

        :meta private:
        """
        _, change = hermite_transformation(self.root_matrix().T)
        forms = hermite_basis(change[len(self.nodes) :])
        _, basis = hermite_transformation(forms.T)
        return basis[forms.nrows() :], basis[: forms.nrows()], forms

    @cached_method
    def cartan_type(self) -> Any:
        """Return the Cartan type of the roots, relabelled if the nodes are not in Sage's order.

        A torus has type ``['A', 0]``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1), (0, 2)], [(1, -1), (0, 1)]).cartan_type()
            ['C', 2]
        """
        factors = [CartanType([letter, len(nodes)]) for letter, nodes in self.components]
        if not factors:
            return CartanType(["A", 0])
        standard = factors[0] if len(factors) == 1 else CartanType(factors)
        order = tuple(i for piece in self.components for i in piece.nodes)
        return standard if order == self.nodes else standard.relabel(dict(enumerate(order, 1)))

    def dual(self) -> RootDatum:
        """Return the root datum of the Langlands dual group: roots and coroots change places.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: D = RootDatum([(2,)], [(1,)]); D, D.dual()
            (Root datum of SL2, Root datum of PGL2)
        """
        return RootDatum(self.coroot_vectors, self.root_vectors, self._dimension)

    def center(self) -> Any:
        r"""Return the center of the group, by its characters: the weights modulo the roots.

        A finite center is isomorphic to this group. A factor ``Z`` stands for `\CC^\times`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(2,)], [(1,)]).center()
            Multiplicative Abelian group isomorphic to C2
            sage: RootDatum([(1, -1)], [(1, -1)]).center().gens_orders()
            (0,)
        """
        from sage.groups.abelian_gps.abelian_group import AbelianGroup

        require_main_thread("center()")
        torsion = [order for order in self.root_matrix().elementary_divisors() if order != 1]
        return AbelianGroup(torsion + [0] * (self._dimension - len(self.nodes)))

    @cached_method
    def name(self) -> str | None:
        """Return the usual name of the group, or ``None`` if it has none.

        The name does not depend on the coordinates. Where two names fit, as ``Sp4`` and
        ``Spin5`` do, the numbering of the nodes decides. ``SL4/mu2`` is a central quotient.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(2, 0)], [(1, 0)]).name()
            'SL2 x GL1'
            sage: RootDatum([(2, 1)], [(1, 0)]).name()
            'GL2'
        """
        return group_name(self)

    @cached_method
    def weight_lattice(self) -> WeightLattice:
        """Return the lattice, as a realization of the root system in Sage's sense.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: L = RootDatum([(1, -1)], [(1, -1)]).weight_lattice()
            sage: L((3, 1)).orbit()
            [(3, 1), (1, 3)]
        """
        return WeightLattice(self)

    def weyl_group(self) -> Any:
        """Return the Weyl group, as a Sage group of matrices that act on the weight lattice.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1)], [(1, -1)]).weyl_group().list()
            (1, s1)
        """
        return self.weight_lattice().weyl_group()


def type_a_roots(r: int) -> Vectors:
    r"""Return the vectors `e_i - e_{i+1}` of `\ZZ^r`."""
    return tuple((0,) * i + (1, -1) + (0,) * (r - i - 2) for i in range(r - 1))


def _vectors(x: Any, name: str) -> Vectors:
    """Read a list of integer vectors, or a dictionary of them by node."""
    if isinstance(x, Mapping) and set(x) == set(range(1, len(x) + 1)):
        x = [x[i] for i in sorted(x)]
    return tuple(
        arguments.integers(vector, f"a vector in {name}") for vector in arguments.sequence(x, name)
    )


def _sparse(vectors: Vectors) -> dict[int, tuple[tuple[int, int], ...]]:
    """Return, for each node, the places and values of the non-zero entries of its vector."""
    return {
        i: tuple((k, entry) for k, entry in enumerate(vector) if entry)
        for i, vector in enumerate(vectors, 1)
    }
