"""Sage's own polynomial rings: their kinds, their variables, their terms and their limits."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from enum import IntEnum
from functools import lru_cache
from operator import sub
from typing import NamedTuple

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial import laurent_polynomial_ring as laurent
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_commutative
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent

from ..kernel import Exponents
from .signature import is_ours, with_names

LAURENT_RINGS = (laurent.LaurentPolynomialRing_univariate, laurent.LaurentPolynomialRing_mpair)
MULTIVARIATE_RINGS = (MPolynomialRing_base, laurent.LaurentPolynomialRing_mpair)
POLYNOMIAL_RINGS = (*LAURENT_RINGS, MPolynomialRing_base, PolynomialRing_commutative)

#: Sage's multivariate polynomials hold their exponents in 16 bits, and sums must fit too.
MAX_SAGE_DEGREE = 30000


def is_fraction_field(ring: Parent) -> bool:
    """Return whether a ring, Sage's or ours, consists of the fractions of its ``ring()``."""
    return isinstance(ring, FractionField_generic) or (is_ours(ring) and hasattr(ring, "ring"))


class Kind(IntEnum):
    """What one may divide by; each kind of ring contains those before it."""

    POLYNOMIAL = 0
    LAURENT = 1
    FRACTION = 2


class Parts(NamedTuple):
    """A ring, or a tower of rings, taken apart."""

    constants: Parent
    names: tuple[str, ...]
    kind: Kind


@lru_cache(maxsize=256)
def parts(ring: Parent) -> Parts:
    """Take a ring apart."""
    if is_fraction_field(ring):
        return parts(ring.ring())._replace(kind=Kind.FRACTION)
    if is_ours(ring) and ring.signature.names:
        return Parts(with_names(ring, ()), ring.signature.names, Kind.LAURENT)
    if not isinstance(ring, POLYNOMIAL_RINGS):
        return Parts(ring, (), Kind.POLYNOMIAL)
    base, names, kind = parts(ring.base_ring())
    if isinstance(ring, LAURENT_RINGS):
        kind = max(kind, Kind.LAURENT)
    return Parts(base, (*ring.variable_names(), *names), kind)


def variable_names(ring: Parent) -> tuple[str, ...]:
    """Return the names of the variables of a ring, and of the rings that it is built on."""
    return parts(ring).names


def name_of(x: object) -> str:
    """Return how something prints; a variable without its coefficient, which p-adics show."""
    text, ring = str(x), parent(x)
    if text.isidentifier() or not isinstance(ring, POLYNOMIAL_RINGS):
        return text
    return next((name for name, y in ring.gens_dict().items() if str(y) == text), text)


def constants(ring: Parent) -> Parent:
    """Return the ring of the coefficients that have no variables."""
    return parts(ring).constants


@lru_cache(maxsize=256)
def generator_names(ring: Parent) -> frozenset[str]:
    """Return the names of the generators of a tower of Sage's rings, down to one of ours."""
    if is_ours(ring) or not isinstance(ring, Parent):
        return frozenset()
    names = generator_names(ring.base_ring()) if ring.base_ring() is not ring else frozenset()
    with suppress(AttributeError, NotImplementedError, ValueError):  # it has none
        names |= {*ring.variable_names()} & {*map(str, ring.gens())}  # QQ claims an x
    return names


def terms(x: RingElement) -> Iterator[tuple[Sequence[int], RingElement]]:
    """Yield the exponents and the coefficient of each term of a polynomial, Sage's or ours."""
    for exponents, coefficient in x.dict().items():
        yield (exponents if hasattr(exponents, "__len__") else (exponents,)), coefficient


def check_degree(degree: int) -> None:
    """Raise ``ValueError`` if Sage's polynomials cannot hold an exponent."""
    if degree > MAX_SAGE_DEGREE:
        raise ValueError(
            f"this needs Sage's polynomials, whose exponents end at {MAX_SAGE_DEGREE}, and here "
            f"one is {degree}. Choose smaller exponents, or give the variables values."
        )


@contextmanager
def within_sages_exponents() -> Iterator[None]:
    """Explain the error that Sage's multivariate polynomials raise for a large exponent."""
    try:
        yield
    except OverflowError as error:
        if "exponent overflow" not in str(error):
            raise
        raise OverflowError(
            f"{error}: an exponent here is past the limit of Sage's multivariate polynomials, "
            "which is 65535, or more in few variables. Write a power such as t^1000 as a variable "
            "of its own, or give the variable a value with at=."
        ) from None


def laurent_polynomial(ring: Parent, coefficients: Mapping[Exponents, RingElement]) -> RingElement:
    """Return the element of a multivariate Laurent ring with these terms, if it can hold them."""
    if not coefficients:
        return ring.zero()
    lows = tuple(map(min, zip(*coefficients, strict=True)))
    for low, high in zip(lows, map(max, zip(*coefficients, strict=True)), strict=True):
        check_degree(max(high - min(low, 0), -low))
    # Sage would divide by this monomial when it substitutes, which fails in floating point.
    shifted = {tuple(map(sub, key, lows)): c for key, c in coefficients.items()}
    return ring.element_class(ring, ring.polynomial_ring()(shifted), lows)
