"""Ice: what the paper's model and its three special cases have in common."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, overload

from sage.structure.element import RingElement
from sage.structure.unique_representation import UniqueRepresentation

from ...kernel import sizes
from ...support.arguments import choice, collection, integer, residue
from ...support.limits import require_memory
from ...support.persistence import Saved, restores, saved_as
from ..colors import Color, Scolor, named
from ..models.rows import RowKind
from ..spins import Spin, WeightTable, read_spin
from ..vertex_model import VertexModel
from .columns import FUSIONS, ColumnLabel, IceColumns
from .looks import IceLooks
from .solvability import SolvableIce
from .weights import plain_model


class Ice(UniqueRepresentation, SolvableIce):
    """Ice with r rows, n scolors, and either r colors or one.

    It is a vertex model, and serves wherever one is asked for. Its ``system`` takes the paper's
    boundary data, or any boundary as in :meth:`VertexModel.system`, such as ``top=`` and ``rows=``.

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

    The horizontal spins are the colors, and then the scolors. With one color, a monochrome column
    may also be named by its scolor alone.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: MetaplecticIwahoriIce(2, 2).columns()
        ((1, 1), (2, 1), (1, 0), (2, 0))
    """

    _kind = "ice"

    @staticmethod
    def __classcall__(cls: type[Ice], *arguments: Any, **keywords: Any) -> Ice:
        ice = UniqueRepresentation.__classcall__(cls, *arguments, **keywords)
        ice._given = arguments, keywords  # for a user's subclass, whose arguments are its own
        return ice

    def __init__(self, name: str, arguments: tuple[int, ...], cycle: tuple[int, int, str]) -> None:
        """``arguments`` are those of the subclass from r on, but for the fusion."""
        self._name, self._arguments = name, tuple(integer(x, "each of r and n") for x in arguments)
        self._r, (colors, n, fusion) = self._arguments[0], cycle
        self._cycle = IceColumns(int(colors), int(n), choice(fusion, "fusion", FUSIONS))

    def _repr_(self) -> str:
        fusion = {"monochrome": "", "color": ", color-fused", "full": ", fully fused"}
        return self._name + fusion[self._cycle.fusion]

    def __reduce__(self) -> Saved:
        if type(self).__module__.startswith(__package__):
            return saved_as(type(self).__name__, *self._arguments, self._cycle.fusion)
        return saved_as("IceSubclass", type(self), *self._given)

    @property
    def _row(self) -> RowKind:  # type: ignore[override]
        return self.vertex_model()._row

    def _looks(self, rows: Sequence[RowKind], paths: Any) -> IceLooks:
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
        return self._cycle.n

    def number_of_colors(self) -> int:
        """Return the number of colors: r, or 1 for the models of spherical functions.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).number_of_colors(), TokuyamaIce(3).number_of_colors()
            (3, 1)
        """
        return self._cycle.colors

    def fusion(self) -> str:
        """Return ``"monochrome"``, ``"color"`` or ``"full"``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).fusion()
            'monochrome'
        """
        return self._cycle.fusion

    @overload
    def fuse(self, k: str) -> Ice: ...

    @overload
    def fuse(self, k: int | None = None, *, fusion: str | None = None) -> VertexModel: ...

    def fuse(self, k: Any = None, *, fusion: Any = None) -> VertexModel:
        """Return the same model in another fusion, or with each ``k`` columns made one.

        The name of a ``fusion``, which may be a finer one, can stand in the place of ``k``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).fuse("color")
            Iwahori ice with 3 rows, color-fused
            sage: IwahoriIce(4).fuse(2)
            Vertex model with 5 horizontal spins and a cycle of 2 columns
        """
        if isinstance(k, str) and fusion is None:
            k, fusion = None, k
        if fusion is None:
            return super().fuse(k)
        if k is not None:
            raise TypeError("give the number k or the name of a fusion, not both")
        return type(self)(*self._arguments, fusion)  # type: ignore[arg-type, call-arg]

    # Spins and columns

    def color(self, a: Any) -> Color:
        """Return the color `c_a`, for a from 1 to the number of colors.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).color(2)
            c2
        """
        index = spin.index if (spin := named(a, Color)) else integer(a, "a color")
        return Color(read_spin(index, range(1, self._cycle.colors + 1), "a color"))

    def scolor(self, x: Any) -> Scolor:
        """Return the scolor `w_x`, for x modulo n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).scolor(-1)
            w2
        """
        if spin := named(x, Scolor):
            return Scolor(read_spin(spin.index, range(self._cycle.n), "a scolor"))
        return Scolor(residue(x, self._cycle.n, "a scolor"))

    @cached_property
    def _labels(self) -> tuple[ColumnLabel, ...]:
        size = sizes.ELEMENT * self._cycle.colors * self._cycle.n // self._cycle.width
        require_memory(size, "a cycle of columns", "Choose a smaller n")
        return self._cycle.labels()

    def columns(self) -> tuple[ColumnLabel, ...]:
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

        INPUT:

        - ``column`` -- one of :meth:`columns`
        - ``spin`` -- a vertical spin of that column

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(3, 2, "color").paths(1, (1, 0, 1))
            [(c1, w1), (c3, w1)]
        """
        position = self._position(column)
        return self._cycle.paths(position, self._read_vertical(position, spin, "spin"))

    # Weights

    def vertex_model(self, weights: str = "standard") -> VertexModel:
        """Return this model as a plain :class:`VertexModel`, whose columns count from 0.

        With ``weights="proof"`` it has the weights of the proof of the Yang-Baxter equation, in
        independent variables ``z``, ``zeta`` and ``sqrt_v``, with g(a) = -sqrt(v) for a not 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 2).vertex_model()
            Vertex model with 4 horizontal spins and a cycle of 4 columns
        """
        return plain_model(self._cycle, weights)

    def boltzmann_weight(
        self, column: Any, left: Any, top: Any, right: Any, bottom: Any, weights: str = "standard"
    ) -> RingElement:
        """Return the weight of one vertex, in z1.

        INPUT:

        - ``column`` -- one of :meth:`columns`
        - ``left``, ``top``, ``right``, ``bottom`` -- the spins of the four edges
        - ``weights`` -- ``"standard"`` or ``"proof"``, as in :meth:`vertex_model`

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

        INPUT:

        - ``column`` -- one of :meth:`columns`; by default the first
        - ``weights`` -- ``"standard"`` or ``"proof"``, as in :meth:`vertex_model`
        - ``top_spins`` -- only the vertices with one of these at the top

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
        j = self._position(column)
        if top_spins is not None:
            given = collection(top_spins, "top_spins")
            top_spins = [self._read_vertical(j, x, "each of top_spins") for x in given]
        return self.vertex_model(weights).weight_table(j, top_spins=top_spins)


@restores("IceSubclass")
def _restore_subclass(cls: type[Ice], arguments: Any, keywords: Any) -> Ice:
    """Rebuild ice of a user's own class."""
    return cls(*arguments, **keywords)
