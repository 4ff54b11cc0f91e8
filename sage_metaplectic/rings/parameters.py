"""Values for v and the Gauss sums: the one reader of ``v=``, ``g=`` and ``residue_field=``."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import sage.rings.abc as kinds
from sage.categories.commutative_rings import CommutativeRings
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Expression, coercion_model, parent

from ..support.arguments import residue
from .residue_field import gauss_sum_values

FLOATING_POINT = (
    kinds.RealField,
    kinds.ComplexField,
    kinds.RealDoubleField,
    kinds.ComplexDoubleField,
)
ENCLOSURES = (
    kinds.RealBallField,
    kinds.ComplexBallField,
    kinds.RealIntervalField,
    kinds.ComplexIntervalField,
)


def ring_element(x: Any, name: str) -> Any:
    """Return a value as an element of one of Sage's commutative rings."""
    value = ZZ(x.numerator) / x.denominator if isinstance(x, Fraction) else py_scalar_to_element(x)
    if isinstance(value, Expression) and value.is_numeric() and is_rounded(value):
        value = py_scalar_to_element(value.pyobject())
    ring = parent(value)
    if isinstance(x, bool) or ring not in CommutativeRings():
        raise TypeError(f"{name} must be a number or an element of a commutative ring, not {x!r}")
    if isinstance(ring, FLOATING_POINT) and not abs(value) < float("inf"):
        raise ValueError(f"{name} must be finite, not {x!r}")
    return value


def common_ring(values: Iterable[Any]) -> Any:
    """Return the smallest ring that Sage finds for all the values."""
    rings = list({value.parent(): None for value in values})
    try:
        return coercion_model.common_parent(*rings) if rings else ZZ
    except TypeError:
        if all(map(QQbar.has_coerce_map_from, rings)):
            return QQbar
        names = " and ".join(map(str, rings))
        raise TypeError(f"the values lie in {names}; convert them into one ring") from None


def is_rounded(x: Any) -> bool:
    """Return whether a value is, or has inside it, a floating-point number, ball or interval."""
    if isinstance(x, Expression):
        parts = [py_scalar_to_element(x.pyobject())] if x.is_numeric() else x.operands()
        return any(map(is_rounded, parts))
    ring = x.parent()
    while not isinstance(ring, FLOATING_POINT + ENCLOSURES):
        if ring.base_ring() in (ring, None):
            return False
        ring = ring.base_ring()
    return True


def differ(x: Any, y: Any) -> bool:
    """Return whether two values differ by more than rounding explains."""
    difference = x - y
    ring = difference.parent()
    if isinstance(ring, FLOATING_POINT):
        return bool(abs(difference) > abs(ring(x)) / ZZ(2) ** (3 * ring.precision() // 4))
    if isinstance(ring, ENCLOSURES):
        return not difference.contains_zero()
    if isinstance(difference, Expression):
        return not difference.is_zero() and not difference.simplify_full().is_zero()
    return bool(difference)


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


def into(ring: Any, x: Any) -> Any:
    """Return ``x`` in ``ring`` if it lies there, as when a denominator has cancelled."""
    try:
        return ring(x)
    except (ArithmeticError, TypeError, ValueError):
        return x
