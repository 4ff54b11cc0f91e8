"""A base for sparse matrices that know more than their entries."""

from __future__ import annotations

from typing import Any

from sage.matrix.matrix_generic_sparse import Matrix_generic_sparse


def _plain(x: Any) -> Any:
    """Return a matrix of Sage's own class in the place of one of ours."""
    return x.parent()(x.dict()) if isinstance(x, OwnMatrix) else x


class OwnMatrix(Matrix_generic_sparse):
    """Sage multiplies only matrices of one class, so what is made from these is of its own."""

    def matrix_space(self, nrows: Any = None, ncols: Any = None, sparse: Any = None) -> Any:
        """Return a space of plain matrices.

        :meta private:
        """
        is_sparse = self.is_sparse() if sparse is None else sparse
        return self.parent().matrix_space(nrows, ncols, is_sparse)

    def __mul__(self, other: Any) -> Any:
        return _plain(self) * _plain(other)

    def __rmul__(self, other: Any) -> Any:
        return _plain(other) * _plain(self)
