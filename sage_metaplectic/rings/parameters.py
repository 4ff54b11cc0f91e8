"""Values for v and the Gauss sums: the one reader of ``v=``, ``g=`` and ``residue_field=``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sage.rings.integer_ring import ZZ

from ..support.arguments import residue
from .residue_field import gauss_sum_values
from .scalars import ENCLOSURES, FLOATING_POINT, common_ring, differ, into, is_rounded
from .scalars import scalar as ring_element

__all__ = [
    "ENCLOSURES",
    "FLOATING_POINT",
    "Parameters",
    "common_ring",
    "differ",
    "into",
    "is_rounded",
    "ring_element",
]


class Parameters:
    """Values of v and of some g(a), checked against the relations and completed by them.

    ``v`` is ``None`` if it is not known, and ``g`` has the known g(a) for 0 < a < n. Where the
    values ``beside`` these, such as those of z, have a finite characteristic, so do the relations.

    EXAMPLES::

        sage: from sage_metaplectic.rings.parameters import Parameters
        sage: values = Parameters(4r, g={1: 2, 2: 3}); values.v, values.g
        (9, {1: 2, 2: 3, 3: 9/2})
    """

    def __init__(
        self,
        n: int,
        v: Any = None,
        g: Any = None,
        residue_field: Any = None,
        beside: Iterable[Any] = (),
    ) -> None:
        if residue_field is not None:
            if v is not None or g is not None:
                raise ValueError("residue_field determines v and g; give it alone, or give those")
            self.n = n
            self.v, self.g = gauss_sum_values(residue_field, n)
            return
        self.n, self.g = n, self._read(n, g)
        self.v = None if v is None else ring_element(v, "v")
        ring = common_ring([*self.values(), *(x for x in beside if x is not None)])
        if ring.characteristic():
            self.v = None if v is None else ring(self.v)
            self.g = {a: ring(x) for a, x in self.g.items()}
        if 0 in self.g:
            self._require_v(-self.g.pop(0), "-g(0)")
        for a, value in self.g.items():
            if a <= n - a and n - a in self.g:
                self._require_v(value * self.g[n - a], f"g({a}) g({n - a})")
        if self.v is not None:
            self.g |= {n - a: self._partner(a) for a in self.g if n - a not in self.g}

    @staticmethod
    def _read(n: int, g: Any) -> dict[int, Any]:
        """Return the given Gauss sums by their least non-negative residues."""
        if g is None:
            return {}
        if not isinstance(g, Mapping) and not callable(g):
            raise TypeError(f"g must be a dictionary {{a: g(a)}} or a function, not {g!r}")
        items = g.items() if isinstance(g, Mapping) else ((a, g(ZZ(a))) for a in range(1, n))
        values: dict[int, Any] = {}
        for key, given in items:
            if given is not None:
                a, value = residue(key, n, "each key of g"), ring_element(given, f"g({key})")
                if a in values and differ(values[a], value):
                    raise ValueError(f"g has two values at {a} modulo {n}; give only one")
                values[a] = value
        return values

    def _require_v(self, value: Any, formula: str) -> None:
        """Take ``value`` for v, or check it against the v that is known."""
        if self.v is None:
            self.v = value
        elif differ(self.v, value):
            raise ValueError(
                f"g breaks the relation {formula} = v: the left side is {value}, and v is "
                f"{self.v}. Leave out the values that the relations determine."
            )

    def _partner(self, a: int) -> Any:
        """Return g(-a) = v / g(a)."""
        if self.g[a]:
            try:
                return into(common_ring([self.v, self.g[a]]), self.v / self.g[a])
            except ArithmeticError:
                pass
        raise ValueError(
            f"g({a}) = {self.g[a]} has no inverse, so g({a}) g({self.n - a}) = v does not "
            f"determine g({self.n - a}); give both values, or change g({a})"
        )

    def values(self) -> list[Any]:
        """Return all the known values."""
        return [*([] if self.v is None else [self.v]), *self.g.values()]

    def is_complete(self) -> bool:
        """Return whether v and every Gauss sum is known."""
        return self.v is not None and len(self.g) == self.n - 1
