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
from ..rings.parameters import Parameters, common_ring, ring_element
from ..rings.specialization import Specializable
from .field import MacdonaldField


class Values(NamedTuple):
    """A field with the elements q, v, and g(0), ..., g(n - 1)."""

    field: Any
    q: Any
    v: Any
    g: tuple[Any, ...]

    @classmethod
    def read(cls, n: int, q: Any, v: Any, g: Any, residue_field: Any) -> Values:
        """Read a user's values, and make variables of the free generators that have none."""
        known = Parameters(n, v, g, residue_field)
        given = {"q": None if q is None else ring_element(q, "q"), "v": known.v}
        given |= {f"g{a}": x for a, x in known.g.items()}
        values = {name: _lifted(x) for name, x in given.items() if x is not None}
        if n % 2 == 0 and "v" in values and f"g{n // 2}" not in values:
            raise ValueError(f"v = g({n // 2})^2, so give g({n // 2}) a value, not v alone")
        free = ["q", *["v"] * (n % 2), *(f"g{a}" for a in range(1, n // 2 + 1))]
        taken = {*values, *(f"g{n - a}" for a in known.g)}
        missing = [name for name in free if name not in taken]
        ring = common_ring(x for x in values.values() if x.parent() is not QQ)
        if len(missing) > conversion.MAX_SAGE_VARIABLES:
            raise ValueError(f"n = {n} needs too many variables; give values to all Gauss sums")
        if values.keys() <= {"q"} and ring is ZZ:
            ring = MacdonaldField(n)
        field, variables = _adjoin(ring, missing, n)
        values = {name: field(x) for name, x in values.items()} | variables
        sums = {a: values[f"g{a}"] for a in range(1, n) if f"g{a}" in values}
        complete = Parameters(n, values.get("v"), sums)
        sums = {0: -complete.v} | complete.g
        return cls(field, values["q"], field(complete.v), tuple(field(sums[a]) for a in range(n)))

    def in_balls(self, bits: int) -> Values:
        """Return floating-point values as balls. The free generators count as exact."""
        n, is_real = len(self.g), isinstance(self.field, RealField | RealDoubleField)
        balls = (RealBallField if is_real else ComplexBallField)(bits)
        sums = {a: balls(self.g[a]) for a in range(1, n // 2 + 1)}
        return Values.read(n, balls(self.q), balls(self.v) if n % 2 else None, sums, None)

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


def _lifted(x: Any) -> Any:
    """Return a value, and move it from the Gauss sum ring to the field that also has q."""
    return MacdonaldField(x.term_space.n)(x) if isinstance(x, Specializable) else x


def _adjoin(ring: Any, names: list[str], n: int) -> tuple[Any, dict[str, Any]]:
    """Return a field that contains the ring and has variables of these names, and those."""
    if isinstance(ring, MacdonaldField):
        if set(names) - {"q"} and ring is not MacdonaldField(n):
            raise ValueError(f"the values belong to another n; give {names[-1]} a value too")
        return ring, {name: ring.variable(name) for name in names}
    if ring is SR:
        return ring, {name: ring.var(name) for name in names}
    if not ring.is_integral_domain():
        raise ValueError(f"q, v and g must lie in a field or an integral domain, not in {ring}")
    field = ring.fraction_field()
    if not names:
        return field, {}
    if not field.is_exact():
        raise ValueError(f"the values are not exact, so give {', '.join(names)} a value too")
    old: tuple[str, ...] = ()
    if isinstance(field, FractionField_generic):
        if isinstance(field.ring(), conversion.POLYNOMIAL_RINGS):
            for name in set(names) & set(field.ring().gens_dict_recursive()):
                raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")
            field, old = field.ring().base_ring().fraction_field(), field.variable_names()
    field = PolynomialRing(field, [*old, *names]).fraction_field()
    return field, dict(zip(names, field.gens()[len(old) :], strict=True))
