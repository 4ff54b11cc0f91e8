"""Chooses the arithmetic for the coefficients of a family, and remembers what it has computed.

While a parameter is a variable, the recursion runs with all of them formal, on the kernel, and the
values go in at the end. Otherwise it runs in the field, or for floating point on balls.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import reduce

from sage.rings.complex_mpfr import ComplexField

from ..kernel import Exponents
from ..rings import from_terms
from ..rings.scalars import FLOATING_POINT, differ
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import Word
from .cancellation import lowest_terms
from .estimates import refuse_if_hopeless
from .intertwiners import (
    Generic,
    Intertwiner,
    Valued,
    leading_coefficient,
    run_generic,
    run_valued,
    way_to,
)
from .parameters import Values, generic_field
from .representation import Coefficients, Letters, Representation, ValuedRepresentation

#: A coefficient that this many extra bits cannot tell from zero is taken for zero.
_MOST_GUARD_BITS = 1 << 14


class Eigenfunctions:
    """The polynomials of an affine root system and some values, as dictionaries."""

    def __init__(self, roots: AffineRoots, values: Values) -> None:
        self.roots, self._values, self._field = roots, values, values.field
        self.action = ValuedRepresentation(roots, values.q, values.v, values.g)
        self._formal = Representation(roots)
        # A polynomial that was specialized to 0 brings values by which no step can divide.
        self._has_zero = values.q.is_zero() or values.v.is_zero()
        self._is_formal = values.has_variables or self._has_zero
        self._generic: dict[Exponents, Generic] = {}
        self._valued: dict[Exponents, Valued] = {}
        self._results: dict[tuple[Exponents, bool], Coefficients] = {}

    def _way(self, mu: Exponents, symmetric: bool) -> tuple[Exponents, list[Intertwiner]]:
        """Return where the recursion starts and its steps, unless it cannot reach mu."""
        grows = self._field.is_exact() and not self._field.characteristic()
        refuse_if_hopeless(self.roots, mu, symmetric, self._is_formal, grows)
        start, way = way_to(self._formal, mu, self._generic or self._valued)
        if self._values.given and not self._has_zero and self._is_degenerate(way):
            raise ValueError(
                "q, v and g are degenerate for this weight: two weights on the way to it have the "
                "same eigenvalues, and the recursion divides by their difference. Choose other "
                "values, or compute with generic ones and use specialize()."
            )
        return start, way

    def _is_degenerate(self, way: list[Intertwiner]) -> bool:
        """Return whether a factor 1 - w vanishes, exactly or up to rounding."""
        action, values = self.action, self._values
        if isinstance(self._field, FLOATING_POINT):  # powers of doubles could overflow
            C = ComplexField(self._field.precision())
            action = ValuedRepresentation(
                self.roots, C(values.q), C(values.v), lambda a: C(values.g(a))
            )
        return not all(differ(action.scalar(x.w), 1) for x in way)

    def _by_the_kernel(self, mu: Exponents, symmetric: bool) -> Coefficients:
        """Compute with formal parameters, and then put in the values."""
        action, (start, way) = self._formal, self._way(mu, symmetric)
        first = self._generic.get(start) or Generic(
            action.space.monomial((*start, 0, 1)), Counter()
        )
        terms, denominator = self._generic[mu] = run_generic(action, first, way)
        if symmetric:
            terms = action.symmetrized(terms, mu)
        field = generic_field(self.roots.n)
        ring = field.ring()
        f = {
            nu: field.element_class(field, from_terms(ring, top), from_terms(ring, bottom))
            for nu, top, bottom in lowest_terms(action.space, terms, denominator)
        }
        if not self._values.given:
            return f
        return {nu: value for nu, c in f.items() if (value := self._values.image(c))}

    def _in_the_field(self, mu: Exponents, symmetric: bool) -> Coefficients:
        """Compute with the values."""
        action, (start, way) = self.action, self._way(mu, symmetric)
        first = self._valued.get(start) or Valued(action.terms({start: self._field.one()}), {start})
        terms, _ = self._valued[mu] = run_valued(action, first, way)
        return action.coefficients(action.symmetrized(terms, mu) if symmetric else terms)

    def _rounded(self, mu: Exponents, symmetric: bool, word: Word) -> Coefficients:
        """Compute on ever more precise balls, since the recursion can cancel all digits."""
        self._way(coxeter.dominant(self.roots.datum, mu)[0] if symmetric else mu, symmetric)
        bits, guard = self._field.precision(), 64
        while True:
            precise = Eigenfunctions(self.roots, self._values.in_balls(bits + guard))
            balls = precise.symmetric(mu) if symmetric else precise.permuted(mu, word)
            if guard >= _MOST_GUARD_BITS:
                balls = {nu: c for nu, c in balls.items() if not c.contains_zero()}
            if all(c.accuracy() > bits for c in balls.values()):
                return {nu: self._field(c.mid()) for nu, c in balls.items()}
            guard *= 4

    def coefficients(self, mu: Exponents, symmetric: bool = False) -> Coefficients:
        """Return E[mu]; or for a dominant mu its symmetrization. The result must not be changed."""
        if (mu, symmetric) not in self._results:
            if self._is_formal:
                f = self._by_the_kernel(mu, symmetric)
            elif isinstance(self._field, FLOATING_POINT):
                f = self._rounded(mu, symmetric, ())
            else:
                f = self._in_the_field(mu, symmetric)
            self._results[mu, symmetric] = f | {mu: self._field.one()}
        return self._results[mu, symmetric]

    def symmetric(self, la: Exponents) -> Coefficients:
        """Return the sum of all T_w E[la] with the coefficient 1 at x^la, for any weight."""
        top, word = coxeter.dominant(self.roots.datum, la)
        if not word:
            return self.coefficients(la, True)
        if isinstance(self._field, FLOATING_POINT):
            return self._rounded(la, True, ())
        scale = ~self.action.scalar(leading_coefficient(self.action, word, top))
        f = {nu: scale * c for nu, c in self.coefficients(top, True).items()}
        return f | {la: self._field.one()}

    def permuted(self, mu: Exponents, word: Word) -> Coefficients:
        """Return T_w E[mu] with the coefficient 1 at x^(w mu), given a reduced word."""
        if not word:
            return self.coefficients(mu)
        if isinstance(self._field, FLOATING_POINT):
            return self._rounded(mu, False, word)
        f = self.apply(self.coefficients(mu), [(i, False) for i in reversed(word)])
        image = coxeter.act(self.roots.datum, word, mu)
        if image not in f:
            raise ValueError(
                f"q, v and g are degenerate for this basement: the coefficient at {image} is 0, "
                "and cannot be scaled to 1. Choose other values, or use operators().Tw(w)(E[mu])."
            )
        return {nu: c / f[image] for nu, c in f.items()} | {image: self._field.one()}

    def apply(
        self, f: Coefficients, letters: Letters, rotation: Sequence[Exponents] = ()
    ) -> Coefficients:
        """Apply operators. Over one denominator, rational functions need no gcd until the end."""
        if self._values.q.is_zero() and (rotation or any(i == 0 for i, _ in letters)):
            raise ValueError("T_0, Y and omega divide by q, which is 0 here; apply them first")
        if not self._values.has_variables or not f or not letters:
            return self.action.apply(f, letters, rotation)
        denominators = {c.denominator() for c in f.values()}
        common = reduce(lambda a, b: a.lcm(b), denominators)
        cofactors = {d: common // d for d in denominators}
        tops = {mu: self._field(c.numerator() * cofactors[c.denominator()]) for mu, c in f.items()}
        return {mu: c / common for mu, c in self.action.apply(tops, letters, rotation).items()}
