"""The cocycle of the cover of GL_r over F = F_q((t)), with values in F_q.

A lattice L in F^r has a line of semi-infinite wedges, and GL_r(F) acts on all these lines together
up to a scalar. That is the central extension. Write L = u t^-la O^r with u lower unipotent. The
*normal* wedge of L has the coefficient 1 at the standard wedge of t^-la O^r, and the section lifts
g so that it takes the standard wedge of O^r to the normal wedge of g O^r.

The coefficients of a wedge are finite determinants over F_q. For a lower triangular matrix and for
a simple reflection they are triangular, and so products of leading coefficients. Signs are left
out, since -1 is an n-th power.
"""

from __future__ import annotations

from sage.combinat.permutation import Permutation
from sage.structure.element import Matrix, RingElement

from .decomposition import decompose, leading_coefficient, torus_matrix, valuation


class _Wedge:
    """``scalar`` times the normal wedge of the lattice that a lower triangular ``basis`` spans."""

    def __init__(self, basis: Matrix) -> None:
        self.basis, self.scalar = basis, basis.base_ring().base_ring().one()

    def apply_triangular(self, b: Matrix) -> None:
        """Act by a lift of a lower triangular matrix."""
        for x, y in zip(b.diagonal(), self.basis.diagonal(), strict=True):
            self.scalar *= leading_coefficient(x) ** -valuation(y)
        self.basis = b * self.basis

    def exchange(self, i: int) -> None:
        """Act by the lift of the exchange of the rows i and i + 1, counted from 0."""
        b = self.basis
        excess = valuation(b[i + 1, i + 1]) - valuation(b[i + 1, i])
        if excess > 0:
            self.scalar *= leading_coefficient(b[i + 1, i] / b[i, i]) ** excess
        else:
            b.swap_columns(i, i + 1)
        b.swap_rows(i, i + 1)
        b.add_multiple_of_column(i + 1, i, -b[i, i + 1] / b[i, i])


def cocycle(g: Matrix, h: Matrix) -> RingElement:
    """Return the scalar by which the product of the lifts of g and h exceeds the lift of g h.

    Any lift of g multiplies the normal wedges of h O^r and of O^r by scalars, whose quotient this
    is. The lift that is used comes from g = p l w0 l' w0, with p a permutation and l, l' lower
    triangular.
    """
    u, la, _, _ = decompose(h)
    basis = u * torus_matrix(h.base_ring().gen(), [-a for a in la])
    p, lower, upper = g.LU(pivot="nonzero")
    w0 = [k for i in range(g.nrows()) for k in reversed(range(i))]
    one_line = [column.nonzero_positions()[0] + 1 for column in p.columns()]
    word = [i - 1 for i in reversed(Permutation(one_line).reduced_word())]
    scalars = []
    for wedge in _Wedge(basis), _Wedge(basis.parent().one().__copy__()):
        for letters, b in (w0, upper[::-1, ::-1]), (w0, lower):
            for i in letters:
                wedge.exchange(i)
            wedge.apply_triangular(b)
        for i in word:
            wedge.exchange(i)
        scalars.append(wedge.scalar)
    return scalars[0] / scalars[1]
