"""Products and common denominators of weights, within the memory budget."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from math import prod

from sage.arith.functions import lcm
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_mpair
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ..kernel import sizes
from ..rings import GaussLaurentRing
from ..rings.sage_rings import POLYNOMIAL_RINGS, is_fraction_field, within_sages_exponents
from ..support.limits import memory_budget, require_memory


def common_denominator(weights: Iterable[RingElement]) -> Integer:
    """Return the least common denominator of rational numbers, or of their polynomials."""
    denominators = (
        x.denominator() if x.parent() is QQ else common_denominator(x.coefficients())
        for x in weights
    )
    return lcm([ZZ.one(), *denominators])


def product_of(weights: Iterable[RingElement]) -> RingElement:
    """Return the product of one or more weights."""
    factors = list(weights)
    while len(factors) > 1:  # In pairs, since a running product would be copied for each factor.
        factors = [reduce(multiply, factors[k : k + 2]) for k in range(0, len(factors), 2)]
    return factors[0]


def multiply(a: RingElement, b: RingElement) -> RingElement:
    """Return a product of weights, if it fits: a row with column parameters can have 2^n terms."""
    _require_product(a, b)
    try:
        return a * b
    except OverflowError:
        with within_sages_exponents():
            raise


def _require_product(a: RingElement, b: RingElement) -> None:
    """Refuse a product in one of Sage's rings that may have too many terms."""
    ring = a.parent()
    if isinstance(ring, FractionField_generic):
        _require_product(a.numerator(), b.numerator())
        _require_product(a.denominator(), b.denominator())
    elif isinstance(ring, LaurentPolynomialRing_mpair | MPolynomialRing_base):
        terms, size = int(a.number_of_terms() * b.number_of_terms()), sizes.sage_term(ring.ngens())
        if terms * size > memory_budget():
            box = prod(d + e + 1 for d, e in zip(_spans(a), _spans(b), strict=True))
            require_memory(
                min(terms, box) * size,
                "a product of Boltzmann weights",
                "Choose a smaller system, or give some parameters a value",
            )


def _spans(f: RingElement) -> list[int]:
    """Return for each variable how far its exponents lie apart."""
    return [int(max(powers) - min(powers)) for powers in zip(*f.exponents(), strict=True)]


def memory_use(x: RingElement) -> int:
    """Return an estimate of the bytes that a weight takes."""
    ring = x.parent()
    if is_fraction_field(ring):
        return memory_use(x.numerator()) + memory_use(x.denominator())
    if isinstance(ring, GaussLaurentRing):
        return sizes.ELEMENT + sizes.sage_term(0) * int(x.number_of_terms(expanded=True))
    if isinstance(ring, POLYNOMIAL_RINGS):
        return sizes.ELEMENT + sizes.sage_term(ring.ngens()) * int(x.number_of_terms())
    return sizes.ELEMENT
