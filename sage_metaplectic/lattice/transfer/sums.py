"""Sums over all states of a network. The ring of the weights decides the arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial, reduce

from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import sweep
from ...kernel.numbers import Numbers
from ...rings.floating import exact, floating_field, gaussian_rationals, rounded, with_precision
from ...rings.sage_rings import POLYNOMIAL_RINGS, constants, is_fraction_field
from ...rings.signature import is_ours
from ..products import common_denominator
from . import circuits, denominators, extensions, floats, switching
from .floats import Sums
from .networks import Network
from .packing import is_monomial, is_packable
from .race import race
from .weights import Weights, unit_weights
from .wirings import Order


def count(network: Network) -> Integer:
    """Return the number of states."""
    found = _Sums(network, (), "the number of states of this system").of(unit_weights(network))
    return found.get(0, ZZ.zero())


def sums_by_key(
    network: Network, weights: Weights, recorded: Sequence[int], field: Parent | None = None
) -> Sums:
    """Return the sum of the states' weights, for each key of the recorded edges that has one.

    With a floating-point ``field``, the weights are exact and the sums are rounded to it.
    """
    sums = _Sums(network, recorded, circuits.WHAT)
    return sums.of(weights) if field is None else sums.rounded(weights, field)


def _common_polynomial(fractions: Sequence[RingElement]) -> RingElement:
    """Return a common denominator of some fractions. Sage has no lcm over some fields."""
    denominators = dict.fromkeys(x.denominator() for x in fractions)
    return reduce(lambda common, d: common * (d // d.gcd(common)), denominators)


def _is_laurent(fractions: Weights) -> bool:
    """Return whether all denominators are monomials. These can be cleared at each vertex."""
    denominators = (x.denominator() for x in fractions.values)
    return is_packable(fractions.ring.ring()) and all(map(is_monomial, denominators))


def _are_positive(weights: Weights) -> bool:
    """Return whether the weights are polynomials with no negative coefficient."""
    ring = weights.ring
    if not isinstance(ring, POLYNOMIAL_RINGS) or ring.base_ring() not in (ZZ, QQ):
        return False
    return all(c > 0 for x in weights.values for c in x.coefficients())


def _converted(weights: Weights, convert: Callable[[RingElement], RingElement]) -> Weights:
    """Return the images of the weights under a map into one ring."""
    values = list(map(convert, weights.values))
    return weights._replace(ring=values[0].parent(), values=values)


class _Sums:
    """The sweeps of one network, which end in a value for each key."""

    def __init__(self, network: Network, recorded: Sequence[int], what: str) -> None:
        self._network, self._recorded, self._what = network, recorded, what

    def of(self, weights: Weights) -> Sums:
        """Return the sums of products of these weights."""
        ring = weights.ring
        if self._network.is_impossible:
            return {}
        if ring is ZZ or (isinstance(ring, IntegerModRing_generic) and 1 < ring.order() < 2**63):
            numbers = Numbers(list(map(int, weights.values)), int(ring.characteristic()))
            return self._of_numbers(weights, numbers, cache(ring))
        if ring is QQ:
            integers, factor = weights.cleared(ZZ, common_denominator)
            return {key: x / factor for key, x in self.of(integers).items()}
        if (field := floating_field(ring)) is not None and not is_ours(constants(ring)):
            return self.rounded(_converted(weights, lambda x: exact(x, field)), field)
        if is_fraction_field(ring):
            return self._of_fractions(weights)
        if is_packable(ring) and constants(ring) is QQ and common_denominator(weights.values) > 1:
            polynomials, factor = weights.cleared(ring, common_denominator)
            scale = ~QQ(factor)
            return {key: x * scale for key, x in self.of(polynomials).items()}
        if extension := extensions.extension(weights):
            with suppress(OverflowError):  # There is no compiled sweep.
                return self._of_numbers(weights, *extensions.as_matrices(weights, extension))
        return self._by_circuit(weights, circuits.evaluate)

    def rounded(self, weights: Weights, field: Parent) -> Sums:
        """Return the sums of exact weights over a floating-point field."""
        if self._network.is_impossible:
            return {}
        found, precision = None, field.precision()
        if weights.ring in (ZZ, QQ, gaussian_rationals()):
            with suppress(OverflowError):  # There is no compiled sweep.
                found = floats.approximate(partial(self._sweep, weights), weights, precision)
        elif _are_positive(weights):
            wide = with_precision(QQ, 64 * (precision // 64 + 1))
            floating = _converted(weights, lambda x: rounded(x, wide))
            found = self._by_circuit(floating, circuits.evaluate)
        if found is None:
            found = self.of(weights)
        return {key: rounded(x, field) for key, x in found.items()}

    def _of_fractions(self, weights: Weights) -> Sums:
        """Return the sums in a field of rational functions."""
        ring = weights.ring
        if _is_laurent(weights):
            polynomials, factor = weights.cleared(ring.ring(), _common_polynomial)
            return {key: ring(x) / ring(factor) for key, x in self.of(polynomials).items()}
        if factored := denominators.factored(weights):
            return self._by_circuit(weights, partial(denominators.evaluate, splits=factored))
        return self._by_circuit(weights, circuits.evaluate)

    def _of_numbers(
        self, weights: Weights, numbers: Numbers, read: Callable[..., RingElement]
    ) -> Sums:
        """Return the sums of the kernel's numbers for the weights, as ``read`` gives them."""
        done = self._sweep(weights, numbers)
        return dict(zip(done.keys(), map(read, done.values()), strict=True))

    def _by_circuit(
        self, weights: Weights, evaluate: Callable[[sweep.Sweep, Weights], list[RingElement]]
    ) -> Sums:
        """Return the sums that ``evaluate`` finds from a sweep of the keys alone."""
        done = self._sweep(weights, None)
        keys = done.keys()
        return dict(zip(keys, evaluate(done, weights), strict=True)) if keys else {}

    def _sweep(self, weights: Weights, numbers: Numbers | None) -> sweep.Sweep:
        """Return the finished sweep with these numbers for the weights."""

        def start(order: Order) -> sweep.Sweep:
            program = self._network.program(order, weights.offsets, self._recorded)
            return switching.start(program, numbers)

        return race(self._network, start, self._what, weights.by_rows)[1]
