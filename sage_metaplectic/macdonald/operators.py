"""The operators T_i of a family of Macdonald polynomials, as a Hecke module."""

from __future__ import annotations

from sage.structure.sage_object import SageObject

from ..hecke.action import HeckeAction
from ..hecke.hecke import HeckeModule
from ..support.persistence import Saved, restores, saved_as


class MacdonaldOperators(HeckeModule):
    """The operators `T_i` of a family of Macdonald polynomials, on its Laurent polynomials.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticMacdonaldPolynomials(3, 2); T = E.operators()
        sage: T.Tw("w0")(E.laurent_ring().gen(0))
        v^2*x3
        sage: TestSuite(T).run()
    """

    def __init__(self, family: SageObject, action: HeckeAction) -> None:
        self._family = family
        super().__init__(action)

    def __reduce__(self) -> Saved:
        return saved_as("MacdonaldOperators", self._family)

    def _repr_(self) -> str:
        return f"Hecke operators of the {self._action.owner}"


@restores("MacdonaldOperators")
def _restore(family: SageObject) -> MacdonaldOperators:
    """Rebuild the saved operators of a family."""
    return family.operators()
