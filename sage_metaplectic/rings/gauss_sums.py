"""The ring of formal Gauss sums."""

from __future__ import annotations

from typing import Any

from sage.categories.unique_factorization_domains import UniqueFactorizationDomains
from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ..kernel import Space
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from .element import GaussPolynomial
from .parent import GaussPolynomialRing


def read_sign(n: Any, sign: Any) -> int:
    """Return the sign of the Gauss sums of degree n."""
    value = arguments.integer(sign, "sign")
    if value != 1 and (value != -1 or arguments.degree(n) % 2):
        raise ValueError(f"sign must be 1, or for even n also -1; it is {value}, for n = {n}")
    return value


@restores("GaussSumRing")
class GaussSumRing(GaussPolynomialRing):
    r"""The ring `\ZZ[v, 1/v, g(1), \ldots, g(n-1)]` of formal Gauss sums of degree `n`.

    The function `g` has period `n`, with `g(0) = -v` and otherwise `g(a) g(-a) = v`. An identity
    in this ring holds for every choice of such values, the true Gauss sums among them.
    For even `n`, ``sign=-1`` gives the relation `g(a) g(-a) = (-1)^a v` of the fields in which
    `-1` is no `n`-th power.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: R = GaussSumRing(4); v, g = R.v(), R.g
        sage: g(0), g(1) * g(3), g(2)^2, v / g(1)
        (-v, v, v, g3)
        sage: ((1 - v) * g(3)).specialize(v=1/4, g={1: 5, 2: 1/2})
        3/80
        sage: TestSuite(R).run()
    """

    Element = GaussPolynomial

    @staticmethod
    def __classcall_private__(cls: type[GaussSumRing], n: Any, sign: Any = 1) -> Any:
        return super().__classcall__(cls, arguments.degree(n), read_sign(n, sign))

    def __init__(self, n: int, sign: int) -> None:
        self.term_space = Space(n, 0, sign)
        Parent.__init__(self, base=ZZ, category=UniqueFactorizationDomains().Infinite())

    def __reduce__(self) -> Saved:
        if self.term_space.sign < 0:
            return saved_as("SignedRing", self.term_space.n, 0)
        return saved_as("GaussSumRing", self.term_space.n)

    def _repr_(self) -> str:
        sign = " and sign -1" if self.term_space.sign < 0 else ""
        return f"Gauss sum ring of degree {self.term_space.n}{sign}"

    def _latex_(self) -> str:
        return rf"\Bold{{Z}}[v^{{\pm 1}}, g(a) : a \bmod {self.term_space.n}]"

    def v(self) -> Any:
        """Return v, which stands for 1/q when the residue field has q elements.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(2).v()
            v
        """
        return -self.gauss_sum(0)

    def g(self, a: Any) -> Any:
        """Return the Gauss sum g(a), for any integer or residue ``a``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [GaussSumRing(3).g(a) for a in (-1, 0, 1, 4)]
            [g2, -v, g1, g1]
        """
        return self.gauss_sum(arguments.residue(a, self.term_space.n, "a"))

    @cached_method
    def gens(self) -> tuple[Any, ...]:
        """Return v, g(1), ..., g(n-1).

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).gens()
            (v, g1, g2)
        """
        return (self.v(), *map(self.gauss_sum, range(1, self.term_space.n)))

    def gen(self, i: Any = 0) -> Any:
        """Return the generator at position ``i`` of :meth:`gens`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.gen(), R.gen(2)
            (v, g2)
        """
        a = arguments.integer(i, "i", 0, self.term_space.n - 1)
        return self.gauss_sum(a) if a else self.v()

    def ngens(self) -> int:
        """Return n, the number of generators.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.ngens()
            3
        """
        return self.term_space.n

    def variable_names(self) -> tuple[str, ...]:
        """Return the names of the generators, which ``inject_variables`` defines.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.variable_names()
            ('v', 'g1', 'g2')
        """
        return ("v", *(f"g{a}" for a in range(1, self.term_space.n)))
