"""Linear algebra between a weight's coordinates, its labels and its central part.

The *labels* of a weight are its pairings with the simple coroots.
"""

from __future__ import annotations

from functools import lru_cache

from sage.structure.element import Matrix

from .hermite import hermite_basis, hermite_transformation
from .simple_system import SimpleSystem


@lru_cache(maxsize=64)
def central_splitting(D: SimpleSystem) -> tuple[Matrix, Matrix, Matrix]:
    """Split the lattice into the weights in the span of the roots, and a complement.

    Return three matrices. The rows of the first two are bases of these parts. Those of the
    third are the linear forms that vanish on the roots and are dual to the second basis.
    """
    _, change = hermite_transformation(D.root_matrix().T)
    forms = hermite_basis(change[len(D._nodes) :])
    _, basis = hermite_transformation(forms.T)
    return basis[forms.nrows() :], basis[: forms.nrows()], forms


@lru_cache(maxsize=64)
def label_solver(D: SimpleSystem) -> tuple[Matrix, Matrix]:
    """Return a matrix from labels to weights, and a basis of the weights with labels 0.

    The matrix gives integers whenever a weight has those labels. The basis is in Hermite
    form when read from the right.
    """
    rank = len(D._nodes)
    form, basis = hermite_transformation(D.coroot_matrix().T)
    return ~form[:rank] * basis[:rank], hermite_basis(basis[rank:, ::-1])[:, ::-1]


@lru_cache(maxsize=64)
def to_root_coordinates(D: SimpleSystem) -> Matrix:
    """Return the matrix that takes a combination of simple roots to its coefficients."""
    return ~D.cartan_matrix() * D.coroot_matrix()
