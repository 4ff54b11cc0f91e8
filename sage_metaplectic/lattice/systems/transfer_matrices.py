"""Transfer matrices: the partition functions of one row, for every top and bottom."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sage.structure.element import RingElement

from ...kernel.programs import bits
from ...rings.scalars import common_ring
from ...support.matrices import Entry
from ..labelled_matrices import LabelledMatrix, labelled_matrix
from ..transfer.sums import sums_by_key
from . import sums
from .conditions import Condition, Option
from .domains import Domain
from .strips import Basis, Strip


@dataclass
class EntryLists:
    """The entries of a matrix in three lists. A tuple for each would be far slower."""

    rows: list[int]
    columns: list[int]
    values: list[RingElement]

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Entry]:
        return zip(zip(self.rows, self.columns, strict=True), self.values, strict=True)


def entries(strip: Strip, basis: Basis) -> EntryLists:
    """Return the entries that are not 0."""
    numbers, domain = {label: k for k, label in enumerate(basis.labels)}, strip.domain
    if basis.counts:
        ends = tuple(("top", j) for j in range(domain.size.ncols))
        tops = Condition("table", "sector", ends, tuple(map(Option, numbers)))
        domain = Domain(domain.rows, domain.shape.with_sides(top=(tops,)))
    lattice, values = sums.unrounded(domain, strip.values)
    network = lattice.network
    top, bottom = domain.outline.ends("top"), domain.outline.ends("bottom")
    weights = lattice.weights(values)
    found = sums_by_key(network, weights, [*bottom, *top], values and values.field)
    if values:
        found = {key: values.settle(Z) for key, Z in found.items()}
    if not all(found.values()):
        found = {key: Z for key, Z in found.items() if Z}

    def positions(edges: Sequence[int], keys: list[int]) -> list[int]:
        distinct = list(set(keys))
        labels = map(numbers.__getitem__, network.recorded_spins(edges, distinct))
        return list(map(dict(zip(distinct, labels, strict=True)).__getitem__, keys))

    shift = sum(bits(len(network.spins(edge))) for edge in bottom)
    mask = (1 << shift) - 1
    rows = positions(top, [key >> shift for key in found])
    return EntryLists(rows, positions(bottom, [key & mask for key in found]), list(found.values()))


def transfer_matrix(strip: Strip, basis: Basis) -> LabelledMatrix:
    """Return the transfer matrix of a row on a basis."""
    found = entries(strip, basis)
    ring = sums.sum_of_states(strip.domain, (), strip.values).parent()
    if strip.values:  # Each entry has settled in a ring of its own.
        ring = common_ring([ring.zero(), *found.values])
    return labelled_matrix(ring, basis.labels, found)
