"""The characters of the dual group, by Demazure's formula."""

from __future__ import annotations

from sage.structure.element import RingElement

from ...hecke.estimates import orbit_volume
from ...kernel import Exponents, Reflection, Terms, plain, sizes
from ...rings import from_terms
from ...roots import coxeter
from ...roots.cover_datum import CoverDatum
from ...roots.root_datum import RootDatum
from ...roots.root_table import move
from ...support.limits import require_memory

#: In a higher rank, the weights are counted on a face of this dimension.
_DIMENSION = 12

#: In such a rank, this many orbits of weights are counted too.
_ORBITS = 60


def _require_room(dual: RootDatum, la: Exponents) -> None:
    """Refuse a highest weight by the volume of the hull of its orbit, or by an orbit inside that.

    The middle of the string through a weight is another weight of the character.
    """
    nodes, roots, labels = dual.index_set(), dual.simple_roots(), coxeter.labels(dual, la)
    face = {i: min(labels[i - 1], 10**15) for i in nodes[:_DIMENSION]}
    count = int(orbit_volume(dual, face))
    for _ in range(_ORBITS if len(nodes) > _DIMENSION else 1):
        top = coxeter.labels(dual, coxeter.dominant(dual, la)[0])
        stabilizer = coxeter.order(dual, [i for i in nodes if not top[i - 1]])
        count = max(count, coxeter.order(dual) // stabilizer)
        require_memory(count * sizes.WEIGHT, f"A character with {count} or more weights")
        if (label := max(labels, default=0)) <= 0:
            break
        la = move(la, roots[labels.index(label) + 1], -label // 2)
        labels = coxeter.labels(dual, la)


def _plain_character(la: Exponents, word: list[Reflection]) -> Terms:
    """Apply Demazure's operators to z^la, without the compiled kernel."""
    f = {la: 1}
    for alpha in word:
        f = {
            alpha.move(origin, place): c
            for origin, line in plain.lines(f, alpha).items()
            for place, c in plain.strings(line, alpha.pairing(origin), alpha, True)
        }
        plain.require_terms(len(f), len(la))
    return {(mu, (), 0): c for mu, c in f.items() if c}


def dual_character(cover: CoverDatum, la: Exponents) -> RingElement:
    """Return what Weyl's character formula gives, for any weight of the metaplectic lattice."""
    ring, lattice, dual = cover.laurent_ring(), cover.metaplectic_lattice(), cover.dual_group()
    if la not in lattice:
        raise ValueError(f"la must lie in metaplectic_lattice(), and {la} does not")
    coroots = dual.simple_coroots()
    simple = {i: Reflection(root, coroots[i], 1, 1) for i, root in dual.simple_roots().items()}
    la, sign = tuple(map(int, lattice.coordinates(la))), 1
    while alpha := next((alpha for alpha in simple.values() if alpha.pairing(la) < 0), None):
        if alpha.pairing(la) == -1:
            return ring.zero()
        la, sign = alpha.dot(la), -sign
    _require_room(dual, la)
    word = [simple[i] for i in coxeter.dominant(dual, [-x for x in la])[1]]
    terms: Terms = ring.term_space.monomial(la)
    try:
        terms = ring.term_space.pack(terms).symmetrized(word, []) if word else terms
    except OverflowError:
        terms = _plain_character(la, word)
    return sign * from_terms(ring, terms).map_exponents(lattice.basis_matrix().columns())
