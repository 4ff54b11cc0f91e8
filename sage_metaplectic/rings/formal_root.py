"""Where results lie when n is even, and v has a value but its square root g(n/2) has none."""

from __future__ import annotations

from collections import Counter
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.misc.cachefunc import weak_cached_function
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.polynomial.polynomial_quotient_ring_element import PolynomialQuotientRingElement
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import coerce_binop, parent
from sage.structure.factorization import Factorization

from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from .conversion import LAURENT_RINGS, POLYNOMIAL_RINGS, generator_names
from .equality import Comparable
from .formal_root_factors import factor_parts
from .scalars import common_ring, differ, into
from .values import Substitutable, read_values


class FormalRootElement(Comparable, Substitutable, PolynomialQuotientRingElement):
    r"""An element `a + b\, g(n/2)`, where `g(n/2)` is a formal square root of the value of `v`.

    Here ``f[0]`` is `a` and ``f[1]`` is `b`. These are numbers, or Sage's Laurent polynomials or
    fractions in the variables that have no value yet.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: f = MetaplecticCover("GL2", 2).spherical_whittaker_function()((0, 0), v=1/4); f
        (z1^-1*z2)*g1 + 1
        sage: f.subs(z1=2, z2=3), f.subs(g1=-1/2), f^3 // f == f^2
        (3/2*g1 + 1, 1 - 1/2*z1^-1*z2, True)
    """

    __hash__ = PolynomialQuotientRingElement.__hash__

    def __reduce__(self) -> Saved:
        return saved_as("FormalRootElement", self.parent(), self[0], self[1])

    def simplest(self) -> Any:
        """Return this in the base ring, if the root does not occur.

        :meta private:
        """
        return self if self[1] else self[0]

    def _substitute(self, at: list[Any]) -> Any:
        ring = self.parent()
        name = ring.variable_name()
        values = read_values([*ring.free_names(), name], at=at)
        root = values.pop(name, None)
        if root is not None and differ(root**2, ring.square):
            raise ValueError(f"{name} must be a square root of v = {ring.square}, not {root}")
        a, b = (_substituted(x, values) for x in (self[0], self[1]))
        if root is not None or not b:
            return a if root is None else a + b * root
        base = common_ring([a, b])
        return a + b * (ring if isinstance(base, FormalRootRing) else ring.over(base)).gen()

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self[0]) + ring(self[1]) * ring.var(self.parent().variable_name())

    def _polynomial_(self, ring: Any) -> Any:
        """Convert into one of Sage's polynomial rings, as Sage's own quotient ring asks."""
        if self[1] and self.parent().variable_name() not in generator_names(ring):
            raise TypeError(f"{ring} has no variable {self.parent().gen()}; give that a value")
        return ring(self.lift() if self[1] else self[0])

    def __call__(self, *z: Any, **values: Any) -> Any:
        """Substitute for the variables z in order, and for other variables by name."""
        names = [name for name in self.parent().free_names() if name[0] == "z"] if z else []
        entries = z[0] if len(z) == 1 and isinstance(z[0], list | tuple) else z
        entries = arguments.sequence(entries, "the list of values", len(names))
        return self.subs(dict(zip(names, entries, strict=True)), **values)

    def monomial_coefficients(self, copy: bool = True) -> dict[Any, Any]:
        """Return the dictionary from the exponents of the variables to the non-zero coefficients.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(2, 2)("(v + g1)*z1 + z2").specialize(v=1/5)
            sage: f.monomial_coefficients()
            {(0, 1): 1, (1, 0): g1 + 1/5}
        """
        base = self.parent().base_ring()
        if not isinstance(base, POLYNOMIAL_RINGS):
            raise TypeError(f"{self} is no polynomial in variables; its parts are f[0] and f[1]")
        scalars, a, b = self.parent().over(base.base_ring()), self[0].dict(), self[1].dict()
        return {e: scalars([a.get(e, 0), b.get(e, 0)]) for e in a | b}

    def _div_(self, other: FormalRootElement) -> Any:
        ring = self.parent()
        conjugate = ring([other[0], -other[1]]) if other[1] else ring.one()
        top, norm = self * conjugate, (other * conjugate)[0]
        if not norm:
            raise ZeroDivisionError(
                f"{other} has no inverse while {ring.gen()} may be either square root of "
                f"{ring.square}; give {ring.gen()} a value"
                if other
                else "division by zero"
            )
        parts = [_quotient(top[k], norm) for k in (0, 1)]
        return ring.over(common_ring(parts))(parts)

    def __invert__(self) -> Any:
        return self.parent().one() / self

    def _floordiv_(self, other: FormalRootElement) -> Any:
        quotient = self / other
        if quotient.parent() is not self.parent():
            raise ArithmeticError(f"{other} does not divide {self}; use / for the fraction")
        return quotient

    @coerce_binop
    def divides(self, other: FormalRootElement) -> bool:
        """Return whether this divides ``other``. The quotient is ``other // self``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(2, 1)("z1 + g1").specialize(v=1/5)
            sage: f.divides(f^2), (f^2).divides(f)
            (True, False)
        """
        return not other or (bool(self) and (other / self).parent() is self.parent())

    def factor(self) -> Any:
        """Return the factorization into a unit and polynomials.

        The factors are irreducible if v is no square. Otherwise they are so for each of its two
        roots, and a factorization is not unique.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(2, 2)("(z1 + g1*z2)^2").specialize(v=1/5)
            sage: f.factor()
            (z2*g1 + z1)^2
        """
        ring = self.parent()
        if not self:
            raise ArithmeticError("0 has no factorization")
        factors = Counter[Any]()
        for parts, sign in factor_parts(self) if ring.free_names() else []:
            factors[ring(parts)] += sign
        unit = self / ring.prod(p**e for p, e in factors.items())
        return Factorization(list(factors.items()), unit, sort=False, simplify=False)


