"""The values of all Iwahori Whittaker functions of GL_r at one group element."""

from __future__ import annotations

from ..kernel import Congruences, Exponents, Terms
from ..roots import coxeter
from ..roots.cover_datum import CoverDatum, reflections
from ..roots.coxeter import Word


def iwahori_values(
    cover: CoverDatum, la: Exponents, w_prime: Word
) -> dict[Exponents, dict[Exponents, Terms]]:
    """Return the terms of all non-zero z^rho phi(la, w') as ``[w][theta]``, in one step for each w.

    The cover is one of GL_r with the default form, ``la`` is almost dominant for the reduced
    word ``w_prime``, and w is in one-line notation.
    """
    space, simple, r = cover.laurent_ring().term_space, reflections(cover), len(la)
    values: list[tuple[Exponents, Terms, int]] = [
        (coxeter.one_line(r, w_prime), space.monomial(la), len(w_prime))
    ]
    for parent, i in coxeter.coset_tree(cover.root_datum(), None, ()):
        w, f, power = values[parent]
        falls, exchange = w.index(i) > w.index(i + 1), {i: i + 1, i + 1: i}
        image = tuple(exchange.get(x, x) for x in w)
        values.append((image, space.step(f, simple[i], falls), power - falls))
    rho, result = tuple(reversed(range(r))), {}
    thetas = Congruences(coxeter.unit_vectors(r), (space.n,) * r)
    for w, f, power in values:
        parts = space.split(space.combination([(f, space.monomial(rho, power))]), thetas)
        result[w] = {thetas.residues(number): h for number, h in parts.items()}
    return result
