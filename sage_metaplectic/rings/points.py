"""The images of v, g(a) and z^weight under one specialization, for formulas that use them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .evaluation import power
from .parameters import Parameters, common_ring, into
from .specialization import Substitution, point


def monomial_at(z: Sequence[Any], weight: Sequence[int]) -> Any:
    """Return z^weight."""
    factors = (power(x, e, f"z{i}") for i, (x, e) in enumerate(zip(z, weight, strict=True), 1) if e)
    return z[0].parent().prod(factors)


class PointValues:
    """The variables of a Laurent ring, specialized as by ``specialize``, all in one ``ring``."""

    def __init__(self, source: Any, z: Any, v: Any, g: Any, residue_field: Any) -> None:
        n, rank = source.term_space
        given = point(z, rank)
        if any(x is not None and not x for x in given):
            raise ValueError("z must be a point of the torus: no entry can be zero")
        self.source = source
        self.substitution = Substitution(Parameters(n, v, g, residue_field, given), given)
        self.has_z = all(x is not None for x in given)
        images = [self.substitution.image(x) for x in (source.variable("v"), *source.gens())]
        self.ring = common_ring(images)
        self.v, *self.z = map(self.ring, images)
        if self.has_z:  # keep z in the smaller ring, where division is cheaper
            self.z = list(map(self.substitution.ring, given))
        self._gauss_sums: dict[int, Any] = {}

    def g(self, a: int) -> Any:
        """Return the image of g(a)."""
        a %= self.source.term_space.n
        if a not in self._gauss_sums:
            image = self.substitution.image(self.source.gauss_sum(a))
            self._gauss_sums[a] = into(self.ring, image)
        return self._gauss_sums[a]

    def monomial(self, weight: Sequence[int]) -> Any:
        """Return the image of z^weight."""
        return monomial_at(self.z, weight)

    def settle(self, value: Any) -> Any:
        """Return a value in the ring in which ``specialize`` would give it."""
        return self.substitution.settle(value, self.source)
