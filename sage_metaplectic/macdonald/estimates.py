"""Estimates the size of a Macdonald polynomial, so that a hopeless weight is refused at once."""

from __future__ import annotations

from itertools import islice
from math import prod

from ..hecke.estimates import orbit_volume
from ..kernel import Exponents, sizes
from ..roots import coxeter
from ..roots.affine_roots import AffineRoots
from ..support.limits import memory_budget, require_memory

#: A weight that is no more walls than this from the alcove is not worth an estimate.
_FEW_WALLS = 20

#: In a higher rank, the volume is that of a face of this dimension.
_DIMENSION = 12

#: The most coordinates that are spent on counting the monomials exactly.
_TRIAL_WORK = 10**7

#: The most monomials times walls: about a day of work.
_MOST_WORK = 10**10

_REMEDY = (
    "Choose a smaller mu, give q, v and g values in a finite field, or raise the budget with "
    "set_memory_budget()"
)


def count_monomials(roots: AffineRoots, mu: Exponents) -> int:
    """Estimate from below the number of monomials of E[mu].

    It has the orbit of mu under the nodes at which mu is not positive, and nearly all the weights
    of its coset in the hull of the whole orbit.
    """
    datum, simple = roots.datum, roots.alcove.simple
    falling = [i for i, alpha in simple.items() if alpha.pairing(mu) <= 0]
    fixing = [i for i in falling if not simple[i].pairing(mu)]
    top, _ = coxeter.dominant(datum, mu)
    sides = {
        i: min(max(simple[i].pairing(top) - 2 * simple[i].period, 0), 10**15)
        for i in datum.index_set()[:_DIMENSION]
    }
    volume = int(orbit_volume(datum, sides)) if any(sides.values()) else 0
    return max(
        coxeter.order(datum, falling) // coxeter.order(datum, fixing),
        volume // prod(simple[i].period for i in sides),
    )


def refuse_if_hopeless(
    roots: AffineRoots, mu: Exponents, symmetric: bool, is_generic: bool, grows: bool
) -> None:
    """Raise ``MemoryError`` if E[mu], or its symmetrization, will clearly break the budget.

    The coefficients are rational functions if ``is_generic``, and otherwise numbers. With
    ``grows`` these are exact, and get longer with the degree in q.
    """
    datum, simple, rank = roots.datum, roots.alcove.simple.values(), len(roots.alcove.simple)
    if symmetric:
        mu = tuple(-x for x in coxeter.dominant(datum, [-x for x in mu])[0])
    if len(list(islice(roots.alcove.descent(mu), _FEW_WALLS + 1))) <= _FEW_WALLS:
        return
    count, size = count_monomials(roots, mu), sizes.MACDONALD_MONOMIAL + 8 * len(mu)
    _require(count, size)  # before the roots are listed, which takes long in a high rank
    top, _ = coxeter.dominant(datum, mu)
    spread, walls = roots.ceiling.pairing(top) // roots.ceiling.period, roots.length(mu)
    factors = 2 * walls // (rank + 1)  # in a denominator, each of degree up to spread
    if is_generic:
        growth = min(roots.n, 4)
        if roots.n > 2 and rank > 1 and any(x.pairing(mu) % x.period for x in simple):
            growth **= 2  # as measured, where Gauss sums are further variables
        size += sizes.MACDONALD_TERM * factors**2 * spread * growth // 2
    elif grows:
        size += factors * spread // 8
    count = max(count, walls)
    _require(count, size)
    if count * walls > _MOST_WORK:
        raise ValueError(
            f"this polynomial is out of reach: it has {count} or more monomials in x, and takes "
            f"{walls} steps of the recursion. Choose a smaller mu."
        )
    if (2 * roots.n * (spread + 1)) ** rank * size < memory_budget():
        return  # there is room for all the weights whose labels are that small
    work = 0
    for support in roots.alcove.supports(mu):
        _require(len(support), size)
        if (work := work + len(support) * (len(mu) + 10)) > _TRIAL_WORK:
            break


def _require(count: int, size: int) -> None:
    """Refuse to hold this many coefficients of this size."""
    what = f"This polynomial has about 10^{len(str(count)) - 1} or more monomials in x, so it"
    require_memory(count * size, what, _REMEDY)
