"""Root data as users hold them: with a name, a weight lattice and a Weyl group."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from ..support.threads import require_main_thread
from .names import description, group_name, latex_name
from .simple_system import SimpleSystem, Vectors
from .weight_lattice import WeightLattice


@restores("RootDatum")
class RootDatum(SimpleSystem):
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

    def __reduce__(self) -> Saved:
        return saved_as("RootDatum", self._roots, self._coroots, self._dimension)

    def _repr_(self) -> str:
        return f"Root datum of {description(self)}"

    def _latex_(self) -> str:
        name = self.name()
        return latex_name(name) if name else f"G({self.cartan_type()._latex_()})"

    def center(self) -> Parent:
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
        return AbelianGroup(torsion + [0] * (self._dimension - len(self._nodes)))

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

    def weyl_group(self) -> Parent:
        """Return the Weyl group, as a Sage group of matrices that act on the weight lattice.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: RootDatum([(1, -1)], [(1, -1)]).weyl_group().list()
            (1, s1)
        """
        return self.weight_lattice().weyl_group()


def _vectors(x: Any, name: str) -> Vectors:
    """Read a list of integer vectors, or a dictionary of them by node."""
    if isinstance(x, Mapping) and set(x) == set(range(1, len(x) + 1)):
        x = [x[i] for i in sorted(x)]
    return tuple(
        arguments.integers(vector, f"a vector in {name}") for vector in arguments.sequence(x, name)
    )
