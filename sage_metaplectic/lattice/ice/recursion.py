"""The train argument for ice, and the recursion for partition functions that it gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sage.structure.element import RingElement

from ...support.report import Cases, Report, compare_sides
from ..renaming import rename
from ..systems.exchange_relations import joined, pairs_of_lines
from ..systems.system import System

Theta = tuple[int, ...]


class Family(NamedTuple):
    """The function from theta and w to the ``system`` with some top, and the pair to be checked."""

    system: Callable[[Theta | None, Sequence[int]], System]
    theta: Theta | None
    w: Sequence[int]


def _swapped(theta: Theta, i: int) -> Theta:
    """Return s_i theta."""
    return (*theta[: i - 1], theta[i], theta[i - 1], *theta[i + 1 :])


def _neighbors(
    family: Family, i: int
) -> tuple[Sequence[Theta], dict[Theta, RingElement], dict[Theta, RingElement]]:
    """Return the theta to check, and the partition functions of w and s_i w that they need."""
    fixed = family.theta
    lefts = {fixed, _swapped(fixed, i)} if fixed else [None]
    s_w = [{i: i + 1, i + 1: i}.get(k, k) for k in family.w]
    same, other = (
        {
            tuple(scolor.index for scolor in left): value
            for theta in lefts
            for left, value in family.system(theta, w).partition_functions("left").items()
        }
        for w in (family.w, s_w)
    )
    thetas = [fixed] if fixed else sorted({*same, *other, *(_swapped(theta, i) for theta in same)})
    return thetas, same, other


def check_train_argument(family: Family, R: Any, i: Any) -> Report:
    """Check the train argument for a system of ice, whose left boundary may be free."""
    return joined(
        System.check_train_argument(family.system(theta, family.w), R, k)
        for k in pairs_of_lines(i, len(family.w))
        for theta in _neighbors(family, k)[0]
    )


def _recursion_cases(family: Family, i: int) -> Cases:
    """Yield the two sides of the recursion for s_i."""
    system = family.system(family.theta, family.w)
    ring = system._lattice().ring
    base, zero = ring.base_ring(), ring.zero()
    n, v, g = base.degree(), base.v(), base.g
    x = ring.gen(i) * ~ring.gen(i - 1)
    exchange = {f"z{i}": f"z{i + 1}", f"z{i + 1}": f"z{i}"}
    upper, lower = system.boundary()["right"][i - 1 : i + 1]
    if upper > lower:
        stay, cross = 1 - v, 1 - x**n
    elif upper < lower:
        stay, cross = (1 - v) * x**n, v * (1 - x**n)
    else:
        stay, cross = 1 - v * x**n, zero
    thetas, same, other = _neighbors(family, i)
    for theta in thetas:
        k = (theta[i - 1] - theta[i] - 1) % n + 1
        left = (1 - v) * x**k * same.get(theta, zero)
        left += g(k) * (1 - x**n) * same.get(_swapped(theta, i), zero)
        right = stay * rename(same.get(theta, zero), ring, exchange)
        right += cross * rename(other.get(theta, zero), ring, exchange)
        yield {"i": i, "theta": theta}, left, right


def check_recursion(family: Family, i: Any) -> Report:
    """Check the recursion for a system of ice, whose left boundary may be free."""
    cases = (case for k in pairs_of_lines(i, len(family.w)) for case in _recursion_cases(family, k))
    return compare_sides("Recursion for partition functions", cases)
