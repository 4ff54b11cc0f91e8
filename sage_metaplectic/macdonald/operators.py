"""The operators of a family of Macdonald polynomials as a ring, and tests of their relations."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from sage.structure.element import RingElement
from sage.structure.sage_object import SageObject

from ..hecke.module import HeckeModule
from ..rings.scalars import FLOATING_POINT, differ
from ..roots.cartan import BRAID_LENGTHS
from ..roots.coxeter import Word
from ..roots.root_table import move
from ..support.persistence import Saved, restores, saved_as


@restores("MacdonaldOperators")
class MacdonaldOperators(HeckeModule):
    """The operators `T_i` of a family of Macdonald polynomials, on its Laurent polynomials.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: E = MetaplecticMacdonaldPolynomials(3, 2); T = E.operators()
        sage: T.Tw("w0")(E.laurent_ring().gen(0))
        v^2*x3
        sage: TestSuite(T).run()
    """

    def __init__(self, E: SageObject) -> None:
        self._family, n = E, E.degree()
        super().__init__(E._datum, E._name(), E.v(), None if n % 2 else E.g(n // 2))

    def __reduce__(self) -> Saved:
        return saved_as("MacdonaldOperators", self._family)

    def _repr_(self) -> str:
        return f"Hecke operators of the {self._owner}"

    def _operand(self, f: Any) -> RingElement:
        return self._family._read(f)[1]

    def _apply_word(self, word: Word, inverse: bool, f: RingElement) -> RingElement:
        return self._family._apply(f, [(i, inverse) for i in (word if inverse else word[::-1])])

    def _samples(self, *nodes: int) -> list[RingElement]:
        return _samples(self._family, *nodes)

    def _agree(self, f: RingElement, h: RingElement) -> bool:
        return _agree(f, h)


def _samples(E: SageObject, *nodes: int) -> list[RingElement]:
    """Return monomials that between them give Gauss sums and strings at some nodes."""
    first, last = (E._roots.simple[i] for i in (nodes[0], nodes[-1]))
    k = next(k for k, x in enumerate(first.coroot) if x)
    start = tuple(int(j == k) for j in range(E.laurent_ring().ngens()))
    return [
        E.laurent_ring().monomial(move(move(start, first.root[:-1], a), last.root[:-1], b))
        for a, b in ((0, 0), (first.period, 1), (-1, -last.period))
    ]


def _agree(f: RingElement, h: RingElement) -> bool:
    """Compare two polynomials up to rounding, which is relative to the largest coefficient."""
    size = 0
    if isinstance(f.parent().signature.base, FLOATING_POINT):
        size = max(map(abs, f.coefficients()), default=1)
    return not any(differ(size + c, size) for c in (f - h).coefficients())


def _rigorous(E: SageObject) -> SageObject:
    """Return a family in which identities can be checked: balls replace floating point."""
    if isinstance(E.base_ring(), FLOATING_POINT):
        return E._with_values(E._values.in_balls(4 * E.base_ring().precision()))
    return E


def check_hecke_relations(E: SageObject, **options: Any) -> None:
    """Check the quadratic and braid relations of all affine nodes, and those of omega for GL_r."""
    tester, E = E._tester(**options), _rigorous(E)
    simple, T = E._roots.simple, E.T
    for i in simple:
        for f in _samples(E, i):
            holds = _agree(T(i, T(i, f) + f), E.v() * (T(i, f) + f))
            tester.assertTrue(holds, f"T_{i} breaks the quadratic relation on {f}")
            if E._datum._is_general_linear:
                holds = _agree(E.omega(T(i, f)), T((i + 1) % len(simple), E.omega(f)))
                tester.assertTrue(holds, f"omega does not shift T_{i} on {f}")
    for (i, alpha), (j, beta) in combinations(simple.items(), 2):
        if length := BRAID_LENGTHS.get(alpha.pairing(beta.root) * beta.pairing(alpha.root)):
            letters = [(i, False), (j, False)] * length
            for f in _samples(E, i, j):
                holds = _agree(E._apply(f, letters[:length]), E._apply(f, letters[1 : length + 1]))
                tester.assertTrue(holds, f"T_{i} and T_{j} do not braid on {f}")


def check_commutation(E: SageObject, **options: Any) -> None:
    """Check that the Y_i commute."""
    tester, E = E._tester(**options), _rigorous(E)
    for f in map(E.laurent_ring().monomial, E._roots.some_weights()):
        for i, j in tester.some_elements(combinations(range(1, len(E._roots.generators) + 1), 2)):
            holds = _agree(E.Y(i, E.Y(j, f)), E.Y(j, E.Y(i, f)))
            tester.assertTrue(holds, f"Y_{i} and Y_{j} do not commute on {f}")


def check_eigenfunctions(E: SageObject, **options: Any) -> None:
    """Check that E[mu] is an eigenfunction of each Y_i."""
    tester, E = E._tester(**options), _rigorous(E)
    for mu in E._roots.some_weights():
        for i, y in enumerate(E.eigenvalues(mu), 1):
            holds = _agree(E.Y(i, E[mu]), y * E[mu])
            tester.assertTrue(holds, f"E{list(mu)} is no eigenfunction of Y_{i}")
