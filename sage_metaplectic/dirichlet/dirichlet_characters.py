"""Rough Gauss sums of Dirichlet characters of prime modulus, with NumPy alone, for workers."""

from __future__ import annotations

import cmath
from math import pi, sqrt
from typing import NamedTuple

import numpy

from ..kernel.table import Array

#: The largest modulus whose Gauss sum is computed.
MAX_MODULUS = 10**13

#: A theta series is cut off where its terms are exp(-this).
_CUTOFF = 18


class Character(NamedTuple):
    """The character modulo p that is exp(2 pi i j / n) where k^((p - 1)/n) = root^j."""

    p: int
    n: int
    root: int

    def values(self, size: int) -> Array:
        """Return the values at 1, ..., size."""
        p, n, root = self
        exponent = (p - 1) // n
        if p < 2**31:  # so that a product fits in a word
            powers = numbers = numpy.arange(1, size + 1) % p
            for bit in f"{exponent:b}"[1:]:
                powers = powers * powers % p
                if bit == "1":
                    powers = powers * numbers % p
        else:
            powers = numpy.fromiter((pow(k, exponent, p) for k in range(1, size + 1)), numpy.int64)
        values = numpy.zeros(size, complex)
        for j in range(n):
            values[powers == pow(root, j, p)] = cmath.exp(2j * pi * j / n)
        return values

    def gauss_sum(self) -> complex:
        """Return the sum of chi(k) exp(2 pi i k / p), over sqrt(p), to about three digits.

        Let chi(-1) = (-1)^a, and let theta(x) be the sum of k^a chi(k) exp(-pi k^2 x / p), in which
        only about sqrt(p) terms matter. By its functional equation the result is

            i^a theta(1/x) / (x^(a + 1/2) conjugate(theta(x))).

        Any x will do at which theta is not close to zero.
        """
        p, a = self.p, (self.p - 1) // self.n % 2
        for x in (1.0, 1.1, 1.25, 1.5, 2.0):
            terms = self.values(int(sqrt(_CUTOFF * p * x / pi)) + 1)
            k = numpy.arange(1, len(terms) + 1) / sqrt(p)
            if a:
                terms *= k
            top = bottom = complex((terms * numpy.exp(-pi * x * k * k)).sum())
            if x != 1:
                top = complex((terms * numpy.exp(-pi / x * k * k)).sum())
            if abs(bottom) > 1e-3 * p**0.25:
                return complex(1j**a * top / (x ** (a + 0.5) * bottom.conjugate()))
        raise ArithmeticError(f"the theta series modulo {p} does not determine the Gauss sum")
