"""The R-matrices of ice, and the statements that make it solvable."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

from sage.structure.element import RingElement

from ...support.arguments import choice
from ...support.report import Report
from ..labelled_matrices import LabelledMatrix
from ..models.model import row_kind
from ..models.tables import CROSSING_EDGES
from ..spins import read_spin
from ..vertex_model import VertexModel
from ..yang_baxter.r_matrices import RMatrix
from ..yang_baxter.twists import DrinfeldTwist
from . import checks
from .columns import IceColumns
from .weights import crossings, plain_model, r_table, symbols


def _or_names_first(method: Callable[..., Report]) -> Callable[..., Report]:
    """Return a check that may also be called as ``("RRR", "proof")``, without the keywords."""

    @wraps(method)
    def check(ice: SolvableIce, *arguments: Any, **keywords: Any) -> Report:
        if not arguments or not isinstance(arguments[0], str):
            return method(ice, *arguments, **keywords)
        named = zip(("equation", "weights", "top_spins"), arguments, strict=False)
        return method(ice, *arguments[3:], **dict(named), **keywords)

    return check


class SolvableIce(VertexModel):
    """The part of :class:`~.model.Ice` that concerns its R-matrices."""

    _cycle: IceColumns

    def r_weight(
        self, column: Any, sw: Any, nw: Any, ne: Any, se: Any, weights: str = "standard"
    ) -> RingElement:
        """Return a weight of the R-vertex to the left of a column, in z1 and z2.

        INPUT:

        - ``column`` -- one of ``columns()``; ``None`` is the first, whose R-matrix is that of the
          fully fused model
        - ``sw``, ``nw``, ``ne``, ``se`` -- the spins; the line with z1 runs from sw to ne
        - ``weights`` -- ``"standard"`` or ``"proof"``, as in ``vertex_model``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = MetaplecticIwahoriIce(2, 3); a, b = M.color(1), M.color(2)
            sage: M.r_weight(None, a, b, b, a), M.r_weight((2, 0), a, b, b, a)
            ((1 - v)*z1^3, (1 - v)*z1^2*z2)
        """
        valid = self.horizontal_spins()
        edges = zip((sw, nw, ne, se), CROSSING_EDGES, strict=True)
        key = tuple(read_spin(spin, valid, name) for spin, name in edges)
        table = crossings(self._cycle, self._position(column), weights, [key[:2]])
        return table.get(key, symbols(self._cycle.n, weights, 2).ring.zero())

    def r_table(self, column: Any = None, weights: str = "standard") -> RMatrix:
        """Return all the weights of the R-vertex to the left of a column.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).r_table()
            sw  nw  ne  se  weight
            c1  c1  c1  c1  z1 - v*z2
            c1  w0  c1  w0  z1 - z2
            c1  w0  w0  c1  (1 - v)*z1
            w0  c1  w0  c1  v*z1 - v*z2
            w0  c1  c1  w0  (1 - v)*z2
            w0  w0  w0  w0  -v*z1 + z2
        """
        return r_table(self._cycle, self._position(column), weights)

    def r_matrix(self, column: Any = None, weights: str = "standard") -> LabelledMatrix:
        """Return the R-matrix to the left of a column, as a sparse matrix in z1 and z2.

        Rows are the pairs (sw, nw) and columns the pairs (ne, se), in the order of ``labels()``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = MetaplecticIwahoriIce(2, 3).r_matrix()
            sage: R.dimensions(), R.labels()[:4]
            ((25, 25), ((c1, c1), (c1, c2), (c1, w0), (c1, w1)))
        """
        return self.r_table(column, weights).matrix()

    def _own_r_matrices(self, weights: str = "standard") -> list[RMatrix]:
        return [self.r_table(label, weights) for label in self.columns()]

    @_or_names_first
    def check_yang_baxter(
        self,
        R: Any = None,
        other: Any = None,
        top_spins: Any = None,
        *,
        equation: str = "RTT",
        weights: str = "standard",
    ) -> Report:
        """Check a Yang-Baxter equation exactly, at every column and boundary that has a state.

        INPUT:

        - ``R``, ``other``, ``top_spins`` -- for RTT, as in :meth:`VertexModel.check_yang_baxter`;
          by default R is the model's own
        - ``equation`` -- ``"RTT"``, for an R-vertex and a column; ``"RRR"``, for three R-vertices;
          or ``"unitarity"``, for two
        - ``weights`` -- ``"standard"``, with generic v and g; or ``"proof"``, the weights that
          depend on colors and scolors only through their order

        The names of the equation and of the weights may also come first, without their keywords.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = MetaplecticIwahoriIce(2, 2)
            sage: M.check_yang_baxter()
            Yang-Baxter equation RTT: holds in 320 cases
            sage: M.fuse("full").check_yang_baxter("RRR")
            Yang-Baxter equation RRR: holds in 256 cases
            sage: M.check_yang_baxter(M.solve_yang_baxter()[0])
            Yang-Baxter equation RTT: holds in 320 cases
        """
        equation = choice(equation, "equation", ["RTT", "RRR", "unitarity"])
        model = plain_model(self._cycle, weights)
        if R is None and other is None and top_spins is None:
            return checks.check_yang_baxter(self._cycle, row_kind(model), equation, weights)
        if equation != "RTT":
            raise ValueError(
                f'R, other and top_spins belong to "RTT", not to "{equation}"; an R-matrix of '
                "your own has check_yang_baxter() and check_unitarity()"
            )
        R = self._own_r_matrices(weights) if R is None else R
        return model.check_yang_baxter(R, other, top_spins)

    def check_change_of_basis(self) -> Report:
        r"""Check that the weights of the proof are the standard ones in another basis.

        Put `\zeta = z^n`. On the edge that enters the column (c, w) from the left, rescale the
        scolor x by `z^{w - x + 1 - n}`. This is checked for each monochrome vertex and R-vertex,
        with generic g.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2).check_change_of_basis()
            Change of basis: holds in 152 cases
        """
        return checks.check_change_of_basis(self._cycle.colors, self._cycle.n)

    def drinfeld_twist(self) -> DrinfeldTwist:
        r"""Return the twist that turns the Perk-Schultz R-matrix into this model's.

        It is written in `q = 1 / \sqrt{v}`, and brings in the Gauss sums as free variables.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticIwahoriIce(2, 3).drinfeld_twist()
            sage: phi(Color(2), Color(1)), phi(Scolor(0), Scolor(1)), phi(Color(1), Scolor(0))
            (-q, q*g1, q)
        """
        return checks.drinfeld_twist(self._cycle.colors, self._cycle.n)

    def check_drinfeld_twist(self) -> Report:
        r"""Check, entry by entry, that the fused R-matrix is a twist of the Perk-Schultz one.

        The Perk-Schultz matrix, at `q = 1 / \sqrt{v}` and `z = \zeta_1 / \zeta_2`, loses its
        grading, is twisted by :meth:`drinfeld_twist` and is multiplied by `\zeta_1 - v \zeta_2`.
        That gives the R-matrix in the basis of :meth:`check_change_of_basis`, with generic g.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).check_drinfeld_twist()
            Drinfeld twist of the Perk-Schultz R-matrix: holds in 45 cases
        """
        return checks.check_drinfeld_twist(self.drinfeld_twist(), self._cycle.colors, self._cycle.n)
