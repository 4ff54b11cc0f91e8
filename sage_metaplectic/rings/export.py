"""Our polynomials and fractions in Sage's own rings, and so in the systems that Sage talks to."""

from __future__ import annotations

from collections.abc import Callable
from itertools import compress

import numpy
from sage.misc.cachefunc import weak_cached_function
from sage.misc.misc_c import balanced_sum
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel.plain import Monomial, Plain, positive_powers, product_sign, require_terms
from ..kernel.table import Array, Table
from .arrays import from_arrays
from .coordinates import FreeCoordinates
from .sage_rings import POLYNOMIAL_RINGS, is_fraction_field, laurent_polynomial
from .scalars import field_of
from .signature import Signature, from_terms, plain_terms

#: Up to this many terms, a dictionary is quicker to make than arrays.
_FEW_TERMS = 50

#: The most variables that Sage's polynomial rings handle well.
_MAX_VARIABLES = 5000


def sage_base(signature: Signature) -> Parent:
    """Return the base ring, or Sage's own field for one of ours."""
    base = signature.base
    return base.ring().sage_ring().fraction_field() if signature.inner else base


def sage_scalar(signature: Signature, c: RingElement) -> RingElement:
    """Return a coefficient in :func:`sage_base`."""
    return c.to_sage() if signature.inner else c


