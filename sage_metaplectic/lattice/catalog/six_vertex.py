"""The six-vertex model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ...support.arguments import choice, integer
from ..models.rows import TableRow
from ..systems.caps import Caps
from ..systems.shapes import require_grid
from ..systems.system import System
from .entry import Entry, values_or_variables

_VERTICES = {"a1": "++++", "a2": "----", "b1": "+-+-", "b2": "-+-+", "c1": "-++-", "c2": "+--+"}

_EQUAL, _OPPOSITE = {"++": 1, "--": 1}, {"+-": 1, "-+": 1}

#: The arguments of ``system`` for a fundamental domain.
Arguments = dict[str, Any]


def _vertical(size: int) -> Arguments:
    """Return the left half without its first row, which is 0. The middle column alternates."""
    n = size // 2
    return {"top": "-" * n, "right": Caps({"-+": 1}), "bottom": "+" * n, "left": "+" * 2 * n}


def _triangle(bend: dict[str, int], size: int) -> Arguments:
    """Return the cells above the diagonal, at which each column bends into its row."""
    return {
        "top": "-" * size,
        "right": "-" * size,
        "shape": [range(i + 1, size) for i in range(size)],
        "joins": {(("bottom", i), ("left", i)): bend for i in range(size)},
    }


def _half_turn(size: int) -> Arguments:
    """Return the left half, in which each row goes on as its image does."""
    n, is_odd = divmod(size, 2)
    bottom: list[str | None] = ["+"] * n
    joins = {(("right", i), ("right", size - 1 - i)): _OPPOSITE for i in range(n)}
    if is_odd:  # The center is 1 or -1.
        bottom.append(None)
        joins[("right", n), ("bottom", n)] = _OPPOSITE
    shape = [len(bottom)] * n + [n] * (size - n)
    top = "-" * len(bottom)
    return {"top": top, "bottom": bottom, "left": "+" * size, "shape": shape, "joins": joins}


def _quarter_turn(size: int) -> Arguments:
    """Return the top left quarter. The center of an odd matrix follows from the number of paths."""
    n = size // 2
    joins = {(("right", i), ("bottom", i)): _EQUAL for i in range(n)}
    return {"top": "-" * (size - n), "left": "+" * n, "joins": joins}


#: For each class its domain, and the sizes modulo 4 that it lacks.
_CLASSES: dict[str, tuple[Callable[[int], Arguments], tuple[int, ...]]] = {
    "vertical": (_vertical, (0, 2)),
    "diagonal": (partial(_triangle, _EQUAL | _OPPOSITE), ()),
    "off-diagonal": (partial(_triangle, _OPPOSITE), (1, 3)),
    "half-turn": (_half_turn, ()),
    "quarter-turn": (_quarter_turn, (2,)),
}


class SixVertex(Entry):
    """The six-vertex model. Paths of the spin ``"-"`` run down and to the right.

    INPUT:

    - ``a1``, ``a2``, ``b1``, ``b2``, ``c1``, ``c2`` -- the weights of ``"++++"``, ``"----"``,
      ``"+-+-"``, ``"-+-+"``, ``"-++-"`` and ``"+--+"``, which are read clockwise from the left;
      one that is left out is a variable of that name
    - ``spectral_parameter``, ``column_parameter`` -- as for :class:`VertexModel`

    The weights are free-fermionic if `a_1 a_2 + b_1 b_2 = c_1 c_2`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: vertex_models.SixVertex().standard_system(2).partition_function().factor()
        c2^2 * (a1*a2 + b1*b2)
    """

    def __init__(
        self,
        a1: Any = None,
        a2: Any = None,
        b1: Any = None,
        b2: Any = None,
        c1: Any = None,
        c2: Any = None,
        spectral_parameter: Any = None,
        column_parameter: Any = None,
    ) -> None:
        given = zip(_VERTICES, (a1, a2, b1, b2, c1, c2), strict=True)
        table = dict(zip(_VERTICES.values(), values_or_variables(dict(given)), strict=True))
        parameters = spectral_parameter, column_parameter
        row = TableRow(table, *parameters)
        arguments = *table.values(), *parameters
        super().__init__("Six-vertex model", arguments, row, ["-"], ())

    def standard_system(self, size: Any, symmetry: Any = None) -> System:
        """Return the square with domain walls, or its fundamental domain for a symmetry.

        Paths enter the square at the top and leave on the right. Its states are the alternating
        sign matrices, with 1 at each c2 and -1 at each c1.

        INPUT:

        - ``size`` -- the size of the whole matrix
        - ``symmetry`` -- a class of these matrices, from the table

        ================== ============= ================================================
        ``symmetry``       sizes         domain
        ================== ============= ================================================
        ``"vertical"``     odd           the left half below the first row, with caps
        ``"diagonal"``     all           the cells above the diagonal, with bends on it
        ``"off-diagonal"`` even          the same, with only zeros on the diagonal
        ``"half-turn"``    all           the left half, with nested arcs
        ``"quarter-turn"`` all but 4k+2  the top left quarter, with arcs round its corner
        ================== ============= ================================================

        For an odd size, the last two also have the middle column above the center. Caps, bends and
        arcs have the weight 1, and each row and column keeps its own parameter.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = vertex_models.SixVertex()
            sage: [M.standard_system(k).cardinality() for k in (3, 4, 5)]
            [7, 42, 429]
            sage: [M.standard_system(k, "half-turn").cardinality() for k in range(1, 9)]
            [1, 2, 3, 10, 25, 140, 588, 5544]
        """
        size = integer(size, "size", minimum=1)
        require_grid(size, size, "Choose a smaller size")
        if symmetry is None:
            return self.system(top="-" * size, right="-" * size, bottom="+" * size, left="+" * size)
        domain, lacking = _CLASSES[choice(symmetry, "symmetry", _CLASSES)]
        if size % 4 in lacking:
            raise ValueError(
                f"no alternating sign matrix of size {size} has the symmetry {symmetry!r}: "
                f"the size cannot be {' or '.join(map(str, lacking))} modulo 4"
            )
        if size == 1:  # The one entry lies on every axis, so the domain has no cell.
            return self.system(top="-", left="+", shape=[0])
        return self.system(**domain(size))
