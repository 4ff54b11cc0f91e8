"""Rebuilding saved elements of the family, also those of kinds that are no longer written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, NumberField_cyclotomic
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Exponents
from ..support.persistence import restores
from .conversion import assemble
from .family import member
from .point import Point
from .sage_rings import generator_names, laurent_polynomial
from .signature import COORDINATE, Signature, from_terms, in_order, is_ours
from .values import Values

#: The saved terms of a polynomial, each a monomial and the data of its coefficient.
Rows = Sequence[tuple[Any, ...]]


@restores("gauss_ring")
def _ring(
    n: int, names: Sequence[str], sign: int, base: Parent, values: Values, index: int
) -> Parent:
    """Rebuild any ring. A cyclotomic field that another Sage saved is unequal to this one's."""
    if isinstance(base, NumberField_cyclotomic) and base.gen_embedding() is not None:
        own = CyclotomicField(base.gen().multiplicative_order(), base.variable_name())
        base = own if abs(complex(own.gen()) - complex(base.gen())) < 1e-9 else base
    return member(Signature(int(n), int(sign), tuple(names), base, values, int(index)).over(base))


@restores("GaussPolynomial")
def _polynomial(ring: Parent, data: Sequence[object]) -> RingElement:
    """Rebuild a polynomial with integer coefficients."""
    return from_terms(ring, ring.term_space.decode(data))


@restores("GaussTerms")
def _terms(ring: Parent, terms: Rows) -> RingElement:
    """Rebuild a polynomial over another base ring."""
    return assemble(ring, dict(terms))


@restores("GaussFractionField")
def _field(ring: Parent) -> Parent:
    """Rebuild a field of fractions."""
    return ring.fraction_field()


@restores("GaussFraction")
def _fraction(numerator: RingElement, denominator: RingElement) -> RingElement:
    """Rebuild a fraction."""
    return numerator.parent().fraction_field()(numerator, denominator)


@restores("FormalRootRing")
def _with_root(base: Parent, root: str, v: RingElement) -> Parent:
    """Rebuild a ring from the name of its formal root, and Sage's ring of the other variables."""
    names = in_order(filter(COORDINATE.fullmatch, generator_names(base)))
    ring = Point(member(Signature(2 * int(root[1:]), names=names)), v=v).ring
    return ring if ring.has_coerce_map_from(base) else ring._pushout_(base)


@restores("FormalRootElement")
def _of_root(ring: Parent, a: RingElement, b: RingElement) -> RingElement:
    """Rebuild a + b g(n/2)."""
    return ring(a) + ring(b) * ring.g(ring.degree() // 2)


def _in_free_generators(field: Parent, terms: dict[Exponents, RingElement]) -> RingElement:
    """Return a polynomial from the exponents of the variables of ``sage_ring``."""
    ring = field.ring().sage_ring().change_ring(field.signature.base.fraction_field())
    return field(laurent_polynomial(ring, terms))


@restores("ThetaField")
def _theta_field(n: int, index: int, order: int) -> Parent:
    """Return the field with u^index = v, and a root of unity of this order."""
    base = CyclotomicField(order) if order > 2 else QQ
    return member(Signature(n, names=("u",), base=base, index=index)).fraction_field()


@restores("ThetaValue")
def _theta_value(field: Parent, shift: int, *sides: Rows) -> RingElement:
    """Rebuild u^shift times a fraction, whose coefficients are given by their coordinates."""
    base = field.signature.base
    terms = ({e: base([ZZ(a) / b for a, b in c]) for e, c in side} for side in sides)
    top, bottom = (_in_free_generators(field, x) for x in terms)
    return field.u() ** shift * top / bottom


@restores("MacdonaldField")
def _macdonald_field(n: int) -> Parent:
    """Rebuild the generic coefficients of Macdonald polynomials."""
    return member(Signature(n, names=("q",))).fraction_field()


@restores("MacdonaldCoefficient")
def _macdonald_coefficient(field: Parent, *sides: Rows) -> RingElement:
    """Rebuild a fraction with rational coefficients."""
    top, bottom = (_in_free_generators(field, {e: ZZ(a) / b for e, a, b in f}) for f in sides)
    return top / bottom


@restores("MacdonaldLaurentRing")
def _macdonald_ring(field: Parent, r: int) -> Parent:
    """Rebuild the polynomials in the x_i. Over Sage's fields, the values were not saved."""
    names = [f"x{i}" for i in range(1, r + 1)]
    if is_ours(field):
        return Point(field).polynomials(names)
    return LaurentPolynomialRing(field, r, names)


@restores("MacdonaldLaurentPolynomial")
def _macdonald_polynomial(ring: Parent, terms: Rows) -> RingElement:
    """Rebuild one of these."""
    return ring(dict(terms)) if is_ours(ring) else laurent_polynomial(ring, dict(terms))