def free_generators(signature: Signature) -> dict[str, bool]:
    """Tell of each named variable and free generator whether it can occur, in their order."""
    n, used = signature.n, dict.fromkeys(signature.names, True)
    if signature.has_gauss_sums:
        if n > 2 * _MAX_VARIABLES:
            raise ValueError(
                f"for n = {n} Sage's polynomial ring would have too many variables; "
                "give values to all Gauss sums, or convert to SR"
            )
        used["v" if n % 2 else f"g{n // 2}"] = signature.has_formal_v
        for a in range(1, (n + 1) // 2):
            used[f"g{a}"] = signature.values.keys().isdisjoint([f"g{a}", f"g{n - a}"])
    return used


@weak_cached_function
def _laurent_ring(signature: Signature) -> Parent:
    """Return the Laurent ring on the free generators, of which a formal root is none."""
    base = sage_base(signature)
    if not base.is_integral_domain():
        raise ValueError(f"Sage has no Laurent polynomials over {base}; give all variables values")
    names = [name for name, used in free_generators(signature).items() if used]
    return LaurentPolynomialRing(base, len(names), names) if names else base


def _free_exponents(coordinates: FreeCoordinates, table: Table) -> tuple[Array, Array]:
    """Return a row of exponents for each free generator, and the coefficients of the terms."""
    rows, steps, coefficients = table.positions()
    powers = table.lows[rows] + steps
    gauss, zero = dict(zip(table.indices, table.gauss[rows].T, strict=True)), 0 * steps
    if coordinates.alternates:
        coefficients = numpy.where(powers % 2, -coefficients, coefficients)
    if coordinates.half:
        powers = 2 * powers + gauss.get(coordinates.half, zero)
    columns = [*table.weights[rows].T, powers, *(gauss.get(a, zero) for a in coordinates.indices)]
    return numpy.array(columns), coefficients


def _without_root(f: RingElement) -> RingElement:
    """Return a polynomial in which no formal root occurs, in :func:`_laurent_ring`."""
    signature, terms = f.parent().signature, f.raw_terms
    space, ring = signature.space, _laurent_ring(signature)
    coordinates = FreeCoordinates(space, range(1, space.n // 2 + 1))
    if signature.base is ZZ and terms and (not isinstance(terms, dict) or len(terms) > _FEW_TERMS):
        require_terms(space.count_terms(terms), 0)
        pieces = [_free_exponents(coordinates, table) for table in space.tables(terms)]
        return from_arrays(ring, *(numpy.concatenate(x, -1) for x in zip(*pieces, strict=True)))
    used = free_generators(signature).values()
    coefficients = {
        tuple(compress(coordinates.vector(m), used)): sage_scalar(signature, c)
        for m, c in coordinates.signed(plain_terms(f)).items()
    }
    return laurent_polynomial(ring, coefficients) if any(used) else ring(coefficients.get((), 0))


def to_sage(top: RingElement, bottom: RingElement | None = None) -> RingElement:
    """Return a polynomial, or the fraction with these two sides, in the free generators."""
    ring = top.parent()

    def image(f: RingElement) -> RingElement:
        if bottom is None:
            return _without_root(f)
        quotient = _without_root(f) / _without_root(bottom)  # Sage divides by a unit in the ring
        return field_of(quotient.parent())(quotient)

    if not (root := ring.signature.root):
        return image(top)
    parts: tuple[Plain, Plain] = {}, {}
    for (weight, gauss, power), c in top.raw_terms.items():
        others = tuple(pair for pair in gauss if 2 * pair[0] != ring.signature.n)
        parts[len(gauss) - len(others)][weight, others, power] = c
    a, b = (image(from_terms(ring, part)) for part in parts)
    polynomials = PolynomialRing((a + b).parent(), root)
    square = _without_root(ring.variable(root) ** 2)
    return polynomials.quotient(polynomials([-square, 0, 1]), root)([a, b])


def as_printed(f: RingElement, ring: Parent, variable: Callable[[str], RingElement]) -> RingElement:
    """Return an element in ``ring``, where ``variable`` gives each printed name its value."""
    signature = f.parent().signature

    def term(monomial: Monomial, c: RingElement) -> RingElement:
        weight, gauss, power = monomial
        if signature.has_formal_v:
            sign, gauss, power = positive_powers(signature, gauss, power)
            c = sign * c
        factors = [("v", power), *((f"g{a}", e) for a, e in gauss)]
        factors += zip(signature.names, weight, strict=True)
        scalar = as_printed(c, ring, variable) if signature.inner else ring(c)
        return ring.prod([scalar, *(variable(name) ** e for name, e in factors if e)])

    if is_fraction_field(f.parent()):
        top, bottom = (as_printed(x, ring, variable) for x in (f.numerator(), f.denominator()))
        return top / bottom
    return balanced_sum([term(*item) for item in plain_terms(f).items()], ring.zero())


def into_polynomial_ring(x: RingElement, ring: Parent) -> RingElement:
    """Return ``x`` in one of Sage's polynomial rings, by the names of the variables."""
    if not isinstance(ring, POLYNOMIAL_RINGS):
        raise TypeError(f"ring must be a polynomial or Laurent polynomial ring, not {ring!r}")
    source, base = x.parent(), ring.base_ring()
    if base.has_coerce_map_from(source):
        return ring(base(x))
    variables, space = ring.gens_dict_recursive(), source.term_space
    if space.rank and source.signature.has_gauss_sums and base.has_coerce_map_from(x.base_ring()):
        variables = x.base_ring().gens_dict() | ring.gens_dict()

    def variable(name: str) -> RingElement:
        if name in variables:
            return ring(variables[name])
        if name == "v" and space.n % 2 == 0 and f"g{space.n // 2}" in variables:
            return product_sign(space, space.n // 2) * variable(f"g{space.n // 2}") ** 2
        if name[0] == "g" and (partner := f"g{space.n - int(name[1:])}") in variables:
            v = as_printed(source.v(), ring, variable)
            return product_sign(space, int(name[1:])) * v / variable(partner)
        raise TypeError(f"{ring} has no variable {name}; use to_sage() or specialize()")

    image = as_printed(x, ring, variable)
    if image.parent() is not ring and image not in ring:
        raise TypeError(
            "negative powers do not pass through ring(f); call f.to_sage(ring) on a Laurent ring"
        )
    return ring(image)


def as_rational_function(x: RingElement) -> RingElement:
    """Return a polynomial or a fraction in the fractions of the variables that print."""
    own = x.parent().signature
    names = list(filter(own.is_free, [*own.further, *own.gauss_names()]))
    numbers = (own.inner or own).base.fraction_field()
    field = PolynomialRing(numbers, len(names), names).fraction_field()
    return as_printed(x, field, field)
