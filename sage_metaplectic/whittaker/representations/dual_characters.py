"""The characters of the dual group, by Freudenthal's formula on plain integers."""

from __future__ import annotations

from operator import add, mul

from sage.structure.element import RingElement

from ...kernel import Exponents, Reflection, sizes
from ...rings import from_terms
from ...roots import coxeter
from ...roots.cover_datum import CoverDatum, congruences, reflections, root_table
from ...support.limits import require_memory


def _require(count: int, rank: int) -> None:
    """Refuse to hold this many weights."""
    require_memory(
        count * sizes.character_weight(rank), f"A character with {count} or more weights"
    )


def _least_count(simple: list[Reflection], la: Exponents) -> int:
    """Bound the number of weights from below.

    Each simple root in turn may be subtracted between half as often as it can, and that often.
    """
    count, remaining = 1, list(simple)
    while remaining:
        alpha = max(remaining, key=lambda alpha: alpha.pairing(la) // alpha.period)
        remaining.remove(alpha)
        label = alpha.pairing(la) // alpha.period
        count, la = count * (label - label // 2 + 1), alpha.move(la, -(label // 2) * alpha.period)
    return count


def _orbit(simple: list[Reflection], la: Exponents) -> set[Exponents]:
    """Return the orbit of a dominant weight."""
    orbit, layer = {la}, {la}
    while layer:
        layer = {a.move(mu, -m) for mu in layer for a in simple if (m := a.pairing(mu)) > 0}
        orbit |= layer
        _require(len(orbit), len(la))
    return orbit


def multiplicities(cover: CoverDatum, la: Exponents) -> dict[Exponents, int]:
    """Return the weights of the irreducible representation with a dominant highest weight."""
    datum, simple = cover.root_datum(), list(reflections(cover).values())
    stabilizer = [i for i, alpha in enumerate(simple, 1) if not alpha.pairing(la)]
    orbit_size = coxeter.order(datum) // coxeter.order(datum, stabilizer)
    _require(max(_least_count(simple, la), orbit_size), len(la))
    positive = root_table(cover)
    roots = [alpha.multiple for alpha in positive]

    def paired(x: Exponents) -> list[int]:
        """Return the linear form of a weight, for a form that the Weyl group preserves."""
        rows = [[alpha.pairing(x) * c for c in alpha.coroot] for alpha in positive]
        return [sum(column) for column in zip(*rows, strict=True)]

    dominant, seen = [la], {la}  # one reaches each from a higher one by a positive root
    for mu in dominant:
        for root in roots:
            nu = tuple(x - a for x, a in zip(mu, root, strict=True))
            if nu not in seen and all(alpha.pairing(nu) >= 0 for alpha in simple):
                seen.add(nu)
                dominant.append(nu)
        _require(len(dominant) * (1 + len(roots) // 4), len(la))
    two_rho = [sum(column) for column in zip(*roots, strict=True)]

    def casimir(mu: Exponents) -> int:
        return sum(map(mul, paired(mu), map(add, mu, two_rho)))

    weights, forms = dict.fromkeys(_orbit(simple, la), 1), list(map(paired, roots))
    tails: list[dict[Exponents, int]] = [{} for _ in roots]  # the sums along a root from a weight
    top = casimir(la)
    for gap, mu in sorted((top - casimir(mu), mu) for mu in dominant[1:]):
        for root, form, known in zip(roots, forms, tails, strict=True):
            total, nu = 0, mu
            while nu not in known and (nu := tuple(map(add, nu, root))) in weights:
                total += weights[nu] * sum(map(mul, form, nu))
            known[mu] = total + known.get(nu, 0)
        weights |= dict.fromkeys(_orbit(simple, mu), 2 * sum(known[mu] for known in tails) // gap)
        _require(len(weights), len(la))
    return weights


def dual_character(cover: CoverDatum, la: Exponents) -> RingElement:
    """Return what Weyl's character formula gives, for any weight of the metaplectic lattice."""
    if congruences(cover).number(la):
        raise ValueError(f"la must lie in metaplectic_lattice(), and {la} does not")
    ring, sign = cover.laurent_ring(), 1
    simple = reflections(cover).values()
    while alpha := next((alpha for alpha in simple if alpha.pairing(la) < 0), None):
        if alpha.pairing(la) == -alpha.period:
            return ring.zero()
        la, sign = alpha.move(la, -alpha.pairing(la) - alpha.period), -sign
    return from_terms(ring, {(mu, (), 0): sign * c for mu, c in multiplicities(cover, la).items()})
