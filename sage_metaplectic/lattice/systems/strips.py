"""One row of a model between its two ends, the bases on which it acts, and its transfer matrix."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy
from sage.structure.element import RingElement

from ...kernel import sizes
from ...kernel.chains import Chain, Charges, sector_size, sector_words
from ...kernel.programs import bits
from ...rings.sage_rings import variable_names
from ...rings.scalars import common_ring
from ...support.arguments import integer
from ...support.limits import require_memory
from ...support.matrices import Entry
from ..labelled_matrices import LabelledMatrix, labelled_matrix
from ..models.model import Model, row_kind
from ..spins import Spin, Spins, read_spin
from ..transfer.charges import Laws
from ..transfer.networks import Network
from ..transfer.vertices import Alphabet
from ..transfer.weights import Weights
from . import sums
from .conditions import Condition, Option
from .domains import Domain
from .shapes import GridReader, require_grid


class Basis:
    """The words with one of the ``spins`` of each column that have the ``counts`` of some spins.

    They are in lexicographic order. The counts are the digits of one charge.
    """

    def __init__(self, spins: Sequence[Spins], counts: Mapping[Spin, int]) -> None:
        self.spins, self.counts = spins, counts
        worth = {spin: (len(spins) + 1) ** k for k, spin in enumerate(counts)}
        if (len(spins) + 1) ** len(counts) > 2**56:
            raise ValueError(f"sector cannot count as many as {len(counts)} spins; name fewer")
        given = [[worth.get(spin, 0) for spin in own] for own in spins]
        self.charges = [[x - min(own) for x in own] for own in given]
        self.total = sum(worth[x] * count for x, count in counts.items()) - sum(map(min, given))
        self.size = sector_size(self.charges, self.total)

    @cached_property
    def labels(self) -> tuple[Spins, ...]:
        """The words."""
        size = self.size * (sizes.RESULT + sizes.SPIN * len(self.spins))
        what = f"the basis of a transfer matrix of {len(self.spins)} columns"
        require_memory(size, what, "Choose fewer, or a sector")
        numbers = sector_words(self.charges, self.total).T.tolist()
        columns = (map(own.__getitem__, ks) for own, ks in zip(self.spins, numbers, strict=True))
        return tuple(zip(*columns, strict=True))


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


class Strip:
    """A row with free top and bottom edges. The arguments are those of ``transfer_matrix``."""

    def __init__(
        self,
        model: Model,
        columns: Any,
        left: Any = None,
        right: Any = None,
        periodic: Any = False,
        twist: Any = None,
        **given: Any,
    ) -> None:
        row, ncols = row_kind(model), integer(columns, "columns", minimum=1)
        if periodic not in (True, False, None, "horizontal"):
            raise ValueError(f"periodic must be True or False, not {periodic!r}")
        if twist is not None and not periodic:
            raise ValueError("twist weighs the spins on the seam; give periodic=True too")
        if unknown := given.keys() - {"at", "z", "v", "g", "residue_field"}:
            raise TypeError(
                f"there is no argument {min(unknown)!r}. A transfer matrix takes left, right, "
                "periodic, twist and sector; and at, z, v, g and residue_field for variables"
            )
        require_grid(1, ncols, "Choose fewer columns")
        if not all(row.column(j).is_bounded for j in range(ncols)):
            raise ValueError(
                "the transfer matrix of a model from a rule is infinite; for one of its rows, use "
                'system(top=..., rows=1).partition_functions(by="bottom")'
            )
        self.spins = [tuple(row.column(j).vertical_spins()) for j in range(ncols)]
        ends = {name: None if x is None else [x] for name, x in (("left", left), ("right", right))}
        shape = GridReader(model, ends, 1, ncols).shape("horizontal" if periodic else None, twist)
        self.domain = Domain([row], shape)
        names = set(variable_names(self.domain.ring))
        if names and names.isdisjoint(self.domain.used_names()) and given.get("at") is None:
            given["at"] = {}  # The entries are numbers, and so belong in a ring of numbers.
        self.values = sums.read_assignment(self.domain, **given)

    def basis(self, sector: Any) -> Basis:
        """Return the basis of a sector that a user gave, or for ``None`` the whole basis."""
        if sector is None:
            return Basis(self.spins, {})
        if not isinstance(sector, Mapping):
            raise TypeError(f"sector must be a dictionary {{spin: number}}, not {sector!r}")
        valid = list(dict.fromkeys(spin for own in self.spins for spin in own))
        counts = {}
        for key, count in sector.items():
            spin = read_spin(key, valid, "each key of sector")
            counts[spin] = integer(count, f"sector[{key!r}]", minimum=0, maximum=len(self.spins))
            if self.change(spin) != 0:
                raise ValueError(
                    f"this row does not keep the number of the spins {spin!r}, so they have no "
                    "sector. Leave sector out; or, if paths leave at the ends, fix or join these"
                )
        basis = Basis(self.spins, counts)
        if not basis.size:
            raise ValueError(f"no {len(self.spins)} spins have the numbers in sector={sector!r}")
        return basis

    def entries(self, basis: Basis) -> EntryLists:
        """Return the entries of the transfer matrix that are not 0."""
        numbers, domain = {label: k for k, label in enumerate(basis.labels)}, self.domain
        if basis.counts:
            ends = tuple(("top", j) for j in range(domain.size.ncols))
            tops = Condition("table", "sector", ends, tuple(map(Option, numbers)))
            domain = Domain(domain.rows, domain.shape.with_sides(top=(tops,)))
        top, bottom = domain.outline.ends("top"), domain.outline.ends("bottom")
        network, found = sums.sums_by_key(domain, bottom + top, self.values)
        if not all(found.values()):
            found = {key: Z for key, Z in found.items() if Z}

        def positions(edges: Sequence[int], keys: list[int]) -> list[int]:
            distinct = list(set(keys))
            labels = map(numbers.__getitem__, network.recorded_spins(edges, distinct))
            return list(map(dict(zip(distinct, labels, strict=True)).__getitem__, keys))

        shift = sum(bits(len(network.spins(edge))) for edge in bottom)
        rows, mask = positions(top, [key >> shift for key in found]), (1 << shift) - 1
        return EntryLists(rows, positions(bottom, [key & mask for key in found]), [*found.values()])

    def matrix(self, basis: Basis) -> LabelledMatrix:
        """Return the transfer matrix on a basis."""
        found, ring = self.entries(basis), sums.sum_of_states(self.domain, (), self.values).parent()
        if self.values:  # Each entry has settled in a ring of its own.
            ring = common_ring([ring.zero(), *found.values])
        return labelled_matrix(ring, basis.labels, found)

    def change(self, spin: Spin) -> int | None:
        """Return a multiple of what the row adds to the number of a spin, if that never varies."""
        if self.domain.network.is_impossible:
            return 0
        chain = self.chain("top")
        if found := self.charged(chain, Basis(self.spins, {spin: 0})):
            return sum(chain.gain(link, found[0]) for link in chain.links)
        return None

    @cached_property
    def weights(self) -> Weights:
        """The weights of the row's network, with the values put in."""
        return self.domain.weights(self.values)

    def chain(self, source: str) -> Chain:
        """Return the row as a map from the spins on its top or its bottom to those on the other.

        It goes from right to left, and these spins are numbered as in a basis.
        """
        network, ends = self.domain.network, self.domain.outline.ends
        tables = list(map(network.table, range(len(network.edges))))
        alphabets = zip(ends("top") + ends("bottom"), map(Alphabet, self.spins * 2), strict=True)
        network = Network(tables, network.wiring, dict(alphabets), kept=True)
        further = range(len(self.spins), len(tables))
        first = [vertex for vertex in further if ends("right")[0] in network.edges[vertex]]
        order = network.wiring.order(numpy.array([*dict.fromkeys([*first, *range(len(tables))])]))
        target = ends("bottom" if source == "top" else "top")
        return Chain.of(network.program(order, self.weights.offsets, target), ends(source))

    def charged(self, chain: Chain, basis: Basis) -> tuple[Charges, int] | None:
        """Return charges for a chain, and the total of a basis, if any extend its own."""
        sides = map(self.domain.outline.ends, ("top", "bottom"))
        given = {edge: own for side in sides for edge, own in zip(side, basis.charges, strict=True)}
        if found := Laws(chain).extending(given):
            charges, factor = found
            return charges, factor * basis.total
        return None
