"""The recursion by intertwiners, which leads from the closed alcove to every weight.

There E[mu] = x^mu. Crossing the wall of a simple root alpha_i away from the alcove gives

    E[s_i mu] = (T_i + (1 - v) / (1 - w)) E[mu] / c,

where v / w is the eigenvalue of Y^b on E[mu], for the least translation b along the coroot. For
the ceiling phi of the alcove, whose reflection has the length 2 h - 1, it gives

    E[s_0 mu] = (v^(1 - h) x^(n_phi phi) T_(s_phi) + (1 - v) w / (1 - w)) E[mu] / c,

where w is that eigenvalue times q^(n_phi <b, phi> / 2) v^(-l / 2), and b crosses l walls. In both
cases c and w are plus or minus monomials in q, v and the Gauss sums, and w has a positive power of
q. All scalars here are formal: they lie in ``scalar_ring``.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Exponents
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..roots.coxeter import Word, dot
from ..roots.root_table import Root
from .parameters import generic_field

#: Nodes in the order in which they act, each with whether it is inverted.
Letters = Sequence[tuple[int, bool]]


@lru_cache(maxsize=16)
def scalar_ring(n: int) -> Parent:
    """Return the Laurent polynomials in q, v and the Gauss sums."""
    return generic_field(n).ring()


def _sigma(n: int, powers: Iterable[tuple[Root, Exponents, int]]) -> RingElement:
    """Return the product of the sigma_alpha(mu)^k, over triples ``(alpha, mu, k)``.

    For a simple root, sigma is the coefficient of x^(s mu) in T x^mu.
    """
    ring, exponents = scalar_ring(n), Counter[int]()
    for alpha, mu, k in powers:
        if (s := alpha.pairing(mu)) <= 0 or s % alpha.period:
            exponents[-alpha.norm * s % n] += k
    return ring.prod((-ring.g(a)) ** k for a, k in exponents.items() if k)


def eigenvalue(roots: AffineRoots, b: Exponents, mu: Exponents) -> RingElement:
    """Return the eigenvalue of Y^b on E[mu], which is its coefficient of x^mu on x^mu."""
    sigma = _sigma(roots.n, ((alpha, mu, k) for alpha, k in roots.crossings(b)))
    return sigma * sigma.parent().monomial(-dot(b, mu))


def leading_coefficient(roots: AffineRoots, word: Word, mu: Exponents) -> RingElement:
    """Return the coefficient of x^(w mu) in T_w E[mu], for a reduced word."""
    powers = []
    for i in reversed(word):
        powers.append((roots.alcove.simple[i], mu, 1))
        mu = coxeter.reflect(roots.datum, i, mu)
    return _sigma(roots.n, powers)


class Intertwiner(NamedTuple):
    """The operator ``moving`` x^``shift`` T + ``staying`` / (1 - ``w``).

    T is the product of the ``letters``, where an inverted one stands for v / T_i.
    """

    letters: Letters
    moving: RingElement
    staying: RingElement
    w: RingElement
    shift: Exponents = ()


def _intertwiner(roots: AffineRoots, i: int, mu: Exponents) -> Intertwiner:
    """Return the operator from E[mu] to E[s_i mu], which must be further from the alcove."""
    ring, v = scalar_ring(roots.n), scalar_ring(roots.n).v()
    root, word = (roots.alcove.simple[i], (i,)) if i else (roots.ceiling, roots.ceiling_word)
    b, letters = roots.translation(root), [(j, False) for j in reversed(word)]
    y, scale = eigenvalue(roots, b, mu), leading_coefficient(roots, word, mu).inverse_of_unit()
    if i:
        return Intertwiner(letters, scale, scale * (1 - v), v * y.inverse_of_unit())
    walls = sum(k for _, k in roots.crossings(b))
    w = y * ring.monomial(root.period * roots.spacing(root)) * v ** (-walls // 2)
    staying = scale * (1 - v) * w * v ** (len(word) // 2)
    if root == roots.theta:  # then Y^b = T_0 T_(s_phi), and one step does the work of the word
        return Intertwiner([(0, True)], scale * y * v**-1, staying, w, root.multiple)
    return Intertwiner(letters, scale, staying, w, root.multiple)


def way_to(
    roots: AffineRoots, mu: Exponents, known: Container[Exponents]
) -> tuple[Exponents, list[Intertwiner]]:
    """Return a weight that is ``known`` or in the alcove, and the intertwiners from there to mu."""
    way, descent = [], roots.alcove.descent(mu)
    while mu not in known and (step := next(descent, None)):
        i, mu = step
        way.append(_intertwiner(roots, i, mu))
    return mu, way[::-1]