def _quotient(x: Any, y: Any) -> Any:
    """Return ``x / y``, in their ring if it lies there."""
    ring, quotient = x.parent(), x / y
    if isinstance(ring, LAURENT_RINGS) and isinstance(quotient.parent(), FractionField_generic):
        top, bottom = ring(quotient.numerator()), ring(quotient.denominator())
        return top * bottom**-1 if bottom.is_unit() else quotient
    return into(ring, quotient)


def _substituted(x: Any, values: dict[str, Any]) -> Any:
    """Substitute in one of Sage's polynomials or fractions; with all values the result is none."""
    if not values:
        return x
    point = [values.get(str(z), z) for z in x.parent().gens()]
    if isinstance(x.parent(), FractionField_generic):
        return x.numerator()(*point) / x.denominator()(*point)
    return x(*point)


class FormalRootRing(PolynomialQuotientRing_generic):
    """Sage's quotient ring with a square root of ``square``, whose elements know ``subs``."""

    Element = FormalRootElement

    def __init__(self, base: Any, name: str, square: Any) -> None:
        polynomials, self.square = PolynomialRing(base, name), square
        super().__init__(polynomials, polynomials([-square, 0, 1]), (name,))

    def __reduce__(self) -> Saved:
        return saved_as("FormalRootRing", self.base_ring(), self.variable_name(), self.square)

    def is_integral_domain(self, proof: bool = True) -> bool:
        """Return whether v is no square. Over variables, Sage would start Singular to tell."""
        if not self.free_names():
            return super().is_integral_domain(proof)
        return not self.base_ring().fraction_field()(self.square).is_square()

    def is_field(self, proof: bool = True) -> bool:
        """Return whether this is a field."""
        if not self.free_names():
            return super().is_field(proof)
        return self.base_ring().is_field() and self.is_integral_domain()

    def _pseudo_fraction_field(self) -> Any:
        """Leave division to the elements, which find the ring of each quotient."""
        return self

    def over(self, base: Any) -> Any:
        """Return the ring with the same root over another base."""
        return formal_root_ring(base, self.variable_name(), self.square)

    def free_names(self) -> tuple[str, ...]:
        """Return the names of the variables of the base ring."""
        base = self.base_ring()
        polynomials = base.ring() if isinstance(base, FractionField_generic) else base
        return base.variable_names() if isinstance(polynomials, POLYNOMIAL_RINGS) else ()

    def _element_constructor_(self, x: Any) -> Any:
        """Also read an element of Sage's own quotient ring, which is how older results load."""
        if isinstance(x, PolynomialQuotientRingElement) and self.has_coerce_map_from(x.parent()):
            if x.parent().variable_name() == self.variable_name():
                x = x.list()
        if isinstance(x, list):
            x = [self._part(y) for y in x]
        return super()._element_constructor_(x)

    def _part(self, x: Any) -> Any:
        """Move a Laurent polynomial to the scalars here; Sage fails if these are its fractions."""
        base, ring = self.base_ring(), parent(x)
        if ring is base or not all(isinstance(R, LAURENT_RINGS) for R in (base, ring)):
            return x
        return base(x.dict()) if ring.variable_names() == base.variable_names() else x

    def _coerce_map_from_(self, other: Any) -> Any:
        if not isinstance(other, FormalRootRing):
            return super()._coerce_map_from_(other)
        return self._has_root_of(other) and self.base_ring().has_coerce_map_from(other.base_ring())

    def _has_root_of(self, other: FormalRootRing) -> bool:
        """Return whether another ring adjoins the same root."""
        if other.variable_name() != self.variable_name():
            return False
        return other.square is self.square or bool(other.square == self.square)

    def _pushout_(self, other: Any) -> Any:
        """Keep the root on top of any larger base."""
        if isinstance(other, FormalRootRing):
            if not self._has_root_of(other):
                return None
            other = other.base_ring()
        if other not in CommutativeRings() or hasattr(other, "term_space"):
            return None
        if self.variable_name() in generator_names(other):
            return None
        try:
            return self.over(common_ring([self.base_ring().one(), other.one()]))
        except TypeError:  # Sage then tries another way, as for a division by an integer modulo p
            return None


@restores("FormalRootRing")
@weak_cached_function(key=lambda base, name, square: (base, name, base(square)))
def formal_root_ring(base: Any, name: str, square: Any) -> FormalRootRing:
    """Return the one ring that adjoins to ``base`` a square root with this name."""
    return FormalRootRing(base, name, square)


@restores("FormalRootElement")
def _restore(ring: FormalRootRing, a: Any, b: Any) -> Any:
    """Rebuild a saved element."""
    return ring([a, b])
