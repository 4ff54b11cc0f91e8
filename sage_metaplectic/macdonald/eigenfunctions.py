"""Chooses the arithmetic for the coefficients of a family, and remembers what it has computed.

While a parameter is a variable, the recursion runs with all of them formal, on the kernel, and the
values go in at the end. Otherwise it runs in the field, or for floating point on balls.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, reduce

from sage.rings.complex_mpfr import ComplexField

from ..kernel import Exponents
from ..rings.scalars import FLOATING_POINT, differ
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import Word
from .denominators import Denominators
from .estimates import refuse_if_hopeless
from .intertwiners import Factored, Intertwiner, run_formal, run_valued, way_to
from .parameters import Values
from .representation import FormalRepresentation, Letters
from .valued import Coefficients, ValuedRepresentation

#: A coefficient that this many extra bits cannot tell from zero is taken for zero.
_MOST_GUARD_BITS = 1 << 14


class Eigenfunctions:
    """The polynomials of an affine root system and some values, as dictionaries."""

    def __init__(self, roots: AffineRoots, values: Values) -> None:
        self.roots, self._values, self._field = roots, values, values.field
        self.action = ValuedRepresentation(roots, values.q, values.v, values.g)
        self._formal = FormalRepresentation(roots)
        self._denominators = Denominators(self._formal.space)
        # A polynomial that was specialized to 0 brings values by which no step can divide.
        self._has_zero = values.q.is_zero() or values.v.is_zero()
        self._is_formal = values.has_variables or self._has_zero
        self._factored: dict[Exponents, Factored] = {}
        self._valued: dict[Exponents, Coefficients] = {}
        self._results: dict[tuple[Exponents, Word, bool], Coefficients] = {}

    def coefficients(self, mu: Exponents, word: Word = (), symmetric: bool = False) -> Coefficients:
        """Return E[mu], or what ``Representation.permuted`` makes of it. Do not change it."""
        key = mu, word, symmetric
        if key not in self._results:
            if self._is_formal:
                f = self._by_the_kernel(*key)
            elif isinstance(self._field, FLOATING_POINT):
                f = self._rounded(*key)
            else:
                f = self._in_the_field(*key)
            self._results[key] = f | {coxeter.act(self.roots.datum, word, mu): self._field.one()}
        return self._results[key]

    def symmetric(self, la: Exponents) -> Coefficients:
        """Return the sum of all T_w E[la] with the coefficient 1 at x^la, for any weight."""
        return self.coefficients(*coxeter.dominant(self.roots.datum, la), symmetric=True)

    def _way(self, mu: Exponents, symmetric: bool) -> tuple[Exponents, list[Intertwiner]]:
        """Return where the recursion starts and its steps, unless it cannot reach mu."""
        grows = self._field.is_exact() and not self._field.characteristic()
        refuse_if_hopeless(self.roots, mu, symmetric, self._is_formal, grows)
        start, way = way_to(self._formal, mu, self._factored or self._valued)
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

    def _by_the_kernel(self, mu: Exponents, word: Word, symmetric: bool) -> Coefficients:
        """Compute with formal parameters, and then put in the values."""
        action, (start, way) = self._formal, self._way(mu, symmetric)
        monomial = Factored(action.space.monomial((*start, 0, 1)), Counter(), Counter())
        first = self._factored.get(start, monomial)
        terms, denominator, _ = self._factored[mu] = run_formal(action, first, way)
        terms = action.permuted(terms, mu, word, symmetric)
        f = self._denominators.lowest_terms(terms, denominator)
        if not self._values.given:
            return f
        image = self._values.image
        if self._has_zero:  # then a numerator and a denominator may vanish together
            return {nu: value for nu, c in f.items() if (value := image(c))}
        inverse = cache(lambda bottom: ~image(bottom))
        tops = ((nu, image(c.numerator()), c.denominator()) for nu, c in f.items())
        return {nu: top * inverse(bottom) for nu, top, bottom in tops if top}

    def _in_the_field(self, mu: Exponents, word: Word, symmetric: bool) -> Coefficients:
        """Compute with the values."""
        start, way = self._way(mu, symmetric)
        f = run_valued(self.action, self._valued.get(start, {start: self._field.one()}), way)
        if not self._field.is_exact() and any(len(x.letters) > 1 for x in way):
            *_, support = self.roots.alcove.supports(mu)  # elsewhere, terms should have cancelled
            f = {nu: c for nu, c in f.items() if nu in support}
        self._valued[mu] = f
        return self.action.permuted(f, mu, word, symmetric)

    def _rounded(self, mu: Exponents, word: Word, symmetric: bool) -> Coefficients:
        """Compute on ever more precise balls, since the recursion can cancel all digits."""
        self._way(mu, symmetric)
        bits, guard = self._field.precision(), 64
        while True:
            precise = Eigenfunctions(self.roots, self._values.in_balls(bits + guard))
            balls = precise.coefficients(mu, word, symmetric)
            if guard >= _MOST_GUARD_BITS:
                balls = {nu: c for nu, c in balls.items() if not c.contains_zero()}
            if all(c.accuracy() > bits for c in balls.values()):
                return {nu: self._field(c.mid()) for nu, c in balls.items()}
            guard *= 4

    def apply(
        self, f: Coefficients, letters: Letters, rotation: Sequence[Exponents] = ()
    ) -> Coefficients:
        """Apply some T_i or their inverses, and then an element of length 0 if there is one."""
        if self._values.q.is_zero() and (rotation or any(i == 0 for i, _ in letters)):
            raise ValueError("T_0, Y and omega divide by q, which is 0 here; apply them first")
        if f and letters:
            f = self._steps(f, letters)
        return self.action.rotated(f, rotation) if rotation else f

    def _steps(self, f: Coefficients, letters: Letters) -> Coefficients:
        """Apply some T_i or their inverses. Over one denominator, they need no gcd."""
        if not self._values.has_variables:
            return self.action.apply(f, letters)
        if self._field is self._denominators.field and (factored := self._denominators.over_one(f)):
            terms, denominator = factored
            with suppress(MemoryError, OverflowError):  # dense arrays suit no huge exponents
                terms = self._formal.apply(terms, letters)
                return self._denominators.lowest_terms(terms, denominator)
        denominators = {c.denominator() for c in f.values()}
        common = reduce(lambda a, b: a.lcm(b), denominators)
        cofactors = {d: common // d for d in denominators}
        tops = {mu: self._field(c.numerator() * cofactors[c.denominator()]) for mu, c in f.items()}
        return {mu: c / common for mu, c in self.action.apply(tops, letters).items()}
