"""The six-vertex model."""

from __future__ import annotations

from typing import Any

from sage.rings.rational_field import QQ

from ...support.arguments import integer
from ..models.definitions import by_tables
from ..systems.shapes import require_grid
from ..systems.system import System
from ..weight_rings import as_weight
from .entry import Entry

_VERTICES = {"a1": "++++", "a2": "----", "b1": "+-+-", "b2": "-+-+", "c1": "-++-", "c2": "+--+"}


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
        given = dict(zip(_VERTICES, (a1, a2, b1, b2, c1, c2), strict=True))
        missing = tuple(name for name, x in given.items() if x is None)
        table = {
            _VERTICES[name]: QQ[missing](name) if x is None else as_weight(x, name)
            for name, x in given.items()
        }
        parameters = spectral_parameter, column_parameter
        definition = by_tables(table, *parameters)
        arguments = *table.values(), *parameters
        super().__init__("Six-vertex model", arguments, definition, ["-"], ())

    def standard_system(self, size: Any) -> System:
        """Return the square with domain walls: paths enter at the top and leave on the right.

        Its states are the alternating sign matrices, with 1 at each c2 and -1 at each c1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [vertex_models.SixVertex().standard_system(k).cardinality() for k in (3, 4, 5)]
            [7, 42, 429]
        """
        size = integer(size, "size", minimum=1)
        require_grid(size, size, "Choose a smaller size")
        return self.system(top="-" * size, right="-" * size, bottom="+" * size, left="+" * size)
