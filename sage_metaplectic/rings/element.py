"""What the elements of the Gauss sum ring and of the Laurent rings over it have in common."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.element import CommutativeRingElement, coerce_binop
from sage.structure.factorization import Factorization
from sage.structure.richcmp import op_EQ, op_NE

from ..kernel import Plain, Space, Terms
from ..kernel.plain import invert
from ..support.arguments import integer
from ..support.limits import require_memory
from ..support.persistence import Saved, saved_as
from . import conversion, divisibility, printing, sage_rings
from .specialization import Specializable


class GaussPolynomial(Specializable, printing.Typeset, CommutativeRingElement):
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

    @property
    def term_space(self) -> Space:  # type: ignore[override]
        """The kernel's description of the ring.

        :meta private:
        """
        return self.parent().term_space

    def from_terms(self, terms: Terms) -> Any:
        """Return the element of the same ring with these terms.

        :meta private:
        """
        return self.parent().from_terms(terms)

    def plain_terms(self) -> Plain:
        """Return the terms as a dictionary.

        :meta private:
        """
        return self.term_space.unpack(self.raw_terms)

    def single_term(self) -> Plain:
        """Return the terms if there is only one, and otherwise none.

        :meta private:
        """
        terms = self.raw_terms
        if len(terms) == 1 and not isinstance(terms, dict):
            terms = self.plain_terms()
        return terms if len(terms) == 1 and isinstance(terms, dict) else {}

    def _unit_terms(self) -> Plain:
        """Return the terms if this is a unit, and otherwise none."""
        terms = self.single_term()
        return terms if terms and abs(*terms.values()) == 1 else {}

    def __reduce__(self) -> Saved:
        return saved_as("GaussPolynomial", self.parent(), self.term_space.encode(self.raw_terms))

    def __copy__(self) -> Any:
        return self

    def __deepcopy__(self, memo: Any) -> Any:
        return self

    def _repr_(self) -> str:
        return printing.summary(self.term_space, self.raw_terms, printing.TEXT)

    def _latex_(self) -> str:
        return printing.summary(self.term_space, self.raw_terms, printing.LATEX)

    def to_string(self, latex: bool = False) -> str:
        r"""Return all terms as text or LaTeX. Printing shows only the first ones of a huge value.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3); v = R.v()
            sage: print(((v - v^3) * R.g(2)).to_string(latex=True))
            v (1 - v) (1 + v) g(2)
        """
        style = printing.LATEX if latex else printing.TEXT
        return printing.join(printing.summands(self.term_space, self.plain_terms(), style))

    def __bool__(self) -> bool:
        return len(self.raw_terms) > 0

    def __hash__(self) -> int:
        return self.parent().term_space.hash(self.raw_terms)

    def _richcmp_(self, other: GaussPolynomial, op: int) -> bool:
        if op in (op_EQ, op_NE):
            return self.parent().term_space.equal(self.raw_terms, other.raw_terms) == (op == op_EQ)
        return NotImplemented

    def _add_(self, other: GaussPolynomial) -> Any:
        ring = self.parent()
        return ring.from_terms(ring.term_space.add(self.raw_terms, other.raw_terms))

    def _sub_(self, other: GaussPolynomial) -> Any:
        ring = self.parent()
        return ring.from_terms(ring.term_space.add(self.raw_terms, other.raw_terms, -1))

    def _neg_(self) -> Any:
        ring = self.parent()
        return ring.from_terms(ring.term_space.add({}, self.raw_terms, -1))

    def _mul_(self, other: GaussPolynomial) -> Any:
        ring = self.parent()
        return ring.from_terms(ring.term_space.multiply(self.raw_terms, other.raw_terms))

    def _div_(self, other: GaussPolynomial) -> Any:
        ring, divisor = self.parent(), other._unit_terms()
        if not divisor:
            return ring.fraction_field().reduced(self, other)
        space = ring.term_space
        return ring.from_terms(space.multiply(self.raw_terms, invert(space, divisor)))

    def __invert__(self) -> Any:
        return self.parent().one() / self

    def __pow__(self, exponent: Any, modulus: Any = None) -> Any:
        if modulus is not None:
            raise TypeError("powers with a modulus are not defined in this ring")
        k = integer(exponent, "the exponent")
        if abs(k) > 1000 and self and not self.is_unit():
            terms = 1 if self.single_term() else abs(k)
            require_memory(terms * abs(k) // 8, f"a power with exponent {k}")
        return CommutativeRingElement.__pow__(self, k)

    def _floordiv_(self, other: GaussPolynomial) -> Any:
        if not other:
            raise ZeroDivisionError("division by zero")
        quotient = other._quotient_of(self)
        if quotient is None:
            raise ArithmeticError(f"{other} does not divide {self}; use / for the fraction")
        return quotient

    def _quotient_of(self, multiple: GaussPolynomial) -> Any:
        """Return ``multiple / self`` if it is in the ring, and otherwise ``None``."""
        if self.is_unit():
            return multiple * self.inverse_of_unit()
        terms = divisibility.quotient(self.term_space, multiple.plain_terms(), self.plain_terms())
        return None if terms is None else self.from_terms(terms)

    @coerce_binop
    def divides(self, other: GaussPolynomial) -> bool:
        """Return whether this divides ``other``. The quotient is ``other // self``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(2); v = R.v()
            sage: (1 + R.g(1)).divides(1 - v), (1 - v) // (1 + R.g(1))
            (True, 1 - g1)
        """
        return not other or (bool(self) and self._quotient_of(other) is not None)

    def is_unit(self) -> bool:
        """Return whether this is a unit: plus or minus a monomial.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: R.g(1).is_unit(), (1 - R.v()).is_unit()
            (True, False)
        """
        return bool(self._unit_terms())

    def inverse_of_unit(self) -> Any:
        """Return the inverse in the same ring.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).g(1).inverse_of_unit()
            v^-1*g2
        """
        if not self.is_unit():
            raise ArithmeticError(f"{self} is not a unit; use ~ for its inverse as a fraction")
        return self.from_terms(invert(self.term_space, self.plain_terms()))

    def _unit_part(self) -> Any:
        """Return the unit by which this differs from its normal associate, such as 1 - v."""
        return self.from_terms(divisibility.unit_part(self.term_space, self.plain_terms()))

    def _normalized(self) -> Any:
        """Return the normal associate."""
        return self / self._unit_part() if self else self

    @coerce_binop
    def gcd(self, other: GaussPolynomial) -> Any:
        """Return the greatest common divisor, with no monomial factor and a positive lead.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: v = GaussSumRing(1).v()
            sage: (2*v^3 - 2*v).gcd(4 - 4*v)
            2 - 2*v
        """
        if not self or not other:
            return (self + other)._normalized()
        common = divisibility.gcd(self.term_space, self.plain_terms(), other.plain_terms())
        return self.from_terms(common)._normalized()

    @coerce_binop
    def lcm(self, other: GaussPolynomial) -> Any:
        """Return the least common multiple, with no monomial factor and a positive lead.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: v = GaussSumRing(1).v()
            sage: (v - 1).lcm(v + 1)
            1 - v^2
        """
        product = self * other
        return (product // self.gcd(other))._normalized() if product else product

    def factor(self) -> Any:
        """Return the factorization into a unit and irreducible elements.

        For even n the element 1 - v is not irreducible, because v = g(n/2)^2.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3); v = R.v()
            sage: ((v - v^3) * R.g(2)).factor()
            (v*g2) * (1 + v) * (1 - v)
        """
        if not self:
            raise ArithmeticError("0 has no factorization")
        pairs = divisibility.factor(self.term_space, self.plain_terms())
        factors = [(self.from_terms(p)._normalized(), e) for p, e in pairs]
        factors.sort(key=lambda pair: (len(pair[0].raw_terms), pair[0].to_string()))
        unit = self._unit_part() / self.parent().prod(p**e for p, e in factors)._unit_part()
        return Factorization(factors, unit=unit, sort=False, simplify=False)

    def _square_root(self) -> Any:
        """Return a square root in this ring, or ``None``."""
        if not self:
            return self
        factors = self.factor()
        unit = divisibility.square_root_of_unit(self.term_space, factors.unit().plain_terms())
        if unit is None or any(e % 2 for _, e in factors):
            return None
        return self.from_terms(unit) * self.parent().prod(p ** (e // 2) for p, e in factors)

    def is_square(self) -> bool:
        """Return whether this is a square in its ring, as v is for even n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [GaussSumRing(n).v().is_square() for n in (2, 3)]
            [True, False]
        """
        return self._square_root() is not None

    def sqrt(self) -> Any:
        """Return a square root in the same ring.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(4).v().sqrt(), GaussSumRing(3).v().is_square()
            (g2, False)
        """
        root = self._square_root()
        if root is None:
            raise ArithmeticError(f"{self} is not a square in {self.parent()}")
        return root

    def numerator(self) -> Any:
        """Return this element, which is its own numerator in the fraction field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: (1 / GaussSumRing(1).v()).numerator()
            v^-1
        """
        return self

    def denominator(self) -> Any:
        """Return 1, the denominator in the fraction field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: (1 / GaussSumRing(1).v()).denominator()
            1
        """
        return self.parent().one()

    def to_sage(self, ring: Any = None) -> Any:
        """Return this element in one of Sage's polynomial or Laurent polynomial rings.

        INPUT:

        - ``ring`` -- by default ``parent().sage_ring()``; in another, variables go by their names

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: x = R.g(2).to_sage(); x, R(x)
            (v*g1^-1, g2)
            sage: (~R.g(1)).to_sage(LaurentPolynomialRing(QQ, "v, g2"))
            v^-1*g2
        """
        if ring is None:
            return sage_rings.to_sage(self)
        return conversion.into_polynomial_ring(self, ring)

    def _symbolic_(self, ring: Any) -> Any:
        """Return this as an expression in the variables with which it prints."""
        return conversion.as_printed(self.term_space, self.plain_terms(), ring, ring.var)

    _polynomial_ = to_sage

    def _integer_(self, ring: Any = ZZ) -> Any:
        terms = self.single_term()
        if self and terms.keys() != self.term_space.monomial().keys():
            raise TypeError(f"{self} is not an integer")
        return ZZ(sum(terms.values()))

    def _rational_(self) -> Any:
        return self._integer_() / 1

    def __int__(self) -> int:
        return int(self._integer_())
