"""Our polynomials and fractions in Sage's Laurent polynomials on the free generators.

The Gauss sum ring is the Laurent ring over the integers in g(a) for 0 < a < n/2, and in one more
variable: v for odd n, and its square root g(n/2) for even n. These are its *free generators*.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy
from sage.misc.cachefunc import weak_cached_function
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial import polynomial_quotient_ring as quotients
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Space, Terms
from ..kernel.plain import Gauss, Monomial, Plain, product_sign, require_terms
from ..kernel.table import Array, Table
from .arrays import from_arrays
from .sage_rings import laurent_polynomial
from .scalars import field_of
from .signature import Signature

#: Up to this many terms, a dictionary is quicker to make than arrays.
_FEW_TERMS = 50

#: The most variables that Sage's polynomial rings handle well.
_MAX_VARIABLES = 5000


class FreeCoordinates:
    """Exponent vectors for the named variables, then v or g(n/2), then g(a) for ``indices``."""

    def __init__(self, space: Space, indices: Sequence[int]) -> None:
        self.space = space
        self.half = 0 if space.n % 2 else space.n // 2
        self.indices = tuple(a for a in indices if a != self.half)

        #: Whether v is minus the square of g(n/2).
        self.alternates = product_sign(space, self.half) < 0

    @classmethod
    def of(cls, space: Space, *polynomials: Plain) -> FreeCoordinates:
        """Return the coordinates that are enough for some polynomials."""
        return cls(space, sorted({a for f in polynomials for _, gauss, _ in f for a, _ in gauss}))

    def vector(self, monomial: tuple[Any, Any, Any]) -> tuple[int, ...]:
        """Return the exponent vector of a monomial, or the columns of those of many."""
        weight, gauss, power = monomial
        if not gauss:
            return (*weight, 2 * power if self.half else power, *[0] * len(self.indices))
        powers = dict(gauss)
        if self.half:
            power = 2 * power + powers.get(self.half, 0)
        return (*weight, power, *(powers.get(a, 0) for a in self.indices))

    def arrays(self, table: Table) -> tuple[Array, Array]:
        """Return a row of exponents for each variable, and the coefficients of a table's terms."""
        rows, steps, coefficients = table.positions()
        powers = table.lows[rows] + steps
        gauss = tuple(zip(table.indices, table.gauss[rows].T, strict=True))
        columns = numpy.broadcast_arrays(*self.vector((table.weights[rows].T, gauss, powers)))
        if self.alternates:
            coefficients = numpy.where(powers % 2, -coefficients, coefficients)
        return numpy.array(columns), coefficients

    def signed(self, f: Plain) -> Plain:
        """Return the coefficients in the free generators, or those of the normal form from them."""
        return {m: -c if m[2] % 2 else c for m, c in f.items()} if self.alternates else f

    def monomial(self, vector: Sequence[int]) -> Monomial:
        """Return the monomial with this exponent vector."""
        rank = self.space.rank
        return tuple(vector[:rank]), *_gauss_part(self.half, self.indices, *vector[rank:])


@lru_cache(maxsize=1024)
def _gauss_part(half: int, indices: tuple[int, ...], k: int, *powers: int) -> tuple[Gauss, int]:
    """Return the Gauss sums and the power of v in a monomial of the free generators."""
    gauss = list(zip(indices, powers, strict=True))
    if half:
        k, parity = divmod(k, 2)
        gauss.append((half, parity))
    return tuple(pair for pair in gauss if pair[1]), k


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


def sage_base(signature: Signature) -> Parent:
    """Return the base ring, or Sage's own for one of ours."""
    return to_sage(signature.base.one()).parent() if signature.inner else signature.base


@weak_cached_function
def _laurent_ring(signature: Signature) -> Parent:
    """Return the Laurent ring on the free generators, of which a formal root is none."""
    base = sage_base(signature)
    if not base.is_integral_domain():
        raise ValueError(f"Sage has no Laurent polynomials over {base}; give all variables values")
    names = [name for name, used in free_generators(signature).items() if used]
    return LaurentPolynomialRing(base, len(names), names) if names else base


def _without_root(signature: Signature, terms: Terms) -> RingElement:
    """Return terms in which no formal root occurs, in :func:`_laurent_ring`."""
    space, ring = signature.space, _laurent_ring(signature)
    coordinates = FreeCoordinates(space, range(1, space.n // 2 + 1))
    if signature.base is ZZ and terms and (not isinstance(terms, dict) or len(terms) > _FEW_TERMS):
        require_terms(space.count_terms(terms), 0)
        pieces = map(coordinates.arrays, space.tables(terms))
        return from_arrays(ring, *(numpy.concatenate(x, -1) for x in zip(*pieces, strict=True)))
    used = free_generators(signature).values()
    coefficients = {
        tuple(compress(coordinates.vector(m), used)): to_sage(c) if signature.inner else c
        for m, c in coordinates.signed(space.unpack(terms)).items()
    }
    return laurent_polynomial(ring, coefficients) if any(used) else ring(coefficients.get((), 0))


@weak_cached_function
def _with_root(ring: Parent, base: Parent) -> Parent:
    """Return the quadratic extension of Sage's ring ``base`` by the formal root of our ``ring``."""
    root, polynomials = ring.signature.root, base[ring.signature.root]
    square = _without_root(ring.signature, (ring.variable(root) ** 2).numerator().raw_terms)
    # Sage's ``quotient`` would start Singular as a program, to tell which of these it is.
    kind = "field" if ring.is_field() else "domain" if ring.is_integral_domain() else "generic"
    extension = getattr(quotients, f"PolynomialQuotientRing_{kind}")
    return extension(polynomials, polynomials([-square, 0, 1]), (root,))


def to_sage(x: RingElement) -> RingElement:
    """Return a polynomial or a fraction in the free generators."""
    signature, top = x.parent().signature, x.numerator()

    def image(terms: Terms) -> RingElement:
        f = _without_root(signature, terms)
        if top is x:
            return f
        f /= _without_root(signature, x.denominator().raw_terms)
        return field_of(f.parent())(f)  # Sage divides by a unit within the ring

    if not signature.root:
        return image(top.raw_terms)
    parts: tuple[Plain, Plain] = {}, {}
    for (weight, gauss, power), c in top.raw_terms.items():
        others = tuple(pair for pair in gauss if 2 * pair[0] != signature.n)
        parts[len(gauss) - len(others)][weight, others, power] = c
    a, b = map(image, parts)
    return _with_root(x.parent(), a.parent())([a, b])
