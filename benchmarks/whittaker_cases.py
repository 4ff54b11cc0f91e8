"""Whittaker values: beside Sage's own tools for n = 1, and at the edge of what is in reach."""

from __future__ import annotations

from functools import partial
from itertools import combinations, count
from math import log10
from pickle import dumps, loads
from typing import Any

from measure import compare, duration, report, timed
from sage.all import GF, QQ, ZZ, RootSystem, WeylCharacterRing, prod

from sage_metaplectic import MetaplecticCover
from sage_metaplectic.hecke.plans import word_plan


def against_operators(name: str, group: str, labels: tuple[int, ...]) -> bool:
    """Compare T_w0 with Sage's operators, on Sage's fastest lattice and along our own word."""
    cover = MetaplecticCover(group, 1, isogeny=None if group.startswith("GL") else "adjoint")
    lattice, phi = cover.weight_lattice(), cover.whittaker_function("w0")
    ours = timed(partial(phi, tuple(lattice.from_labels(labels))))

    L = RootSystem(cover.cartan_type().dual()).weight_lattice()
    plan = word_plan(cover.root_datum(), tuple(cover.weyl_group().long_element().reduced_word()))
    word = [step.letter for step in plan.stages[0].steps]
    algebra = L.algebra(ZZ["v"])
    start = algebra.monomial(L.sum_of_terms((i, k + 1) for i, k in enumerate(labels, 1)))

    def sage() -> Any:
        T = algebra.demazure_lusztig_operators(-1, ZZ["v"].gen(), convention="dominant")
        return T.Tw(word)(start)

    theirs = timed(sage)
    in_labels = ours.result.map_exponents(cover.root_datum().simple_coroots().values())
    expected = in_labels.parent()({tuple((mu - L.rho()).to_vector()): c for mu, c in theirs.result})
    return compare(name, ours, theirs, in_labels == expected, 300)


def against_characters(name: str, la: tuple[int, ...], at_least: int) -> bool:
    """Compare a spherical value of GL_r with the Casselman-Shalika product in Singular."""
    r = len(la)
    cover = MetaplecticCover(f"GL{r}", 1)
    ours = timed(partial(cover.spherical_whittaker_function(), la))
    prefixes = count()

    def sage(base: Any) -> Any:
        """Use Sage's fastest style, in a new ring that has cached nothing, and a good order."""
        characters = WeylCharacterRing(["A", r - 1], style="coroots", prefix=f"x{next(prefixes)}")
        ring = base[(*cover.laurent_ring().variable_names(), "v")]
        *z, v = ring.gens()
        weights = characters(characters.space()(la)).weight_multiplicities()
        center = QQ(sum(la)) / r  # this style works with SL_r
        product = ring(
            {(*(int(x + center) for x in mu.to_vector()), 0): k for mu, k in weights.items()}
        )
        for i, j in sorted(combinations(range(r), 2), key=lambda pair: pair[::-1]):
            product *= z[i] - v * z[j]
        return product

    theirs = min((timed(partial(sage, base)) for base in (ZZ, QQ)), key=lambda t: t.seconds)
    shifted = ours.result * cover.laurent_ring().monomial(range(r - 1, -1, -1))
    *z, v = point = [ZZ(k) for k in (2, 3, 5, 7, 11, 13, 17, 19, 23)[: r + 1]]
    agree = shifted.number_of_terms(expanded=True) == theirs.result.number_of_terms()
    agree &= shifted.specialize(z=z, v=v) == theirs.result(*point)
    return compare(name, ours, theirs, agree, at_least)


def exceptional(name: str, group: str, n: int, terms: int, megabytes: int) -> bool:
    """Compute a spherical value at 0 within a bound on the memory of the whole process."""
    cover = MetaplecticCover(group, n)
    run = timed(partial(cover.spherical_whittaker_function(), cover.weight_lattice().zero()), 1)
    size = run.result.number_of_terms(expanded=True)
    text = f"{duration(run.seconds):>8}   {size:,} terms, {run.megabytes:.0f} MB of {megabytes}"
    return report(name, text, size == terms and run.megabytes <= megabytes)


def multiple_of_rho(k: int) -> list[int]:
    """Return k times rho for GL6."""
    return [k * j for j in range(5, -1, -1)]


