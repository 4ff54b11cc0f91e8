"""Ice: what the paper's model and its three special cases have in common."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Any

from sage.structure.element import Matrix
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import sizes
from ...support.arguments import choice, integer, residue
from ...support.limits import require_memory
from ...support.persistence import restores, saved_as
from ...support.report import Report
from ..colors import Color, Scolor, horizontal_spins
from ..labelled_matrices import LabelledMatrix
from ..models.definitions import Definition
from ..models.rows import RowKind
from ..models.tables import CROSSING_EDGES
from ..spins import Spin, Spins, WeightTable, read_spin
from ..vertex_model import VertexModel
from ..yang_baxter.r_matrices import RMatrix
from ..yang_baxter.twists import DrinfeldTwist
from . import checks
from .columns import FUSIONS, IceColumns
from .looks import IceLooks
from .weights import WEIGHTS, crossings, ice_vertex_model, r_table, symbols


class Ice(UniqueRepresentation, VertexModel):
    """Ice with r rows, n scolors, and either r colors or one.

    It is a vertex model, and serves wherever one is asked for. Its own ``system`` takes the paper's
    boundary data, and :meth:`vertex_model` takes any boundary.

    The monochrome columns cycle through the pairs (c, w): from the left, the color rises from 1,
    and after each *block* of all colors the scolor falls, from n - 1. Fusion makes one column of
    each block (``"color"``) or of each cycle (``"full"``).

    ============== ============== ======================================================
    fusion         column         vertical spin
    ============== ============== ======================================================
    ``monochrome`` ``(c, w)``     0 for an empty edge, 1 for one that carries c and w
    ``color``      ``w``          a tuple of 0 and 1; as input also a set of colors
    ``full``       ``None``       a tuple of 0 and 1; as input also a set of pairs (c, w)
    ============== ============== ======================================================

    With one color, a monochrome column may also be named by its scolor alone.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: MetaplecticIwahoriIce(2, 2).columns()
        ((1, 1), (2, 1), (1, 0), (2, 0))
    """

    @staticmethod
    def __classcall__(cls: Any, *arguments: Any, **keywords: Any) -> Any:
        ice = UniqueRepresentation.__classcall__(cls, *arguments, **keywords)
        ice._given = arguments, keywords  # for a user's subclass, whose arguments are its own
        return ice

    def __init__(self, r: int, n: int, colors: int, fusion: str) -> None:
        self._r, self._n, self._colors = integer(r, "r"), integer(n, "n"), integer(colors, "r")
        self._fusion = choice(fusion, "fusion", FUSIONS)
        self._cycle = IceColumns(self._colors, self._n, self._fusion)

    def _name(self) -> str:
        """Return the name of the model, without its fusion."""
        raise NotImplementedError

    def _arguments(self) -> tuple[int, ...]:
        """Return the arguments of the constructor that come before the fusion."""
        raise NotImplementedError

    def _repr_(self) -> str:
        fusion = {"monochrome": "", "color": ", color-fused", "full": ", fully fused"}
        return self._name() + fusion[self._fusion]

    def __reduce__(self) -> Any:
        if type(self).__module__.startswith(__package__):
            return saved_as(type(self).__name__, *self._arguments(), self._fusion)
        return saved_as("IceSubclass", type(self), *self._given)

    def definition(self) -> Definition:
        return self.vertex_model().definition()

    def listing(self) -> Hashable:
        return None

    def cycle(self) -> IceColumns:
        """Return the columns, with what their spins stand for.

        :meta private:
        """
        return self._cycle

    def looks(self, rows: Sequence[RowKind], paths: Any) -> IceLooks:
        return IceLooks(self._cycle, paths)

    def rank(self) -> int:
        """Return r, the number of rows.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(3, 2).rank()
            3
        """
        return self._r

    def degree(self) -> int:
        """Return n, the number of scolors.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(3, 2).degree()
            2
        """
        return self._n

    def number_of_colors(self) -> int:
        """Return the number of colors: r, or 1 for the models of spherical functions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).number_of_colors(), TokuyamaIce(3).number_of_colors()
            (3, 1)
        """
        return self._colors

    def fusion(self) -> str:
        """Return ``"monochrome"``, ``"color"`` or ``"full"``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).fusion()
            'monochrome'
        """
        return self._fusion

    def fuse(self, fusion: str) -> Ice:
        """Return the same model in another fusion, which may be a finer one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).fuse("color")
            Iwahori ice with 3 rows, color-fused
        """
        return type(self)(*self._arguments(), fusion)  # type: ignore[arg-type, call-arg]

    # Spins and columns

    def color(self, a: Any) -> Color:
        """Return the color `c_a`, for a from 1 to the number of colors.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).color(2)
            c2
        """
        index = spin.index if (spin := Color.named(a)) else integer(a, "a color")
        return Color(read_spin(index, range(1, self._colors + 1), "a color"))

    def scolor(self, x: Any) -> Scolor:
        """Return the scolor `w_x`, for x modulo n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).scolor(-1)
            w2
        """
        if spin := Scolor.named(x):
            return Scolor(read_spin(spin.index, range(self._n), "a scolor"))
        return Scolor(residue(x, self._n, "a scolor"))

    def horizontal_spins(self) -> Spins:
        """Return the colors and then the scolors.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).horizontal_spins()
            (c1, c2, w0, w1, w2)
        """
        return horizontal_spins(self._colors, self._n)

    @cached_property
    def _labels(self) -> tuple[Any, ...]:
        size = sizes.ELEMENT * self._colors * self._n // self._cycle.width
        require_memory(size, "a cycle of columns", "Choose a smaller n")
        return self._cycle.labels()

    def columns(self) -> tuple[Any, ...]:
        """Return the labels of the columns of one cycle, from the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3, "color").columns()
            (2, 1, 0)
        """
        return self._labels

    def _position(self, column: Any) -> int:
        label = None if column is None else self._cycle.as_label(column)
        return 0 if label is None else self._labels.index(read_spin(label, self._labels, "column"))

    def _read_vertical(self, position: int, spin: Any, name: str) -> Spin:
        return super()._read_vertical(position, self._cycle.from_set(position, spin, name), name)

    def paths(self, column: Any, spin: Any) -> list[tuple[Color, Scolor]]:
        """Return the color and the scolor of each path that a vertical edge carries.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2, "color").paths(1, (1, 0, 1))
            [(c1, w1), (c3, w1)]
        """
        position = self._position(column)
        return self._cycle.paths(position, self._read_vertical(position, spin, "spin"))

    # Weights

    def vertex_model(self, weights: str = "standard") -> VertexModel:
        """Return this model as a plain :class:`VertexModel`, whose ``system`` takes any boundary.

        With ``weights="proof"`` it has the weights of the proof of the Yang-Baxter equation, in
        independent variables ``z``, ``zeta`` and ``sqrt_v``, with g(a) = -sqrt(v) for a not 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2).vertex_model()
            Vertex model with 4 horizontal spins and a cycle of 4 columns
        """
        width = None if self._fusion == "monochrome" else self._cycle.width
        weights = choice(weights, "weights", WEIGHTS)
        return ice_vertex_model(self._colors, self._n, weights, width)

    def boltzmann_weight(
        self, column: Any, left: Any, top: Any, right: Any, bottom: Any, weights: str = "standard"
    ) -> Any:
        """Return the weight of one vertex, in z1.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = MetaplecticIwahoriIce(3, 3)
            sage: M.boltzmann_weight((2, 1), M.color(2), 0, M.scolor(1), 1)
            (1 - v)*z1
            sage: M.fuse("color").boltzmann_weight(1, M.scolor(2), {1, 3}, M.scolor(2), {1, 3})
            g1^2
        """
        j = self._position(column)
        top, bottom = self._read_vertical(j, top, "top"), self._read_vertical(j, bottom, "bottom")
        return self.vertex_model(weights).boltzmann_weight(j, left, top, right, bottom)

    def weight_table(
        self, column: Any = None, weights: str = "standard", *, top_spins: Any = None
    ) -> WeightTable:
        """Return the nonzero weights of a column, by ``(left, top, right, bottom)``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).weight_table()
            {(c1, 0, c1, 0): z1,
             (c1, 0, w0, 1): (1 - v)*z1,
             (c1, 1, c1, 1): z1,
             (w0, 0, w0, 0): 1,
             (w0, 1, c1, 0): 1,
             (w0, 1, w0, 1): -v}
        """
        return self.vertex_model(weights).weight_table(self._position(column), top_spins=top_spins)

    def r_weight(
        self, column: Any, sw: Any, nw: Any, ne: Any, se: Any, weights: str = "standard"
    ) -> Any:
        """Return a weight of the R-vertex to the left of a column, in z1 and z2.

        The line with z1 runs from sw to ne. The column ``None`` is the first of the cycle, whose
        R-matrix is that of the fully fused model.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: M = MetaplecticIwahoriIce(2, 3); a, b = M.color(1), M.color(2)
            sage: M.r_weight(None, a, b, b, a), M.r_weight((2, 0), a, b, b, a)
            ((1 - v)*z1^3, (1 - v)*z1^2*z2)
        """
        valid = self.vertex_model().horizontal_spins()
        edges = zip((sw, nw, ne, se), CROSSING_EDGES, strict=True)
        key: Any = tuple(read_spin(spin, valid, name) for spin, name in edges)
        table = crossings(self._cycle, self._position(column), weights, [key[:2]])
        return table.get(key, symbols(self._n, weights, 2).ring.zero())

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

    # The statements that make ice solvable

    def check_yang_baxter(  # type: ignore[override]
        self,
        equation: Any = "RTT",
        weights: Any = "standard",
        top_spins: Any = None,
        *,
        R: Any = None,
        other: Any = None,
    ) -> Report:
        """Check a Yang-Baxter equation exactly, at every column and boundary that has a state.

        INPUT:

        - ``equation`` -- ``"RTT"``, for an R-vertex and a column; ``"RRR"``, for three R-vertices;
          or ``"unitarity"``, for two
        - ``weights`` -- ``"standard"``, with generic v and g; or ``"proof"``, the weights that
          depend on colors and scolors only through their order
        - ``R``, ``other``, ``top_spins`` -- for RTT, as in :meth:`VertexModel.check_yang_baxter`,
          and also in that order without their names; by default R is the model's own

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
        if R is None and isinstance(equation, Mapping | Matrix | list | tuple):
            equation, R = "RTT", equation
        if other is None and (weights is None or isinstance(weights, VertexModel)):
            weights, other = "standard", weights
        equation = choice(equation, "equation", ["RTT", "RRR", "unitarity"])
        model = self.vertex_model(weights)
        if R is None and other is None and top_spins is None:
            return checks.check_yang_baxter(self._cycle, model, equation, weights)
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
        return checks.check_change_of_basis(self._colors, self._n)

    def drinfeld_twist(self) -> DrinfeldTwist:
        r"""Return the twist that turns the Perk-Schultz R-matrix into this model's.

        It is written in `q = 1 / \sqrt{v}`, and brings in the Gauss sums as free variables.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: phi = MetaplecticIwahoriIce(2, 3).drinfeld_twist()
            sage: phi(Color(2), Color(1)), phi(Scolor(0), Scolor(1)), phi(Color(1), Scolor(0))
            (-q, q*g1, q)
        """
        return checks.drinfeld_twist(self._colors, self._n)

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
        return checks.check_drinfeld_twist(self.drinfeld_twist(), self._colors, self._n)


@restores("IceSubclass")
def _restore_subclass(cls: type[Ice], arguments: Any, keywords: Any) -> Ice:
    """Rebuild ice of a user's own class."""
    return cls(*arguments, **keywords)
