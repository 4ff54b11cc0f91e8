"""Fractions that are held as their irreducible factors, and expanded only on demand."""

from __future__ import annotations

from functools import cached_property, reduce
from operator import mul
from typing import Any

from sage.misc.misc_c import prod
from sage.structure.element import FieldElement, RingElement
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE

from ...rings import plain_terms, printing
from ...rings.divisibility import Powers, in_order, with_other_root
from ...rings.evaluation import power
from ...rings.fraction import GaussFraction, from_coprime
from ...rings.point import Point
from ...support import arguments
from ...support.persistence import Saved, restores, saved_as


@restores("FactoredFraction")
def from_factors(ring: Parent, powers: Powers) -> FactoredFraction:
    """Return the product of some powers of small non-zero polynomials."""
    unit, factors = ring.one(), []
    for polynomial, k in powers:
        if k:
            factorization = ring(polynomial).factor()
            unit *= factorization.unit() ** k
            factors += [(p, int(k * e)) for p, e in factorization]
    field = ring.fraction_field()
    return field.__make_element_class__(FactoredFraction)(field, unit, factors)


class FactoredFraction(GaussFraction):
    """A fraction that knows its factors.

    Printing, ``factor``, ``specialize`` and ``subs`` use only these, as do products, quotients
    and comparisons of two such fractions. All else expands the numerator and the denominator,
    which is out of reach for large groups.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: c = MetaplecticCover("GL3", 1).gindikin_karpelevich_factor([1, 2]); c
        (v*z1 - z3)*(v*z2 - z3)/((z1 - z3)*(z2 - z3))
        sage: c.denominator()
        z1*z2 - z1*z3 - z2*z3 + z3^2

    If it has no Gauss sum in it, then ``residue_field`` only sets v = 1/q, and any q will do::

        sage: c = MetaplecticCover("SL2", 2).gindikin_karpelevich_factor([1])
        sage: c.specialize(residue_field=3, z=[2])
        1/9
    """

    def __init__(self, parent: Parent, unit: RingElement, factors: Powers) -> None:
        FieldElement.__init__(self, parent)
        self._unit, self._factors = unit, in_order(factors)

    def _side(self, sign: int) -> list[tuple[RingElement, int]]:
        """Return the factors of the numerator, or for the sign -1 those of the denominator."""
        return [(p, sign * e) for p, e in self._factors if sign * e > 0]

    @cached_property
    def _expanded(self) -> GaussFraction:
        """The same fraction, as any other is held."""
        # Short factors, one at a time, are the kernel's fastest case.
        above, below = ([p for p, e in self._side(sign) for _ in range(e)] for sign in (1, -1))
        top, bottom = reduce(mul, above, self._unit), reduce(mul, below, self._unit.parent().one())
        return from_coprime(self.parent(), top, bottom)

    _numerator = property(lambda self: self._expanded.numerator())
    _denominator = property(lambda self: self._expanded.denominator())

    def __reduce__(self) -> Saved:
        return saved_as("FactoredFraction", self._unit.parent(), ((self._unit, 1), *self._factors))

    def _write(self, style: printing.Style) -> tuple[str, list[str]]:
        """Write the numerator, and the factors of the denominator."""
        top, bottom = ([(f"({style.number(p)})", e) for p, e in self._side(k)] for k in (1, -1))
        numerator = printing.product(style, self._unit, printing.powers(style, top))
        return numerator, printing.powers(style, bottom)

    def __bool__(self) -> bool:
        return True

    __hash__ = GaussFraction.__hash__

    def _richcmp_(self, other: GaussFraction, op: int) -> bool:
        if op in (op_EQ, op_NE) and isinstance(other, FactoredFraction):
            return ((self._unit, self._factors) == (other._unit, other._factors)) == (op == op_EQ)
        if op in (op_EQ, op_NE) and self._side(-1) and other.denominator().is_one():
            return bool(op == op_NE)
        return super()._richcmp_(other, op)

    def _mul_(self, other: GaussFraction) -> GaussFraction:
        if not isinstance(other, FactoredFraction):
            return super()._mul_(other)
        return type(self)(self.parent(), self._unit * other._unit, self._factors + other._factors)

    def __pow__(self, exponent: Any, modulus: None = None) -> FactoredFraction:
        k = arguments.integer(exponent, "the exponent")
        return type(self)(self.parent(), self._unit**k, ((p, k * e) for p, e in self._factors))

    def __invert__(self) -> FactoredFraction:
        return self**-1

    def factor(self) -> Factorization:
        """Return the factorization, in which the denominator's factors have negative exponents.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(MetaplecticCover("E8", 1).gindikin_karpelevich_factor("w0").factor())
            240
        """
        return Factorization([*self._factors], unit=self._unit, sort=False, simplify=False)

    def _with_v_alone(self, residue_field: Any) -> FactoredFraction | None:
        """Write this as a product without Gauss sums, if it is one, for any residue field.

        The factors may still have g(n/2), a root of v. Those are multiplied with their conjugates.
        """
        pairs = ((p, with_other_root(p)._normalized(), e) for p, e in self._factors)
        powers = {p if p == other else p * other: e for p, other, e in pairs}
        rest = self * ~from_factors(self.parent().ring(), powers.items())
        parts = [rest._unit, *powers]
        if rest._factors or any(gauss for p in parts for _, gauss, _ in plain_terms(p)):
            return None
        return type(self)(self.parent(), rest._unit, powers.items())

    def _image_by_factors(self, point: Point) -> RingElement:
        """Return the image under a specialization, factor by factor."""
        v, ((_, _, exponent),) = point.values.get("v"), plain_terms(self._unit)
        if v is not None and exponent < 0 and not (v if point.has_z else v.is_unit()):
            return point(self._expanded)  # in which the unit's 1/v has cancelled
        top, bottom = (
            [power(point(p), e, f"({p})") for p, e in self._side(sign)] for sign in (1, -1)
        )
        for (p, _), image in zip(self._side(-1), bottom, strict=True):
            if not image:
                raise ZeroDivisionError(f"the factor {p} of the denominator vanishes here, a pole")
        unit = point(self._unit)
        return point.settle(prod(top, unit)) / point.settle(prod(bottom, unit.parent().one()))
