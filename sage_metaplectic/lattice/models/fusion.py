"""Fused columns: a spin is a tuple of spins, and a weight is a partition function."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import product
from math import log2
from typing import Any

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import sizes
from ...rings.floating import exact, exact_ring, floating_field, rounded
from ...rings.signature import is_ours
from ...support.limits import require_memory
from ..products import multiply
from ..single_weights import fingerprint, is_one
from ..spins import Spin, listed
from ..transfer.lines import Lines, counting_lines
from ..transfer.vertices import Moves, Pool
from ..transfer.weights import Placement
from .columns import Column
from .parameters import Renaming, placement


class FusedColumn(Column):
    """Columns made one. Each of the ``parts`` has a placement, which takes it into ``ring``."""

    def __init__(
        self, pool: Pool, parts: Sequence[Column], placements: Sequence[Placement], ring: Parent
    ) -> None:
        super().__init__(pool, sum(part.entropy for part in parts))
        self.parts, self.is_bounded = parts, all(part.is_bounded for part in parts)
        one = ring.one()

        def moves(
            site: tuple[Column, Placement], top: Spin, right: Spin
        ) -> list[tuple[Spin, Spin, RingElement]]:
            found = site[0].moves(top, right).items()
            return [(*spins, one if is_one(x) else site[1](x)) for spins, x in found]

        sites = tuple(zip(parts, placements, strict=True))[::-1]
        self._weights = Lines(moves, _Products(one))[sites]
        self._counts = counting_lines(by_rows=True)[tuple(parts)[::-1]]

    def _require_table(self, bits: float, what: str) -> None:
        """Refuse to list 2^bits spins or vertices if they would not fit."""
        require_memory(
            (sizes.TABLE_ENTRY + sizes.SPIN * len(self.parts)) << min(round(bits), 10**4),
            f"a table of the 2^{bits:.3g} {what} of a fused column",
            "Fuse fewer columns: partition functions and Yang-Baxter equations carry over",
        )

    def vertical_spins(self) -> Sequence[Spin]:
        spins = [part.vertical_spins() for part in self.parts]
        self._require_table(self.entropy, "spins")
        return list(product(*spins))

    def has_spin(self, spin: object) -> bool:
        if not isinstance(spin, tuple) or len(spin) != len(self.parts):
            return False
        return all(part.has_spin(x) for part, x in zip(self.parts, spin, strict=True))

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        ways = self._counts.totals(top[::-1], right, None)
        self._require_table(min(log2(1 + sum(ways.values())), 1 + self.entropy), "vertices")
        candidates = [
            (left, bottom[::-1])
            for left in ways
            for bottom in self._counts.compute_outcomes(top[::-1], right, left)
        ]
        weights = {key: self.weight(key[0], top, right, key[1]) for key in candidates}
        return {key: weight for key, weight in weights.items() if weight is not None}

    def weight(self, left: Spin, top: Spin, right: Spin, bottom: Spin) -> RingElement | None:
        return self._weights.compute_totals(top[::-1], right, bottom[::-1]).get(left) or None

    def read_vertical(self, spin: Any, name: str) -> Spin:
        if not isinstance(spin, tuple | list | str) or len(spin) != len(self.parts):
            raise ValueError(
                f"{name} must be a tuple of {len(self.parts)} vertical spins, one for each "
                f"column that was fused, such as ({listed(self.example_spin())}), not {spin!r}"
            )
        pairs = zip(self.parts, spin, strict=True)
        return tuple(part.read_vertical(x, f"each part of {name}") for part, x in pairs)

    def example_spin(self) -> Spin:
        return tuple(part.example_spin() for part in self.parts)


class _RoundedColumn(FusedColumn):
    """A fused column over floats. Each weight is an exact sum, which is rounded at the end."""

    def __init__(
        self, pool: Pool, parts: Sequence[Column], names: Sequence[Renaming], ring: Parent
    ) -> None:
        super().__init__(pool, parts, [placement(ring, own) for own in names], ring)
        self._ring, self._field = ring, floating_field(ring)
        placements = [self._exactly(placement(exact_ring(ring), own)) for own in names]
        parts = [part.unrounded() for part in parts]
        self._exact = FusedColumn(Pool(), parts, placements, exact_ring(ring))

    def _exactly(self, place: Placement) -> Placement:
        return lambda weight: place(exact(weight, self._field))

    def unrounded(self) -> Column:
        return self._exact

    def weight(self, left: Spin, top: Spin, right: Spin, bottom: Spin) -> RingElement | None:
        weight = self._exact.weight(left, top, right, bottom)
        return weight and self._ring(rounded(weight, self._field))


def fused_column(
    pool: Pool, parts: Sequence[Column], names: Sequence[Renaming], ring: Parent
) -> Column:
    """Return some columns made one, in whose ``ring`` their parameters have these names."""
    if floating_field(ring) is not None and not is_ours(ring):
        return _RoundedColumn(pool, parts, names, ring)
    return FusedColumn(pool, parts, [placement(ring, own) for own in names], ring)


class _Products:
    """Multiplication that remembers. The many fillings of a line have few different weights."""

    def __init__(self, one: RingElement) -> None:
        self._one = one
        self._values: dict[Hashable, RingElement] = {}
        # By identity, which is far quicker to hash; keeping the factors keeps it valid.
        self._products: dict[tuple[int, int], tuple[RingElement, ...]] = {}

    def __call__(self, a: RingElement, b: RingElement) -> RingElement:
        if a is self._one or b is self._one:
            return b if a is self._one else a
        key = id(a), id(b)
        if key not in self._products:
            product = multiply(a, b)
            self._products[key] = self._values.setdefault(fingerprint(product), product), a, b
        return self._products[key][0]
