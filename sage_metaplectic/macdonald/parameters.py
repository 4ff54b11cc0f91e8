"""The values of q, v and the Gauss sums for Macdonald polynomials, all in one field."""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import Any

from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..rings.family import member
from ..rings.floating import is_real
from ..rings.point import Point
from ..rings.sage_rings import generator_names, is_fraction_field
from ..rings.scalars import field_of
from ..rings.signature import Signature, is_ours


def generic_field(n: int) -> Parent:
    """Return the rational functions of q, v and the Gauss sums."""
    return member(Signature(n, names=("q",))).fraction_field()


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
            left = _free_parameters(n, point.values)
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


def _free_parameters(n: int, values: Container[str]) -> list[str]:
    """Return the names of independent parameters that determine all those without a value."""
    names = ["q", "v"] if n % 2 else ["q"]
    names += [f"g{a}" for a in range(1, n // 2 + 1) if f"g{n - a}" not in values]
    return [name for name in names if name not in values]


def read_parameters(
    n: int, q: Any = None, v: Any = None, g: Any = None, residue_field: Any = None
) -> Values:
    """Read a user's values of q, v and the Gauss sums; what has none stays a variable."""
    point = Point(generic_field(n), None, v, g, residue_field, {"q": q})
    numbers = field_of(point.value_ring)
    if numbers is SR:  # then the other parameters are symbols too
        if n % 2 == 0 and "v" in point.values and f"g{n // 2}" not in point.values:
            raise ValueError(f"v = g({n // 2})^2, so give g({n // 2}) a value, not v alone")
        left = {name: SR.var(name) for name in _free_parameters(n, point.values)}
        point = Point(point.source, at=point.given | left)
    elif not point.is_complete and is_fraction_field(numbers) and numbers.base_ring() in (ZZ, QQ):
        field = numbers.ring().change_ring(QQ).fraction_field()  # one family for ZZ[t] and QQ[t]
        at = {name: field(x) for name, x in point.given.items()}
        others = {name: x for name, x in at.items() if str(x) != name}  # q=q gives q no value
        if len(others) < len(at) and all(x in QQ for x in others.values()):
            at = {name: QQ(x) for name, x in others.items()}
        point = Point(point.source, at=at)
    return Values(point)


def saved_parameters(
    n: int, q: RingElement, v: RingElement, g: dict[int, RingElement]
) -> tuple[RingElement | None, RingElement | None, dict[int, RingElement | None]]:
    """Return what the user gave, from the saved values of all the parameters of GL_r.

    A parameter with no value was saved as a variable of Sage's, beside those of the user.
    """
    field = q.parent()
    if is_ours(field):
        return QQ(q) if q in QQ else q, v, {**g}
    given = {"q": q, "v": v} | {f"g{a}": x for a, x in g.items()}
    formal = {name for name, x in given.items() if str(x) == name}
    if not is_fraction_field(field) or not formal:
        return q, v, {**g}

    def variables(name: str) -> set[str]:
        x = given[name]
        return {*map(str, x.numerator().variables() + x.denominator().variables())}

    kept = {"q", "v"} - formal
    for a in range(1, n // 2 + 1):  # of g(a) and g(n - a), one follows from the other and v
        pair = [name for name in (f"g{a}", f"g{n - a}") if name in given]
        if formal.isdisjoint(pair):
            kept.add(min(pair, key=lambda name: len(variables(name))))
        elif 2 * a == n:
            kept.discard("v")
    used = {x for name in kept for x in variables(name)}
    names = [x for x in field.variable_names() if x in used or x not in formal]
    if n == 1 and not names and not kept and field.base_ring() in (ZZ, QQ):  # the user's q and v
        return q, v, {**g}
    numbers = field.base_ring()
    if names:
        numbers = PolynomialRing(numbers, names).fraction_field()
    values = {name: numbers(given[name]) for name in kept | (formal & used)}
    return values.get("q"), values.get("v"), {a: values.get(f"g{a}") for a in g}
