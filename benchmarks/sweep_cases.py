"""The transfer sweep, beside the short loop that a user would write; and how far it reaches."""

from __future__ import annotations

from functools import partial
from random import Random
from typing import Any

from measure import compare, duration, report, timed
from sage.all import GF, QQ, RDF, AlternatingSignMatrices, PolynomialRing, polygens

import sage_metaplectic as sm

SIX = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]


def loop(rows: list[list[Any]], top: str, one: Any, modulus: int = 0) -> Any:
    """Move a dictionary of frontiers one vertex at a time. Each row has its own six weights.

    The right side is all -, and the left and the bottom are all +. A frontier is an integer.
    """
    frontier = {sum(1 << j for j, spin in enumerate(reversed(top)) if spin == "-") << 1: one}
    for weights in rows:
        moves: list[list[Any]] = [[], [], [], []]
        for key, weight in zip(SIX, weights, strict=True):
            left, above, right, below = (spin == "-" for spin in key)
            moves[2 * above + right].append((left ^ right, above ^ below, weight, weight == 1))
        frontier = {key | 1: value for key, value in frontier.items()}
        for j in range(1, len(top) + 1):
            steps = [[(a | b << j, w, unit) for a, b, w, unit in found] for found in moves]
            after: dict[int, Any] = {}
            for key, value in frontier.items():
                for flip, weight, unit in steps[key >> j - 1 & 2 | key & 1]:
                    term, new = value if unit else value * weight, key ^ flip
                    after[new] = after[new] + term if new in after else term
            frontier = {key: x % modulus for key, x in after.items()} if modulus else after
        frontier = {key: value for key, value in frontier.items() if not key & 1}
    return frontier[0]


def domain_walls(weights: list[Any], size: int) -> Any:
    """Return a system that has nothing cached: its model is new, and unlike any before it."""
    table = dict(zip(SIX, weights, strict=True)) | {(object(), "+", "+", "+"): 0}
    return sm.VertexModel(table).system("-" * size, "-" * size, "+" * size, "+" * size)


def counting(name: str) -> bool:
    """Count the alternating sign matrices of size 16."""
    ours = timed(lambda: domain_walls([1] * 6, 16).cardinality())
    theirs = timed(lambda: loop([[1] * 6] * 16, "-" * 16, 1))
    return compare(name, ours, theirs, ours.result == theirs.result, 50, "the loop")


def generic(name: str, modulus: int) -> bool:
    """Sum six random weights on the same grid, modulo a prime or in doubles."""
    draw = Random(0)
    weights = [draw.randrange(modulus) if modulus else draw.uniform(0.5, 1.5) for _ in SIX]
    ring = GF(modulus) if modulus else RDF
    ours = timed(lambda: domain_walls(list(map(ring, weights)), 16).partition_function())
    theirs = timed(lambda: loop([weights] * 16, "-" * 16, 1, modulus))
    agree = (
        ours.result == theirs.result if modulus else abs(ours.result / theirs.result - 1) < 1e-12
    )
    return compare(name, ours, theirs, agree, 50, "the loop")


def typed_table(name: str) -> bool:
    """Expand Tokuyama's formula from a user's table, in Sage's polynomials."""
    z, t = polygens(QQ, "z, t")
    top = "-+" * 5 + "-"

    def weights(z: Any, t: Any) -> list[Any]:
        return [1, z, t, z, (1 + t) * z, 1]

    def sweep() -> Any:
        model = sm.VertexModel(dict(zip(SIX, weights(z, t), strict=True)), z)
        return model.system(top, "-" * 6, "+" * 11, "+" * 6).partition_function()

    ours, ring = timed(sweep), PolynomialRing(QQ, "z1, z2, z3, z4, z5, z6, t")
    rows = [weights(x, ring.gen(6)) for x in ring.gens()[:6]]
    theirs = timed(lambda: loop(rows, top, ring.one()))
    return compare(name, ours, theirs, ours.result == theirs.result, 2, "the loop")


def ice(name: str, system: Any) -> bool:
    """Time the partition function of a system of ice."""
    run = timed(lambda: system().partition_function())
    times = (
        f"{duration(run.seconds):>8} (median {duration(run.median)}, first {duration(run.first)})"
    )
    return report(name, f"{times}, {int(run.result.number_of_terms(expanded=True)):,} terms")


def main_theorem(name: str) -> bool:
    """Time a check of the main theorem."""
    run = timed(partial(sm.check_main_theorem, 4, 2, 3))
    times = (
        f"{duration(run.seconds):>8} (median {duration(run.median)}, first {duration(run.first)})"
    )
    return report(name, f"{times}, {run.result.checked:,} cases", bool(run.result))


def reach(name: str) -> bool:
    """Count the alternating sign matrices of size 24, within a budget of 2 GB."""
    sm.set_memory_budget("2 GB")
    run = timed(domain_walls([1] * 6, 24).cardinality, 1)
    agree = run.result == AlternatingSignMatrices(24).cardinality()
    return report(name, f"{duration(run.seconds):>8}, {run.megabytes:.0f} MB", agree)


CASES = {
    "sweep: count, size 16": counting,
    "sweep: modulo a prime, size 16": partial(generic, modulus=2**31 - 1),
    "sweep: in doubles, size 16": partial(generic, modulus=0),
    "sweep: Tokuyama's table, typed": typed_table,
    "sweep: Tokuyama ice, 6 rows": partial(
        ice, system=lambda: sm.TokuyamaIce(6).system(range(10, -1, -2))
    ),
    "sweep: 7 colors, 3 scolors, w0": partial(
        ice, system=lambda: sm.MetaplecticIwahoriIce(7, 3).system(range(12, -1, -2), None, "w0")
    ),
    "sweep: main theorem (4, 2, 3)": main_theorem,
    "reach: count, size 24": reach,
}
