"""Exponent vectors in free generators, for the work that is left to Sage's polynomials.

The Gauss sum ring is the Laurent ring over the integers in g(a) for 0 < a < n/2, and in one more
variable: v for odd n, and its square root g(n/2) for even n. These are its *free generators*.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..kernel import Plain, Space
from ..kernel.plain import Monomial, product_sign
from .sage_rings import MAX_SAGE_VARIABLES


class FreeCoordinates:
    """Exponent vectors for the named variables, then v or g(n/2), then g(a) for ``indices``."""

    def __init__(self, space: Space, indices: Sequence[int]) -> None:
        self.space = space
        self.half = 0 if space.n % 2 else space.n // 2
        self.indices = [a for a in indices if a != self.half]

        #: Whether v is minus the square of g(n/2).
        self.alternates = product_sign(space, self.half) < 0

    @classmethod
    def of(cls, space: Space, *polynomials: Plain) -> FreeCoordinates:
        """Return the coordinates that are enough for some polynomials."""
        return cls(space, sorted({a for f in polynomials for _, gauss, _ in f for a, _ in gauss}))

    @classmethod
    def complete(cls, space: Space) -> FreeCoordinates:
        """Return the coordinates for the whole ring."""
        if space.n > 2 * MAX_SAGE_VARIABLES:
            raise ValueError(
                f"for n = {space.n} Sage's polynomial ring would have too many variables; "
                "give values to all Gauss sums, or convert to SR"
            )
        return cls(space, range(1, space.n // 2 + 1))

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
        power, *powers = vector[self.space.rank :]
        gauss = list(zip(self.indices, powers, strict=True))
        if self.half:
            power, parity = divmod(power, 2)
            gauss.append((self.half, parity))
        return tuple(vector[: self.space.rank]), tuple(p for p in gauss if p[1]), power
