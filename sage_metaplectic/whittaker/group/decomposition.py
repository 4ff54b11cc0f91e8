"""Matrices over F_q(t) as products u t^-la w j, by Gaussian elimination.

Here u is lower unipotent, and j lies in the Iwahori subgroup: it is integral, and lower triangular
and invertible modulo t.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf

from sage.matrix.constructor import diagonal_matrix, matrix
from sage.structure.element import Matrix, RingElement

Rows = list[list[RingElement]]


def valuation(x: RingElement) -> float:
    """Return the order of a rational function at t = 0."""
    return int(x.numerator().valuation() - x.denominator().valuation()) if x else inf


def leading_coefficient(x: RingElement) -> RingElement:
    """Return the first coefficient of the Laurent series of a function that is not zero."""
    top, bottom = x.numerator(), x.denominator()
    return top[top.valuation()] / bottom[bottom.valuation()]


def residue(x: RingElement) -> RingElement:
    """Return the coefficient of 1/t in the Laurent series of a rational function."""
    top, bottom = x.numerator(), x.denominator()
    pole = bottom.valuation()
    if not pole:
        return top.base_ring().zero()
    return top.multiplication_trunc((bottom >> pole).inverse_series_trunc(pole), pole)[pole - 1]


def eliminate(rows: Rows, order: Callable[[RingElement], float]) -> tuple[list[int], Rows]:
    """Clear the entries below a pivot in each row, in place.

    The pivot is the last entry of the least ``order``. Return the pivots' columns, and the lower
    unipotent matrix that undoes the steps.
    """
    size, pivots = len(rows), []
    undone: Rows = [[int(i == k) for i in range(size)] for k in range(size)]
    for i, row in enumerate(rows):
        pivot = min(reversed(range(size)), key=lambda j: order(row[j]))
        pivots.append(pivot)
        for k in range(i + 1, size):
            if rows[k][pivot]:
                undone[k][i] = ratio = rows[k][pivot] / row[pivot]
                rows[k] = [x - ratio * y for x, y in zip(rows[k], row, strict=True)]
    return pivots, undone


def rows_of(g: Matrix) -> Rows:
    """Return the entries of a square matrix, row by row."""
    entries, size = g.list(), g.nrows()
    return [entries[k : k + size] for k in range(0, len(entries), size)]


def torus_matrix(x: RingElement, exponents: Sequence[int]) -> Matrix:
    """Return the diagonal matrix of the powers of x."""
    return diagonal_matrix(x.parent(), [x**e for e in exponents], sparse=False)


def decompose(g: Matrix) -> tuple[Matrix, tuple[int, ...], tuple[int, ...], Matrix]:
    """Return u, la, w and j for an invertible matrix; w is a permutation in one-line form."""
    field, rows = g.base_ring(), rows_of(g)
    pivots, u = eliminate(rows, valuation)
    la = tuple(-int(valuation(row[j])) for row, j in zip(rows, pivots, strict=True))
    w = sorted(range(len(rows)), key=pivots.__getitem__)
    j = [[x * field.gen() ** la[i] for x in rows[i]] for i in w]
    return matrix(field, u), la, tuple(i + 1 for i in w), matrix(field, j)
