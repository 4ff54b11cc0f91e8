"""Whittaker values at a point: beside expanding them, and at the edge of what is in reach."""

from __future__ import annotations

from functools import partial
from typing import Any

from measure import compare, duration, report, timed
from sage.all import CBF, CC, GF, QQ, CyclotomicField, primes_first_n, prod

from sage_metaplectic import MetaplecticCover

FIELD = GF(2**61 - 1)


def casselman_shalika(cover: Any, z: list[Any], v: Any) -> Any:
    """Return the spherical value at 0 for n = 1, by its product formula."""
    roots = cover.weight_lattice().positive_roots()
    return prod(1 - v / prod(map(pow, z, alpha)) for alpha in roots)


def against_expanding(name: str, group: str, n: int, ring: Any, at_least: float) -> bool:
    """Compare a spherical value at 0 and a point with expanding it; for n > 1, and specializing."""
    cover = MetaplecticCover(group, n)
    phi, zero = cover.spherical_whittaker_function(), [0] * cover.root_datum().dimension()
    values = {"z": list(map(ring, primes_first_n(len(zero)))), "g": {min(1, n - 1): ring(-23)}}
    ours = timed(partial(phi, zero, **values))
    if n == 1:
        agree = ours.result == casselman_shalika(cover, values["z"], 23)
        return compare(name, ours, timed(partial(phi, zero)), agree, at_least, "expanding")
    theirs = timed(lambda: phi(zero).specialize(**values))
    agree = ours.result == theirs.result
    return compare(name, ours, theirs, agree, at_least, "expanding and specializing")


def reach(name: str, group: str) -> bool:
    """Compute a spherical value at 0 and a point of a prime field, within a minute and 4 GB."""
    cover = MetaplecticCover(group, 1)
    z = list(map(FIELD, primes_first_n(cover.root_datum().dimension())))
    run = timed(partial(cover.spherical_whittaker_function(), [0] * len(z), z=z, v=23), 5)
    if run.result != casselman_shalika(cover, z, 23):
        raise AssertionError(f"{name}: the value is not the product of Casselman and Shalika")
    text = f"{duration(run.seconds):>8} (median {duration(run.median)}), {run.megabytes:.0f} MB"
    return report(name, text, run.first < 60 and run.megabytes < 4000)


def at_points(name: str) -> bool:
    """Evaluate at a huge weight, both off and on the poles of the formula."""
    phi, la = MetaplecticCover("GL4", 3).whittaker_function("w0"), (3000000, 2000000, 1000000, 0)
    met = True
    for label, x in [
        ("GF(1000003)", GF(1000003)(2)),
        ("Q(zeta_7)", CyclotomicField(7).gen()),
        ("CC", CC(0, 1).exp()),
        ("CBF", CBF(0, 1).exp()),
    ]:
        points = [[x, x**2, x**4, x**0], [x, x, x, x]]
        times = [timed(partial(phi, la, z=z, v=1 / (7 * x**0), g={1: 2})).first for z in points]
        text = f"{duration(times[0]):>8}   at a pole {duration(times[1])}, target 1 s"
        met &= report(f"{name}, {label}", text, max(times) < 1)
    return met


CASES = {
    "point of GF(p), E6 at 0": partial(against_expanding, group="E6", n=1, ring=FIELD, at_least=5),
    "point of GF(p), GL7 at 0, n = 2": partial(
        against_expanding, group="GL7", n=2, ring=FIELD, at_least=0.5
    ),
    "point of QQ, GL7 at 0, n = 2": partial(
        against_expanding, group="GL7", n=2, ring=QQ, at_least=0.5
    ),
    "point of GF(p), E7 at 0": partial(reach, group="E7"),
    "point of GF(p), E8 at 0": partial(reach, group="E8"),
    "GL4 at a point": at_points,
}
