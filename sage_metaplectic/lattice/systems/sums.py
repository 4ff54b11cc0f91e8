"""The number of states and the partition functions of a lattice, by the sweep."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from contextlib import suppress
from operator import itemgetter
from typing import Any

from numpy import ndarray
from sage.misc.misc_c import balanced_sum
from sage.rings.integer import Integer
from sage.structure.element import RingElement, Vector
from sage.structure.parent import Parent

from ...rings import GaussSumRing
from ...rings.conversion import variable
from ...rings.floating import floating_field
from ...rings.sage_rings import constants, name_of, variable_names
from ...rings.signature import is_ours
from ...rings.values import pairs
from ...support.arguments import sequence
from ..assignments import Assignment
from ..products import product_of
from ..spins import Spins, listed
from ..transfer import sums
from ..transfer.networks import Network
from ..transfer.vertices import LEFT
from ..transfer.wirings import picker
from .lattices import Group, Lattice

#: What a user gives a value for each row or each column in.
_LISTS = (list, tuple, range, Iterator, Vector, ndarray)


def unfused_alike(lattice: Lattice) -> tuple[Lattice, Callable[[int], Group]] | None:
    """Return ``lattice.unfused()``, if no two states before fusion make the same one."""
    if (before := lattice.unfused()) and constants(lattice.ring).is_integral_domain():
        finer = before[0]
        if finer.unfused():
            return before if unfused_alike(finer) else None
        cells = set(finer.network.numbers[: len(finer.kinds())].tolist())
        if all(finer.network.tables[k].determines(LEFT) for k in cells):
            return before
    return None


def count(lattice: Lattice) -> Integer:
    """Return the number of states."""
    before = unfused_alike(lattice)
    return count(before[0]) if before else sums.count(lattice.network)


def variables(ring: Parent) -> dict[str, RingElement]:
    """Return the variables of a ring of weights, and its Gauss sums, by their names."""
    names = [*variable_names(ring)]
    if isinstance(base := constants(ring), GaussSumRing):
        names += ["v", *(f"g{a}" for a in range(1, base.degree()))]
    return {name: ring(variable(ring, name)) for name in names}


def read_assignment(lattice: Lattice, at: Any = None, **values: Any) -> Assignment | None:
    """Return the values that a user gave for the variables of a lattice, if any."""
    if at is None and all(x is None for x in values.values()):
        return None
    families, names = lattice.families, variable_names(lattice.ring)
    if values.get("z") is not None and not any(re.fullmatch(r"z\d+", name) for name in names):
        remedy = f"at={{{next(iter(families or names), 'name')!r}: ...}}"
        raise ValueError(
            f"z= has values for z1, z2, ..., and the variables here are {listed(names) or 'none'}; "
            f"give values by name, as in {remedy}"
        )
    single: list[dict[Any, Any]] = []
    for key, value in pairs(at):
        if name_of(key) in families and isinstance(value, _LISTS):
            members = families[name_of(key)]
            entries = sequence(value, f"the list of values for {key}", len(members))
            single.append(dict(zip(members, entries, strict=True)))
        else:
            single.append({key: value})
    return Assignment(lattice.ring, families, lattice.used_names(), at=single, **values)


def _unrounded(lattice: Lattice, values: Assignment | None) -> tuple[Lattice, Assignment | None]:
    """Return a lattice and values that take all floats exactly; ``values.settle`` rounds."""
    ring = lattice.ring
    knows_values = is_ours(ring) and ring.known_values()  # Sums are faster in Sage's own rings.
    if values is None and (knows_values or floating_field(ring) is not None):
        values = Assignment(ring, used=lattice.used_names())
    return lattice.unrounded(), values and values.exact()


def sum_of_states(
    lattice: Lattice, states: Iterable[Spins], values: Assignment | None
) -> RingElement:
    """Return the sum of the weights of some states, one by one."""
    lattice, values = _unrounded(lattice, values)
    factors = map(lattice.factors, states)
    if values is None:
        return balanced_sum(map(product_of, factors), lattice.ring.zero())
    weights = (product_of(values(x)[1]) for x in factors)
    return values.settle(balanced_sum(weights, values([])[0].zero()))


def sums_by_key(
    lattice: Lattice, edges: Sequence[int], values: Assignment | None
) -> tuple[Network, dict[int, RingElement]]:
    """Return a network of the lattice, and the partition functions by its keys for some edges."""
    lattice, values = _unrounded(lattice, values)
    network, weights = lattice.network, lattice.weights(values)
    found = sums.sums_by_key(network, weights, edges, values and values.field)
    return network, {key: values.settle(Z) for key, Z in found.items()} if values else found


def partition_function(lattice: Lattice, values: Assignment | None = None) -> RingElement:
    """Return the sum of the weights of all states."""
    found = _by_groups(lattice, (), values)
    return found[()] if found else sum_of_states(lattice, (), values)


def partition_functions(
    lattice: Lattice, by: Any, values: Assignment | None
) -> dict[Any, RingElement]:
    """Return the partition function for the spins on a side or an edge, or on a list of these."""

    def is_name(x: Any) -> bool:
        with suppress(ValueError):
            return lattice.group(x, "by") is not None
        return False

    is_list = any(map(is_name, by)) if isinstance(by, tuple) else isinstance(by, (*_LISTS, Set))
    if is_name(by) or not is_list:
        found = _by_groups(lattice, [lattice.group(by, "by")], values)
        return {spins: Z for (spins,), Z in found.items()}
    groups = [lattice.group(name, "by") for name in sequence(by, "by")]
    if len(set(map(repr, groups))) < len(groups):
        raise ValueError(f"by must name different sides or edges, not {by!r}")
    return _by_groups(lattice, groups, values)


def _by_groups(
    lattice: Lattice, groups: Sequence[Group], values: Assignment | None
) -> dict[Spins, RingElement]:
    """Return the partition functions by keys that have a spin or a tuple of them for each group."""
    edges = [*dict.fromkeys(x for own in groups for x in ([own] if isinstance(own, int) else own))]
    if before := lattice.unfused():
        found = _by_groups(before[0], list(map(before[1], edges)), values)
    else:
        network, by_key = sums_by_key(lattice, edges, values)
        found = dict(zip(network.recorded_spins(edges, list(by_key)), by_key.values(), strict=True))
    place = {edge: k for k, edge in enumerate(edges)}
    read = grouping(place[x] if isinstance(x, int) else [place[y] for y in x] for x in groups)
    return {read(spins): Z for spins, Z in found.items()}


def grouping(groups: Iterable[Group]) -> Callable[[Spins], Spins]:
    """Return the function that takes spins to one spin, or to a tuple of them, for each group."""
    readers = [itemgetter(x) if isinstance(x, int) else picker(x) for x in groups]
    return lambda spins: tuple([read(spins) for read in readers])
