"""The one place that chooses how a Whittaker value at a point is computed.

There are two routes: expand the polynomial and put the values in, or run the recursion. The ring
decides which are open, and their estimated times decide between them.

- Only the expansion serves if a z_i has no value, if floating-point numbers stand among symbols,
  or if the ring cannot divide by z_i or by 1 - x^p.
- Symbolic expressions do not cancel those divisions, so they take the recursion only where the
  expansion cannot fit.
- Floating-point numbers, balls and intervals take either route in balls; see ``numerical.py``.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import sage.rings.abc as kinds
from sage.categories.fields import Fields
from sage.categories.sets_cat import Sets
from sage.rings.complex_arb import CBF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..kernel import Terms, sizes
from ..rings import from_terms
from ..rings.evaluation import Evaluator, monomial_at
from ..rings.point import Point
from ..rings.sage_rings import LAURENT_RINGS
from ..rings.scalars import (
    ENCLOSURES,
    FLOATING_POINT,
    common_ring,
    into,
    inverse,
    is_rounded,
    scalar,
)
from ..rings.signature import Signature
from ..support.limits import memory_budget
from . import point_recursion
from .expansion import Formula
from .numerical import Values, numerical_parts
from .orbits import RootSystem, root_system
from .point_values import is_compiled, recursive_values, root_values, shifts

#: No program fits in any memory if its plan has more different letters.
_LETTERS = 32

_REMEDY = (
    "At this point it must be expanded. Give all of z, v and g in a finite field or in floating "
    "point, ask for a shorter Weyl group element or a smaller weight, or raise the budget with "
    "set_memory_budget()"
)

_FINITE = Sets().Finite()
_NUMBERS = (NumberField, kinds.ComplexBallField, kinds.AlgebraicField_common)

# Rough times in nanoseconds. They choose between routes that give the same value.
_WORD_PRODUCT = 3  # in the compiled runner
_ENTRY = 1500  # of the table of coefficients, beside the ring's own work
_UPDATE = 10000  # of a program, in Python
_ROW = 250  # that the expansion makes, with its share of the time to put values in


def _product_time(ring: Parent) -> float:
    """Estimate the time for a product and a sum in a ring, in the middle of a recursion."""
    if isinstance(ring, kinds.ComplexBallField):
        return 300
    if ring in _FINITE:
        return 200 if isinstance(ring, kinds.IntegerModRing) else 500
    if isinstance(ring, NumberField):
        return 600 * ring.absolute_degree()
    if ring is ZZ:
        return 600
    base = ring.base_ring()
    return 15000 if base is ring or base is None else 10 * _product_time(base)


def _recursion_time(
    formula: Formula, system: RootSystem, length: int, z: Sequence[RingElement], ring: Parent
) -> float:
    """Estimate the time for the recursion in ``ring``, on series of this ``length``."""
    ground, size = z[0].parent(), point_recursion.size(formula)
    if ground is SR:
        return inf
    product = _product_time(ring) * length**1.5
    if not ground.is_exact() and not isinstance(ground, kinds.ComplexBallField):
        product *= 30  # each division loses precision
    elif not (ground is ZZ or ground in _FINITE or isinstance(ground, _NUMBERS)):
        product *= 100  # each sum of fractions takes a greatest common divisor
    roots, steps = len(system.periods), sum(len(stage.steps) for stage in formula.plan.stages)
    rows = len(system.simple) + 2 * min(max(system.periods), roots)
    table = rows * roots * (_ENTRY * length + product)
    if is_compiled(ring):
        return table + size.products * _WORD_PRODUCT * length * (length + 1) / 2
    return table + 3 * steps * _UPDATE + size.products * product


def _expanded_within(formula: Formula, time: float, ring: Parent) -> Terms | None:
    """Return the expanded value, unless it takes longer than the recursion's ``time``."""
    rows = time / (_ROW + _product_time(ring) / 4)
    if point_recursion.size(formula).values * sizes.ARRAY_ELEMENT < memory_budget():
        # The recursion fits, so leave the expansion no risk of failing.
        rows = min(rows, memory_budget() / sizes.ROW)
    return formula.expanded_within(rows)


