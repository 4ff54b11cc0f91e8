"""Multiple Dirichlet series: the closed form, sums over polynomials, and Gauss sums."""

from __future__ import annotations

from functools import partial
from itertools import product

import numpy
from measure import compare, duration, report, timed
from sage.all import CyclotomicField, IntegerVectors, primitive_root, prod

from sage_metaplectic import MetaplecticCover


def closed_form(name: str, group: str, method: str) -> bool:
    """Compute the series for n = 2 and q = 5 within 5 seconds, and test its first terms."""
    run = timed(
        lambda: getattr(MetaplecticCover(group, 2).multiple_dirichlet_series(5), method)(), 1
    )
    G, f = MetaplecticCover(group, 2), run.result
    start = G.multiple_dirichlet_series(5).power_series(5, algorithm="sum")
    ring = start.parent()
    for root in G.weight_lattice().positive_roots() if method == "numerator" else ():
        y = prod((5 * x) ** k for x, k in zip(ring.gens(), root, strict=True)) ** G.root_degree(
            root
        )
        start *= (1 - 5 * y) / (1 - y + ring.O(5))
    agree = ring(f.numerator()) == ring(f.denominator()) * start
    text = f"{duration(run.seconds):>8} ({f.numerator().number_of_terms()} terms), target 5 s"
    return report(name, text, agree and run.seconds < 5)


def against_a_loop(name: str) -> bool:
    """Compare the sum over the polynomials with a loop over their coefficients."""
    Z = MetaplecticCover("SL3", 3).multiple_dirichlet_series(7)
    ours, monics = timed(partial(Z.power_series, 5, "sum"), 3), Z.integers().monics

    def loop() -> dict[tuple[int, ...], object]:
        degrees = (tuple(k) for total in range(5) for k in IntegerVectors(total, 2))
        return {k: sum(map(Z.coefficient, product(*map(monics, k)))) for k in degrees}

    theirs, f = timed(loop, 1), ours.result.polynomial()
    return compare(name, ours, theirs, f == f.parent()(theirs.result), 100, "a loop")


def long_sum(name: str) -> bool:
    """Add up the coefficients of several hundred million triples."""
    Z = MetaplecticCover("SL4", 3).multiple_dirichlet_series(7)
    run = timed(partial(Z.power_series, 9, "sum"), 1)
    terms = sum(IntegerVectors(d, 3).cardinality() * 7**d for d in range(9))
    text = f"{duration(run.seconds):>8} ({float(terms):.1e} terms, {run.megabytes:.0f} MB)"
    return report(name, text, run.result == Z.power_series(9))


def gauss_sum_modulo(n: int, a: int, b: int) -> complex:
    """Return the Gauss sum of the split prime a + b zeta, from its definition."""
    p, trace = (a * a - a * b + b * b, 2 * a - b) if n == 3 else (a * a + b * b, 2 * a)
    generator, powers = int(primitive_root(p)), numpy.array([trace % p])
    while len(powers) < p:
        powers = numpy.concatenate([powers, powers * pow(generator, len(powers), p) % p])
    sign = 1 if (a + b * pow(generator, (p - 1) // n, p)) % p == 0 else -1
    character = numpy.exp(sign * 2j * numpy.pi / n * numpy.arange(n))
    angles = 2 * numpy.pi / p * powers[: (p - 1) // 2]  # the other half has their negatives
    is_odd = (p - 1) // n % 2
    terms = numpy.sin(angles) if is_odd else numpy.cos(angles)
    periods = [terms[j::n].sum() for j in range(n)]
    return complex((2j if is_odd else 2) * (periods @ character))


def kubota(name: str, n: int) -> bool:
    """List the Gauss sums up to norm 10^5 within 30 seconds, and test those of the primes."""
    Z = MetaplecticCover("SL2", n).multiple_dirichlet_series(CyclotomicField(n))
    run = timed(partial(Z.coefficients, 10**5), 1)
    primes = [c for (c,) in run.result if c.norm().is_prime()]
    direct = timed(lambda: [gauss_sum_modulo(n, int(c[0]), int(c[1])) for c in primes], 1)
    agree = all(abs(run.result[c,] - g) < 1e-6 for c, g in zip(primes, direct.result, strict=True))
    text = (
        f"{duration(run.seconds):>8} ({len(run.result)} sums, {run.megabytes:.0f} MB), target 30 s"
        f"   NumPy, the {len(primes)} primes alone {duration(direct.seconds)}"
    )
    return report(name, text, agree and run.seconds < 30)


def factors(name: str) -> bool:
    """Factor a rational function, beside Singular on its numerator and its denominator."""
    f = MetaplecticCover("SL4", 3).multiple_dirichlet_series(7).rational_function()
    ours = timed(f.factor, 3)
    theirs = timed(lambda: f.numerator().factor() / f.denominator().factor(), 1)
    return compare(name, ours, theirs, set(ours.result) == set(theirs.result), 10)


def one_coefficient(name: str) -> bool:
    """Take one coefficient from each of two p-parts that are out of reach, within a second."""
    G, E8 = MetaplecticCover("SL3", 1), MetaplecticCover("E8", 2)
    twisted = timed(partial(G.p_part_coefficient, (1, 0), (10**6, 0)), 1)
    large = timed(partial(E8.p_part_coefficient, [2] * 8, [2] * 8), 1)
    met = twisted.result == G.p_part((1, 0))[1, 0] and max(twisted.seconds, large.seconds) < 1
    text = f"{duration(twisted.seconds):>8} (SL3, twist 10^6), {duration(large.seconds)} (E8)"
    return report(name, text, met)


CASES = {
    "series, rational function of B3": partial(closed_form, group="B3", method="rational_function"),
    "series, numerator of F4": partial(closed_form, group="F4", method="numerator"),
    "series, sum for SL3 to degree 4": against_a_loop,
    "series, sum for SL4 to degree 8": long_sum,
    "series, cubic Gauss sums to 10^5": partial(kubota, n=3),
    "series, quartic Gauss sums to 10^5": partial(kubota, n=4),
    "series, factors for SL4": factors,
    "series, one coefficient of a p-part": one_coefficient,
}
