"""Small elements and conversions, beside Sage's own polynomials and fractions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from measure import Timing, compare, timed
from sage.all import QQ, ZZ, LaurentPolynomialRing, PolynomialRing

from sage_metaplectic import GaussLaurentRing, MetaplecticCover
from sage_metaplectic.rings import plain_terms

NAMES = ["z1", "z2", "z3", "v", "g1"]
ONE = ZZ(1)

#: A call takes microseconds, so the clock is read once for this many.
BATCH = 200


def per_call(call: Callable[[], Any]) -> Timing:
    """Time a short call in batches."""
    run = timed(lambda: [call() for _ in range(BATCH)], patience=1)
    best, first, median = (seconds / BATCH for seconds in (run.seconds, run.first, run.median))
    return Timing(run.result[0], best, first, run.megabytes, median)


def factors(z1: Any, z2: Any, z3: Any, v: Any, g1: Any) -> tuple[Any, Any]:
    """Return two binomials."""
    return z1 - v * z2, ONE + g1 * z3 / z1


def whole_product(*variables: Any) -> Callable[[], Any]:
    """Build both binomials and multiply them, as a user who types the product does."""

    def call() -> Any:
        f, h = factors(*variables)
        return f * h

    return call


def product(*variables: Any) -> Callable[[], Any]:
    """Multiply binomials that are there already."""
    f, h = factors(*variables)
    return lambda: f * h


def product_and_hash(*variables: Any) -> Callable[[], Any]:
    """Multiply them, and hash the product."""
    f, h = factors(*variables)
    return lambda: hash(f * h)


def fractions(z1: Any, z2: Any, z3: Any, v: Any, g1: Any) -> Callable[[], Any]:
    """Build two fractions and add them."""
    return lambda: ONE / (z1 - v * z2) + z3 / (z1 - z2)


def small(name: str, work: Callable[..., Any], peer: Callable[[], Any], at_least: float) -> bool:
    """Do the same work on our variables and on those of one of Sage's rings."""
    ring = GaussLaurentRing(3, 3)
    ours = per_call(work(*ring.gens(), ring.base_ring().v(), ring.base_ring().g(1)))
    theirs = per_call(work(*peer().gens()))
    return compare(name, ours, theirs, ours.result == theirs.result, at_least)


def to_sage(name: str) -> bool:
    """Convert 442,338 terms, while Sage's constructor gets them in a dictionary."""
    f = MetaplecticCover("GL6", 1).spherical_whittaker_function()((5, 4, 3, 2, 1, 0))
    ours = timed(f.to_sage, 7)
    terms = {(*z, k): ZZ(c) for (z, _, k), c in plain_terms(f).items()}
    theirs = timed(partial(f.parent().sage_ring(), terms), 5, patience=5)
    return compare(name, ours, theirs, not ours.result - theirs.result, 1)


def specialize(name: str) -> bool:
    """Specialize the p-part of F4, beside computing it. The values are checked in Sage's ring."""
    cover, root = MetaplecticCover("F4", 2), QQ((1, 2))
    generic = timed(cover.p_part)
    ours = timed(partial(generic.result.specialize, v=root**2, g={1: root}))
    agree = all(ours.result[k] == x.to_sage()(root) for k, x in generic.result.items())
    return compare(name, ours, generic, agree, 1 / 3, "computing it")


def known_values(name: str) -> bool:
    """Apply an operator to a value that knows v, beside applying it first."""
    cover, v = MetaplecticCover("GL4", 3), QQ((1, 4))
    f, operator = (
        cover.spherical_whittaker_function()((22, 14, 6, 0)),
        cover.demazure_whittaker_operators()[1],
    )
    ours = timed(partial(operator, f.specialize(v=v)))
    theirs = timed(lambda: operator(f).specialize(v=v))
    return compare(name, ours, theirs, ours.result == theirs.result, 1 / 20, "values last")


LAURENT = partial(LaurentPolynomialRing, ZZ, NAMES)

#: Sage's fractions are fastest over the rationals, and from polynomials.
POLYNOMIALS = partial(PolynomialRing, QQ, NAMES)

CASES = {
    "small product, as typed": partial(small, work=whole_product, peer=LAURENT, at_least=1 / 4),
    "small product alone": partial(small, work=product, peer=LAURENT, at_least=1 / 4),
    "small product and its hash": partial(
        small, work=product_and_hash, peer=LAURENT, at_least=1 / 2
    ),
    "small sum of fractions": partial(small, work=fractions, peer=POLYNOMIALS, at_least=1 / 5),
    "to_sage of 442,338 terms": to_sage,
    "an operator on known values": known_values,
    "specialize the p-part of F4, n = 2": specialize,
}
