"""The operators of the Macdonald polynomials, as the step of the Whittaker functions.

Read x^mu as z^(-mu - rho), and g(a) as g(-a). Then T_i is -v over the Demazure-Whittaker operator.
So a polynomial is held as the kernel's terms in two more variables: its weights are (mu, k, 1), for
q^k x^mu, and the last entry supplies rho. The affine node is then a root like any other.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Generic, TypeVar

from ..hecke.plans import Step, coset_sum
from ..kernel import Exponents, Plain, Reflection, Space, Terms, plain
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import Word, dot
from ..roots.root_table import Root

#: Nodes in the order in which they act, each with whether it is inverted. ``image`` takes v / T_i.
Letters = Sequence[tuple[int, bool]]

Polynomial = TypeVar("Polynomial")


class Representation(ABC, Generic[Polynomial]):
    """The operators T_i, whichever way a polynomial is held.

    A *unit* is plus or minus a monomial in x, q, v and the Gauss sums, as the kernel's terms.
    """

    def __init__(self, roots: AffineRoots) -> None:
        self.roots, self.origin = roots, (0,) * roots.datum.dimension()
        self.space = Space(roots.n, len(self.origin) + 2)
        self._reflections = {
            i: Reflection(
                (*(-x for x in root), 0), (*(-x for x in coroot), -1), -norm % roots.n, roots.n
            )
            for i, (root, coroot, norm, *_) in roots.simple.items()
        }

    def unit(self, q: int = 0, v: int = 0, sign: int = 1, x: Exponents = ()) -> Plain:
        """Return ``sign`` times powers of q, v and x."""
        return self.space.monomial((*(x or self.origin), q, 0), v, sign)

    def product(self, *factors: Plain) -> Plain:
        """Return a product of small polynomials."""
        return reduce(lambda f, h: self.space.unpack(self.space.multiply(f, h)), factors)

    def sigma(self, powers: Iterable[tuple[Root, Exponents, int]]) -> Plain:
        """Return the product of the sigma_alpha(mu)^k, over triples ``(alpha, mu, k)``.

        For a simple root, sigma is the coefficient of x^(s mu) in T x^mu.
        """
        exponents: Counter[int] = Counter()
        for alpha, mu, k in powers:
            if (s := alpha.pairing(mu)) <= 0 or s % alpha.period:
                exponents[-alpha.norm * s % self.space.n] += k
        result = self.unit(sign=-1 if exponents.total() % 2 else 1)
        for a, k in exponents.items():
            if k:
                sign, gauss, power = plain.gauss_sum(self.space, a, k)
                result = self.product(result, {((*self.origin, 0, 0), gauss, power): sign})
        return result

    def eigenvalue(self, b: Exponents, mu: Exponents) -> Plain:
        """Return the eigenvalue of Y^b on E[mu], which is its coefficient of x^mu on x^mu."""
        powers = ((alpha, mu, k) for alpha, k in self.roots.crossings(b))
        return self.product(self.unit(q=-dot(b, mu)), self.sigma(powers))

    def leading_coefficient(self, word: Word, mu: Exponents) -> Plain:
        """Return the coefficient of x^(w mu) in T_w E[mu], for a reduced word: a unit."""
        powers = []
        for i in reversed(word):
            powers.append((self.roots.alcove.simple[i], mu, 1))
            mu = coxeter.reflect(self.roots.datum, i, mu)
        return self.sigma(powers)

    @abstractmethod
    def step(self, f: Polynomial, i: int, inverse: bool) -> Polynomial:
        """Return -T_i f, or with ``inverse`` the polynomial -v T_i^-1 f."""

    @abstractmethod
    def combination(self, pairs: Iterable[tuple[Polynomial, Plain]]) -> Polynomial:
        """Return the sum of f * a over the pairs. The terms of one a have the same power of x."""

    def image(self, f: Polynomial, letters: Letters, factor: Plain) -> tuple[Polynomial, Plain]:
        """Return ``factor`` times the image of f under some operators, as a pair to be summed."""
        for i, inverse in letters:
            f = self.step(f, i, inverse)
        return f, self.product(factor, self.unit(sign=(-1) ** len(letters)))

    def apply(self, f: Polynomial, letters: Letters) -> Polynomial:
        """Apply some T_i or their inverses."""
        factor = self.unit(v=-sum(inverse for _, inverse in letters))
        return self.combination([self.image(f, letters, factor)])

    def permuted(self, f: Polynomial, mu: Exponents, word: Word, symmetric: bool) -> Polynomial:
        """Return T_w f, or the sum over all w, with the coefficient 1 at x^(w mu), for f = E[mu].

        The word of w is reduced. For the sum it is a shortest one, and mu is dominant.
        """
        if symmetric:
            f = self._symmetrized(f, mu)
        if not word:
            return f
        letters = [] if symmetric else [(i, False) for i in reversed(word)]
        scale = plain.invert(self.space, self.leading_coefficient(word, mu))
        return self.combination([self.image(f, letters, scale)])

    def _symmetrized(self, f: Polynomial, la: Exponents) -> Polynomial:
        """Return the sum of the T_w f, over the shortest w for each weight in the orbit of la."""
        datum = self.roots.datum

        def apply(pair: tuple[Polynomial, Plain], step: Step) -> tuple[Polynomial, Plain]:
            source, sign = pair
            return self.image(source, [(step.letter, False)], sign)

        nodes = tuple(i for i in datum.nodes if not coxeter.pairing(datum, i, la))
        for new in sorted(set(datum.nodes) - set(nodes)):
            nodes = (*nodes, new)
            f = self.combination(coset_sum(datum, nodes).outputs((f, self.unit()), apply))
        return f


class FormalRepresentation(Representation[Terms]):
    """The operators on the kernel's polynomials, in which q, v and the Gauss sums are variables."""

    def step(self, f: Terms, i: int, inverse: bool) -> Terms:
        """Return -T_i f, or with ``inverse`` the polynomial -v T_i^-1 f."""
        return self.space.step(f, self._reflections[i], not inverse)

    def combination(self, pairs: Iterable[tuple[Terms, Plain]]) -> Terms:
        """Return the sum of f * a over the pairs."""
        return self.space.combination(pairs)
