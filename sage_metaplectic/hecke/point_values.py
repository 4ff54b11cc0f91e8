"""Runs the program of a value at a point, on a table of coefficients in a ring that suits it.

A root has a pole if x^p = 1. Then each x = z^beta is moved to x (1 + t)^height, and the entries
become polynomials modulo a power of t. Those of a root are multiplied by the power of t that
clears its pole. Every term of the result gains the same power, whose coefficient is the value.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy
from sage.rings.abc import ComplexBallField, IntegerModRing
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Exponents, point_programs, sizes
from ..kernel.point_programs import Elements
from ..rings.evaluation import monomial_at, power, require_power
from ..rings.scalars import inverse
from ..support.limits import require_memory
from . import point_recursion
from .expansion import Formula
from .orbits import REMEDY, RootSystem
from .walks import Kind

#: Powers up to this exponent are computed without asking how large they are.
_SMALL_EXPONENT = 10**3

#: Up to this entry of the weight, the elements count as small.
_SMALL_WEIGHT = 10**4


class RootValue(NamedTuple):
    """A root with its value x at z, and the order in t and the first coefficient of 1 - x^p."""

    weight: Exponents
    z: Sequence[RingElement]
    x: RingElement
    period: int
    height: int
    order: int
    leading_inverse: RingElement

    def power(self, k: int) -> RingElement:
        """Return x^k. A large one is made from powers of the z_i, which have guards."""
        if abs(k) > _SMALL_EXPONENT:
            return monomial_at(self.z, [k * e for e in self.weight])
        return self.x**k if k >= 0 else (~self.x) ** -k


def _is_exact_pole(z: Sequence[RingElement], weight: Exponents, period: int) -> bool:
    """Tell whether balls are exact and lie on a pole. Their roots of unity are the powers of i."""
    top, bottom = (monomial_at(z, [max(sign * e, 0) for e in weight]) for sign in (1, -1))
    unit = top.parent().gen(0)
    return any(top == bottom * unit**k for k in range(4) if k * period % 4 == 0)


def root_values(system: RootSystem, z: Sequence[RingElement]) -> list[RootValue] | None:
    """Return the values of all roots, or ``None`` if the ring cannot divide as the formula does."""
    if any(inverse(x) is None for x in z):
        return None
    ring, positive, negative = z[0].parent(), [], []
    for root, weight, period in zip(system.positive, system.weights, system.periods, strict=False):
        x, height = monomial_at(z, weight), sum(root)
        y = RootValue(weight, z, x, period, height, 0, None).power(period)
        order, leading = 0, 1 - y
        if _is_exact_pole(z, weight, period) if isinstance(ring, ComplexBallField) else not leading:
            y, exponent, characteristic = y**0, ZZ(period * height), ring.characteristic()
            order = (
                int(characteristic ** exponent.valuation(characteristic)) if characteristic else 1
            )
            leading = -y * exponent.binomial(order)
            if order > 1 and not ZZ(characteristic).is_prime():
                return None
        if (quotient := inverse(leading)) is None:
            return None
        positive.append(RootValue(weight, z, x, period, height, order, quotient))
        opposite = tuple(-e for e in weight)
        negative.append(RootValue(opposite, z, ~x, period, -height, order, -quotient * y))
    return positive + negative


def _binomials(top: int, count: int) -> list[RingElement]:
    """Return the first coefficients of (1 + t)^top."""
    return list(map(ZZ(top).binomial, range(count)))


class _Coefficients:
    """The entries of a table, in a ``ring`` that holds the values, or in polynomials over it.

    With ``shifts``, the power of t for each root, they are series with ``length`` coefficients.
    """

    def __init__(
        self, roots: Sequence[RootValue], ring: Parent, shifts: Sequence[int], length: int
    ) -> None:
        self._roots, self._ring, self._shifts, self.length = roots, ring, shifts, length
        self._series = PolynomialRing(ring, "formal_parameter") if length > 1 else None
        self.one = (self._series or ring).one()

    def times(self, a: RingElement, b: RingElement) -> RingElement:
        """Return the product of two entries."""
        return a * b if self._series is None else a._mul_trunc_(b, self.length)

    def _element(self, coefficients: Sequence[RingElement], shift: int = 0) -> RingElement:
        """Return t^shift times the series with these first coefficients."""
        if self._series is None:
            return self._ring(coefficients[0])
        return self._series([*map(self._ring, [0] * shift + [*coefficients])][: self.length])

    def _powers(self, k: int) -> list[RingElement]:
        """Return x^k for each root."""
        if self._series is None:
            return [self._ring(root.power(k)) for root in self._roots]
        move = cache(lambda height: self._element(_binomials(k * height, self.length)))
        return [move(x.height) * self._ring(x.power(k)) for x in self._roots]

    def _quotient(self, root: RootValue, shift: int) -> RingElement:
        """Return t^shift / (1 - x^p)."""
        terms = [root.leading_inverse]
        if self.length > 1:
            factor = terms[0] * (1 if root.order else root.power(root.period))
            binomials = _binomials(root.period * root.height, root.order + self.length)
            later = (factor * c for c in binomials[root.order + 1 :])
            ratios = [(j, c) for j, c in enumerate(later, 1) if c]
            for k in range(1, self.length):
                terms.append(sum(c * terms[k - j] for j, c in ratios if j <= k))
        return self._element(terms, shift - root.order)

    def table(
        self,
        kinds: Sequence[Kind],
        labels: Sequence[int],
        v: RingElement,
        g: Callable[[int], RingElement],
    ) -> Elements:
        """Return the table with these rows; ``labels`` are those of the weight."""
        times, powers, rest = self.times, cache(self._powers), self._element([1 - v])
        ones = list(map(cache(partial(self._element, [1])), self._shifts))
        quotients = [times(rest, x) for x in map(self._quotient, self._roots, self._shifts)]

        def moving(gauss_sum: RingElement) -> list[RingElement]:
            factors = map(cache(partial(self._element, [gauss_sum])), self._shifts)
            return list(map(times, factors, powers(-1)))

        def row(name: str, argument: int) -> list[RingElement]:
            if name == "monomial":
                return powers(-labels[argument])
            if name == "staying":
                return list(map(times, quotients, powers(argument)))
            if name == "moving":
                return moving(g(argument))
            if name == "both":
                last = (powers(root.period - 1)[k] for k, root in enumerate(self._roots))
                return [a + b for a, b in zip(map(times, quotients, last), moving(-v), strict=True)]
            first = self.one if name == "factor" else rest * argument
            return [times(first, a) - x for a, x in zip(ones, quotients, strict=True)]

        table = numpy.empty((len(kinds), len(self._roots)), object)
        for k, kind in enumerate(kinds):
            for j, entry in enumerate(row(*kind)):  # NumPy would unpack polynomials in a list
                table[k, j] = entry
        return table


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
    depth = point_recursion.size(formula).depth
    order = max(orders, default=0)
    return [order] * len(orders), order * depth


def recursive_values(
    formula: Formula,
    roots: Sequence[RootValue],
    z: Sequence[RingElement],
    v: RingElement,
    g: Callable[[int], RingElement],
) -> dict[int, RingElement]:
    """Return the parts of the value at a point, in the ring of v, which must hold all else."""
    ring, weight = v.parent(), formula.weight
    factor = ring(monomial_at(z, weight)) * power(v, formula.plan.power, "v")
    compiled = is_compiled(ring)
    program, kinds, system, cosets = point_recursion.recursion(formula, split=compiled)
    powers, order = shifts(formula, roots)
    if not compiled:
        count = point_programs.most_values(program) * (order + 1)
        require_memory(
            count * sizes.ARRAY_ELEMENT, f"A value at a point, from {count} others,", REMEDY
        )
        largest = max(map(abs, weight))
        for i, x in enumerate(z if largest > _SMALL_WEIGHT else (), 1):
            require_power(x, largest, f"z{i}", count)
    coefficients = _Coefficients(roots, ring, powers, order + 1)
    table = coefficients.table(kinds, [alpha.pairing(weight) for alpha in system.simple], v, g)

    if compiled:
        words = [list(map(int, x.padded_list(order + 1) if order else [x])) for x in table.flat]
        numbers = numpy.array(words, numpy.uint64).reshape(*table.shape, order + 1)
        parts = [x[order] for x in point_programs.run_modulo(program, numbers, int(ring.order()))]
    else:
        times = coefficients.times if order else None
        results = point_programs.run(program, table, coefficients.one, times)
        parts = [x[order] if order else x for x in results]
    if formula.by_coset:
        return {k: factor * ring(x) for k, x in zip(cosets, parts, strict=True)}
    wanted = None if formula.target is None else formula.congruences.number(formula.target)
    kept = (x for k, x in zip(cosets, parts, strict=True) if wanted in (None, k))
    return {0: factor * ring(sum(kept))}
