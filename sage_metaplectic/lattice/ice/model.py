"""Ice: what the paper's model and its three special cases have in common."""

from __future__ import annotations

from collections.abc import Set
from functools import cached_property
from itertools import product
from typing import Any, Self

from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ...support.arguments import choice, integer, residue, sequence
from ...support.limits import require_memory
from ...support.persistence import Saved, saved_as
from ..colors import Color, Scolor
from ..models.columns import Table, read_spin
from ..models.tables import CROSSING_EDGES
from ..pictures.drawn import ModelPictures
from ..transfer.lines import Spin, Spins
from ..vertex_model import VertexModel
from ..yang_baxter.r_matrices import LabelledMatrix, RMatrix
from . import weights as ice_weights
from .checks import IceChecks
from .weights import WEIGHTS

FUSIONS = ("monochrome", "color", "full")


class Ice(ModelPictures, IceChecks, UniqueRepresentation, SageObject):
    """Ice with r rows, n scolors, and either r colors or one.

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

    def __init__(self, r: int, n: int, colors: int, fusion: str) -> None:
        self._r, self._n, self._colors, self._fusion = r, n, colors, fusion
        #: The number of monochrome columns in one of this model.
        self._width = {"monochrome": 1, "color": colors, "full": colors * n}[fusion]

    def _name(self) -> str:
        """Return the name of the model, without its fusion."""
        raise NotImplementedError

    def _arguments(self) -> tuple[int, ...]:
        """Return the arguments of the constructor that come before the fusion."""
        raise NotImplementedError

    def _repr_(self) -> str:
        fusion = {"monochrome": "", "color": ", color-fused", "full": ", fully fused"}
        return self._name() + fusion[self._fusion]

    def __reduce__(self) -> Saved:
        return saved_as(type(self).__name__, *self._arguments(), self._fusion)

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

    def fuse(self, fusion: str) -> Self:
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
        index = a.index if isinstance(a, Color) else integer(a, "a color")
        return Color(read_spin(index, range(1, self._colors + 1), "a color"))

    def scolor(self, x: Any) -> Scolor:
        """Return the scolor `w_x`, for x modulo n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).scolor(-1)
            w2
        """
        if isinstance(x, Scolor):
            return Scolor(read_spin(x.index, range(self._n), "a scolor"))
        return Scolor(residue(x, self._n, "a scolor"))

    def horizontal_spins(self) -> Spins:
        """Return the colors and then the scolors.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).horizontal_spins()
            (c1, c2, w0, w1, w2)
        """
        return ice_weights.horizontal_spins(self._colors, self._n)

    def _label(self, j: int) -> tuple[int, int]:
        """Return the color and the scolor of monochrome column ``j``."""
        return ice_weights.column_label(j, self._colors, self._n)

    @cached_property
    def _labels(self) -> tuple[Any, ...]:
        if self._fusion == "monochrome":
            require_memory(200 * self._colors * self._n, "a cycle of columns", "Choose a smaller n")
            return tuple(map(self._label, range(self._colors * self._n)))
        return tuple(reversed(range(self._n))) if self._fusion == "color" else (None,)

    def columns(self) -> tuple[Any, ...]:
        """Return the labels of the columns of one cycle, from the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3, "color").columns()
            (2, 1, 0)
        """
        return self._labels

    def _position(self, column: Any) -> int:
        """Return the place in the cycle of the column that a user named; ``None`` is the first."""
        if column is None or (self._fusion == "full" and column == 0):
            return 0
        label = _indices(column) if self._fusion == "monochrome" else _index(column, Scolor)
        if self._fusion == "monochrome" and self._colors == 1 and not isinstance(label, tuple):
            label = 1, _index(column, Scolor)
        return self._labels.index(read_spin(label, self._labels, "column"))

    def _pairs(self, position: int) -> list[tuple[int, int]]:
        """Return the labels of the monochrome columns that a column is made of."""
        return [self._label(position * self._width + k) for k in range(self._width)]

    def _read_vertical(self, position: int, spin: Any, name: str) -> Spin:
        """Return a vertical spin that a user gave, perhaps as a set."""
        if self._fusion != "monochrome" and isinstance(spin, Set):
            pairs = self._pairs(position)
            valid = pairs if self._fusion == "full" else [c for c, _ in pairs]
            labels = (_indices(x) if self._fusion == "full" else _index(x, Color) for x in spin)
            given = {read_spin(label, valid, f"each member of {name}") for label in labels}
            return tuple(int(label in given) for label in valid)
        return self.vertex_model()._column(position).read_vertical(spin, name)

    def paths(self, column: Any, spin: Any) -> list[tuple[Color, Scolor]]:
        """Return the color and the scolor of each path that a vertical edge carries.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2, "color").paths(1, (1, 0, 1))
            [(c1, w1), (c3, w1)]
        """
        position = self._position(column)
        spin = self._read_vertical(position, spin, "spin")
        pairs = zip(self._pairs(position), self._bits([spin]), strict=True)
        return [(Color(c), Scolor(w)) for (c, w), filled in pairs if filled]

    def _bits(self, spins: Any) -> Spins:
        """Return the monochrome spins of some vertical edges."""
        return tuple(spins if self._fusion == "monochrome" else (b for spin in spins for b in spin))

    def _grouped(self, bits: Spins) -> Spins:
        """Return the vertical spins that are made of these monochrome ones."""
        if self._fusion == "monochrome":
            return bits
        return tuple(bits[j : j + self._width] for j in range(0, len(bits), self._width))

    # Weights

    def vertex_model(self, weights: str = "standard") -> VertexModel:
        """Return this model as a :class:`VertexModel`, which takes any boundary.

        With ``weights="proof"`` it has the weights of the proof of the Yang-Baxter equation, in
        independent variables ``z``, ``zeta`` and ``sqrt_v``, with g(a) = -sqrt(v) for a not 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2).vertex_model()
            Vertex model with 4 horizontal spins and a cycle of 4 columns
        """
        width = None if self._fusion == "monochrome" else self._width
        weights = choice(weights, "weights", WEIGHTS)
        return ice_weights.ice_vertex_model(self._colors, self._n, weights, width)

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

    def weight_table(self, column: Any = None, weights: str = "standard") -> Table:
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
        return self.vertex_model(weights).weight_table(self._position(column))

    def _crossings(self, position: int, weights: str, pairs: Any, values: Any = None) -> Table:
        """Return the weights of the R-vertex to the left of a column, for some pairs (sw, nw)."""
        rows = ice_weights.crossing_rows(choice(weights, "weights", WEIGHTS))
        values = values or ice_weights.symbols(self._n, weights, 2)
        return ice_weights.crossing_weights(
            rows, values, self._label(position * self._width), pairs
        )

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
        table = self._crossings(self._position(column), weights, [key[:2]])
        return table.get(key, ice_weights.symbols(self._n, weights, 2).ring.zero())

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
        count = self._colors + self._n
        require_memory(10**4 * count**2, f"an R-matrix for {count} spins", "Use r_weight()")
        spins = self.horizontal_spins()
        table = self._crossings(self._position(column), weights, product(spins, spins))
        return RMatrix(table, (spins, spins), ("z", "zeta") if weights == "proof" else "z")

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


def _index(x: Any, kind: type[Color | Scolor]) -> Any:
    """Return the index of a color or a scolor; anything else stays as it is."""
    return x.index if isinstance(x, kind) else x


def _indices(pair: Any) -> Any:
    """Return the indices of a pair of a color and a scolor; anything else stays as it is."""
    try:
        color, scolor = sequence(pair, "the pair", 2)
    except (TypeError, ValueError):
        return pair
    return _index(color, Color), _index(scolor, Scolor)
