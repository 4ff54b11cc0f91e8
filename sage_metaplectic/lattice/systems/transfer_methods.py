"""The methods of a vertex model that treat one row as an operator."""

from __future__ import annotations

from typing import Any

from ...support.arguments import integer
from ..labelled_matrices import LabelledMatrix
from ..models.model import Model, row_kind
from . import transfer_matrices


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
        **values: Any,
    ) -> LabelledMatrix:
        """Return the partition functions of one row, in z1, as a matrix.

        Its rows are the tops and its columns the bottoms, in the order of its ``labels()``.

        INPUT:

        - ``columns`` -- the number of columns
        - ``left``, ``right`` -- the edges at the two ends, as in :meth:`system`; by default free
        - ``periodic``, ``twist`` -- whether the row closes up, and the weights on its seam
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
        ncols = integer(columns, "columns", minimum=1)
        return transfer_matrices.transfer_matrix(
            row_kind(self), ncols, left, right, periodic, twist, at=at, **values
        )
