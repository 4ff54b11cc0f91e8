"""Sums of rational functions, as sums of polynomials over a denominator that is held in factors.

No greatest common divisor is taken on the way. Each node of the circuit has its own denominator,
the least common multiple of those of its terms, so a factor that no state has costs nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cache, reduce
from itertools import pairwise
from operator import or_

import numpy
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement

from ...kernel.programs import Circuit
from ...kernel.sweep import Sweep
from ..products import product_of
from ..single_weights import is_one
from . import circuits
from .weights import Weights

#: The exponent of each factor of a denominator.
_Factors = Counter[RingElement]

#: A polynomial over such factors.
_Split = tuple[RingElement, _Factors]


def factored(weights: Weights) -> list[_Split] | None:
    """Return the weights with their denominators in factors, or ``None`` if Sage cannot factor."""
    ring = weights.ring.ring()
    if not ring.is_exact():
        return None

    @cache
    def factors(denominator: RingElement) -> _Factors:
        is_rational = ring.base_ring() is QQ
        powers = denominator.factor()
        return Counter({ring(p * p.denominator() if is_rational else p): e for p, e in powers})

    try:
        return [_split(x, factors(x.denominator())) for x in weights.values]
    except NotImplementedError:
        return None


def evaluate(keys: Sweep, weights: Weights, splits: list[_Split]) -> list[RingElement]:
    """Return the value of each entry that a sweep of keys has ended with, in lowest terms."""
    ring = weights.ring.ring()
    splits, circuit = [*splits, (ring.one(), Counter())], _unmerged(keys, weights)
    terms, ends = circuit.terms.tolist(), circuit.ends.tolist()
    below: list[_Factors] = [Counter()]
    known: dict[tuple[int, frozenset[tuple[RingElement, int]]], int] = {}
    for begin, end in pairwise(ends):
        own = [below[source] + splits[k][1] for source, k in terms[begin:end]]
        below.append(reduce(or_, own, Counter()))
        for term, factors in zip(terms[begin:end], own, strict=True):
            missing = frozenset((below[-1] - factors).items())
            term[1] = known.setdefault((term[1], missing), len(known))
    multipliers = [_times(splits[k][0], missing) for k, missing in known]
    circuit = circuit._replace(terms=numpy.array(terms, int).reshape(-1, 2))
    tops = circuits.outputs(circuit.with_atoms, multipliers, ring, keys.program.line)
    bottoms = (_times(ring.one(), below[node].items()) for node in circuit.outputs)
    return [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]


def _unmerged(keys: Sweep, weights: Weights) -> Circuit:
    """Return the circuit whose terms name one weight each, or -1 for 1, in place of products."""
    # A sum that is used twice gets a node. So each weight is given a second atom, to be dropped.
    atoms = [[k, -2] if x else [] for k, x in enumerate(weights.values)]
    atoms = [[-1] if is_one(x) else own for x, own in zip(weights.values, atoms, strict=True)]
    circuit, owners = circuits.of_atoms(keys.circuit, atoms, lambda owner: owner == -1)
    sources, products = circuit.terms.T
    named = numpy.where(products, numpy.array([*owners, -1])[circuit.products[products, 1]], -1)
    terms, kept = numpy.stack([sources, named], axis=1), named != -2
    return circuit._replace(terms=terms[kept], ends=numpy.cumsum([0, *kept])[circuit.ends])


def _split(x: RingElement, factors: _Factors) -> _Split:
    """Write a fraction over these factors, and a number if its coefficients need one."""
    ring = x.parent().ring()
    top = x.numerator() // (x.denominator() // _times(ring.one(), factors.items()))
    if ring.base_ring() is QQ and (number := top.denominator()) > 1:
        return top * number, factors + Counter([ring(number)])
    return top, factors


def _times(f: RingElement, powers: Iterable[tuple[RingElement, int]]) -> RingElement:
    """Return a polynomial times some powers."""
    return product_of([f, *(p**e for p, e in powers)])
