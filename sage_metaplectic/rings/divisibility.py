"""Units, exact division, greatest common divisors and factoring, through Sage's polynomials."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..kernel import Plain, Space
from ..kernel.plain import linear_combination
from .conversion import FreeCoordinates, check_degree
from .printing import positive_powers


class _Frame:
    """Non-zero Laurent polynomials as monomials times Sage's polynomials over the rationals.

    With ``compress``, a variable that only occurs in d-th powers is replaced by its d-th power.
    Quotients and greatest common divisors allow that, and factoring does not.
    """

    def __init__(self, space: Space, polynomials: Sequence[Plain], compress: bool) -> None:
        self.coordinates = FreeCoordinates.of(space, *polynomials)
        vectors = [[self.coordinates.vector(monomial) for monomial in f] for f in polynomials]
        self.lows = [list(map(min, zip(*rows, strict=True))) for rows in vectors]
        shifted = [
            [[e - low for e, low in zip(row, lows, strict=True)] for row in rows]
            for rows, lows in zip(vectors, self.lows, strict=True)
        ]
        columns = list(zip(*(row for rows in shifted for row in rows), strict=True))
        self.strides = [math.gcd(*column) or 1 if compress else 1 for column in columns]
        check_degree(max(max(c) // d for c, d in zip(columns, self.strides, strict=True)))
        ring = PolynomialRing(QQ, len(columns), "x")
        self.images = [
            ring(dict(zip(map(self._compressed, rows), f.values(), strict=True)))
            for rows, f in zip(shifted, polynomials, strict=True)
        ]

    def _compressed(self, row: list[int]) -> tuple[int, ...]:
        """Return an exponent vector in the variables of the images."""
        return tuple(e // d for e, d in zip(row, self.strides, strict=True))

    def plain(self, image: Any, shift: Sequence[int] = ()) -> Plain:
        """Return a polynomial with integer coefficients, times the monomial ``shift``."""
        steps = list(zip(self.strides, shift or [0] * len(self.strides), strict=True))
        return {
            self.coordinates.monomial(
                [e * d + s for e, (d, s) in zip(key, steps, strict=True)]
            ): int(c)
            for key, c in image.dict().items()
        }


def invert(space: Space, unit: Plain) -> Plain:
    """Return the inverse of plus or minus a monomial."""
    coordinates = FreeCoordinates.of(space, unit)
    return {coordinates.monomial([-e for e in coordinates.vector(m)]): c for m, c in unit.items()}


def square_root_of_unit(space: Space, unit: Plain) -> Plain | None:
    """Return the monomial whose square is plus or minus a monomial, if there is one."""
    ((monomial, sign),), coordinates = unit.items(), FreeCoordinates.of(space, unit)
    vector = coordinates.vector(monomial)
    if sign < 0 or any(e % 2 for e in vector):
        return None
    return {coordinates.monomial([e // 2 for e in vector]): 1}


def lowest_monomial(space: Space, *polynomials: Plain) -> Plain:
    """Return the largest monomial in z and the free generators that divides all the terms."""
    coordinates = FreeCoordinates.of(space, *polynomials)
    vectors = (coordinates.vector(monomial) for f in polynomials for monomial in f)
    return {coordinates.monomial(list(map(min, zip(*vectors, strict=True)))): 1}


def unit_part(space: Space, f: Plain) -> Plain:
    """Return the unit by which a polynomial differs from its normal associate.

    In that associate the least power of each z_i and of v is 0, as it prints, and the term that
    is largest in z and then least in v is positive and has no Gauss sum.
    """
    coordinates, rank = FreeCoordinates.of(space, f), space.rank
    leading = max(f, key=lambda m: (m[0], [-e for e in coordinates.vector(m)[rank:]]))
    inverse = invert(space, {leading: 1})
    divided = linear_combination(space.n, [(f, inverse)])
    power = leading[2] + min(positive_powers(space.n, gauss, k)[1] for _, gauss, k in divided)
    weight = tuple(map(min, zip(*(z for z, _, _ in f), strict=True)))
    return {(weight, leading[1], power): 1 if f[leading] > 0 else -1}


def quotient(space: Space, f: Plain, divisor: Plain) -> Plain | None:
    """Return ``f / divisor`` if that is a Laurent polynomial with integer coefficients."""
    if not f:
        return {}
    frame = _Frame(space, [f, divisor], compress=True)
    result, remainder = frame.images[0].quo_rem(frame.images[1])
    if remainder or result.denominator() != 1:
        return None
    return frame.plain(result, [a - b for a, b in zip(*frame.lows, strict=True)])


def gcd(space: Space, f: Plain, h: Plain) -> Plain:
    """Return a greatest common divisor of two non-zero polynomials."""
    content = math.gcd(*f.values(), *h.values())
    if len(f) == 1 or len(h) == 1:
        return space.monomial(coefficient=content)
    frame = _Frame(space, [f, h], compress=True)
    return frame.plain(content * _primitive(frame.images[0].gcd(frame.images[1])))


def factor(space: Space, f: Plain) -> list[tuple[Plain, int]]:
    """Return the irreducible factors of a non-zero polynomial, up to units."""
    frame = _Frame(space, [f], compress=False)
    primes = ZZ(math.gcd(*f.values())).factor()
    polynomials = frame.images[0].factor() if len(f) > 1 else []
    return [(space.monomial(coefficient=int(p)), e) for p, e in primes] + [
        (frame.plain(_primitive(p)), e) for p, e in polynomials
    ]


def _primitive(polynomial: Any) -> Any:
    """Return the multiple of a rational polynomial with coprime integer coefficients."""
    integral = polynomial * polynomial.denominator()
    return integral / math.gcd(*map(int, integral.coefficients()))
