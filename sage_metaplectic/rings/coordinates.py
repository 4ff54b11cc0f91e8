"""Exponent vectors in free generators, for the work that is left to Sage's polynomials.

The Gauss sum ring is the Laurent ring over the integers in g(a) for 0 < a < n/2, and in one more
variable: v for odd n, and its square root g(n/2) for even n. These are its *free generators*.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from ..kernel import Plain, Space
from ..kernel.plain import Gauss, Monomial, product_sign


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

    def vector(self, monomial: Monomial) -> tuple[int, ...]:
        """Return the exponent vector of a monomial."""
        weight, gauss, power = monomial
        if not gauss:
            return (*weight, 2 * power if self.half else power, *[0] * len(self.indices))
        powers = dict(gauss)
        if self.half:
            power = 2 * power + powers.get(self.half, 0)
        return (*weight, power, *(powers.get(a, 0) for a in self.indices))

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
