"""Sums of exact weights that are wanted in floating point, with as much precision as they need.

The error of a sweep is at most the error of one operation, times the number of operations on a
state, times the sum for the absolute values of the weights. So where the weights have one sign,
one sweep is enough. Otherwise one more gives that bound, and tells how many bits have cancelled.
On a full frontier that bound is far too large, so the sweep without keys measures its own error.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import inf
from typing import NamedTuple

from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR, RealField
from sage.structure.element import RingElement

from ...kernel.numbers import Numbers, complex_matrices
from ...kernel.sweep import Sweep
from .weights import Weights, as_double

#: The sum for each key of the last frontier.
Sums = dict[int, RingElement]

#: The real part of a weight, and its imaginary part unless all weights are real.
_Parts = list[Rational]

_DOUBLE = RR.precision()

#: A sum in doubles is kept if no more than so many bits have cancelled.
_HARMLESS = 3

#: Beyond so many vertices the errors of doubles reach their third digit from the end.
_MANY_VERTICES = 512

#: With no more entries than this, a sweep takes far less time than it took to set up.
_FEW_ENTRIES = 64


class _Approximation(NamedTuple):
    """The ``sums`` of one sweep, the ``peak`` of its entries, and whether it vouches for them."""

    sums: Sums
    peak: int
    is_checked: bool


def approximate(run: Callable[[Numbers], Sweep], weights: Weights, precision: int) -> Sums | None:
    """Return the sums of rational or Gaussian rational weights, right to nearly so many bits.

    ``run`` gives the finished sweep of some numbers. The result is ``None`` where the exact sums
    cost about as much, as they do if one of them is 0.
    """
    parts = [x.list() for x in weights.values]
    if not any(any(x[1:]) for x in parts):
        parts = [x[:1] for x in parts]
    sites = [(parts[places.start : places.stop], count) for places, count in weights.sites]
    vertices = sum(count for _, count in sites)
    needed = precision + 8 + vertices.bit_length()
    may_cancel = not all(_have_one_sign(site) for site, _ in sites)
    bits = _DOUBLE if precision <= _DOUBLE else needed
    found = _sums(run, parts, bits, may_cancel)
    if bits == _DOUBLE and vertices > _MANY_VERTICES and found.peak <= _FEW_ENTRIES:
        bits = needed
        found = _sums(run, parts, bits)
    if found.is_checked or not may_cancel:
        return found.sums
    sizes = [[abs(ComplexField(_DOUBLE)(*x)).exact_rational()] for x in parts]
    bounds = _sums(run, sizes, _DOUBLE).sums
    exact_bits = sum(count * _height(site) for site, count in sites)
    while True:
        lost = max((_lost_bits(x, bounds[key]) for key, x in found.sums.items()), default=0)
        if lost <= bits - needed or (bits == _DOUBLE and lost <= _HARMLESS):
            return found.sums
        if lost < bits - (needed - precision):
            bits = needed + int(lost) + 2
        else:  # No digit is right, so more may have been lost than it seems.
            bits = needed + max(2 * bits, int(lost) + 2 if lost < inf else 0)
        if 2 * bits > exact_bits:
            return None
        found = _sums(run, parts, bits)


def _have_one_sign(weights: Sequence[_Parts]) -> bool:
    """Return whether weights are real, and no two have opposite signs."""
    return len(weights[0]) == 1 and not min(weights)[0] < 0 < max(weights)[0]


def _height(weights: Sequence[_Parts]) -> int:
    """Return about the bits that one of these weights adds to an exact sum."""
    return 2 + max(int(part.height().nbits()) for x in weights for part in x)


def _lost_bits(value: RingElement, bound: RingElement) -> float:
    """Return how many bits have cancelled in a sum, whose terms' absolute values add to a bound."""
    if not value:
        return inf if bound else 0
    return float((bound / abs(value)).log2())


def _sums(
    run: Callable[[Numbers], Sweep], weights: Sequence[_Parts], bits: int, check: bool = False
) -> _Approximation:
    """Return the sums in arithmetic of so many bits. The sweep without keys can ``check`` them."""
    degree, real, done = len(weights[0]), RealField(bits), None
    entries = [x for [x] in weights] if degree == 1 else complex_matrices(weights)
    if bits == _DOUBLE:
        with suppress(OverflowError):
            rests = list(map(_rest, entries)) if check else []
            done = run(Numbers(list(map(as_double, entries)), degree=degree, rests=rests))
    if done is None:
        words = (bits + 63) // 64 + 1
        done = run(Numbers([_in_words(x, words) for x in entries], words=words, degree=degree))
    field = real if degree == 1 else real.complex_field()
    sums, is_checked = {}, check
    for key, value in zip(done.keys(), done.values(), strict=True):
        parts = [real(m) << e for m, e in value]
        sums[key] = field(*parts[:degree])
        is_checked = is_checked and len(parts) > degree and parts[-1] <= abs(sums[key]) >> bits
    return _Approximation(sums, done.peak, is_checked)


def _rest(x: Rational) -> float:
    """Return what a number loses when it is rounded to a double."""
    return as_double(x - RR(float(x)).exact_rational())


def _in_words(x: Rational, words: int) -> tuple[int, int]:
    """Return m and e with x = m 2^e nearly, where 64 divides e, and m has at most so many words."""
    if not x:
        return 0, 0
    exponent = 64 * ((x.numerator().nbits() - x.denominator().nbits()) // 64 + 1 - words)
    mantissa = (QQ(x) >> exponent).round()
    zeros = 64 * (mantissa.valuation(2) // 64)
    return int(mantissa >> zeros), int(exponent + zeros)
