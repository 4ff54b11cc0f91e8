"""Arithmetic in the rings whose coefficients are not the kernel's integers.

Small polynomials are dictionaries, as over the integers. Large products are left to Sage's Laurent
polynomials, and so is all further arithmetic with them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import chain
from operator import add, mul, sub

from sage.structure.element import RingElement

from ..kernel import Plain, Reflection, Space, Terms, plain
from ..kernel.terms import small
from .conversion import convert
from .evaluation import Evaluator
from .export import to_sage
from .laurent_polynomial import GaussLaurentPolynomial
from .sage_rings import MAX_SAGE_DEGREE
from .signature import Signature

#: If both factors have more terms than this, it pays to write them as Sage's polynomials.
_FEW_TERMS = 30

_Binary = Callable[[RingElement, RingElement], RingElement]


class CoefficientSpace(Space):
    """Dictionaries with coefficients in any base ring, where v and the g(a) may have values."""

    signature: Signature
    evaluator: Evaluator

    @classmethod
    def of(cls, signature: Signature) -> CoefficientSpace:
        """Return the arithmetic of one ring."""
        space = cls(*signature.space)
        space.signature = signature
        space.evaluator = Evaluator(signature, signature.base, signature.values, signature)
        return space

    def normalized(self, f: Plain) -> Plain:
        """Put the values into terms that are in the kernel's normal form."""
        return self.evaluator(f)

    def step(self, f: Terms, alpha: Reflection, inverse: bool = False) -> Terms:
        """Return T f, or v T^-1 f."""
        return self.normalized(plain.step(self.unpack(f), alpha, inverse))

    def combination(self, pairs: Iterable[tuple[Terms, Plain]]) -> Terms:
        """Return the sum of f * a over the pairs."""
        products = (self.multiply(f, self.normalized(a)).items() for f, a in pairs)
        return plain.collect(chain.from_iterable(products))

    def add(self, f: Terms, h: Terms, sign: int = 1) -> Terms:
        """Return ``f + sign * h``."""
        return small.add(self.unpack(f), self.unpack(h), sign)

    def multiply(self, f: Terms, h: Terms) -> Plain:
        """Return ``f * h``."""
        terms = small.multiply(self, self.unpack(f), self.unpack(h))
        if self.signature.root:
            return self.normalized(terms)
        return {monomial: c for monomial, c in terms.items() if c}


class SagePolynomial(GaussLaurentPolynomial):
    """A polynomial that has its terms or Sage's form of them, and makes the other on demand."""

    #: A bound on the exponents of Sage's form, which would overflow unnoticed at 2^31.
    _reach = MAX_SAGE_DEGREE

    @cached_property
    def raw_terms(self) -> Terms:  # type: ignore[override]
        """The terms of a polynomial that Sage has computed."""
        return convert(self.parent(), self._in_sage).raw_terms

    @cached_property
    def _in_sage(self) -> RingElement:
        """Sage's polynomial with these terms."""
        return to_sage(self)

    def _by_sage(self, operation: _Binary, other: RingElement, on_terms: _Binary) -> RingElement:
        """Apply an operation in Sage, unless terms are faster or only they can hold the result."""
        has_terms = "raw_terms" in self.__dict__ and "raw_terms" in other.__dict__
        is_large = has_terms and min(len(self.raw_terms), len(other.raw_terms)) > _FEW_TERMS
        reach = self._reach + other._reach
        if reach < 2**31 and (not has_terms or (is_large and operation is mul)):
            with suppress(OverflowError, ValueError):
                result = type(self)(self.parent())
                result._in_sage, result._reach = operation(self._in_sage, other._in_sage), reach
                return result
        return on_terms(self, other)

    def __bool__(self) -> bool:
        return bool(self.raw_terms if "raw_terms" in self.__dict__ else self._in_sage)

    def _add_(self, other: RingElement) -> RingElement:
        return self._by_sage(add, other, GaussLaurentPolynomial._add_)

    def _sub_(self, other: RingElement) -> RingElement:
        return self._by_sage(sub, other, GaussLaurentPolynomial._sub_)

    def _mul_(self, other: RingElement) -> RingElement:
        return self._by_sage(mul, other, GaussLaurentPolynomial._mul_)
