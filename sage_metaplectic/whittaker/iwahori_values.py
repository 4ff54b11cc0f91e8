"""The values of all Iwahori Whittaker functions of GL_r at one group element, one step for each."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache

from ..hecke.plans import Step
from ..kernel import Exponents, Terms
from ..roots import coxeter
from ..roots.cover_datum import CoverDatum, congruences, reflections
from ..roots.coxeter import Word
from ..roots.functional import lifted_coordinates
from ..roots.root_datum import RootDatum
from .vectors import WhittakerVectors


@lru_cache(maxsize=128)
def _tree(datum: RootDatum, w_prime: Word) -> tuple[list[Step], list[Exponents], list[int]]:
    """Return steps from w' to all other w, and for each w its values and its power of v."""
    r = datum.dimension()
    steps, elements, powers = [], [coxeter.one_line(r, w_prime)], [len(w_prime)]
    for parent, i in coxeter.coset_tree(datum, None, ()):
        w = elements[parent]
        falls = w.index(i) > w.index(i + 1)
        steps.append(Step(parent, i, falls))
        elements.append(tuple(i + 1 if x == i else i if x == i + 1 else x for x in w))
        powers.append(powers[parent] - falls)
    return steps, elements, powers


@lru_cache(maxsize=8)
def _thetas(cover: CoverDatum) -> Callable[[int], Exponents]:
    """Return the map from the number of the coset of nu + rho to the theta that keeps z^nu."""
    functional, n = WhittakerVectors(cover).functional, int(cover.degree())

    @cache
    def theta(number: int) -> Exponents:
        return tuple(-x % n for x in lifted_coordinates(functional(number)))

    return theta


def iwahori_values(
    cover: CoverDatum, la: Exponents, w_prime: Word
) -> dict[Exponents, dict[Exponents, Terms]]:
    r"""Return the non-zero `z^\rho \phi_{\theta, w}(\varpi^{-\lambda} w')` as ``[w][theta]``.

    The cover is one of `GL_r` with the default form, ``la`` is almost dominant for the reduced
    word ``w_prime``, and w is in one-line notation. The values are polynomials of the kernel.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.whittaker.iwahori_values import iwahori_values
        sage: G = MetaplecticCover("GL2", 3); values = iwahori_values(G, (3r, 0r), ())
        sage: from sage_metaplectic.rings import from_terms
        sage: from_terms(G.laurent_ring(), values[2, 1][0, 1])
        g2*z2^4
    """
    space, simple = cover.laurent_ring().term_space, reflections(cover)
    steps, elements, powers = _tree(cover.root_datum(), w_prime)
    values: list[Terms] = [space.monomial(la)]
    for source, letter, inverse in steps:
        values.append(space.step(values[source], simple[letter], inverse))
    rho, lattice, theta = (
        tuple(reversed(range(space.rank))),
        congruences(cover),
        _thetas(cover),
    )
    result = {}
    for w, f, power in zip(elements, values, powers, strict=True):
        parts = space.split(space.combination([(f, {(rho, (), power): 1})]), lattice)
        result[w] = {theta(number): h for number, h in parts.items()}
    return result
