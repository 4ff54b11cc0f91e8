"""Sparse matrices whose bases are labelled by spins: transfer matrices and R-matrices."""

from __future__ import annotations

from typing import Any

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ

from ..support.matrices import OwnMatrix
from ..support.persistence import saved_as
from .spins import Spins, read_spin
from .weight_rings import to_sage


class LabelledMatrix(OwnMatrix):
    """A sparse matrix whose rows and columns are labelled by tuples of spins.

    Labels can stand for indices. Sums and products are ordinary matrices, without labels.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: M = TokuyamaIce(2); c, w = M.horizontal_spins()
        sage: M.r_matrix()[(c, w), (w, c)]
        (1 - v)*z1
    """

    _labels: tuple[Spins, ...] | None = None
    _parameters: tuple[str, ...] | None = None  # the spectral parameters of an R-matrix

    @classmethod
    def of(
        cls,
        ring: Any,
        labels: tuple[Spins, ...],
        entries: Any,
        parameters: tuple[str, ...] | None = None,
    ) -> LabelledMatrix:
        """Return the immutable matrix with these labels and entries.

        :meta private:
        """
        matrix = cls(MatrixSpace(ring, len(labels), sparse=True), dict(entries))
        matrix._labels, matrix._parameters = labels, parameters
        matrix.set_immutable()
        return matrix

    def labels(self) -> tuple[Spins, ...]:
        """Return the spins for each row, and so for each column.

        In an R-matrix a row is a pair (sw, nw), and a column a pair (ne, se). In a transfer matrix
        a row is a top, and a column a bottom.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_matrix().labels()
            ((c1, c1), (c1, w0), (w0, c1), (w0, w0))
        """
        if self._labels is None:
            raise ValueError("this matrix was computed from others and has no labels; use theirs")
        return self._labels

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, tuple) and self._labels and all(map(self._is_label, key)):
            labels = self._labels
            key = tuple(labels.index(read_spin(pair, labels, "each label")) for pair in key)
        return super().__getitem__(key)

    def _is_label(self, index: Any) -> bool:
        """Return whether an index is meant as a label, and not as a tuple of positions."""
        return isinstance(index, tuple) and (
            index in self.labels() or any(x not in ZZ for x in index)
        )

    def rank(self) -> int:
        """Return the rank over the field of fractions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_matrix().rank()
            4
        """
        field = to_sage(self.base_ring().one()).parent().fraction_field()
        entries = {key: field(to_sage(weight)) for key, weight in self.dict().items()}
        return MatrixSpace(field, *self.dimensions(), sparse=True)(entries).rank()

    def __copy__(self) -> LabelledMatrix:
        copy = super().__copy__()
        copy._labels, copy._parameters = self._labels, self._parameters
        return copy

    def __reduce__(self) -> Any:
        entries = tuple(sorted(self.dict().items()))
        if self._labels is None:
            return self.parent(), (dict(entries),)
        return saved_as("LabelledMatrix", self.base_ring(), self._labels, entries, self._parameters)
