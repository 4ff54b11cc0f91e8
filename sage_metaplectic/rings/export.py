"""Our polynomials and fractions in Sage's Laurent polynomials on the free generators.

The Gauss sum ring is the Laurent ring over the integers in g(a) for 0 < a < n/2, and in one more
variable: v for odd n, and its square root g(n/2) for even n. These are its *free generators*.
Large polynomials pass as arrays of exponents and coefficients, with no dictionary between.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, compress
from typing import Any

import numpy
from sage.misc.cachefunc import weak_cached_function
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial import polynomial_quotient_ring as quotients
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Space, Terms
from ..kernel.plain import Gauss, Monomial, Plain, product_sign, require_terms
from ..kernel.table import Array, Table
from .integer_sums import objects
from .sage_rings import LAURENT_RINGS, MULTIVARIATE_RINGS, check_degree, laurent_polynomial
from .scalars import field_of
from .signature import Signature

#: Terms become Python objects this many at a time.
_BATCH = 1 << 12

#: Up to this many terms, a dictionary is quicker to make than arrays.
_FEW_TERMS = 50

#: The most variables that Sage's polynomial rings handle well.
_MAX_VARIABLES = 5000


class _Terms(dict[tuple[int, ...], RingElement]):
    """Terms for Sage's constructor, which takes only a dictionary but merely loops over it."""

    def __init__(self, exponents: Array, coefficients: Array) -> None:
        self.exponents, self.coefficients = exponents, coefficients

    def __len__(self) -> int:
        return len(self.coefficients)

    def items(self) -> Iterator[tuple[tuple[int, ...], RingElement]]:  # type: ignore[override]
        """Return the pairs of exponents and coefficients."""
        starts = range(0, len(self), _BATCH)
        keys = (zip(*self.exponents[:, k : k + _BATCH].tolist(), strict=True) for k in starts)
        return zip(chain.from_iterable(keys), self.coefficients, strict=True)

    iteritems = items


def from_arrays(ring: Parent, exponents: Array, coefficients: Array) -> RingElement:
    """Return an element of one of Sage's polynomial or Laurent polynomial rings.

    ``exponents`` has a row for each variable and a column for each term, of which there are one
    or more. No two columns are equal. The ``coefficients`` are integers.
    """
    if isinstance(ring, LAURENT_RINGS) and isinstance(ring, MULTIVARIATE_RINGS):
        lows = numpy.minimum(exponents.min(axis=1), 0)
        check_degree(-int(lows.min()))
        polynomial = from_arrays(ring.polynomial_ring(), exponents - lows[:, None], coefficients)
        return ring.element_class(ring, polynomial, tuple(lows.tolist()))
    distinct, places = numpy.unique(coefficients, return_inverse=True)
    scalars = objects(list(map(ring.base_ring(), distinct.tolist())))[places]
    if not isinstance(ring, MULTIVARIATE_RINGS):
        return ring(dict(zip(exponents[0].tolist(), scalars, strict=True)))
    check_degree(int(exponents.max()))
    exponents = exponents.astype(numpy.int16)
    # Singular merges terms fastest in its own order, from the smallest up.
    order = numpy.lexsort([*-exponents, exponents.sum(axis=0)])
    terms = _Terms(exponents[:, order], scalars[order])
    is_singular = isinstance(ring, MPolynomialRing_libsingular)
    return ring(terms, check=False) if is_singular else ring(dict(terms.items()))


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
    if not signature.base.is_integral_domain():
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
    extension = quotients.PolynomialQuotientRing_generic
    if ring.is_field():
        extension = quotients.PolynomialQuotientRing_field
    elif ring.is_integral_domain():
        extension = quotients.PolynomialQuotientRing_domain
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
