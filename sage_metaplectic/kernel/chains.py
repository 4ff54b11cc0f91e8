"""Programs as chains of linear maps, and the sectors of their frontiers.

Each vertex of a chain maps the spins on the edges that it closes to those on the edges that it
opens. *Charges* give each spin of each edge an integer, such that each vertex adds a fixed amount
to the total on the open edges. A *sector* is the list of the words of spins with one total, in
lexicographic order. Where all charges are 0, it is the list of all words.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy

from . import budget
from .programs import Program
from .table import Array

#: For each edge the charge of each spin, of which none is negative.
Charges = Sequence[Sequence[int]]


class Link(NamedTuple):
    """A vertex: its table, what to add to the numbers of its weights, and its edges."""

    table: int
    offset: int
    closed: list[int]
    opened: list[int]


class Chain(NamedTuple):
    """Vertices in their order, with ``sizes`` spins on each edge, and those open at either end.

    A row of a table has the spins on the closed edges, those on the opened ones, and the number of
    a weight. Edges with one spin are left out, and so are those that are summed over at one vertex.
    """

    tables: list[Array]
    links: list[Link]
    sizes: list[int]
    inputs: list[int]
    outputs: list[int]

    @classmethod
    def of(cls, program: Program, inputs: Sequence[int] = ()) -> Chain:
        """Return the chain whose outputs are the recorded edges.

        An edge that goes on beyond its second vertex does so under a new number.
        """
        sizes, steps = program.sizes.tolist(), list(map(program.edges_of, range(len(program))))
        to_come = Counter([*program.recorded, *(edge for step in steps for edge in step)])
        current, links = {edge: edge for edge in inputs}, []
        numbers: dict[tuple[int, ...], int] = {}
        for edges, (table, offset, _) in zip(steps, program.steps.tolist(), strict=True):
            link, before, after = Link(0, offset, [], []), [], []
            for k, edge in enumerate(edges):
                to_come[edge] -= 1
                if edge in current and sizes[edge] > 1:
                    before.append(k)
                    link.closed.append(current[edge])
                    if to_come[edge]:
                        current[edge] = len(sizes)
                        sizes.append(sizes[edge])
                if to_come[edge] and sizes[edge] > 1:
                    after.append(k)
                    link.opened.append(current.setdefault(edge, edge))
            number = numbers.setdefault((table, len(before), *before, *after), len(numbers))
            links.append(link._replace(table=number))
        tables = [program.tables[table][:, [*columns, -1]] for table, _, *columns in numbers]
        outputs = [current.get(edge, edge) for edge in program.recorded]
        return cls(tables, links, sizes, [edge for edge in inputs if sizes[edge] > 1], outputs)

    def with_coordinates(self, degree: int) -> Chain:
        """Return the chain whose weights are the entries of square matrices, by rows.

        One more line of edges runs through all vertices, and holds the number of a coordinate. It
        is the last input, and its edges have the highest numbers.
        """
        tables, first = {}, len(self.sizes)
        for number, link in {link.table: link for link in self.links}.items():
            row, i, j = numpy.indices((len(self.tables[number]), degree, degree)).reshape(3, -1)
            old, split = self.tables[number][row], len(link.closed)
            weight = (old[:, -1] * degree + i) * degree + j
            tables[number] = numpy.column_stack([old[:, :split], i, old[:, split:-1], j, weight])
        links = [
            Link(table, offset * degree**2, [*closed, edge], [*opened, edge + 1])
            for edge, (table, offset, closed, opened) in enumerate(self.links, first)
        ]
        sizes = self.sizes + [degree] * (len(links) + 1)
        inputs = [*self.inputs, first]
        return Chain([tables[k] for k in sorted(tables)], links, sizes, inputs, self.outputs)

    def gain(self, link: Link, charges: Charges) -> int:
        """Return what a vertex adds to the total charge."""
        spins = iter(self.tables[link.table][0].tolist())
        lost = sum(charges[edge][next(spins)] for edge in link.closed)
        return sum(charges[edge][next(spins)] for edge in link.opened) - lost


def _tails(charges: Charges, total: int) -> list[Counter[int]]:
    """Return how many words on the last k edges have each charge up to a total, for each k."""
    found = [Counter({0: 1})]
    for own in reversed(charges):
        found.append(Counter())
        for charge in own:
            found[-1].update({x + charge: n for x, n in found[-2].items() if x + charge <= total})
    return found


def sector_size(charges: Charges, total: int) -> int:
    """Return the number of words on some edges that have a total charge."""
    return _tails(charges, total)[-1][total]


def sector_words(charges: Charges, total: int) -> Array:
    """Return the words on some edges that have a total charge: a row of spins for each."""
    *tails, whole = _tails(charges, total)
    kind = numpy.min_scalar_type(max(map(len, charges), default=0))
    budget.require(whole[total] * (64 + 3 * len(charges) * kind.itemsize), "this list of words")
    words, missing = numpy.zeros((1, 0), kind), numpy.array([total])
    for own, tail in zip(charges, reversed(tails), strict=True):
        rest = missing[:, None] - numpy.array(own)
        rows, spins = numpy.isin(rest, list(tail)).nonzero()
        words, missing = numpy.column_stack([words[rows], spins.astype(kind)]), rest[rows, spins]
    return words[missing == 0]
