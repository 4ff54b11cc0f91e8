"""The number of states and the partition functions of a domain, by the sweep."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.misc.misc_c import balanced_sum

from ...rings.floating import floating_field
from ...support.arguments import choice, sequence
from ..assignments import Assignment
from ..products import product_of
from ..spins import Filling, Spins
from ..transfer import sums
from ..transfer.grids import Grid
from ..transfer.weights import Weights
from ..weight_rings import constants
from .domains import Domain
from .sides import SIDES


def counted_grid(domain: Domain) -> tuple[Domain, Grid]:
    """Return a domain with the same states, and its grid.

    That is the domain before fusion, if no two of its states fuse to the same one.
    """
    if (before := domain.unfused()) and constants(domain.ring).is_integral_domain():
        finer, grid = counted_grid(before[0])
        pools = {column.pool for row in finer.vertices for column in row}
        if all(table.determines_left for table in grid.tables if table.pool in pools):
            return finer, grid
    return domain, domain.frame.grid()


def count(domain: Domain) -> Any:
    """Return the number of states."""
    return sums.count(counted_grid(domain)[1])


def read_assignment(domain: Domain, **values: Any) -> Assignment | None:
    """Return the values that a user gave for the variables of a domain, if any."""
    if all(x is None for x in values.values()):
        return None
    return Assignment(domain.ring, domain.families(), **values)


def weights_at(domain: Domain, grid: Grid, values: Assignment | None) -> Weights:
    """Return the weights of a domain's grid, with some values put in."""
    weights = domain.weights(grid)
    if values is None:
        return weights
    ring, images = values(weights.values)
    return weights._replace(ring=ring, values=images, by_rows=False)


def unrounded(domain: Domain, values: Assignment | None) -> Assignment | None:
    """Return the values, such that floats in them or in the weights are taken exactly."""
    if values is None:
        return None if floating_field(domain.ring) is None else Assignment(domain.ring).exact()
    return values.exact()


def state_weight(domain: Domain, filling: Filling, values: Assignment | None) -> Any:
    """Return the weight of a state, with some values put in."""
    return sum_of_states(domain, [filling], values)


def sum_of_states(domain: Domain, fillings: Any, values: Assignment | None) -> Any:
    """Return the sum of the weights of some states, one by one."""
    factors, values = map(domain.factors, fillings), unrounded(domain, values)
    if values is None:
        return balanced_sum(map(product_of, factors), domain.ring.zero())
    weights = (product_of(values(x)[1]) for x in factors)
    return values.settle(balanced_sum(weights, values([])[0].zero()))


def read_sides(by: Any) -> tuple[str, ...]:
    """Return the names of one side or of several."""
    names = [by] if isinstance(by, str) else sequence(by, "by")
    if len(set(map(str, names))) < len(names) or not names:
        raise ValueError(f"by must name one side, or several different ones, not {by!r}")
    return tuple(choice(name, "by", SIDES) for name in names)


def partition_function(domain: Domain, values: Assignment | None = None) -> Any:
    """Return the sum of the weights of all states."""
    found = partition_functions(domain, (), values)
    return found[()] if found else sum_of_states(domain, (), values)


def partition_functions(
    domain: Domain, sides: Sequence[str], values: Assignment | None = None
) -> dict[tuple[Spins, ...], Any]:
    """Return the partition function for the spins on some sides, where these have a state."""
    if before := domain.unfused():
        finer, k = before
        vertical = [side in ("top", "bottom") for side in sides]
        return {
            tuple(grouped(x, k) if fused else x for x, fused in zip(key, vertical, strict=True)): Z
            for key, Z in partition_functions(finer, sides, values).items()
        }
    frame, grid = domain.frame, domain.frame.grid()
    edges = [frame.edges(side) for side in sides]
    recorded = [edge for side in edges for edge in side]
    values = unrounded(domain, values)
    weights = weights_at(domain, grid, values)
    found = sums.partition_functions(grid, weights, recorded, values and values.field)
    results = {}
    for spins, value in found.items():
        key, start = [], 0
        for side, own in zip(sides, edges, strict=True):
            key.append(frame.own_spins(spins[start : start + len(own)], side in ("top", "bottom")))
            start += len(own)
        results[tuple(key)] = values.settle(value) if values else value
    return results


def grouped(spins: Spins, k: int) -> Spins:
    """Return the spins that are made of each ``k`` of these."""
    return tuple(spins[j : j + k] for j in range(0, len(spins), k))
