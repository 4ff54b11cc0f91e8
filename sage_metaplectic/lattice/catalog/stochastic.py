"""The stochastic six-vertex model, with colors."""

from __future__ import annotations

from typing import Any

from sage.structure.element import RingElement

from ...kernel import sizes
from ...rings.conversion import rename, variable
from ...rings.floating import exact, rounded
from ...rings.sage_rings import variable_names
from ...rings.scalars import FLOATING_POINT
from ...support.arguments import integer
from ...support.limits import require_memory
from ..assignments import Assignment
from ..models.columns import ExchangeColumn
from ..models.parameters import read_parameters
from ..models.rows import RowKind
from ..systems.shapes import require_grid
from ..systems.system import System
from ..weight_rings import names_in, ring_of_weights
from .entry import Entry, values_or_variables


def _weights(q: RingElement, z: RingElement) -> list[RingElement]:
    """Return b2, 1 - b2, b1 and 1 - b1. Floats are rounded once, so that the sums stay 1."""
    if isinstance(field := q.parent(), FLOATING_POINT):
        return [rounded(x, field) for x in _weights(exact(q, field), exact(z, field))]
    return [x / (1 - q * z) for x in (q * (1 - z), 1 - q, 1 - z, (1 - q) * z)]


class StochasticSixVertex(Entry):
    r"""The stochastic six-vertex model. Colored paths run down and to the right.

    INPUT:

    - ``q`` -- an algebraic or floating-point number, or by default a variable of that name
    - ``colors`` -- the spins are 0 for no path, and the colors from 1 to this number
    - ``z`` -- by default the spectral parameter; a value is that of every row

    Two different spins that come from the left and from the top go on straight with the weight

    .. MATH::

        b_1 = \frac{1 - z}{1 - q z} \quad \text{or} \quad b_2 = q b_1,

    as the top or the left one is larger, and else both turn. So the weights that follow two spins
    add up to 1. They are probabilities if `0 \le q < 1` and `0 \le z \le 1`.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: M = vertex_models.StochasticSixVertex(1/3, z=1/2)
        sage: M.standard_system(1).partition_functions()
        {(0,): 2/5, (1,): 3/5}
    """

    def __init__(self, q: Any = None, colors: Any = 1, z: Any = None) -> None:
        colors = integer(colors, "colors", minimum=1)
        require_memory(sizes.VERTEX * colors, f"a model with {colors} colors", "Choose fewer")
        values = values_or_variables({"z": z, "q": q})
        self._ring = ring_of_weights(values)
        z, q = self._values = [rename(x, self._ring, {}) for x in values]
        if q * z == 1 or not (self._ring.is_integral_domain() or (1 - q * z).is_unit()):
            raise ValueError(f"the weights have a pole at q = {q} and z = {z}; choose other values")
        weights = _weights(q, z)
        spectral = variable(self._ring, "z") if "z" in variable_names(self._ring) else None
        parameters = read_parameters(weights, spectral, None)
        weights = [rename(x, parameters.ring, {}) for x in weights]
        pairs, spins = (weights[:2], weights[2:]), tuple(range(colors + 1))
        arguments = values[1], colors, values[0]
        recipe = "CatalogModel", "StochasticSixVertex", arguments, None
        row = RowKind(
            parameters, spins, 1, lambda pool, _: ExchangeColumn(pool, colors, pairs), recipe
        )
        row.used_names = set(parameters.others()).intersection(names_in(weights))
        name = "Stochastic six-vertex model" + (f" with {colors} colors" if colors > 1 else "")
        super().__init__(name, arguments, row, spins[1:], (0,))

    def specialize(self, at: Any = None, **values: Any) -> StochasticSixVertex:
        """Return the model in which some variables have values.

        INPUT:

        - ``at``, ``values`` -- as in :meth:`VertexModel.specialize`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = vertex_models.StochasticSixVertex().specialize(q=1/3, z=1/2)
            sage: M == vertex_models.StochasticSixVertex(1/3, z=1/2)
            True
        """
        _, (z, q) = Assignment.by_keywords(self._ring, at, values)(self._values)
        return StochasticSixVertex(q, self._arguments[1], z)

    def standard_system(self, size: Any) -> System:
        """Return the square with the step boundary: a path enters each column at the top.

        The colors rise from the left, each in about as many columns. No path enters on the left,
        and the other two sides are free. So the partition function is 1.

        INPUT: ``size`` -- the number of rows, and of columns

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = vertex_models.StochasticSixVertex(1/3, 100).standard_system(200)
            sage: state = S.random_element(at={"z": 1/2})
            sage: state.vertical_spins()[0][:6]
            (1, 1, 2, 2, 3, 3)
        """
        size, colors = integer(size, "size", minimum=1), self._arguments[1]
        require_grid(size, size, "Choose a smaller size")
        return self.system(top=[1 + j * colors // size for j in range(size)], left=[0] * size)
