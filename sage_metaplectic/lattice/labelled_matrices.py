"""Matrices whose bases are labelled by spins: transfer matrices and R-matrices."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent

from ..rings.family import GaussPolynomialRing
from ..support.matrices import Entries, OwnMatrix, own_matrix
from ..support.persistence import Saved, saved_as
from .colors import color_or_scolor
from .spins import Spins, read_spin


class LabelledMatrix(OwnMatrix):
    """One of Sage's matrices, whose rows and columns are labelled by tuples of spins.

    Labels can stand for indices. Sums and products are ordinary matrices, without labels.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: M = TokuyamaIce(2); c, w = M.horizontal_spins()
        sage: M.r_matrix()[(c, w), (w, c)]
        (1 - v)*z1
        sage: vertex_models.SixVertex(1, 1, 2, 2, 3, 3).transfer_matrix(2)["+-", "-+"]
        9
    """

    _labels: tuple[Spins, ...] | None = None
    _parameters: tuple[str, ...] | None = None  # the spectral parameters of an R-matrix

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

    @cached_property
    def _numbers(self) -> dict[Spins, int]:
        """The position of each label."""
        return {label: k for k, label in enumerate(self.labels())}

    def _position(self, index: Any) -> Any:
        """Return the position of a label, and any other index as it is."""
        if not isinstance(index, str | tuple):
            return index
        label = tuple(index)
        if label not in self._numbers:
            named = tuple(color_or_scolor(x) or x for x in label)
            label = read_spin(named, self.labels(), "each label")
        return self._numbers[label]

    def _positions(self, key: Any) -> Any:
        """Return a key without labels. Tuples of integers are labels only if both are."""
        if not isinstance(key, tuple):
            return self._position(key)
        if self._labels and all(isinstance(x, tuple) and x in self._numbers for x in key):
            return tuple(self._numbers[x] for x in key)
        return tuple(
            x if isinstance(x, tuple) and all(k in ZZ for k in x) else self._position(x)
            for x in key
        )

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._positions(key))

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(self._positions(key), value)

    def rank(self, *args: Any, **options: Any) -> int:
        """Return the rank; over polynomials with Gauss sums, that over their fractions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_matrix().rank()
            4
        """
        ring = self.base_ring()
        if not isinstance(ring, GaussPolynomialRing):
            return super().rank(*args, **options)
        return self.change_ring(ring.fraction_field()).dense_matrix().rank(*args, **options)

    def _saved(self) -> Saved:
        if self._labels is None:
            return super()._saved()
        entries = tuple(sorted(self.dict().items()))
        return saved_as("LabelledMatrix", self.base_ring(), self._labels, entries, self._parameters)


def labelled_matrix(
    ring: Parent,
    labels: tuple[Spins, ...],
    entries: Entries,
    kind: type[LabelledMatrix] = LabelledMatrix,
    parameters: tuple[str, ...] | None = None,
    sparse: bool = False,
) -> LabelledMatrix:
    """Return the immutable matrix with these labels and entries."""
    matrix = own_matrix(kind, ring, (len(labels), len(labels)), entries, sparse)
    matrix._labels, matrix._parameters = labels, parameters
    matrix.set_immutable()
    return matrix
