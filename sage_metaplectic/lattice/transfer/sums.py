"""Sums over all states of a grid. The ring of the weights decides the arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from typing import Any

from sage.arith.functions import lcm
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR

from ...kernel import sweep
from ...rings.scalars import FLOATING_POINT
from ..products import narrowed, widened
from ..spins import Spins
from ..weight_rings import FRACTION_FIELDS, constants
from . import circuits
from .grids import Direction, Edge, Grid
from .packing import is_monomial, is_packable
from .race import race
from .weights import Weights, as_double, unit_weights


def count(grid: Grid) -> Any:
    """Return the number of states."""
    found = _Sums(grid, (), "the number of states of this system").of(unit_weights(grid))
    return found.get(0, ZZ.zero())


def partition_functions(grid: Grid, weights: Weights, recorded: Sequence[Edge]) -> dict[Spins, Any]:
    """Return the sum of the states' weights, for all spins on the recorded edges that have one."""
    found = _Sums(grid, recorded, circuits.WHAT).of(weights)
    return dict(zip(grid.recorded_spins(recorded, list(found)), found.values(), strict=True))


def common_denominator(weights: Sequence[Any]) -> Any:
    """Return the least common denominator of rational numbers, or of their polynomials."""
    return lcm([ZZ.one(), *(_denominator(weight) for weight in weights)])


def _denominator(x: Any) -> Any:
    """Return the denominator of a rational number, or that of all coefficients of a polynomial."""
    return x.denominator() if x.parent() is QQ else common_denominator(x.coefficients())


def _common_polynomial(fractions: Sequence[Any]) -> Any:
    """Return a common denominator of some fractions. Sage has no lcm over some fields."""
    denominators = dict.fromkeys(x.denominator() for x in fractions)
    return reduce(lambda common, d: common * (d // d.gcd(common)), denominators)


def _is_laurent(fractions: Weights) -> bool:
    """Return whether all denominators are monomials. Others would cost more than they save."""
    denominators = (x.denominator() for x in fractions.values)
    return is_packable(fractions.ring.ring()) and all(map(is_monomial, denominators))


def as_real(fraction: float, exponent: int) -> Any:
    """Return one part of a floating-point value of the kernel."""
    return RR(fraction) << exponent


class _Sums:
    """The sweeps of one grid, which end in a value for each key."""

    def __init__(self, grid: Grid, recorded: Sequence[Edge], what: str) -> None:
        self._grid, self._recorded, self._what = grid, recorded, what

    def of(self, weights: Weights) -> dict[int, Any]:
        """Return the sums of products of these weights."""
        ring = weights.ring
        if self._grid.is_impossible:
            return {}
        if ring is ZZ or (isinstance(ring, IntegerModRing_generic) and 1 < ring.order() < 2**63):
            done = self._sweep(weights, list(map(int, weights.values)), int(ring.characteristic()))
            return dict(zip(done.keys(), map(ring, done.values()), strict=True))
        if ring is QQ:
            integers, factor = weights.cleared(ZZ, common_denominator)
            return {key: x / factor for key, x in self.of(integers).items()}
        if isinstance(ring, FRACTION_FIELDS) and _is_laurent(weights):
            polynomials, factor = weights.cleared(ring.ring(), _common_polynomial)
            return {key: ring(x) / ring(factor) for key, x in self.of(polynomials).items()}
        if is_packable(ring) and constants(ring) is QQ and common_denominator(weights.values) > 1:
            polynomials, factor = weights.cleared(ring, common_denominator)
            scale = ~QQ(factor)
            return {key: x * scale for key, x in self.of(polynomials).items()}
        if isinstance(ring, FLOATING_POINT) and ring.precision() == RR.precision():
            field = widened(ring)
            wide = self._in_doubles(
                weights._replace(ring=field, values=list(map(field, weights.values)))
            )
            return {key: narrowed(x, ring) for key, x in wide.items()}
        return self._by_circuit(weights)

    def _sweep(self, weights: Weights, numbers: Sequence[Any] | None, *options: Any) -> sweep.Sweep:
        """Return the finished sweep with these numbers for the weights."""

        def start(direction: Direction) -> sweep.Sweep:
            program = self._grid.program(direction, weights.offsets, self._recorded)
            return sweep.start(program, numbers, *options)

        return race(self._grid, start, self._what, weights.by_rows)[1]

    def _by_circuit(self, weights: Weights) -> dict[int, Any]:
        """Return the sums in any ring."""
        done = self._sweep(weights, None)
        keys = done.keys()
        return dict(zip(keys, circuits.evaluate(done, weights), strict=True)) if keys else {}

    def _in_doubles(self, weights: Weights) -> dict[int, Any]:
        """Return the sums of numbers in RR or CC, by the first type whose range holds them."""
        ring, is_complex = weights.ring, weights.ring is not RR

        def double(x: Any) -> float | complex:
            return complex(as_double(x.real()), as_double(x.imag())) if is_complex else as_double(x)

        for extended in (False, True):
            with suppress(OverflowError):
                done = self._sweep(weights, list(map(double, weights.values)), 0, extended)
                values = (ring(*(as_real(*part) for part in value)) for value in done.values())
                return dict(zip(done.keys(), values, strict=True))
        return self._by_circuit(weights)
