"""The values of q, v and the Gauss sums for Macdonald polynomials, all in one field."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..rings import gauss_ring
from ..rings.floating import is_real
from ..rings.point import Point
from ..rings.sage_rings import generator_names, is_fraction_field
from ..rings.scalars import field_of
from ..rings.signature import is_ours


def generic_field(n: int) -> Parent:
    """Return the rational functions of q, v and the Gauss sums."""
    return gauss_ring(n, ["q"]).fraction_field()


def _is_variable(x: RingElement, name: str) -> bool:
    """Return whether a value is the variable of this name."""
    return is_ours(x.parent()) and str(x) == name


class Values:
    """A field with the elements q, v and g(a)."""

    def __init__(self, point: Point) -> None:
        self.point, self.field, n = point, field_of(point.ring), point.source.signature.n
        numbers = self.field.signature.base if is_ours(self.field) else self.field
        if not numbers.is_integral_domain():
            raise ValueError(
                f"q, v and g must lie in a field or an integral domain, not in {numbers}"
            )
        if is_ours(self.field) and not numbers.is_exact():
            left = filter(
                self.field.signature.is_free, ["q", "v", *(f"g{a}" for a in range(1, n // 2 + 1))]
            )
            raise ValueError(f"the values are not exact, so give {', '.join(left)} a value too")
        self.q, self.v = self.field(point.variable("q")), self.field(point.v)

        #: Whether the field is one of rational functions.
        self.has_variables = is_fraction_field(self.field) and self.field.is_exact()

        #: The values that were given, unless that of a variable is the variable itself.
        self.given = {k: x for k, x in point.given.items() if not _is_variable(x, k)}
        implied = {(k, x) for k, x in point.values.items() if not _is_variable(x, k)}
        self._key = n, self.field, frozenset(implied)

    def g(self, a: int) -> RingElement:
        """Return the value of g(a)."""
        return self.field(self.point.g(a))

    def extended(self, more: Mapping[str, RingElement]) -> Values:
        """Return these values with some more."""
        return Values(Point(self.point.source, at={**self.given, **more}))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Values) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def image(self, x: RingElement) -> RingElement:
        """Return the value of an element of :func:`generic_field`."""
        return self.field(self.point(x))

    def in_balls(self, bits: int) -> Values:
        """Return floating-point values as balls, in which those that were given count as exact."""
        balls = self.point.values_in(ComplexBallField(bits))
        at = {name: x.real() for name, x in balls.items()} if is_real(self.field) else balls
        return Values(Point(self.point.source, at=at))

    def laurent_ring(self, r: int) -> Parent:
        """Return the Laurent polynomials in x1, ..., xr over the field, which know the values."""
        names, field = [f"x{i}" for i in range(1, r + 1)], self.field
        further, numbers = (
            (field.signature.further, field.signature.base) if is_ours(field) else ((), field)
        )
        if shared := sorted({*names} & {*further, *generator_names(numbers)}):
            raise ValueError(f"the values' ring has a variable {shared[0]} too; rename that one")
        return self.point.polynomials(names)


def read_parameters(
    n: int, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
) -> Values:
    """Read a user's values of q, v and the Gauss sums; what has none stays a variable."""
    return Values(Point(generic_field(n), None, v, g, residue_field, {"q": q}))


def saved_parameters(
    n: int, q: RingElement, v: RingElement, g: dict[int, RingElement]
) -> tuple[RingElement | None, RingElement | None, dict[int, RingElement | None]]:
    """Leave out the saved parameters that had no value, and were written as Sage's variables."""
    field = q.parent()
    if is_ours(field):
        return QQ(q) if q in QQ else q, v, {**g}
    if not is_fraction_field(field) or not all(
        map(generic_field(n).signature.is_free, field.variable_names())
    ):
        return q, v, {**g}

    def value(x: RingElement) -> RingElement | None:
        return field.base_ring()(x) if x in field.base_ring() else None

    return value(q), value(v), {a: value(x) for a, x in g.items()}
