"""The methods of a vertex model that check, solve and draw its Yang-Baxter equation."""

from __future__ import annotations

from functools import partial
from typing import Any

from sage.rings.ideal import Ideal_generic as Ideal

from ...drawing.equations import RTT
from ...drawing.picture import Picture
from ...support.report import Failure, Report
from ..models.model import Model, read_model, row_kind
from ..spins import read_spin
from . import diagrams
from .equation import require_equations
from .linear_system import solvability_conditions
from .pairs import RowPair
from .solver import Solutions, solve


class YangBaxterMethods(Model):
    """The part of :class:`VertexModel` that concerns its R-matrices."""

    def _pair(self, other: Any, top_spins: Any = None) -> RowPair:
        """Return the two rows that an R-matrix joins."""
        other = self if other is None else read_model(other, "other")
        return RowPair(row_kind(self), row_kind(other), top_spins)

    def check_yang_baxter(self, R: Any, other: Any = None, top_spins: Any = None) -> Report:
        """Check the Yang-Baxter equation RTT = TTR, exactly, at each boundary that has a state.

        INPUT:

        - ``R`` -- a dictionary ``{(sw, nw, ne, se): weight}`` in z1 and z2, or a list of them: one
          to the left of each column of the cycle
        - ``other`` -- the model of the row with z2, which runs from nw to se; by default this one,
          which has z1 and runs from sw to ne
        - ``top_spins`` -- check only the equations with these spins at the top, as a model from a
          rule requires; no other edge is cut off

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ice = TokuyamaIce(2); R = ice.r_table()
            sage: ice.vertex_model().check_yang_baxter(R)
            Yang-Baxter equation RTT: holds in 20 cases
            sage: R[(Color(1),) * 4] = 1
            sage: bool(ice.vertex_model().check_yang_baxter(R))
            False
        """
        pair = self._pair(other, top_spins)
        return pair.check(*pair.read(R))

    def solve_yang_baxter(self, other: Any = None, top_spins: Any = None) -> Solutions:
        """Return a basis of all R for which :meth:`check_yang_baxter` holds.

        INPUT:

        - ``other``, ``top_spins`` -- as in :meth:`check_yang_baxter`

        OUTPUT:

        Each R is an :class:`RMatrix`, or a list of them if there is a cycle of columns. Its weights
        are polynomials with no common factor, and no column parameter. No conservation law is
        assumed, and R need not be invertible: if none is, the list says so when it is printed.
        With ``top_spins``, an R solves only the equations that have these, and says so too.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: M = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z,
            ....:                  "-++-": (1 + t) * z, "+--+": 1}, z)
            sage: [R] = M.solve_yang_baxter(); R
            sw  nw  ne  se  weight
            +   +   +   +   z1*t + z2
            +   -   +   -   -z1*t + z2*t
            +   -   -   +   z2*t + z2
            -   +   +   -   z1*t + z1
            -   +   -   +   z1 - z2
            -   -   -   -   z2*t + z1
        """
        solutions = solve(self._pair(other, top_spins), (self, self if other is None else other))
        return Solutions(R if len(R) > 1 else R[0] for R in solutions)

    def solvability_conditions(
        self, unknowns: Any, other: Any = None, top_spins: Any = None
    ) -> list[Ideal]:
        """Return the conditions on some constants under which there is an invertible R-matrix.

        INPUT:

        - ``unknowns`` -- a few variables of the weights, or their names; the others stay generic
        - ``other``, ``top_spins`` -- as in :meth:`check_yang_baxter`

        OUTPUT: a list of prime ideals of the polynomials in the variables of the weights, over the
        field of their constants. All values with an invertible R are zeros of one of them, and
        the general zero of each has such an R; a special zero may not. So ``[]`` means never, and
        the zero ideal means that there is no condition.

        ALGORITHM: Solve the linear equations for R at the general zero of a prime ideal, at first
        of the zero ideal. If no solution is invertible, go on with the components of the zeros at
        which the rank of the equations drops.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t, k = polygens(QQ, "z, t, k")
            sage: M = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z,
            ....:                  "-++-": k * z, "+--+": 1}, z)
            sage: [ideal.gens() for ideal in M.solvability_conditions([k])]
            [[t - k + 1]]
        """
        return solvability_conditions(self._pair(other, top_spins), unknowns)

    def _own_r_matrices(self) -> Any:
        """Return the R-matrices that belong to the model, if it has such."""
        return None

    def yang_baxter_picture(
        self,
        boundary: Any = None,
        column: Any = None,
        R: Any = None,
        other: Any = None,
        paths: Any = None,
        corners: Any = None,
        hide: Any = None,
    ) -> Picture:
        r"""Return the two sides of the equation RTT = TTR: their states, with their weights.

        INPUT:

        - ``boundary`` -- the spins ``(sw, nw, top, ne, se, bottom)``, or one of the ``failures``
          of ``check_yang_baxter``; ``None`` gives the bare diagram, with the names of the edges
        - ``column`` -- the column, by default the failure's or the first
        - ``R``, ``other`` -- as for ``check_yang_baxter``; R defaults to the model's own, if any
        - ``paths``, ``corners``, ``hide`` -- as in a state's ``picture``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = TokuyamaIce(2); c, w = M.horizontal_spins()
            sage: M.yang_baxter_picture((c, c, 0, c, c, 0))
                       +                +
                       |T1              |T2
                c1  c1=+=c1          c1=+=c1  c1
                 \ /   |                |  \ /
                  X R  +       =        +   X R'
                 / \   |T2              |T1/ \
                c1  c1=+=c1          c1=+=c1  c1
                       |                |
                       +                +
            (z1 - v*z2)*z1*z2     (z1 - v*z2)*z1*z2
        """
        if boundary is None:
            return Picture(diagrams.bare(RTT))
        pair = self._pair(other)
        R = self._own_r_matrices() if R is None and other is None else R
        if R is None:
            raise ValueError("R must be given: the R-matrix whose equation is to be drawn")
        ring, tables = pair.read(R)
        if column is None and isinstance(boundary, Failure):
            column = boundary.case.get("column")
        if len(tables) == self.period():
            j = self._position(column)
        else:
            j = read_spin(column or 0, range(len(tables)), "column")
        spins = diagrams.read_boundary(
            boundary, *(row.read_horizontal for row in pair.rows), partial(self._read_vertical, j)
        )
        looks = self._looks(pair.rows, paths).styled(corners, hide)
        require_equations(1, len(tables[j]), 1)
        networks, T = pair.sides(j, ring, tables, (spins["top"],)), partial(looks.vertex, j)
        layout = diagrams.with_states(RTT, networks, spins, [looks.crossing, T, T])
        return Picture(layout._replace(rounded=looks.rounded))
