"""Macdonald polynomials with generic parameters, beside Sage's for n = 1."""

from __future__ import annotations

from functools import partial

from measure import compare, duration, report, timed
from sage.all import GF, QQ, NonSymmetricMacdonaldPolynomials, vector
from sage.structure.element import RingElement

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.macdonald.polynomials import MacdonaldPolynomials


def afresh(group: str, n: int, mu: tuple[int, ...], **values: RingElement) -> RingElement:
    """Return E[mu] from a new family, which has nothing in its caches."""
    MacdonaldPolynomials._clear_cache_()
    return MetaplecticCover(group, n).macdonald_polynomials(**values)[mu]


def against_sage(name: str, group: str, affine_type: str, mu: tuple[int, ...]) -> bool:
    """Compare with Sage's class, which is timed once since it keeps its results."""
    ours = timed(partial(afresh, group, 1, mu))
    q, v = QQ["q, v"].fraction_field().gens()
    E = NonSymmetricMacdonaldPolynomials(affine_type, q=q, q1=v, q2=-1)
    theirs = timed(lambda: E[E.keys().from_vector(vector(mu))], repeats=1)
    converted = {tuple(nu): c.specialize(q=q, v=v) for nu, c in ours.result.dict().items()}
    agree = converted == {tuple(nu.to_vector()): c for nu, c in theirs.result}
    return compare(name, ours, theirs, agree, 100)


def alone(name: str, group: str, n: int, mu: tuple[int, ...], **values: RingElement) -> bool:
    """Time a polynomial that Sage does not have."""
    ours = timed(partial(afresh, group, n, mu, **values), patience=1)
    return report(name, f"{duration(ours.seconds):>8}   {len(ours.result.dict())} monomials in x")


CASES = {
    "Macdonald, B3": partial(against_sage, group="Sp6", affine_type="B3~", mu=(-2, 1, -1)),
    "Macdonald, GL5": partial(against_sage, group="GL5", affine_type="A4~", mu=(0, 1, 2, 3, 4)),
    "Macdonald, Sp6, n = 2": partial(alone, group="Sp6", n=2, mu=(-4, 3, -2)),
    "Macdonald, GL3, modulo a prime": partial(
        alone, group="GL3", n=1, mu=(0, 15, 30), q=GF(1000003)(2), v=5
    ),
}
