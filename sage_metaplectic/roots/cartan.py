"""Finite Cartan matrices in plain integers, with Sage's numbering of the nodes.

A Cartan matrix is given by its *bonds*: the non-zero entries off the diagonal, as a dictionary
from ``(i, j)`` to the pairing of the i-th simple coroot with the j-th simple root.

The standard diagrams are Sage's, but the matching is not: ``CartanMatrix.cartan_type`` takes 1 to
10 ms, 40 to 150 times as long, and a plan of operators asks for hundreds of subdiagrams. Nor are
the orders of Weyl groups, which Sage has from GAP, or the lengths of roots, for which it solves a
linear system.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from math import factorial
from typing import NamedTuple

from sage.combinat.root_system.cartan_type import CartanType
from sage.sets.disjoint_set import DisjointSet

Bonds = dict[tuple[int, int], int]
Neighbors = dict[int, list[int]]

#: The order of s_i s_j if it is finite, by the product of the two entries of the Cartan matrix.
BRAID_LENGTHS = {0: 2, 1: 3, 2: 4, 3: 6}

_LEAST_RANK = {"A": 1, "B": 2, "C": 2, "D": 3}
_EXCEPTIONAL_ORDERS = {"E6": 51840, "E7": 2903040, "E8": 696729600, "F4": 1152, "G2": 12}


class Component(NamedTuple):
    """An irreducible piece of a diagram; ``nodes[k - 1]`` plays the part of Sage's node k."""

    letter: str
    nodes: tuple[int, ...]

    def weyl_order(self) -> int:
        """Return the order of the Weyl group."""
        rank = len(self.nodes)
        if self.letter == "A":
            return factorial(rank + 1)
        if self.letter in "BCD":
            return factorial(rank) * 2 ** (rank - 1 if self.letter == "D" else rank)
        return _EXCEPTIONAL_ORDERS[f"{self.letter}{rank}"]

    def squared_lengths(self) -> list[int]:
        """Return the squared lengths of the simple roots, scaled so that the least is 1."""
        rank = len(self.nodes)
        lengths = {
            "B": [2] * (rank - 1) + [1],
            "C": [1] * (rank - 1) + [2],
            "F": [2, 2, 1, 1],
            "G": [1, 3],
        }
        return lengths.get(self.letter, [1] * rank)


def connected_pieces(bonds: Bonds, nodes: Iterable[int]) -> list[Neighbors]:
    """Split the diagram on ``nodes`` into its connected pieces. All nodes come in order."""
    neighbors: Neighbors = {i: [] for i in nodes}
    connected = DisjointSet(neighbors)
    for i, j in sorted(bonds):
        if i in neighbors and j in neighbors:
            neighbors[i].append(j)
            connected.union(i, j)
    return [{i: neighbors[i] for i in piece} for piece in sorted(map(sorted, connected))]


def components(bonds: Bonds, nodes: Iterable[int]) -> tuple[Component, ...]:
    """Classify the diagram on ``nodes``; raise ``ValueError`` unless it is of finite type.

    EXAMPLES::

        sage: from sage_metaplectic.roots.cartan import components
        sage: components({(1, 3): -1, (3, 1): -3}, [1, 2, 3])
        (Component(letter='G', nodes=(3, 1)), Component(letter='A', nodes=(2,)))
    """
    return tuple(_classify(bonds, piece) for piece in connected_pieces(bonds, nodes))


def _classify(bonds: Bonds, neighbors: Neighbors) -> Component:
    """Match a connected diagram with a standard one."""
    rank = len(neighbors)
    letters = [letter for letter, least in _LEAST_RANK.items() if rank >= least]
    letters += [letter for letter in "EFG" if f"{letter}{rank}" in _EXCEPTIONAL_ORDERS]
    for nodes in _numberings(neighbors):
        number = {i: k for k, i in enumerate(nodes, 1)}
        renumbered = {(number[i], number[j]): bonds[i, j] for i in nodes for j in neighbors[i]}
        for letter in letters:
            if renumbered == _standard_bonds(letter, rank):
                return Component(letter, tuple(nodes))
    raise ValueError(
        f"the Cartan matrix on the nodes {list(neighbors)} is affine or indefinite, so it "
        "belongs to no reductive group. Give roots and coroots of finite type."
    )


def _numberings(neighbors: Neighbors) -> Iterator[list[int]]:
    """Yield the orders of the nodes that could be Sage's, the given order first."""
    yield list(neighbors)
    if sum(map(len, neighbors.values())) != 2 * len(neighbors) - 2:
        return  # the diagram has a cycle
    forks = [i for i, near in neighbors.items() if len(near) > 2]
    if not forks:
        for end, near in neighbors.items():
            if len(near) == 1:
                yield [end, *_arm(neighbors, end, near[0])]
    elif len(forks) == 1 and len(neighbors[forks[0]]) == 3:
        (fork,) = forks
        short, middle, long = sorted((_arm(neighbors, fork, i) for i in neighbors[fork]), key=len)
        yield [*reversed(long), fork, *short, *middle]  # type D
        yield [*middle[1:], *short, middle[0], fork, *long]  # type E


def _arm(neighbors: Neighbors, origin: int, first: int) -> list[int]:
    """Return the path that leaves ``origin`` through ``first``."""
    path = [origin, first]
    while len(neighbors[path[-1]]) == 2:
        path += [i for i in neighbors[path[-1]] if i != path[-2]]
    return path[1:]


@cache
def _standard_bonds(letter: str, rank: int) -> Bonds:
    """Return the bonds of one of Sage's irreducible finite types."""
    edges = CartanType([letter, rank]).dynkin_diagram().edge_iterator()
    return {(int(i), int(j)): -int(label) for j, i, label in edges}
