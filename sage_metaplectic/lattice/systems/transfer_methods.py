"""The methods of a vertex model that treat one row as an operator."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...support.persistence import restores
from ..labelled_matrices import LabelledMatrix
from ..models.model import Model
from . import hamiltonians
from .strips import Strip

if TYPE_CHECKING:
    from .transfer_operators import TransferOperator


class TransferMethods(Model):
    """The part of :class:`VertexModel` that makes transfer matrices."""

    def transfer_matrix(
        self,
        columns: Any,
        left: Any = None,
        right: Any = None,
        periodic: bool = False,
        twist: Any = None,
        at: Any = None,
        sector: Any = None,
        **values: Any,
    ) -> LabelledMatrix:
        """Return the partition functions of one row, in z1, as a matrix.

        Its rows are the tops and its columns the bottoms, in the order of its ``labels()``.

        INPUT:

        - ``columns`` -- the number of columns
        - ``left``, ``right`` -- the edges at the two ends, as in :meth:`system`; by default free
        - ``periodic``, ``twist`` -- whether the row closes up, and the weights on its seam
        - ``sector`` -- a dictionary ``{spin: number}``, for the block whose labels have these spins
          so often; the row must keep their numbers
        - ``at``, ``values`` -- values for the variables, as in a system's ``partition_function``

        EXAMPLES:

        The periodic transfer matrices of the six-vertex model commute::

            sage: from sage_metaplectic import *
            sage: z, x, y, q = polygens(QQ, "z, x, y, q")
            sage: a, b, c = q * z - 1 / q, z - 1, q - 1 / q
            sage: M = VertexModel({"++++": a, "----": a, "+-+-": b, "-+-+": b,
            ....:                  "-++-": c, "+--+": c * z}, z)
            sage: A, B = (M.transfer_matrix(3, periodic=True, at={"z1": u}) for u in (x, y))
            sage: A.dimensions(), A * B == B * A
            ((8, 8), True)
        """
        strip = Strip(self, columns, left, right, periodic, twist, at=at, **values)
        return strip.matrix(strip.basis(sector))

    def transfer_operator(
        self,
        columns: Any,
        left: Any = None,
        right: Any = None,
        periodic: bool = False,
        twist: Any = None,
        at: Any = None,
        sector: Any = None,
        **values: Any,
    ) -> TransferOperator:
        """Return :meth:`transfer_matrix` in doubles, as an operator that stores no entry.

        INPUT: as for :meth:`transfer_matrix`; the weights must become real or complex numbers

        OUTPUT: one of SciPy's ``LinearOperator``, which also has ``labels`` and ``eigenvalues``

        ALGORITHM:

        A product with a vector applies one vertex after another to an array. With two spins, that
        takes a few times as much memory as the vector, and ``columns`` times as many operations.

        EXAMPLES:

        The largest eigenvalue of square ice grows as a power of Lieb's constant::

            sage: from sage_metaplectic import *
            sage: ice = vertex_models.SixVertex(1, 1, 1, 1, 1, 1)
            sage: def top(L):
            ....:     T = ice.transfer_operator(L, periodic=True, sector={"-": L / 2})
            ....:     return T.eigenvalues()[0]
            sage: W = (top(18)^18 / top(16)^16)^(1 / (18^2 - 16^2))
            sage: bool(abs(W - (4 / 3)^(3 / 2)) < 1e-5)
            True
        """
        ends = {"left": left, "right": right, "periodic": periodic, "twist": twist}
        return _operator(self, columns, sector, {**ends, "at": at, **values})

    def hamiltonian(
        self, columns: Any, at: Any, sector: Any = None, twist: Any = None
    ) -> LabelledMatrix:
        r"""Return `T^{-1} \, dT/dz` for the periodic transfer matrix, where it is a shift.

        INPUT:

        - ``columns``, ``sector``, ``twist`` -- as for :meth:`transfer_matrix`
        - ``at`` -- a value of the spectral parameter at which T is a multiple of a shift; or a
          dictionary with that value, and those of other variables

        OUTPUT: a sparse matrix, with the labels of the transfer matrix

        ALGORITHM: a sum of terms for neighboring columns; T is neither computed nor inverted

        EXAMPLES:

        For these weights, it moves the paths as in the asymmetric exclusion process::

            sage: from sage_metaplectic import *
            sage: z, q = polygens(QQ, "z, q"); d = 1 - q * z
            sage: M = vertex_models.SixVertex(1, 1, q * (1 - z) / d, (1 - z) / d,
            ....:                             (1 - q) * z / d, (1 - q) / d, z)
            sage: ((q - 1) * M.hamiltonian(3, at=1, sector={"-": 1})).change_ring(QQ["z, q"])
            [-q - 1      q      1]
            [     1 -q - 1      q]
            [     q      1 -q - 1]
        """
        return hamiltonians.hamiltonian(self, columns, at, sector, twist)


@restores("TransferOperator")
def _operator(model: Model, columns: Any, sector: Any, options: dict[str, Any]) -> TransferOperator:
    """Return a transfer operator. SciPy is slow to load, so that waits until here."""
    from .transfer_operators import TransferOperator

    return TransferOperator(model, columns, sector, options)
