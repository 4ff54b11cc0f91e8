"""Determinants of fractions, without the greatest common divisors that elimination would take."""

from __future__ import annotations

from functools import reduce

from sage.matrix.matrix2 import Matrix
from sage.sets.disjoint_set import DisjointSet
from sage.structure.element import RingElement

#: A block has 2^size minors. A larger one is left to Sage.
_LARGEST_BLOCK = 12


def determinant(matrix: Matrix) -> RingElement:
    """Return the product of the determinants of the diagonal blocks of a square matrix."""
    blocks = DisjointSet(matrix.nrows())
    for j, k in matrix.nonzero_positions():
        blocks.union(j, k)
    return matrix.base_ring().prod(_of_block(matrix[list(b), list(b)]) for b in blocks)


def _of_block(matrix: Matrix) -> RingElement:
    """Clear the denominators of each row, and expand along one row after another."""
    field = matrix.base_ring()
    if matrix.nrows() > _LARGEST_BLOCK or not field.is_exact():
        return (-1) ** matrix.nrows() * matrix.charpoly()[0]
    ring = field.ring()
    minors, denominator = {0: ring.one()}, ring.one()  # by their columns, as the bits of an integer
    for row in matrix.rows():
        entries = {k: x for k, x in enumerate(row) if x}
        scale = reduce(lambda a, x: a.lcm(x.denominator()), entries.values(), ring.one())
        denominator *= scale
        pairs: dict[int, list[tuple[RingElement, RingElement]]] = {}
        for k, x in entries.items():
            entry = x.numerator() * (scale // x.denominator())
            for used, minor in minors.items():
                if not used >> k & 1:
                    signed = -entry if (used >> k).bit_count() % 2 else entry
                    pairs.setdefault(used | 1 << k, []).append((minor, signed))
        minors = {used: ring.linear_combination(terms) for used, terms in pairs.items()}
    return field(ring.sum(minors.values()), denominator)
