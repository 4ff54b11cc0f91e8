"""The Macdonald polynomials and their operators on the kernel, with formal q, v and Gauss sums.

A polynomial is the kernel's terms over one denominator, which is kept as its irreducible factors.
So no greatest common divisor is ever taken. The recursion has only powers of q^n_theta, and the
factors need be irreducible only in that variable.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import cache, reduce
from itertools import compress
from operator import add, mul, or_

import numpy
from sage.structure.element import RingElement

from ..kernel import Exponents, Plain, Space, Terms
from ..rings import from_terms, plain_terms
from ..roots.affine_roots import AffineRoots
from .cancellation import Factor, Numerators, distinct_rows, factors
from .intertwiners import Intertwiner, Letters
from .representation import Coefficients, Representation

#: Cancelling waits while the polynomial, with its doublings by such factors, has fewer rows.
_FEW_ROWS = 3000

#: The terms of a polynomial, and the factors of its denominator.
_Factored = tuple[Terms, Counter[Factor]]


class FormalRepresentation(Representation[Terms]):
    """The operators on the kernel's terms, and the passage to coefficients in lowest terms."""

    def __init__(self, roots: AffineRoots) -> None:
        super().__init__(roots)
        self._space = Space(roots.n, len(self.origin) + 2)
        self._stride = roots.theta.period if roots.simple else 1
        #: The terms of E[mu], its denominator, and those factors of it that may yet cancel.
        self.known: dict[Exponents, tuple[Terms, Counter[Factor], Counter[Factor]]] = {}
        #: Each denominator of a result, times a unit, is the product of some factors.
        self._denominators: dict[RingElement, tuple[RingElement, Counter[Factor]]] = {}

    def _terms(self, a: RingElement, mu: Exponents = (), rho: int = 0) -> Plain:
        """Return a scalar times x^mu. A polynomial has ``rho`` 1, and what multiplies it has 0."""
        mu = mu or self.origin
        return {((*mu, k, rho), g, e): c for ((k,), g, e), c in plain_terms(a).items()}

    def step(self, f: Terms, i: int, inverse: bool) -> Terms:
        """Return -T_i f, or with ``inverse`` the polynomial -v T_i^-1 f."""
        return self._space.step(f, self.reflections[i], not inverse)

    def combination(self, pairs: Iterable[tuple[Terms, RingElement]]) -> Terms:
        """Return the sum of f * a over the pairs."""
        return self._space.combination((f, self._terms(a)) for f, a in pairs)

    def run(self, start: Exponents, way: Iterable[Intertwiner], mu: Exponents) -> _Factored:
        """Return the terms and the denominator of E[mu], by the intertwiners from E[start].

        A new factor 1 - w often lets an earlier 1 - v w cancel, as in the product of the
        (1 - v w) / (1 - w) that is the value of E[mu] at a special point. Only that is tried here.
        """
        monomial = self._space.monomial((*start, 0, 1))
        f, denominator, likely = self.known.get(start, (monomial, Counter(), Counter()))
        for x in way:
            if likely and len(f) * 2 ** likely.total() > _FEW_ROWS:
                numerators = Numerators(self._space, f, likely)
                removed = Counter(p for p in likely.elements() if numerators.divide(p, True).all())
                f = numerators.terms() if removed else f
                denominator, likely = denominator - removed, Counter()
            image, scalar = self.image(f, x.letters, x.moving * (1 - x.w))
            pairs = (image, self._terms(scalar, x.shift)), (f, self._terms(x.staying))
            f = self._space.combination(pairs)
            denominator = denominator + factors(x.w, self._stride)
            likely = (likely + factors(x.w * self.ring.v(), self._stride)) & denominator
        self.known[mu] = f, denominator, likely
        return f, denominator

    def _products(self, lists: Iterable[Iterable[Factor]]) -> Iterable[RingElement]:
        """Yield the product of each list of factors. Lists that begin alike share the work."""
        made: dict[tuple[Factor, ...], RingElement] = {(): self.ring.one()}
        polynomial = cache(lambda p: p.polynomial(self.ring))
        for listed in map(tuple, lists):
            for k, p in enumerate(listed):
                if listed[: k + 1] not in made:
                    made[listed[: k + 1]] = made[listed[:k]] * polynomial(p)
            yield made[listed]

    def lowest_terms(self, f: Terms, denominator: Counter[Factor]) -> Coefficients:
        """Return the coefficients of the quotient of some terms by a product."""
        # With the factors of high order out of the way first, the quotients' integers stay small.
        candidates = sorted(denominator.elements(), key=lambda p: -p.order)
        numerators, field = Numerators(self._space, f, candidates), self.ring.fraction_field()
        divided = [numerators.divide(p, everywhere=False) for p in candidates]
        never = numpy.zeros(len(numerators.weights), bool)  # so that there is a column
        patterns, choices = distinct_rows(numpy.column_stack([*divided, never]))
        kept = [list(compress(candidates, ~pattern)) for pattern in patterns]
        units, bottoms = [], []
        for listed, product in zip(kept, self._products(kept), strict=True):
            unit = product._unit_part()
            units.append(unit.inverse_of_unit())
            bottoms.append(from_terms(self.ring, plain_terms(product * units[-1])))  # quick to hash
            self._denominators[bottoms[-1]] = unit, Counter(listed)
        weights, tops = numerators.weights.tolist(), numerators.polynomials(units, choices)
        return {
            tuple(mu): field.element_class(field, from_terms(self.ring, top), bottoms[k])
            for mu, top, k in zip(weights, tops, choices.tolist(), strict=True)
        }

    def can_factor(self, coefficients: Collection[RingElement]) -> bool:
        """Tell whether some fractions are such as :meth:`lowest_terms` makes, and not all whole."""
        bottoms = {c.denominator() for c in coefficients}
        if bottoms == {1}:
            return False
        powers = (k for c in coefficients for (k,), _, _ in plain_terms(c.numerator()))
        return bottoms <= self._denominators.keys() and not any(k % self._stride for k in powers)

    def _sum(self, quotients: Iterable[tuple[Terms, Iterable[RingElement]]]) -> _Factored:
        """Add some terms, each over a product of known denominators."""
        tops, units, own = [], [], []
        for top, bottoms in quotients:
            scales, counts = zip(*(self._denominators[x] for x in bottoms), strict=True)
            tops.append(top)
            units.append(reduce(mul, scales))
            own.append(reduce(add, counts))
        common = reduce(or_, own)
        cofactors = map(mul, units, self._products((common - x).elements() for x in own))
        return self.combination(zip(tops, cofactors, strict=True)), common

    def image_of_fractions(self, f: Coefficients, letters: Letters) -> Coefficients:
        """Apply some T_i or their inverses to a polynomial whose coefficients it can factor."""
        tops: dict[RingElement, Plain] = defaultdict(dict)
        for mu, c in f.items():
            tops[c.denominator()] |= self._terms(c.numerator(), mu, 1)
        terms, denominator = self._sum((top, [bottom]) for bottom, top in tops.items())
        return self.lowest_terms(self.apply(terms, letters), denominator)

    def sum_of_products(self, pairs: Iterable[tuple[RingElement, RingElement]]) -> RingElement:
        """Return the sum of a * b, over pairs of fractions that it can factor."""
        terms, denominator = self._sum(
            (self._terms(a.numerator() * b.numerator(), rho=1), [a.denominator(), b.denominator()])
            for a, b in pairs
        )
        return self.lowest_terms(terms, denominator)[self.origin] if terms else self.ring.zero()
