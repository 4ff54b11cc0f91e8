"""Hermite forms of integer matrices by FLINT. Sage's default is PARI, which crashes in a thread."""

from __future__ import annotations

from sage.matrix.special import identity_matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix


def hermite_basis(rows: Matrix) -> Matrix:
    """Return the basis in Hermite form of the lattice that the rows of a matrix span."""
    if not rows:
        return rows[:0]
    form = rows.dense_matrix().hermite_form(algorithm="flint")
    return form[: sum(map(bool, form.rows()))]


def hermite_transformation(rows: Matrix) -> tuple[Matrix, Matrix]:
    """Return the Hermite form of a matrix, and a unimodular matrix that takes it there.

    EXAMPLES::

        sage: from sage_metaplectic.roots.hermite import hermite_transformation
        sage: A = matrix([[4, 2], [6, 1], [2, 2]]); form, change = hermite_transformation(A)
        sage: form == change * A == A.hermite_form(), abs(change.det())
        (True, 1)
    """
    both = hermite_basis(rows.augment(identity_matrix(rows.nrows())))
    return both[:, : rows.ncols()], both[:, rows.ncols() :]


def integral_solutions(rows: Matrix) -> Matrix:
    """Return the Hermite basis of the integer vectors that a rational matrix keeps integral.

    They form the lattice dual to the one that the rows and the unit vectors span.

    EXAMPLES::

        sage: from sage_metaplectic.roots.hermite import integral_solutions
        sage: integral_solutions(matrix([[1/2, 1/4]]))
        [1 2]
        [0 4]
    """
    n = rows.denominator()
    spanned = hermite_basis((n * rows.stack(identity_matrix(rows.ncols()))).change_ring(ZZ))
    return hermite_basis((n * ~spanned).change_ring(ZZ).T)
