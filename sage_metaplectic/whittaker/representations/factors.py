"""The scalars of the intertwining operators, as products over the roots that w makes negative."""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ...kernel import Exponents, Reflection
from ...roots import coxeter
from ...roots.cover_datum import CoverDatum, congruences, reflections
from ...roots.coxeter import Word
from ...roots.root_table import move
from .factored import FactoredFraction, from_factors


def inversions(cover: CoverDatum, word: Word) -> Iterator[tuple[int, Exponents]]:
    """Yield the letters of a reduced word from the right, each with the root that it inverts."""
    datum, simple = cover.root_datum(), reflections(cover)
    images = datum.simple_roots()
    for i in reversed(word):
        root = images[i]
        yield i, root
        for j in {i, *coxeter.neighbors(datum, i)}:
            images[j] = move(images[j], root, -simple[i].pairing(simple[j].root))


def c_functions(ring: Parent, cover: CoverDatum, word: Word, *signs: int) -> FactoredFraction:
    """Return the product of (1 - v y) / (1 - y), for y = z^(sign n_alpha alpha)."""
    simple = reflections(cover)
    v, powers = ring.base_ring().v(), []
    for i, root in inversions(cover, word):
        for sign in signs:
            y = ring.monomial(root) ** (sign * simple[i].period)
            powers += [(1 - v * y, 1), (1 - y, -1)]
    return from_factors(ring, powers)


def intertwiner_determinant(cover: CoverDatum, word: Word, ring: Parent) -> FactoredFraction:
    """Return the determinant of the intertwiner, as a fraction over ``ring``.

    Each simple factor has |W| / 2 blocks, whose determinant is minus its Plancherel measure.
    """
    block = from_factors(ring, [(-1, len(word))]) * c_functions(ring, cover, word, 1, -1)
    return block ** (coxeter.order(cover.root_datum()) // 2)


def _blocks(cover: CoverDatum, alpha: Reflection) -> tuple[int, int, int]:
    """Count the orbits of a simple reflection on the functionals, by their three kinds.

    A functional whose label is m moves by (1 - m) alpha. So it is fixed if m = 1 modulo n_alpha;
    or if m = 1 + n_alpha / 2, and half of n_alpha alpha lies in the metaplectic lattice. The other
    functionals come in pairs. Each possible label modulo n_alpha occurs equally often.
    """
    size, p = int(cover.whittaker_functionals().cardinality()), alpha.period
    spacing = gcd(p, *alpha.coroot)
    each = size * spacing // p
    on_wall = each if spacing == 1 else 0
    has_half = p % 2 == 0 and not congruences(cover).number(tuple(p // 2 * a for a in alpha.root))
    halfway = each if has_half and (1 + p // 2) % spacing == 0 else 0
    return on_wall, halfway, (size - on_wall - halfway) // 2


def scattering_determinant(cover: CoverDatum, word: Word) -> FactoredFraction:
    """Return the determinant of the scattering matrix, from the blocks of its simple factors.

    With x = z^alpha and t = x^-n_alpha, a block of (1 - t) tau has the determinant x (t - v) on a
    wall, x (s + g) (1 - g s) halfway, where s^2 = t and g = g(n/2), and x^2 (t - v) (1 - v t) for
    a pair.
    """
    ring, scalars = cover.laurent_ring(), cover.gauss_sum_ring()
    size, v = int(cover.whittaker_functionals().cardinality()), scalars.v()
    powers: list[tuple[RingElement, int]] = []
    for i, root in inversions(cover, word):
        alpha, x = reflections(cover)[i], ring.monomial(root)
        on_wall, halfway, pairs = _blocks(cover, alpha)
        t, s, g = x**-alpha.period, x ** -(alpha.period // 2), scalars.g(alpha.n // 2)
        powers += [(x, size), (t - v, on_wall + pairs), (1 - v * t, pairs)]
        powers += [(s + g, halfway), (1 - g * s, halfway), (1 - t, -size)]
    return from_factors(ring, powers)
