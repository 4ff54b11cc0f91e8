"""The averaged operators and the Chinta-Gunnells action on rational functions.

Both are defined on z^lambda h, where h is a function of the metaplectic lattice. For one simple
root it is enough that the weights of h pair to multiples of n_alpha with the coroot. Every
rational function has a denominator of that kind: the norm of its own.
"""

from __future__ import annotations

from math import gcd

from sage.structure.element import RingElement

from ..kernel import Congruences, Reflection
from ..rings import from_terms


def reflect(f: RingElement, alpha: Reflection) -> RingElement:
    """Return f(s z), for a polynomial or a fraction."""
    return f.map_exponents(
        [(i == j) - a * b for j, b in enumerate(alpha.coroot)] for i, a in enumerate(alpha.root)
    )


def _by_residue(f: RingElement, alpha: Reflection) -> dict[int, RingElement]:
    """Split a polynomial by the pairings of its weights with the coroot, modulo n_alpha."""
    pieces = f.parent().term_space.split(f.raw_terms, Congruences((alpha.coroot,), (alpha.period,)))
    return {residue: from_terms(f.parent(), terms) for residue, terms in pieces.items()}


def _norm_cofactor(f: RingElement, alpha: Reflection) -> RingElement:
    """Return a polynomial whose product with ``f`` has only the residue 0.

    By Cayley-Hamilton it is a polynomial in f, with coefficients from the traces of its powers.
    """
    shift = ~f.monomials()[0]
    f *= shift
    degree = alpha.period // gcd(alpha.period, *_by_residue(f, alpha))
    cofactor = f.parent().one()
    for k in range(1, degree):
        product = f * cofactor
        cofactor = product - degree * _by_residue(product, alpha).get(0, 0 * f) // k
    return shift * cofactor


def _with_normed_denominator(f: RingElement, alpha: Reflection) -> tuple[RingElement, RingElement]:
    """Return a numerator and a denominator of f, the latter with only the residue 0."""
    cofactor = _norm_cofactor(f.denominator(), alpha)
    return f.numerator() * cofactor, f.denominator() * cofactor


def step(f: RingElement, alpha: Reflection, inverse: bool) -> RingElement:
    """Return T f, or v f / T. The operator is linear over invariant denominators."""
    numerator, denominator = _with_normed_denominator(f, alpha)
    image = reflect(denominator, alpha)
    space, numerator = f.parent().term_space, numerator * image
    stepped = space.step(numerator.raw_terms, alpha, inverse)
    terms = space.combination([(stepped, space.monomial())])
    return f.parent()(from_terms(numerator.parent(), terms), denominator * image)


def chinta_gunnells(f: RingElement, alpha: Reflection) -> RingElement:
    """Return the image of a fraction under the Chinta-Gunnells action of a simple reflection."""
    numerator, denominator = _with_normed_denominator(f, alpha)
    ring = numerator.parent()
    x, p, v, g = ring.monomial(alpha.root), alpha.period, ring.v(), ring.g
    total = ring.sum(
        reflect(piece, alpha)
        * ((1 - v) * x**m - g(-alpha.norm * (m + 1)) * x ** (p - 1) * (1 - x**-p))
        for m, piece in _by_residue(numerator, alpha).items()
    )
    return f.parent()(total, reflect(denominator, alpha) * (1 - v * x**-p))
