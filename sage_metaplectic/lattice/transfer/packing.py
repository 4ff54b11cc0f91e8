"""Polynomial weights as the kernel's packed polynomials, and back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy
from sage.misc.misc_c import balanced_sum
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import Plain, Space, Terms, sizes
from ...kernel.table import Table, largest
from ...rings import from_terms, plain_terms
from ...rings.export import from_arrays
from ...rings.sage_rings import (
    MAX_SAGE_DEGREE,
    MULTIVARIATE_RINGS,
    POLYNOMIAL_RINGS,
    is_fraction_field,
    terms,
    within_sages_exponents,
)
from ...rings.signature import is_ours
from ...support.limits import require_memory
from .forecasts import REMEDY

#: Powers of one variable are stored side by side, if no weight has them further apart than this.
_WIDEST_RUN = 8


def is_packable(ring: Parent) -> bool:
    """Return whether a ring's elements are polynomials with integer terms, up to a denominator."""
    if is_ours(ring):
        return ring.signature.base is ZZ and not is_fraction_field(ring)
    if not isinstance(ring, POLYNOMIAL_RINGS):
        return False
    base = ring.base_ring()
    return base is ZZ or base is QQ or isinstance(base, IntegerModRing_generic)


def is_monomial(f: RingElement) -> bool:
    """Return whether an element of a packable ring has one term."""
    if is_ours(f.parent()):
        return len(plain_terms(f)) == 1
    return len(list(terms(f))) == 1


def packing(ring: Parent, weights: Sequence[RingElement]) -> _Native | _Sage:
    """Return the conversions that suit some weights in a packable ring.

    ``plain`` takes a weight without a denominator to a polynomial of the kernel in a ``space``, and
    ``element`` takes such a polynomial into the ring.
    """
    return _Native(ring) if is_ours(ring) else _Sage(ring, weights)


class _Native:
    """Our own rings, whose elements are the kernel's polynomials."""

    def __init__(self, ring: Parent) -> None:
        self.space, self._ring = ring.term_space, ring

    def plain(self, weight: RingElement) -> Plain:
        return plain_terms(weight)

    def element(self, f: Terms) -> RingElement:
        return from_terms(self._ring, f)


class _Sage:
    """Sage's polynomials over the integers or their residues.

    The kernel stores the powers of v side by side, so one variable may be given to it as v.
    """

    def __init__(self, ring: Parent, weights: Sequence[RingElement]) -> None:
        self._ring, self._dense = ring, _dense_variable(weights)
        self.space = Space(1, ring.ngens() if self._dense is None else ring.ngens() - 1)

    def plain(self, weight: RingElement) -> Plain:
        modulus = int(self._ring.characteristic())
        found: Plain = {}
        for exponents, coefficient in terms(weight):
            powers, c = list(map(int, exponents)), int(coefficient)
            power = 0 if self._dense is None else powers.pop(self._dense)
            found[tuple(powers), (), power] = c - modulus if 2 * c > modulus else c
        return found

    def element(self, f: Terms) -> RingElement:
        count = self.space.count_terms(f)
        size = sizes.sage_term(self._ring.ngens())
        require_memory(2 * count * size, f"a partition function of {count} terms", REMEDY)
        return balanced_sum(list(map(self._piece, self.space.tables(f))), self._ring.zero())

    def _piece(self, table: Table) -> RingElement:
        """Return the sum of the rows of a table."""
        rows, places, coefficients = table.positions()
        exponents = table.weights[rows]
        if self._dense is not None:
            exponents = numpy.insert(exponents, self._dense, table.lows[rows] + places, axis=1)
        if 2 * largest(exponents) <= MAX_SAGE_DEGREE:
            return from_arrays(self._ring, exponents.T, coefficients)
        # Sage's constructor is slow, but reaches further.
        is_multivariate = isinstance(self._ring, MULTIVARIATE_RINGS)
        keys = map(tuple, exponents.tolist()) if is_multivariate else exponents[:, 0].tolist()
        with within_sages_exponents():
            return self._ring(dict(zip(keys, coefficients.tolist(), strict=True)))


def _dense_variable(weights: Sequence[RingElement]) -> int | None:
    """Return the variable that occurs in the most weights, among those with small exponents."""
    powers = defaultdict(list)
    for weight in weights:
        found = {(k, e) for exponents, _ in terms(weight) for k, e in enumerate(exponents) if e}
        for k, exponent in found:
            powers[k].append(abs(exponent))
    suitable = [k for k in sorted(powers) if max(powers[k]) <= _WIDEST_RUN]
    return max(suitable, key=lambda k: len(powers[k]), default=None)
