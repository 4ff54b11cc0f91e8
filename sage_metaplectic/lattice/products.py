"""Products of weights, within the memory budget."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from math import prod
from sys import float_info
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_mpair
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.real_mpfr import RR

from ..kernel import sizes
from ..rings import GaussLaurentRing
from ..rings.conversion import POLYNOMIAL_RINGS
from ..rings.scalars import DOUBLES
from ..support.limits import memory_budget, require_memory
from .weight_rings import FRACTION_FIELDS, within_sages_exponents


def widened(ring: Any) -> Any:
    """Return the field with the precision of the doubles in ``ring``, and far larger exponents."""
    return RR if RR.has_coerce_map_from(ring) else RR.complex_field()


def narrowed(value: Any, ring: Any) -> Any:
    """Return a floating-point result in ``ring``, unless it is out of range there."""
    if isinstance(ring, DOUBLES) and value and not float_info.min <= abs(value) <= float_info.max:
        raise OverflowError(
            f"the result, {value}, is out of the range of the {ring}; give the values in RR or CC, "
            "whose exponents reach much further, or scale the weights"
        )
    return ring(value)


def product_of(weights: Iterable[Any]) -> Any:
    """Return the product of one or more weights."""
    factors = list(weights)
    if isinstance(ring := factors[0].parent(), DOUBLES):
        return narrowed(product_of(map(widened(ring), factors)), ring)
    while len(factors) > 1:  # In pairs, since a running product would be copied for each factor.
        factors = [reduce(multiply, factors[k : k + 2]) for k in range(0, len(factors), 2)]
    return factors[0]


def multiply(a: Any, b: Any) -> Any:
    """Return a product of weights, if it fits: a row with column parameters can have 2^n terms."""
    _require_product(a, b)
    try:
        return a * b
    except OverflowError:
        with within_sages_exponents():
            raise


def _require_product(a: Any, b: Any) -> None:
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


def _spans(f: Any) -> list[int]:
    """Return for each variable how far its exponents lie apart."""
    return [int(max(powers) - min(powers)) for powers in zip(*f.exponents(), strict=True)]


def memory_use(x: Any) -> int:
    """Return an estimate of the bytes that a weight takes."""
    ring = x.parent()
    if isinstance(ring, FRACTION_FIELDS):
        return memory_use(x.numerator()) + memory_use(x.denominator())
    if isinstance(ring, GaussLaurentRing):
        return sizes.ELEMENT + sizes.sage_term(0) * int(x.number_of_terms(expanded=True))
    if isinstance(ring, POLYNOMIAL_RINGS):
        return sizes.ELEMENT + sizes.sage_term(ring.ngens()) * int(x.number_of_terms())
    return sizes.ELEMENT
