"""The R-matrices of ice, and the statements that make it solvable."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from itertools import combinations
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.structure.element import RingElement

from ...rings.conversion import rename
from ...support.arguments import choice
from ...support.report import Cases, Report, compare_sides, join_reports
from ..colors import Color, Scolor
from ..labelled_matrices import LabelledMatrix
from ..models.model import row_kind
from ..models.tables import CROSSING_EDGES, VERTEX_EDGES, compared_entries
from ..spins import read_spin
from ..vertex_model import VertexModel
from ..yang_baxter.braids import check_rrr, check_unitarity
from ..yang_baxter.equation import require_equations
from ..yang_baxter.pairs import RowPair
from ..yang_baxter.quantum_group import PerkSchultzRMatrix
from ..yang_baxter.r_matrices import RMatrix
from ..yang_baxter.twists import DrinfeldTwist
from .columns import IceColumns
from .weights import Symbols, crossings, plain_model, r_table, symbols, vertex_table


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
        j, values = self._position(column), symbols(self._cycle.n, weights, 2)
        return crossings(self._cycle, j, values, [key[:2]]).get(key, values.ring.zero())

    def r_table(self, column: Any = None, weights: str = "standard") -> RMatrix:
        """Return all the weights of the R-vertex to the left of a column.

        INPUT:

        - ``column``, ``weights`` -- as in :meth:`r_weight`

        OUTPUT: an :class:`RMatrix`, which is a dictionary ``{(sw, nw, ne, se): weight}``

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

        INPUT:

        - ``column``, ``weights`` -- as in :meth:`r_weight`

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
        model, (r, n, _) = plain_model(self._cycle, weights), self._cycle
        if not (R is None and other is None and top_spins is None):
            if equation != "RTT":
                raise ValueError(
                    f'R, other and top_spins belong to "RTT", not to "{equation}"; an R-matrix of '
                    "your own has check_yang_baxter() and check_unitarity()"
                )
            R = self._own_r_matrices(weights) if R is None else R
            return model.check_yang_baxter(R, other, top_spins)
        entropy = {"RTT": self._cycle.width, "RRR": (r + n).bit_length(), "unitarity": 1}
        require_equations(self.period(), 2 * (r + n) ** 2, entropy[equation])
        labels, tables = self.columns(), self._own_r_matrices(weights)
        if equation == "RTT":
            pair = RowPair(row_kind(model), row_kind(model))
            return pair.check(pair.ring(0), tables, labels)
        cases = [({"column": label}, R) for label, R in zip(labels, tables, strict=True)]
        if equation == "RRR":
            return check_rrr([(case, [R] * 3) for case, R in cases])
        return join_reports("Unitarity", (check_unitarity(case, R, R) for case, R in cases))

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
        r, n, _ = self._cycle
        require_equations(r * n, 2 * (r + n) ** 2, 1)
        cases = (case for j in range(r * n) for case in _rescaled_cases(IceColumns(r, n), j))
        return compare_sides("Change of basis", cases)

    def drinfeld_twist(self) -> DrinfeldTwist:
        r"""Return the twist that turns the Perk-Schultz R-matrix into this model's.

        It is written in `q = 1 / \sqrt{v}`, and brings in the Gauss sums as free variables.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticIwahoriIce(2, 3).drinfeld_twist()
            sage: phi(Color(2), Color(1)), phi(Scolor(0), Scolor(1)), phi(Color(1), Scolor(0))
            (-q, q*g1, q)
        """
        r, n, _ = self._cycle
        require_equations(1, (r + n) ** 2, 1)
        values = _quantum_symbols(n)
        q = values.ring("q")

        def phi(a: Color | Scolor, b: Color | Scolor) -> RingElement:  # for a < b
            if isinstance(a, Scolor):
                return q * values.g(b.index - a.index)
            return -~q if isinstance(b, Color) else q

        pairs = combinations(self.horizontal_spins(), 2)
        return DrinfeldTwist({(a, b): phi(a, b) for a, b in pairs})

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
        r, n, _ = self._cycle
        twisted = self.drinfeld_twist().apply(PerkSchultzRMatrix(r, n).r_table(graded=False))
        values, field = _quantum_symbols(n), next(iter(twisted.values())).parent()
        scale = rename(values.zeta[0] - values.v * values.zeta[1], field, {})
        left = {key: scale * x for key, x in twisted.items()}
        right = {key: rename(x, field, {}) for key, x in crossings(self._cycle, 0, values).items()}
        cases = compared_entries(left, right, CROSSING_EDGES)
        return compare_sides("Drinfeld twist of the Perk-Schultz R-matrix", cases)


def _quantum_symbols(n: int) -> Symbols:
    """Return v = 1/q^2 and generic g. As in the Perk-Schultz matrix, z1 and z2 stand for zeta."""
    ring = LaurentPolynomialRing(ZZ, ["z1", "z2", "q", *(f"g{a}" for a in range(1, (n + 1) // 2))])
    z1, z2, q, *free = ring.gens()
    v = q**-2
    middle = [] if n % 2 else [-~q]
    g = [-v, *free, *middle, *(v * ~x for x in reversed(free))]
    # The fused R-matrix of the proof has no z but in zeta, so any value serves for z.
    return Symbols(ring, v, lambda a: g[a % n], (q, q**2), (z1, z2), True)


def _rescaled_cases(cycle: IceColumns, j: int) -> Cases:
    """Yield the rescaled standard weights and those of the proof, at monochrome column ``j``."""

    def power(spin: Color | Scolor, column: int) -> int:
        return cycle.label(column)[1] - spin.index + 1 - cycle.n if isinstance(spin, Scolor) else 0

    # A line enters on edge k and leaves on edge k + 2. Only a vertex leads on to the next column.
    kinds = (vertex_table, VERTEX_EDGES, 1, j + 1), (crossings, CROSSING_EDGES, 2, j)
    for table, edges, lines, after in kinds:
        values, rescaled = symbols(cycle.n, "standard", lines), {}
        for key, weight in table(cycle, j, values).items():
            powers = [power(key[k], j) - power(key[k + 2], after) for k in range(lines)]
            rescaled[key] = weight * values.ring.monomial(powers)
        proof = table(cycle, j, values._replace(in_proof=True))
        yield from compared_entries(rescaled, proof, edges, {"column": cycle.label(j)})
