"""The field of theta's values: the Gauss sums, with a root u of v and a root of unity."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.arith.misc import euler_phi
from sage.categories.fields import Fields
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.parent import Parent

from ...kernel.plain import Gauss
from ...rings import GaussSumRing
from ...rings.character_sums import MAX_CYCLOTOMIC_DEGREE
from ...rings.conversion import MAX_SAGE_VARIABLES, check_degree, parse
from ...rings.domain import ExactDomain
from ...support import arguments
from ...support.persistence import Saved, restores, saved_as
from ...support.threads import require_main_thread
from .theta_value import ThetaValue


@restores("ThetaField")
class ThetaField(ExactDomain):
    r"""The rational functions of `u` and the Gauss sums, over a cyclotomic field.

    Here `u^N = v`, and for even `n` also `u^{N/2} = g(n/2)`. The Gauss sum ring coerces into it.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 3); K = G.exceptional_characters()[0].value_field(); K
        Fractions of the Gauss sums of degree 3 with u^3 = v, over Rational Field
        sage: K.u() + G.gauss_sum_ring().v() / K.g(1)
        u + g2
        sage: TestSuite(K).run()
    """

    Element = ThetaValue

    def __init__(self, n: int, index: int, order: int) -> None:
        """Take the degree, the N with u^N = v, and the order of the root of unity."""
        require_main_thread("The field of theta's values")
        if n > 2 * MAX_SAGE_VARIABLES or euler_phi(order) > MAX_CYCLOTOMIC_DEGREE:
            raise ValueError(
                f"exact values for n = {n}, with a root of unity of order {order}, are out of "
                f"reach: n ends at {2 * MAX_SAGE_VARIABLES}, and the degree of the root of unity "
                f"at {MAX_CYCLOTOMIC_DEGREE}. Choose a smaller n."
            )
        self.gauss_sums, self.index, self._order = GaussSumRing(n), index, order
        constants = CyclotomicField(order) if order > 2 else QQ
        self._zeta = constants.gen() if order > 2 else QQ(-1) ** (order - 1)
        names = ["u", *(f"g{a}" for a in range(1, (n + 1) // 2))]
        #: Sage's field in the same variables, whose exponents are bounded.
        self.fractions = PolynomialRing(constants, len(names), names).fraction_field()
        Parent.__init__(self, base=constants, names=names, category=Fields().Infinite())

    def __reduce__(self) -> Saved:
        return saved_as("ThetaField", int(self.gauss_sums.degree()), self.index, self._order)

    def _repr_(self) -> str:
        return (
            f"Fractions of the Gauss sums of degree {self.gauss_sums.degree()} "
            f"with u^{self.index} = v, over {self.base_ring()}"
        )

    def _latex_(self) -> str:
        return rf"{self.base_ring()._latex_()}(v^{{1/{self.index}}}, g)"

    def gens(self) -> tuple[ThetaValue, ...]:
        """Return `u` and the `g(a)` with `0 < a < n/2`, which are free.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 4).exceptional_characters()[0].value_field().gens()
            (u, g1)
        """
        return tuple(self.element_class(self, x) for x in self.fractions.gens())

    def gen(self, i: Any = 0) -> ThetaValue:
        """:meta private:"""
        return self.gens()[arguments.integer(i, "i", 0, self.ngens() - 1)]

    def ngens(self) -> int:
        """:meta private:"""
        return int(self.fractions.ngens())

    def variable(self, name: str) -> ThetaValue:
        """Return the element that prints as ``name``.

        :meta private:
        """
        if name == "u":
            return self.u()
        is_root = name == str(self._zeta)
        return self(self._zeta if is_root else self.gauss_sums.variable(name))

    def u(self) -> ThetaValue:
        """Return the root `u` of `v`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = MetaplecticCover("GL2", 4).exceptional_characters()[0].value_field()
            sage: K.u()^4 == K.v()
            True
        """
        return self.element_class(self, self.fractions.one(), 1)

    def v(self) -> ThetaValue:
        """Return `v`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 3).exceptional_characters()[0].value_field().v()
            u^3
        """
        return self(self.gauss_sums.v())

    def g(self, a: Any) -> ThetaValue:
        """Return the Gauss sum `g(a)`, for any integer ``a``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: K = MetaplecticCover("GL2", 4).exceptional_characters()[0].value_field()
            sage: [K.g(a) for a in range(4)]
            [-u^4, g1, u^2, g3]
        """
        return self(self.gauss_sums.g(a))

    def from_terms(self, terms: Iterable[tuple[int, int, Gauss, int, int]]) -> ThetaValue:
        """Return the sum of c u^k zeta^j g^gauss v^power, over the (k, j, gauss, power, c).

        :meta private:
        """
        ring, n = self.fractions.ring(), self.gauss_sums.degree()
        total: dict[tuple[int, ...], Any] = {}
        for k, j, gauss, power, c in terms:
            key = [k + self.index * power] + [0] * (ring.ngens() - 1)
            for a, e in gauss:
                key[0 if 2 * a == n else a] += e * self.index // 2 if 2 * a == n else e
            total[tuple(key)] = total.get(tuple(key), 0) + c * self._zeta ** (j % self._order)
        if not total:
            return self.zero()
        shift, *lows = map(min, zip(*total, strict=True))
        lows = [shift, *(min(low, 0) for low in lows)]
        top = {
            tuple(e - low for e, low in zip(key, lows, strict=True)): c for key, c in total.items()
        }
        check_degree(max(*map(max, top), *(-low for low in lows[1:]), 0))
        bottom = ring({(0, *(-low for low in lows[1:])): 1})
        return self.element_class(self, ring(top) / bottom, shift)

    def _element_constructor_(self, x: Any) -> ThetaValue:
        if isinstance(x, ThetaValue):
            if not self._coerce_map_from_(x.parent()):
                raise TypeError(f"{x} lies in another field: {x.parent()}")
            return self.element_class(self, x.fraction, x.shift)
        if isinstance(x, str):
            return self(parse(x, self))
        if parent(x) in (self.gauss_sums, self.gauss_sums.fraction_field()):
            top, bottom = (
                self.from_terms((0, 0, g, k, c) for (_, g, k), c in side.plain_terms().items())
                for side in (x.numerator(), x.denominator())
            )
            return top / bottom
        return self.element_class(self, x)

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, ThetaField):
            same = other.gauss_sums is self.gauss_sums and other.index == self.index
            return same and self.base_ring().has_coerce_map_from(other.base_ring())
        is_gauss = other in (self.gauss_sums, self.gauss_sums.fraction_field())
        return is_gauss or self.base_ring().has_coerce_map_from(other)

    def _an_element_(self) -> ThetaValue:
        return self.u()

    def some_elements(self) -> list[ThetaValue]:
        """:meta private:"""
        u, g = self.u(), self.g(1)
        return [self.zero(), self.one(), u, self._zeta / u + g, (2 - u) / (3 + g)]


@restores("ThetaValue")
def _restore(field: ThetaField, shift: int, *sides: Any) -> ThetaValue:
    """Rebuild a saved value."""
    ring, constants = field.fractions.ring(), field.base_ring()
    top, bottom = (
        ring({key: constants([ZZ(a) / b for a, b in c]) for key, c in side}) for side in sides
    )
    return field.element_class(field, top / bottom, shift)
