"""The metaplectic lattice of a cover."""

from __future__ import annotations

from typing import Any

from sage.matrix.constructor import matrix
from sage.modules.free_module import FreeModule_submodule_pid
from sage.rings.integer_ring import ZZ
from sage.structure.element import Vector

from ..support.persistence import Saved, saved_as
from . import inputs
from .functionals import WhittakerFunctionals, functional_of
from .hermite import hermite_basis
from .weight import Weight


class MetaplecticLattice(FreeModule_submodule_pid):
    r"""The lattice `\Lambda^{(n)}` of the `\mu` with `B(y, \mu) \equiv 0 \bmod n` for all `y`.

    It is a Sage submodule of `\ZZ^d`, and ``in`` accepts a weight in any of its forms.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: M = MetaplecticCover("SL3", 3).metaplectic_lattice()
        sage: M.basis_matrix()
        [1 2]
        [0 3]
        sage: (2, 1) in M, (1, 1) in M
        (True, False)
    """

    def __init__(self, functionals: WhittakerFunctionals) -> None:
        self._functionals = F = functionals
        d = F.datum.dimension()
        # The lattice is n times the dual of the one that the rows of B and of n span.
        spanned = hermite_basis(matrix(ZZ, F.gram).stack(matrix(ZZ, d, d, F.n)))
        basis = hermite_basis((F.n * ~spanned).change_ring(ZZ).T)
        super().__init__(ZZ**d, basis.rows(), already_echelonized=True)

    def __reduce__(self) -> Saved:
        F = self._functionals
        return saved_as("MetaplecticLattice", F.datum, F.n, F.gram)

    def _element_constructor_(self, x: Any, *args: Any, **options: Any) -> Vector:
        if isinstance(x, Weight):
            x = inputs.weight(self._functionals.datum, x, "a weight")
        return super()._element_constructor_(x, *args, **options)

    def __contains__(self, x: Any) -> bool:
        try:
            mu = inputs.weight(self._functionals.datum, x)
        except (TypeError, ValueError):
            return super().__contains__(x)
        return not any(functional_of(self._functionals, mu).residues)