def _for_division(z: Sequence[RingElement]) -> list[RingElement]:
    """Return the z_i in the ring where division works best: constants, among the coefficients."""
    ring = z[0].parent()
    if ring is SR and all(x.is_numeric() for x in z):
        numbers = [scalar(x.pyobject(), "z") for x in z]
        return list(map(common_ring(numbers), numbers))
    base = ring.base_ring()
    if base is ring or ring in Fields() or base.characteristic() != ring.characteristic():
        return list(z)
    if all(x in base for x in z):
        return _for_division(list(map(base, z)))
    if isinstance(ring, LAURENT_RINGS) and base.is_integral_domain() and base not in Fields():
        # Sage inverts 3 in QQ[t, 1/t], and cannot convert that to the fractions of ZZ[t].
        return list(map(ring.fraction_field(), z))
    return list(z)


def _dividing(point: Point, inverses: Sequence[RingElement]) -> Point:
    """Return the point over the fraction field if its values' ring lacks some inverses.

    Coercion cannot be left to do that: Sage sends any Laurent ring into any fraction field.
    """
    if all(point.value_ring.has_coerce_map_from(x.parent()) for x in inverses):
        return point
    field = point.value_ring.fraction_field()
    return Point(point.source, at={name: field(x) for name, x in point.values.items()})


def _specialized(formula: Formula, f: Terms, point: Point) -> dict[int, RingElement]:
    """Put the values into the parts of the expanded polynomial."""
    return {k: point(from_terms(point.source, h)) for k, h in formula.parts(f).items()}


def _exact_parts(formula: Formula, system: RootSystem, point: Point) -> dict[int, RingElement]:
    """Return the parts at a point that has all z_i, and no rounded numbers."""
    z, ring = _for_division(point.z), point.ring
    roots = root_values(system, z)
    if roots is None:
        return _specialized(formula, formula.expanded(), point)
    is_formal = point.value_ring is SR and z[0].parent() is not SR
    time = _recursion_time(formula, system, shifts(formula, roots)[1] + 1, z, ring)
    f = _expanded_within(formula, time, ring)
    if f is not None:
        return _specialized(formula, f, point)
    if not is_formal:
        larger = _dividing(point, [*map(inverse, z), *(root.leading_inverse for root in roots)])
        parts = recursive_values(formula, roots, z, larger.v, larger.g)
        return {k: point.settle(into(ring, x)) for k, x in parts.items()}
    # Symbolic sums and products would pile up unexpanded, so use variables for v and the g(a).
    rows = point_recursion.recursion(formula, split=False).kinds
    indices, field = [a for name, a in rows if name == "moving"], z[0].parent().fraction_field()
    v, *g = PolynomialRing(field, 1 + len(indices), "variable").gens()
    parts = recursive_values(formula, roots, z, v, dict(zip(indices, g, strict=True)).__getitem__)
    images = [point.v, *map(point.g, indices)]
    return {
        k: point.settle(sum((c * monomial_at(images, e) for e, c in x.dict().items()), ring.zero()))
        for k, x in parts.items()
    }


def _numerical_parts(
    formula: Formula, system: RootSystem | None, point: Point
) -> dict[int, RingElement]:
    """Return the parts at a point of floating-point numbers, balls or intervals."""
    if system is None:
        f: Terms | None = formula.expanded()
    else:
        centers = [CBF(x).squash() for x in point.z]
        length = shifts(formula, root_values(system, centers) or [])[1] + 1
        time = _recursion_time(formula, system, length, centers, CBF)
        f = _expanded_within(formula, time / 4, CBF)  # the values are put in more than once
    parts = None if f is None else formula.parts(f)

    def evaluate(values: Values) -> dict[int, RingElement] | None:
        z, ring = [values[f"z{i}"] for i in range(1, len(point.z) + 1)], values["v"].parent()
        if parts is not None:
            image = Evaluator(point.source.signature, ring, values, Signature(formula.space.n))
            return {k: image(h).get(((), (), 0), ring.zero()) for k, h in parts.items()}
        roots = None if system is None else root_values(system, z)
        if roots is None:
            return None
        return recursive_values(formula, roots, z, values["v"], lambda a: values[f"g{a}"])

    return numerical_parts(formula, evaluate, point)


def parts_at(formula: Formula, point: Point) -> dict[int, RingElement]:
    """Return what ``specialize`` gives for the parts of a value, by the faster open route."""
    if not point.has_z:
        return _specialized(formula, formula.expanded(), point)
    formula, simple = formula._replace(remedy=_REMEDY), formula.simple()
    system = root_system(simple) if 0 < len(simple) <= _LETTERS else None
    if isinstance(point.ring, FLOATING_POINT + ENCLOSURES):
        return _numerical_parts(formula, system, point)
    if system is not None and not any(map(is_rounded, point.values.values())):
        return _exact_parts(formula, system, point)
    return _specialized(formula, formula.expanded(), point)
