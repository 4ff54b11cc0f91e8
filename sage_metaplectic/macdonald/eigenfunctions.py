"""Chooses the arithmetic for the coefficients of a family, and remembers what it has computed.

While a parameter is a variable, the recursion runs with all of them formal, on the kernel, and the
values go in at the end. Otherwise it runs in the field, or for floating point on balls.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, reduce

from sage.structure.element import RingElement

from ..kernel import Exponents
from ..rings.scalars import FLOATING_POINT, differ
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import Word
from .estimates import refuse_if_hopeless
from .formal import FormalRepresentation
from .intertwiners import Intertwiner, Letters, way_to
from .parameters import Values
from .representation import Coefficients
from .valued import ValuedRepresentation

#: A coefficient that this many extra bits cannot tell from zero is taken for zero.
_MOST_GUARD_BITS = 1 << 14


class Eigenfunctions:
    """The polynomials of an affine root system and some values, as dictionaries."""

    def __init__(self, roots: AffineRoots, values: Values) -> None:
        self._roots, self._values, self._field = roots, values, values.field
        self._valued = ValuedRepresentation(roots, values)
        self._formal = FormalRepresentation(roots)
        # A polynomial that was specialized to 0 brings values by which no step can divide.
        self._has_zero = values.q.is_zero() or values.v.is_zero()
        self._is_generic = self._field is self._formal.ring.fraction_field() and not values.given
        self._results: dict[tuple[Exponents, Word, bool], Coefficients] = {}

    def coefficients(self, mu: Exponents, word: Word = (), symmetric: bool = False) -> Coefficients:
        """Return E[mu], or what ``Representation.permuted`` makes of it. Do not change it."""
        key, is_formal = (mu, word, symmetric), self._values.has_variables or self._has_zero
        if key not in self._results:
            grows = self._field.is_exact() and not self._field.characteristic()
            refuse_if_hopeless(self._roots, mu, symmetric, is_formal, grows)
            start, way = way_to(self._roots, mu, self._formal.known or self._valued.known)
            self._require_generic(way)
            if is_formal:
                terms, denominator = self._formal.run(start, way, mu)
                terms = self._formal.permuted(terms, *key)
                f = self._with_values(self._formal.lowest_terms(terms, denominator))
            elif isinstance(self._field, FLOATING_POINT):
                f = self._rounded(*key)
            else:
                f = self._valued.permuted(self._valued.run(start, way, mu), *key)
            self._results[key] = f | {coxeter.act(self._roots.datum, word, mu): self._field.one()}
        return self._results[key]

    def _require_generic(self, way: list[Intertwiner]) -> None:
        """Refuse values at which a factor 1 - w vanishes, exactly or up to rounding."""
        values = self._values
        if not values.given or self._has_zero:
            return
        if isinstance(self._field, FLOATING_POINT):
            values = values.in_balls(self._field.precision() - self._field.precision() // 4)
        if not all(differ(values.image(x.w), 1) for x in way):
            raise ValueError(
                "q, v and g are degenerate for this weight: two weights on the way to it have the "
                "same eigenvalues, and the recursion divides by their difference. Choose other "
                "values, or compute with generic ones and use specialize()."
            )

    def _with_values(self, f: Coefficients) -> Coefficients:
        """Put the values into formal coefficients."""
        image = self._values.image
        if not self._values.given:
            return f
        if self._has_zero:  # then a numerator and a denominator may vanish together
            return {nu: value for nu, c in f.items() if (value := image(c))}
        inverse = cache(lambda bottom: ~image(bottom))
        tops = ((nu, image(c.numerator()), c.denominator()) for nu, c in f.items())
        return {nu: top * inverse(bottom) for nu, top, bottom in tops if top}

    def _rounded(self, mu: Exponents, word: Word, symmetric: bool) -> Coefficients:
        """Compute on ever more precise balls, since the recursion can cancel all digits."""
        bits, guard = self._field.precision(), 64
        while True:
            precise = Eigenfunctions(self._roots, self._values.in_balls(bits + guard))
            balls = precise.coefficients(mu, word, symmetric)
            if guard >= _MOST_GUARD_BITS:
                balls = {nu: c for nu, c in balls.items() if not c.contains_zero()}
            if all(c.accuracy() > bits for c in balls.values()):
                return {nu: self._field(c.mid()) for nu, c in balls.items()}
            guard *= 4

    def expand(self, f: Coefficients) -> Coefficients:
        """Return the coefficients of the E[mu] in a polynomial."""
        one, result, length = self._field.one(), {}, cache(self._roots.length)
        rest = {mu: [(c, one)] for mu, c in f.items()}  # each coefficient, as a sum of products
        while rest:
            mu = max(rest, key=length)  # the other weights of E[mu] are nearer to the alcove
            if not (c := self._sum_of_products(rest[mu])).is_zero():
                result[mu], minus = c, -c
                for nu, x in self.coefficients(mu).items():
                    rest.setdefault(nu, []).append((minus, x))
            del rest[mu]
        return result

    def _sum_of_products(self, pairs: list[tuple[RingElement, RingElement]]) -> RingElement:
        """Return the sum of a * b; if it can, without a gcd for each summand."""
        if self._is_generic and self._formal.can_factor([x for xs in pairs for x in xs]):
            with suppress(MemoryError, OverflowError):  # dense arrays suit no huge exponents
                return self._formal.sum_of_products(pairs)
        return sum(a * b for a, b in pairs)

    def apply(
        self, f: Coefficients, letters: Letters, rotation: Sequence[Exponents] = ()
    ) -> Coefficients:
        """Apply some T_i or their inverses, and then an element of length 0 if there is one."""
        if self._values.q.is_zero() and (rotation or any(i == 0 for i, _ in letters)):
            raise ValueError("T_0, Y and omega divide by q, which is 0 here; apply them first")
        if f and letters:
            f = self._steps(f, letters)
        return self._valued.rotated(f, rotation) if rotation else f

    def _steps(self, f: Coefficients, letters: Letters) -> Coefficients:
        """Apply some T_i or their inverses. Over one denominator, they need no gcd."""
        if not self._values.has_variables:
            return self._valued.apply(f, letters)
        if self._is_generic and self._formal.can_factor(f.values()):
            with suppress(MemoryError, OverflowError):
                return self._formal.image_of_fractions(f, letters)
        denominators = {c.denominator() for c in f.values()}
        common = reduce(lambda a, b: a.lcm(b), denominators)
        cofactors = {d: common // d for d in denominators}
        tops = {mu: self._field(c.numerator() * cofactors[c.denominator()]) for mu, c in f.items()}
        return {mu: c / common for mu, c in self._valued.apply(tops, letters).items()}
