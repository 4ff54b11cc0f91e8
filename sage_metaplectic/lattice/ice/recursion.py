"""The train argument for ice, and the recursion for partition functions that it gives."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.structure.element import RingElement

from ...rings import GaussLaurentRing
from ...rings.conversion import rename
from ...support.report import Cases
from ..spins import Spins
from ..systems.system import System
from .model import Ice


def _swapped(side: Spins, i: int) -> Spins:
    """Return a side in which the rows i and i + 1 have changed places."""
    return (*side[: i - 1], side[i], side[i - 1], *side[i + 1 :])


def _neighbors(
    ice: Ice, sides: dict[str, Any], i: int
) -> tuple[list[Spins], dict[Spins, RingElement], dict[Spins, RingElement]]:
    """Return the left sides to check, and by the left side the values for w and for s_i w."""
    top, right, bottom, fixed = sides["top"], sides["right"], sides["bottom"], sides["left"]
    scolors = set(map(ice.scolor, range(ice.degree())))
    left = {fixed: 1, _swapped(fixed, i): 1} if fixed else [scolors] * len(right)
    same, other = (
        ice.vertex_model().system(top, x, bottom, left).partition_functions("left")
        for x in (right, _swapped(right, i))
    )
    lefts = [fixed] if fixed else sorted({*same, *other, *(_swapped(x, i) for x in same)})
    return lefts, same, other


def with_each_theta(ice: Ice, sides: dict[str, Any], i: int) -> Iterator[System]:
    """Yield the systems for which the train argument at row i says something, with theta fixed."""
    return (ice.system(**sides | {"left": left}) for left in _neighbors(ice, sides, i)[0])


def recursion_cases(ice: Ice, sides: dict[str, Any], i: int) -> Cases:
    """Yield the two sides of the recursion for s_i."""
    ring = GaussLaurentRing(ice.degree(), ice.rank())
    n, v, g, zero = ice.degree(), ring.base_ring().v(), ring.base_ring().g, ring.zero()
    x = ring.gen(i) * ~ring.gen(i - 1)
    exchange = {f"z{i}": f"z{i + 1}", f"z{i + 1}": f"z{i}"}
    upper, lower = sides["right"][i - 1 : i + 1]
    if upper > lower:
        stay, cross = 1 - v, 1 - x**n
    elif upper < lower:
        stay, cross = (1 - v) * x**n, v * (1 - x**n)
    else:
        stay, cross = 1 - v * x**n, zero
    lefts, same, other = _neighbors(ice, sides, i)
    for left in lefts:
        theta = tuple(scolor.index for scolor in left)
        k = (theta[i - 1] - theta[i] - 1) % n + 1
        before = (1 - v) * x**k * same.get(left, zero)
        before += g(k) * (1 - x**n) * same.get(_swapped(left, i), zero)
        after = stay * rename(same.get(left, zero), ring, exchange)
        after += cross * rename(other.get(left, zero), ring, exchange)
        yield {"i": i, "theta": theta}, before, after
