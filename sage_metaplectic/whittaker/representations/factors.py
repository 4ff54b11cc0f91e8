"""The scalars of the intertwining operators, as products over the roots that w makes negative."""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd
from typing import TYPE_CHECKING, Any

from ...kernel import Exponents, Reflection
from ...roots import coxeter
from ...roots.coxeter import Word
from .factored import FactoredFraction, from_factors

if TYPE_CHECKING:
    from ..cover import MetaplecticCover


def inversions(cover: MetaplecticCover, word: Word) -> Iterator[tuple[int, Exponents]]:
    """Yield the letters of a reduced word from the right, each with the root that it inverts."""
    datum, reflections = cover.root_datum(), cover.kernel_reflections()
    images = datum.simple_roots()
    for i in reversed(word):
        root = images[i]
        yield i, root
        for j in {i, *coxeter.neighbors(datum, i)}:
            k = reflections[i].pairing(reflections[j].root)
            images[j] = tuple(x - k * a for x, a in zip(images[j], root, strict=True))


def _c_functions(cover: MetaplecticCover, word: Word, *signs: int) -> FactoredFraction:
    """Return the product of (1 - v y) / (1 - y), for y = z^(sign n_alpha alpha)."""
    ring, reflections = cover.laurent_ring(), cover.kernel_reflections()
    v, powers = ring.base_ring().v(), []
    for i, root in inversions(cover, word):
        for sign in signs:
            y = ring.monomial(root) ** (sign * reflections[i].period)
            powers += [(1 - v * y, 1), (1 - y, -1)]
    return from_factors(ring, powers)


def gindikin_karpelevich_factor(cover: MetaplecticCover, word: Word) -> FactoredFraction:
    """Return c_w(z)."""
    return _c_functions(cover, word, 1)


def plancherel_measure(cover: MetaplecticCover, word: Word) -> FactoredFraction:
    """Return c_w(z) c_w(1/z)."""
    return _c_functions(cover, word, 1, -1)


def _blocks(cover: MetaplecticCover, alpha: Reflection) -> tuple[int, int, int]:
    """Count the orbits of a simple reflection on the functionals, by their three kinds.

    A functional whose label is m moves by (1 - m) alpha. So it is fixed if m = 1 modulo n_alpha;
    or if m = 1 + n_alpha / 2, and half of n_alpha alpha lies in the metaplectic lattice. The other
    functionals come in pairs. Each possible label modulo n_alpha occurs equally often.
    """
    size, p = int(cover.whittaker_functionals().cardinality()), alpha.period
    spacing = gcd(p, *alpha.coroot)
    each = size * spacing // p
    on_wall = each * (spacing == 1)
    has_half = p % 2 == 0 and not cover.congruences().number([p // 2 * a for a in alpha.root])
    halfway = each * (has_half and (1 + p // 2) % spacing == 0)
    return on_wall, halfway, (size - on_wall - halfway) // 2


def scattering_determinant(cover: MetaplecticCover, word: Word) -> FactoredFraction:
    """Return the determinant of the scattering matrix, from the blocks of its simple factors.

    With x = z^alpha and t = x^-n_alpha, a block of (1 - t) tau has the determinant x (t - v) on a
    wall, x (s + g) (1 - g s) halfway, where s^2 = t and g = g(n/2), and x^2 (t - v) (1 - v t) for
    a pair.
    """
    ring, scalars = cover.laurent_ring(), cover.gauss_sum_ring()
    size, v = int(cover.whittaker_functionals().cardinality()), scalars.v()
    powers: list[tuple[Any, int]] = []
    for i, root in inversions(cover, word):
        alpha, x = cover.kernel_reflections()[i], ring.monomial(root)
        on_wall, halfway, pairs = _blocks(cover, alpha)
        t, s, g = x**-alpha.period, x ** -(alpha.period // 2), scalars.g(alpha.n // 2)
        powers += [(x, size), (t - v, on_wall + pairs), (1 - v * t, pairs)]
        powers += [(s + g, halfway), (1 - g * s, halfway), (1 - t, -size)]
    return from_factors(ring, powers)