def cost_of_a_term(name: str) -> bool:
    """Compare the time for one term between degrees, for values of about the same size.

    The measure is n = 2, since the value for n = 1 is a product, and far cheaper.
    """
    met, base = True, 0.0
    for n, k in [(2, 2), (1, 1), (3, 3), (4, 4), (6, 6), (12, 12)]:
        run = timed(
            partial(MetaplecticCover("GL6", n).spherical_whittaker_function(), multiple_of_rho(k))
        )
        size = int(run.result.number_of_terms(expanded=True))
        cost = 1e9 * run.seconds / size
        base = base or cost
        text = f"{cost:5.0f} ns   {size:,} terms, {cost / base:.2f} times n = 2, target 3"
        met &= report(f"{name}, n = {n}", text, cost <= 3 * base)
    return met


def growth(name: str) -> bool:
    """Compare the time for a value with that for a much larger one, scaled to ten times."""
    met = True
    for n, small, large in [(1, 1, 2), (1, 1, 3), (3, 3, 6)]:
        phi = MetaplecticCover("GL6", n).spherical_whittaker_function()
        runs = [timed(partial(phi, multiple_of_rho(k)), patience=6) for k in (small, large)]
        sizes = [int(run.result.number_of_terms(expanded=True)) for run in runs]
        terms, time = sizes[1] / sizes[0], runs[1].seconds / runs[0].seconds
        tenfold = time ** (1 / log10(terms))
        text = f"{terms:.1f}x terms in {time:.1f}x time: {tenfold:.1f}x for 10x, target 15x"
        met &= report(f"{name}, n = {n}", text, tenfold <= 15)
    return met


def one_theta(name: str) -> bool:
    """Compare the time for the largest component with that for the sum of all."""
    met, cover, la = True, MetaplecticCover("GL6", 3), multiple_of_rho(3)
    w0 = cover.weyl_group().long_element()
    for label, make in [
        ("w0", partial(cover.whittaker_function, w0)),
        ("spherical", cover.spherical_whittaker_function),
    ]:
        largest, _ = max(make().components(la), key=lambda pair: pair[1].number_of_terms())
        one, whole = (timed(partial(make(functional=mu), la)).seconds for mu in (largest, None))
        met &= report(
            f"{name}, {label}", f"{duration(one):>8}   all {duration(whole)}", one <= whole
        )
    return met


def large_values(name: str) -> bool:
    """Time what users do with the 8 million terms of the E6 value."""
    f, K = MetaplecticCover("E6", 1).spherical_whittaker_function()([0] * 6), GF(1000003)
    saved, z = dumps(f), [K(k) for k in (2, 5, 7, 11, 13, 17)]
    copy = loads(saved)
    for label, call in [
        ("sum", lambda: f + copy),
        ("equality", lambda: f == copy),
        ("specialize", lambda: f.specialize(v=K(3), z=z)),
        ("pickle", lambda: dumps(f)),
        ("unpickle", lambda: loads(saved)),
    ]:
        report(f"{name}, {label}", f"{duration(timed(call, 3).seconds):>8}")
    roots = MetaplecticCover("E6", 1).weight_lattice().positive_roots()
    expected = prod(1 - 3 / prod(map(pow, z, alpha)) for alpha in roots)
    return f.specialize(v=K(3), z=z) == expected


CASES = {
    "w0, GL6 at rho": partial(against_operators, group="GL6", labels=(1,) * 5),
    "w0, F4 at 0": partial(against_operators, group="F4", labels=(0,) * 4),
    "w0, adjoint C3 at (2, 2, 2)": partial(against_operators, group="C3", labels=(2, 2, 2)),
    "spherical, GL6 at rho": partial(against_characters, la=(5, 4, 3, 2, 1, 0), at_least=40),
    "spherical, GL8 at 0": partial(against_characters, la=(0,) * 8, at_least=12),
    "spherical, E6 at 0, n = 1": partial(
        exceptional, group="E6", n=1, terms=8363099, megabytes=1500
    ),
    "spherical, E7 at 0, n = 18": partial(
        exceptional, group="E7", n=18, terms=2903040, megabytes=4000
    ),
    "one term of GL6": cost_of_a_term,
    "growth on GL6": growth,
    "one theta of GL6, n = 3": one_theta,
    "the E6 value": large_values,
}
