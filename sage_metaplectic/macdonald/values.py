"""The values of q, v and the Gauss sums for Macdonald polynomials, all in one field."""

from __future__ import annotations

from itertools import starmap
from typing import Any, NamedTuple

from sage.rings.abc import RealDoubleField, RealField
from sage.rings.complex_arb import ComplexBallField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.symbolic.ring import SR

from ..rings import conversion
from ..rings.scalars import common_ring
from ..rings.values import completed


class Values(NamedTuple):
    """A field with the elements q, v, and g(0), ..., g(n - 1)."""

    field: Any
    q: Any
    v: Any
    g: tuple[Any, ...]
    #: Whether any of them was given.
    known: bool = True

    @property
    def has_variables(self) -> bool:
        """Whether the field is one of rational functions."""
        return isinstance(self.field, FractionField_generic) and self.field.is_exact()

    def in_balls(self, bits: int) -> Values:
        """Return floating-point values as balls. The free generators count as exact."""
        n, is_real = len(self.g), isinstance(self.field, RealField | RealDoubleField)
        balls = (RealBallField if is_real else ComplexBallField)(bits)
        free = {"q": self.q} | ({"v": self.v} if n % 2 else {})
        free |= {f"g{a}": self.g[a] for a in range(1, n // 2 + 1)}
        return _from_free(balls, n, {name: balls(x) for name, x in free.items()})

    def image(self, x: Any) -> Any:
        """Return the value of an element of ``MacdonaldField(n)``."""
        n = len(self.g)
        point = [self.q, self.v if n % 2 else self.g[n // 2], *self.g[1 : (n + 1) // 2]]

        def term(exponents: Any, c: Any) -> Any:
            return self.field(c) * self.field.prod(
                point[k] ** e for k, e in exponents.sparse_iter()
            )

        sides = x.numerator().dict(), x.denominator().dict()
        top, bottom = (self.field.sum(starmap(term, side.items())) for side in sides)
        if bottom.is_zero():
            raise ZeroDivisionError(f"{x} has a pole at these values; choose others")
        return top / bottom


def _from_free(field: Any, n: int, values: dict[str, Any]) -> Values:
    """Return all the values, from those of q and of enough generators."""
    known = completed(n, values)
    sums = [-known["v"], *(known[f"g{a}"] for a in range(1, n))]
    return Values(field, known["q"], field(known["v"]), tuple(map(field, sums)))


def with_variables(n: int, given: dict[str, Any], generic: type[Any]) -> Values:
    """Return the given values, and variables for the free generators that have none.

    ``generic(n)`` is the field in which q, v and the Gauss sums are all variables.
    """
    values = {
        name: generic(x.term_space.n)(x) if hasattr(x, "term_space") else x
        for name, x in given.items()
    }
    if n % 2 == 0 and "v" in values and f"g{n // 2}" not in values:
        raise ValueError(f"v = g({n // 2})^2, so give g({n // 2}) a value, not v alone")
    free = [a for a in range(1, n // 2 + 1) if f"g{a}" not in values and f"g{n - a}" not in values]
    missing = [x for x in ["q", *["v"] * (n % 2)] if x not in values] + [f"g{a}" for a in free]
    ring = common_ring(x for x in values.values() if x.parent() is not QQ)
    if len(missing) > conversion.MAX_SAGE_VARIABLES:
        raise ValueError(f"n = {n} needs too many variables; give values to all Gauss sums")
    if values.keys() <= {"q"} and ring is ZZ:
        ring = generic(n)
    if not isinstance(ring, generic):
        field, variables = _adjoin(ring, missing)
    elif set(missing) - {"q"} and ring is not generic(n):
        raise ValueError(f"the values belong to another n; give {missing[-1]} a value too")
    else:
        field, variables = ring, {name: ring.variable(name) for name in missing}
    result = _from_free(field, n, {name: field(x) for name, x in values.items()} | variables)
    is_generic = isinstance(field, generic) and all(str(x) == k for k, x in values.items())
    return result._replace(known=not is_generic)


def _adjoin(ring: Any, names: list[str]) -> tuple[Any, dict[str, Any]]:
    """Return a field that contains the ring and has variables of these names, and those."""
    if ring is SR:
        return ring, {name: ring.var(name) for name in names}
    if not ring.is_integral_domain():
        raise ValueError(f"q, v and g must lie in a field or an integral domain, not in {ring}")
    field = ring.fraction_field()
    if not names:
        return field, {}
    if not field.is_exact():
        raise ValueError(f"the values are not exact, so give {', '.join(names)} a value too")
    for name in sorted(conversion.generator_names(field).intersection(names)):
        raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")
    old: tuple[str, ...] = ()
    if isinstance(field, FractionField_generic):
        if isinstance(field.ring(), conversion.POLYNOMIAL_RINGS):
            field, old = field.ring().base_ring().fraction_field(), field.variable_names()
    field = PolynomialRing(field, [*old, *names]).fraction_field()
    return field, dict(zip(names, field.gens()[len(old) :], strict=True))
