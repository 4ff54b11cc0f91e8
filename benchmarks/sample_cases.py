"""Exact random states, and sums whose arithmetic is not that of integers."""

from __future__ import annotations

from functools import partial

from measure import compare, duration, report, timed
from sage.all import QQ, RR, CyclotomicField, polygen, set_random_seed
from sweep_cases import domain_walls, loop

import sage_metaplectic as sm


def stochastic_state(name: str, colors: int) -> bool:
    """Draw a stochastic state of size 1,000, and take its height function, each within 5 s."""
    set_random_seed(0)
    model = sm.vertex_models.StochasticSixVertex(QQ(1) / 3, colors)
    state = timed(lambda: model.standard_system(1000).random_element({"z": QQ(1) / 2}), 1)
    heights = timed(state.result.height_function, 1)
    times = f"{duration(state.seconds):>8} to draw, {duration(heights.seconds)} for the heights"
    return report(name, times, max(state.seconds, heights.seconds) < 5)


def alternating_sign_matrix(name: str) -> bool:
    """Draw a uniform alternating sign matrix of size 100, within 10 s."""
    set_random_seed(0)
    run = timed(lambda: domain_walls([1] * 6, 100).random_element(), 5)
    return report(
        name, f"{duration(run.seconds):>8} (median {duration(run.median)})", run.median < 10
    )


def cube_root(name: str) -> bool:
    """Sum domain walls of size 14, with a cube root of 1 as a weight."""
    root = CyclotomicField(3).gen()
    weights = [1, 1, 1, 1, root, 1]
    ours = timed(lambda: domain_walls(weights, 14).partition_function())
    theirs = timed(lambda: loop([weights] * 14, "-" * 14, root**0))
    return compare(name, ours, theirs, ours.result == theirs.result, 10, "the loop")


def probabilities(name: str) -> bool:
    """Add the probabilities of all states of size 5, as rational functions."""
    system = sm.vertex_models.StochasticSixVertex(polygen(QQ, "q")).standard_system(5)
    run = timed(system.partition_function)
    return report(name, f"{duration(run.seconds):>8}", run.result == 1 and run.seconds < 1)


def cancellation(name: str) -> bool:
    """Sum Tokuyama's formula with 16 rows in floating point, where 150 digits cancel."""
    system, v = sm.TokuyamaIce(16).system(range(16)), RR(0.9)
    run = timed(lambda: system.partition_function(z=[RR(1)] * 16, v=v))
    is_right = abs(run.result / (1 - v) ** 120 - 1) < 1e-15
    return report(name, f"{duration(run.seconds):>8}", is_right)


CASES = {
    "sample: stochastic, size 1,000": partial(stochastic_state, colors=1),
    "sample: the same with 1,000 colors": partial(stochastic_state, colors=1000),
    "sample: alternating signs, size 100": alternating_sign_matrix,
    "sums: a cube root of 1, size 14": cube_root,
    "sums: fractions over 1 - qz, 5 x 5": probabilities,
    "sums: floats that cancel, 16 rows": cancellation,
}
