"""The Smith form of a square matrix modulo n.

The order of the Whittaker functionals, and the weights by which they print, depend on the change of
basis. So it must be the same on every Sage, and Sage promises none. Its ``smith_form`` also goes
through PARI, which cannot run in a worker thread.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

import numpy

from .coxeter import Vector, unit_vectors


class CyclicFactor(NamedTuple):
    """A cyclic group of this ``order``, a ``generator``, and the ``row`` that projects onto it."""

    order: int
    row: Vector
    generator: Vector


def cyclic_factors(rows: Sequence[Sequence[int]], n: int) -> tuple[CyclicFactor, ...]:
    r"""Split `\ZZ^d / \{x : Ax \equiv 0 \bmod n\}` into cyclic groups, for `A` with these rows.

    The order of each divides that of the one before it, and exceeds 1. Machine words suffice for
    every degree `n` that the package accepts.

    EXAMPLES::

        sage: from sage_metaplectic.roots.smith import cyclic_factors
        sage: [factor.order for factor in cyclic_factors([[2, -1], [-1, 2]], 6)]
        [6, 2]
    """
    if rows == (units := unit_vectors(len(rows))):  # the form of GL_r
        return tuple(CyclicFactor(n, unit, unit) for unit in units if n > 1)
    A = numpy.array([[entry % n for entry in row] for row in rows], numpy.int64)
    # The rows of these are the new basis, and the coordinates in it.
    basis, forms = (numpy.identity(len(A), numpy.int64) for _ in range(2))
    factors = []
    while A.any():
        # Move the least entry to the corner, and reduce its column and then its row.
        i, j = divmod(int(numpy.where(A, A, n).argmin()), len(A))
        A[[0, i]] = A[[i, 0]]
        for vectors in (A.T, basis, forms):
            vectors[[0, j]] = vectors[[j, 0]]
        pivot = int(A[0, 0])
        A[1:] = (A[1:] - numpy.outer(A[1:, 0] // pivot, A[0])) % n
        if A[1:, 0].any():
            continue
        multiples, A[0, 1:] = numpy.divmod(A[0, 1:], pivot)
        basis[1:] = (basis[1:] - numpy.outer(multiples, basis[0])) % n
        forms[0] = (forms[0] + multiples @ forms[1:]) % n
        if A[0, 1:].any():
            continue
        indivisible, _ = numpy.nonzero(A % gcd(pivot, n))
        if len(indivisible):
            A[0] += A[indivisible[0]]
            continue
        order = n // gcd(pivot, n)
        row, generator = (forms[0] % order).tolist(), basis[0].tolist()
        factors.append(CyclicFactor(order, tuple(row), tuple(generator)))
        A, basis, forms = A[1:, 1:], basis[1:], forms[1:]
    return tuple(factors)
