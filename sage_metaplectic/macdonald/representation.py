"""The operators of the Macdonald polynomials, as the step of the Whittaker functions.

Read x^mu as z^(-mu - rho), and g(a) as g(-a). Then T_i is -v over the Demazure-Whittaker operator.
So the kernel's step serves, in two more variables: its weights are (mu, k, 1), for q^k x^mu, and
the last entry supplies rho. The affine node is then a root like any other.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Generic, TypeVar

from sage.structure.element import RingElement

from ..hecke.plans import Step, coset_sum
from ..kernel import Exponents, Reflection
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import Word
from .intertwiners import Letters, leading_coefficient, scalar_ring

#: A polynomial, from the exponents of x to the non-zero coefficients.
Coefficients = dict[Exponents, RingElement]

Polynomial = TypeVar("Polynomial")


class Representation(ABC, Generic[Polynomial]):
    """The operators T_i, whichever way a polynomial is held. All scalars are formal."""

    def __init__(self, roots: AffineRoots) -> None:
        self.roots, self.ring = roots, scalar_ring(roots.n)
        self.origin = (0,) * roots.datum.dimension()
        self.reflections = {
            i: Reflection(
                (*(-x for x in root), 0), (*(-x for x in coroot), -1), -norm % roots.n, roots.n
            )
            for i, (root, coroot, norm, *_) in roots.simple.items()
        }

    @abstractmethod
    def step(self, f: Polynomial, i: int, inverse: bool) -> Polynomial:
        """Return -T_i f, or with ``inverse`` the polynomial -v T_i^-1 f."""

    @abstractmethod
    def combination(self, pairs: Iterable[tuple[Polynomial, RingElement]]) -> Polynomial:
        """Return the sum of f * a over the pairs."""

    def image(
        self, f: Polynomial, letters: Letters, scalar: RingElement
    ) -> tuple[Polynomial, RingElement]:
        """Return ``scalar`` times the image of f under some T_i or v / T_i, as a pair to sum."""
        for i, inverse in letters:
            f, scalar = self.step(f, i, inverse), -scalar
        return f, scalar

    def apply(self, f: Polynomial, letters: Letters) -> Polynomial:
        """Apply some T_i or their inverses."""
        scalar = self.ring.v() ** -sum(inverse for _, inverse in letters)
        return self.combination([self.image(f, letters, scalar)])

    def permuted(self, f: Polynomial, mu: Exponents, word: Word, symmetric: bool) -> Polynomial:
        """Return T_w f, or the sum over all w, with the coefficient 1 at x^(w mu), for f = E[mu].

        The word of w is reduced. For the sum it is a shortest one, and mu is dominant.
        """
        if symmetric:
            f = self._symmetrized(f, mu)
        if not word:
            return f
        letters = [] if symmetric else [(i, False) for i in reversed(word)]
        scale = leading_coefficient(self.roots, word, mu).inverse_of_unit()
        return self.combination([self.image(f, letters, scale)])

    def _symmetrized(self, f: Polynomial, la: Exponents) -> Polynomial:
        """Return the sum of the T_w f, over the shortest w for each weight in the orbit of la."""
        datum = self.roots.datum

        def apply(x: tuple[Polynomial, RingElement], step: Step) -> tuple[Polynomial, RingElement]:
            return self.image(x[0], [(step.letter, False)], x[1])

        nodes = tuple(i for i in datum.index_set() if not coxeter.pairing(datum, i, la))
        for new in sorted(set(datum.index_set()) - set(nodes)):
            nodes = (*nodes, new)
            f = self.combination(coset_sum(datum, nodes).outputs((f, self.ring.one()), apply))
        return f
