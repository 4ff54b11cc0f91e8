"""Runs the program of a Whittaker value at a point, in the arithmetic that suits the ring."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy
from sage.rings.abc import IntegerModRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import point_programs, sizes
from ..rings.evaluation import monomial_at, power, require_power
from ..support.limits import require_memory
from . import point_recursion
from .coefficients import Coefficients, RootValue
from .expansion import Formula
from .orbits import REMEDY

#: Up to this entry of the weight, the elements count as small.
_SMALL_WEIGHT = 10**4


def is_compiled(ring: Parent) -> bool:
    """Tell whether the compiled runner has the arithmetic of a ring."""
    if not (point_programs.COMPILED and isinstance(ring, IntegerModRing)):
        return False
    return bool(
        ring.order() == 2 or (ring.order() % 2 and ring.order() < point_programs.MODULUS_LIMIT)
    )


def shifts(formula: Formula, roots: Sequence[RootValue]) -> tuple[list[int], int]:
    """Return the power of t by which each root's coefficients are multiplied, and the result.

    A term of a sum over a group has one coefficient for each pair of opposite roots. A path may
    meet a root any number of times, so there all roots get the same power.
    """
    orders = [root.order for root in roots]
    if all(stage.summed for stage in formula.plan.stages):
        return orders, sum(orders) // 2
    depth = point_recursion.size(formula.plan, formula.reflections).depth
    order = max(orders, default=0)
    return [order] * len(orders), order * depth


def gauss_arguments(formula: Formula) -> list[int]:
    """Return the a for which the recursion needs g(a)."""
    _, reflections, congruences, plan, weight, *_ = formula
    kinds = point_recursion.recursion(plan, reflections, congruences, weight, split=False).kinds
    return [a for name, a in kinds if name == "moving"]


def recursive_values(
    formula: Formula,
    roots: Sequence[RootValue],
    z: Sequence[RingElement],
    v: RingElement,
    g: Callable[[int], RingElement],
) -> dict[int, RingElement]:
    """Return the parts of the value at a point, in the ring of v, which must hold all else."""
    _, reflections, congruences, plan, weight, target, by_coset, _ = formula
    ring = v.parent()
    factor = ring(monomial_at(z, weight)) * power(v, plan.power, "v")
    compiled = is_compiled(ring)
    program, kinds, system, cosets = point_recursion.recursion(
        plan, reflections, congruences, weight, split=compiled
    )
    powers, order = shifts(formula, roots)
    if not compiled:
        count = point_programs.most_values(program) * (order + 1)
        require_memory(
            count * sizes.ARRAY_ELEMENT, f"A value at a point, from {count} others,", REMEDY
        )
        largest = max(map(abs, weight))
        for i, x in enumerate(z if largest > _SMALL_WEIGHT else (), 1):
            require_power(x, largest, f"z{i}", count)
    coefficients = Coefficients(roots, ring, powers, order + 1)
    table = coefficients.table(kinds, [alpha.pairing(weight) for alpha in system.simple], v, g)

    if compiled:
        words = [list(map(int, x.padded_list(order + 1) if order else [x])) for x in table.flat]
        numbers = numpy.array(words, numpy.uint64).reshape(*table.shape, order + 1)
        parts = [x[order] for x in point_programs.run_modulo(program, numbers, int(ring.order()))]
    else:
        times = coefficients.times if order else None
        results = point_programs.run(program, table, coefficients.one, times)
        parts = [x[order] if order else x for x in results]
    if by_coset:
        return {k: factor * ring(x) for k, x in zip(cosets, parts, strict=True)}
    wanted = None if target is None else congruences.number(target)
    kept = (x for k, x in zip(cosets, parts, strict=True) if wanted in (None, k))
    return {0: factor * ring(sum(kept))}
