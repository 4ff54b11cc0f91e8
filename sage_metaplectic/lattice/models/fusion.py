"""Fusion of columns: a spin is a tuple of spins, and a weight is a partition function."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import product
from math import gcd, log2
from typing import Any

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import sizes
from ...rings.floating import exact, exact_ring, floating_field, rounded
from ...rings.signature import is_ours
from ...support.limits import require_memory
from ..products import multiply
from ..single_weights import fingerprint, is_one
from ..spins import Spin, Spins, listed
from ..transfer.lines import Lines, counting_lines
from ..transfer.vertices import Moves, Pool
from .columns import Column
from .parameters import Renaming, placement
from .rows import RowKind


class FusedRow(RowKind):
    """The ``row`` of a ``model``, with each ``k`` columns made one."""

    def __init__(self, model: Hashable, row: RowKind, k: int) -> None:
        require_memory(sizes.VERTEX * k, f"a fusion of {k} columns", "Choose a smaller k")
        parameters = row.parameters.fused(k)
        ring, self.unfused, self.listing = parameters.ring, (row, k), row.listing
        kind = FusedColumn if floating_field(ring) is None or is_ours(ring) else _RoundedColumn

        def new_column(pool: Pool, j: int) -> Column:
            parts = [row.column(j * k + m) for m in range(k)]
            return kind(pool, parts, list(map(row.parameters.in_column, range(k))), ring)

        period, recipe = row.period // gcd(row.period, k), ("FusedVertexModel", model, k)
        super().__init__(parameters, row.horizontal_spins, period, new_column, recipe)


class FusedColumn(Column):
    """Columns made one. In its ``ring``, the parameters of each of the ``parts`` have ``names``.

    With a ``field``, the weights of the parts are floats in it, and are taken as exact fractions.
    """

    def __init__(
        self,
        pool: Pool,
        parts: Sequence[Column],
        names: Sequence[Renaming],
        ring: Parent,
        field: Parent | None = None,
    ) -> None:
        super().__init__(pool, sum(part.entropy for part in parts))
        self.parts, self.is_bounded = parts, all(part.is_bounded for part in parts)
        self._names, self._ring, one = names, ring, ring.one()

        def moves(site: tuple[Column, Renaming], top: Spin, right: Spin) -> Iterator[Spins]:
            place = placement(ring, site[1])
            for spins, x in site[0].moves(top, right).items():
                yield *spins, one if is_one(x) else place(x if field is None else exact(x, field))

        self._weights = Lines(moves, _Products(one))[tuple(zip(parts, names, strict=True))[::-1]]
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

    @cached_property
    def _exact(self) -> Column:
        parts, ring = [part.unrounded() for part in self.parts], self._ring
        return FusedColumn(Pool(), parts, self._names, exact_ring(ring), floating_field(ring))

    def unrounded(self) -> Column:
        return self._exact

    def weight(self, left: Spin, top: Spin, right: Spin, bottom: Spin) -> RingElement | None:
        weight = self._exact.weight(left, top, right, bottom)
        return weight and self._ring(rounded(weight, floating_field(self._ring)))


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
