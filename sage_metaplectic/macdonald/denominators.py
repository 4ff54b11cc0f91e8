"""Converts between coefficients in lowest terms and the kernel's terms over one denominator."""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import reduce
from itertools import compress
from operator import or_

import numpy
from sage.structure.element import RingElement

from ..kernel import Plain, Space, Terms
from ..kernel.plain import invert
from ..rings import from_terms, plain_terms
from ..rings.divisibility import unit_part
from .cancellation import Factor, Numerators, distinct_rows, expanded
from .parameters import generic_field
from .valued import Coefficients

_Products = dict[tuple[Factor, ...], Plain]


class Denominators:
    """Makes coefficients in ``generic_field``, and remembers the factors of their denominators."""

    def __init__(self, space: Space) -> None:
        self._space, self._scalars, self.field = space, Space(space.n, 1), generic_field(space.n)
        #: Each denominator is a unit times the product of some factors.
        self._known: dict[RingElement, tuple[Plain, Counter[Factor]]] = {}

    def _product(self, factors: tuple[Factor, ...], made: _Products) -> Plain:
        """Return a product as a polynomial in q. Those that were ``made`` before save work."""
        scalars, product = self._scalars, self._scalars.monomial()
        for k, factor in enumerate(factors, 1):
            if factors[:k] not in made:
                terms = scalars.multiply(product, expanded(scalars.n, factor))
                made[factors[:k]] = scalars.unpack(terms)
            product = made[factors[:k]]
        return product

    def lowest_terms(self, f: Terms, denominator: Counter[Factor]) -> Coefficients:
        """Return the coefficients of the quotient of some terms by a product."""
        field, ring, scalars = self.field, self.field.ring(), self._scalars
        candidates = list(denominator.elements())
        numerators = Numerators(self._space, f, candidates)
        divided = [numerators.divide(x, everywhere=False) for x in candidates]
        never = numpy.zeros(len(numerators.weights), bool)  # so that there is a column
        patterns, choices = distinct_rows(numpy.column_stack([*divided, never]))
        units, bottoms, made = [], [], _Products()
        for pattern in patterns:
            kept = tuple(compress(candidates, ~pattern))
            product = self._product(kept, made)
            units.append(invert(scalars, unit_part(ring.signature, product)))
            bottoms.append(from_terms(ring, scalars.unpack(scalars.multiply(product, units[-1]))))
            self._known[bottoms[-1]] = units[-1], Counter(kept)
        weights, tops = numerators.weights.tolist(), numerators.polynomials(units, choices)
        return {
            tuple(weight): field.element_class(field, from_terms(ring, top), bottoms[k])
            for weight, top, k in zip(weights, tops, choices.tolist(), strict=True)
        }

    def over_one(self, f: Coefficients) -> tuple[Terms, Counter[Factor]] | None:
        """Invert :meth:`lowest_terms`, if there are denominators and it has made them all."""
        tops: dict[RingElement, Plain] = defaultdict(dict)
        for mu, c in f.items():
            terms = plain_terms(c.numerator()).items()
            tops[c.denominator()] |= {((*mu, k, 1), g, e): x for ((k,), g, e), x in terms}
        if not tops.keys() <= self._known.keys() or all(bottom.is_one() for bottom in tops):
            return None
        common = reduce(or_, (self._known[bottom][1] for bottom in tops))
        scalars, origin = self._scalars, (0,) * (self._space.rank - 2)
        pairs, made = [], _Products()
        for bottom, top in tops.items():
            unit, factors = self._known[bottom]
            product = self._product(tuple((common - factors).elements()), made)
            terms = scalars.unpack(scalars.multiply(product, invert(scalars, unit))).items()
            pairs.append((top, {((*origin, k, 0), g, e): x for ((k,), g, e), x in terms}))
        return self._space.combination(pairs), common
