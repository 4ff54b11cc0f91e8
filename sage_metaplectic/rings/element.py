"""The polynomials of all rings of the family."""

from __future__ import annotations

from typing import Any

from sage.categories.fields import Fields
from sage.rings.integer_ring import ZZ
from sage.structure.element import CommutativeRingElement, RingElement, coerce_binop
from sage.structure.richcmp import op_EQ, op_NE

from ..kernel import Terms
from ..kernel.plain import invert
from ..support.arguments import integer
from ..support.limits import require_memory
from ..support.persistence import Saved, saved_as
from . import divisibility, printing
from .equality import hash_by_names
from .evaluation import require_power
from .shared_methods import GaussElement
from .signature import from_terms, plain_terms, single_term


class GaussPolynomial(GaussElement, CommutativeRingElement):
    """A Laurent polynomial in v, the Gauss sums g(a), and perhaps z1, z2, ...

    It is held in the kernel's normal form, so equal elements have equal terms.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: R = GaussSumRing(3); v, g = R.v(), R.g
        sage: (g(1) + g(2))^2
        2*v + g1^2 + g2^2
    """

    #: The terms, which only ``from_terms`` sets. An ``__init__`` would double the cost of that.
    raw_terms: Terms

    def _inverse(self) -> GaussPolynomial | None:
        """Return the inverse of a unit, and ``None`` for any other element."""
        ring = self.parent()
        if ring.signature.root and divisibility.has_root(self):
            inverse = divisibility.norm(self)._inverse()
            return inverse and divisibility.with_other_root(self) * inverse
        base = ring.signature.base
        for monomial, c in single_term(self).items():
            if base is ZZ and abs(c) == 1:
                return from_terms(ring, invert(ring.signature, {monomial: c}))
            if base(c).is_unit():
                terms = invert(ring.signature, {monomial: ~base(c)})
                return from_terms(ring, ring.term_space.normalized(terms))
        return None

    def __reduce__(self) -> Saved:
        ring = self.parent()
        if ring.signature.base is ZZ:
            return saved_as("GaussPolynomial", ring, ring.term_space.encode(self.raw_terms))
        return saved_as("GaussTerms", ring, tuple(plain_terms(self).items()))

    def _repr_(self) -> str:
        return printing.summary(self.parent().signature, self.raw_terms, printing.TEXT)

    def _latex_(self) -> str:
        return printing.summary(self.parent().signature, self.raw_terms, printing.LATEX)

    def to_string(self, latex: bool = False) -> str:
        r"""Return all terms as text or LaTeX. Printing shows only the first ones of a huge value.

        INPUT:

        - ``latex`` -- whether to write LaTeX

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3); v = R.v()
            sage: print(((v - v^3) * R.g(2)).to_string(latex=True))
            v (1 - v) (1 + v) g(2)
        """
        style = printing.LATEX if latex else printing.TEXT
        return printing.join(printing.summands(self.parent().signature, plain_terms(self), style))

    def __bool__(self) -> bool:
        return len(self.raw_terms) > 0

    def __hash__(self) -> int:
        ring = self.parent()
        if ring.signature.index:
            return hash_by_names(self)
        return ring.term_space.hash(self.raw_terms, ring.signature.names)

    def _richcmp_(self, other: GaussPolynomial, op: int) -> bool:
        if op in (op_EQ, op_NE):
            return self.parent().term_space.equal(self.raw_terms, other.raw_terms) == (op == op_EQ)
        return NotImplemented

    def _add_(self, other: GaussPolynomial) -> GaussPolynomial:
        ring = self.parent()
        return from_terms(ring, ring.term_space.add(self.raw_terms, other.raw_terms))

    def _sub_(self, other: GaussPolynomial) -> GaussPolynomial:
        ring = self.parent()
        return from_terms(ring, ring.term_space.add(self.raw_terms, other.raw_terms, -1))

    def _neg_(self) -> GaussPolynomial:
        ring = self.parent()
        return from_terms(ring, ring.term_space.add({}, self.raw_terms, -1))

    def _mul_(self, other: GaussPolynomial) -> GaussPolynomial:
        ring = self.parent()
        return from_terms(ring, ring.term_space.multiply(self.raw_terms, other.raw_terms))

    def _div_(self, other: GaussPolynomial) -> RingElement:
        if (inverse := other._inverse()) is not None:
            return self._mul_(inverse)
        return self.parent().fraction_field()._element_constructor_(self, other)

    def __invert__(self) -> RingElement:
        return self._inverse() or self.parent().one() / self

    def __pow__(self, exponent: Any, modulus: None = None) -> RingElement:
        if modulus is not None:
            raise TypeError("powers with a modulus are not defined in this ring")
        k = integer(exponent, "the exponent")
        if abs(k) > 1000 and single_term(self) and self.parent().signature.base is not ZZ:
            require_power(next(iter(plain_terms(self).values())), k, "a coefficient")
        elif abs(k) > 1000 and self and not self.is_unit():
            terms = 1 if single_term(self) else abs(k)
            require_memory(terms * abs(k) // 8, f"a power with exponent {k}")
        return CommutativeRingElement.__pow__(self, k)

    def _floordiv_(self, other: GaussPolynomial) -> GaussPolynomial:
        if not other:
            raise ZeroDivisionError("division by zero")
        quotient = other._quotient_of(self)
        if quotient is None:
            raise ArithmeticError(f"{other} does not divide {self}; use / for the fraction")
        return quotient

    def _quotient_of(self, multiple: GaussPolynomial) -> GaussPolynomial | None:
        """Return ``multiple / self`` if it is in the ring, and otherwise ``None``."""
        if inverse := self._inverse():
            return multiple * inverse
        return divisibility.quotient(*divisibility.rationalized(multiple, self))

    @coerce_binop
    def divides(self, other: GaussPolynomial) -> bool:
        """Return whether this divides ``other``. The quotient is ``other // self``.

        INPUT:

        - ``other`` -- a polynomial

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(2); v = R.v()
            sage: (1 + R.g(1)).divides(1 - v), (1 - v) // (1 + R.g(1))
            (True, 1 - g1)
        """
        return not other or (bool(self) and self._quotient_of(other) is not None)

    def is_unit(self) -> bool:
        """Return whether this is a unit, such as plus or minus a monomial.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.g(1).is_unit(), (1 - R.v()).is_unit()
            (True, False)
        """
        return self._inverse() is not None

    def inverse_of_unit(self) -> GaussPolynomial:
        """Return the inverse in the same ring.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).g(1).inverse_of_unit()
            v^-1*g2
        """
        if (inverse := self._inverse()) is None:
            raise ArithmeticError(f"{self} is not a unit; use ~ for its inverse as a fraction")
        return inverse

    def _unit_part(self) -> GaussPolynomial:
        """Return the unit by which this differs from its normal associate, such as 1 - v."""
        ring = self.parent()
        return from_terms(ring, divisibility.unit_part(ring.signature, plain_terms(self)))

    def _normalized(self) -> GaussPolynomial:
        """Return the normal associate."""
        return self / self._unit_part() if self else self

    @coerce_binop
    def gcd(self, other: GaussPolynomial) -> GaussPolynomial:
        """Return the greatest common divisor, with no monomial factor and a positive lead.

        INPUT:

        - ``other`` -- a polynomial

        ALGORITHM: Most pairs are proved coprime modulo a prime. Singular takes the others.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: v = GaussSumRing(1).v()
            sage: (2*v^3 - 2*v).gcd(4 - 4*v)
            2 - 2*v
        """
        ring = self.parent()
        if ring.signature.root and ring.is_field():
            return Fields.ElementMethods.gcd(self, other)
        if not self or not other:
            return (self + other)._normalized()
        if divisibility.has_root(self) or divisibility.has_root(other):
            raise NotImplementedError(f"give the formal root {ring.signature.root} a value first")
        common, _, _ = divisibility.cofactors(self, other)
        return ring.one() if common is None else common._normalized()

    @coerce_binop
    def lcm(self, other: GaussPolynomial) -> GaussPolynomial:
        """Return the least common multiple, with no monomial factor and a positive lead.

        INPUT:

        - ``other`` -- a polynomial

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: v = GaussSumRing(1).v()
            sage: (v - 1).lcm(v + 1)
            1 - v^2
        """
        product = self * other
        return (product // self.gcd(other))._normalized() if product else product

    def numerator(self) -> GaussPolynomial:
        """Return this element, which is its own numerator in the fraction field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: (1 / GaussSumRing(1).v()).numerator()
            v^-1
        """
        return self

    def denominator(self) -> GaussPolynomial:
        """Return 1, the denominator in the fraction field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: (1 / GaussSumRing(1).v()).denominator()
            1
        """
        return self.parent().one()

    _polynomial_ = GaussElement.to_sage
