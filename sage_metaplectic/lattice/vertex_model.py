"""Vertex models: the engine's face to a user with a table of weights, or a rule."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from typing import Any

from sage.structure.sage_object import SageObject

from ..drawing.picture import Picture
from ..support.arguments import integer, sequence
from ..support.persistence import SavedWhole, restores, saved_as
from ..support.report import Report
from .assignments import Assignment
from .labelled_matrices import LabelledMatrix
from .models import definitions
from .models.definitions import Definition
from .models.rows import RowKind
from .pictures import layouts
from .pictures.drawn import Drawn
from .pictures.looks import Looks
from .spins import Spin, Spins, WeightTable, read_spin
from .systems import transfer_matrices
from .systems.shapes import read_shape, read_size
from .systems.system import System
from .yang_baxter import diagrams
from .yang_baxter.conditions import solvability_conditions
from .yang_baxter.pairs import RowPair
from .yang_baxter.solutions import Solutions
from .yang_baxter.solver import solve

_MUST_BE_A_MODEL = "must be a VertexModel"


class VertexModel(Drawn, SavedWhole, SageObject):
    """A lattice model, given by the Boltzmann weights of its vertices.

    INPUT:

    - ``weights`` -- a dictionary ``{(left, top, right, bottom): weight}``, or a list of them for a
      cycle of columns from the left. Spins are any hashable objects; a key such as ``"+-+-"``
      stands for its four characters. Entries that are left out are 0.
    - ``spectral_parameter`` -- a variable z, which row i calls zi; or several, or none
    - ``column_parameter`` -- a variable y, which column j from the left calls yj; or several

    Parameters that differ only by an index, such as a1 and a2, become a1_i and a2_i.
    Weights are numbers, polynomials, Laurent polynomials or fractions. So are all results.

    EXAMPLES:

    The six-vertex model behind Tokuyama's formula::

        sage: from sage_metaplectic import *
        sage: z, t = polygens(QQ, "z, t")
        sage: M = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z,
        ....:                  "-++-": (1 + t) * z, "+--+": 1}, z); M
        Vertex model with 2 horizontal spins
        sage: S = M.system(top="-+-", right="--", bottom="+++", left="++")
        sage: S.partition_function().factor()
        (z1 + z2) * (z2*t + z1)
    """

    def __init__(self, weights: Any, spectral_parameter: Any = None, column_parameter: Any = None):
        self._definition = definitions.by_tables(weights, spectral_parameter, column_parameter)

    @classmethod
    def defined_as(cls, definition: Definition) -> VertexModel:
        """Return the model with this definition.

        :meta private:
        """
        model = object.__new__(cls)
        model._definition = definition
        return model

    @staticmethod
    def from_rule(
        rule: Any,
        z: Any = None,
        column_parameter: Any = None,
        horizontal_spins: Any = (0, 1),
        ring: Any = None,
    ) -> VertexModel:
        """Return a model whose vertical spins need no list, and no bound.

        INPUT:

        - ``rule`` -- a function: ``rule(left, top)`` returns ``{(right, bottom): weight}``
        - ``z``, ``column_parameter`` -- the spectral and the column parameters
        - ``horizontal_spins`` -- all the spins that a horizontal edge can have
        - ``ring`` -- the ring of the weights; by default that of the parameters, or ``QQ``

        Nothing is cut off, so each top edge of a system needs finitely many given spins. The model
        can be saved if ``rule`` can be pickled: define it with ``def``, outside any function.

        EXAMPLES:

        The t-bosons, whose partition functions are the Hall-Littlewood polynomials::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: def bosons(left, m):
            ....:     if left == 0:
            ....:         return {(0, m): 1, (1, m - 1): 1} if m else {(0, 0): 1}
            ....:     return {(1, m): z, (0, m + 1): z * (1 - t^(m + 1))}
            sage: M = VertexModel.from_rule(bosons, z)
            sage: M.system(top=[1, 0, 1], right=[1, 1], bottom=[0, 0, 0]).partition_function()
            -z1*z2*t + z1^2 + z1*z2 + z2^2
        """
        return VertexModel.defined_as(
            definitions.by_rule(rule, z, column_parameter, horizontal_spins, ring)
        )

    def definition(self) -> Definition:
        """Return all that the model is.

        :meta private:
        """
        return self._definition

    def row_kind(self) -> RowKind:
        """Return what a row of the model is made of.

        :meta private:
        """
        return self.definition().row

    def listing(self) -> Hashable:
        """Return what equal models must share, to have their states in the same order.

        :meta private:
        """
        return type(self), self.definition().listing

    def __hash__(self) -> int:
        return hash(self.definition())

    def __eq__(self, other: object) -> bool:
        # Ice has no definition of its own, and equals only itself.
        return isinstance(other, VertexModel) and vars(other).get("_definition") == self._definition

    def __reduce__(self) -> Any:
        if type(self) is VertexModel:
            return self._definition.saved()
        own = {name: x for name, x in vars(self).items() if name != "_definition"}
        plain = VertexModel.defined_as(self._definition)
        return *saved_as("VertexModelSubclass", type(self), plain), own

    def _repr_(self) -> str:
        count, period = len(self.horizontal_spins()), self.period()
        cycle = f" and a cycle of {period} columns" if period > 1 else ""
        rule = "" if self.row_kind().column(0).is_bounded else ", from a rule"
        return f"Vertex model with {count} horizontal spin{'s' * (count != 1)}{cycle}{rule}"

    # Spins and weights

    def period(self) -> int:
        """Return the number of columns in the cycle.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).vertex_model().period()
            6
        """
        return self.row_kind().period

    def columns(self) -> Sequence[int]:
        """Return the labels of the columns of one cycle, from the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).vertex_model().columns()
            range(0, 3)
        """
        return range(self.period())

    def horizontal_spins(self) -> Spins:
        """Return the spins that a horizontal edge can have.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).horizontal_spins()
            ('a', 'b')
        """
        return self.row_kind().horizontal_spins

    def vertical_spins(self, column: Any = None) -> Spins:
        """Return the spins that a vertical edge can have; by default, in the first column.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).vertical_spins()
            ('0', '1')
        """
        return tuple(self.row_kind().column(self._position(column)).vertical_spins())

    def _position(self, column: Any) -> int:
        """Return the place in the cycle of the column that a user named; ``None`` is the first."""
        return 0 if column is None else read_spin(column, self.columns(), "column")

    def _read_vertical(self, position: int, spin: Any, name: str) -> Spin:
        """Return a vertical spin that a user gave."""
        return self.row_kind().column(position).read_vertical(spin, name)

    def weight_table(self, column: Any = None, *, top_spins: Any = None) -> WeightTable:
        """Return the nonzero weights of a column, by ``(left, top, right, bottom)``.

        With ``top_spins``, which a model from a rule needs, only those with such a top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 0}).weight_table()
            {('a', '0', 'b', '1'): 2}
        """
        row, j = self.row_kind(), self._position(column)
        return row.table(j, row.read_tops(j, top_spins))

    def boltzmann_weight(self, column: Any, left: Any, top: Any, right: Any, bottom: Any) -> Any:
        """Return the weight of one vertex. Columns count from 0 at the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).boltzmann_weight(0, *"b1a0")
            3
        """
        row, j = self.row_kind(), self._position(column)
        weight = row.column(j).weight(
            row.read_horizontal(left, "left"),
            self._read_vertical(j, top, "top"),
            row.read_horizontal(right, "right"),
            self._read_vertical(j, bottom, "bottom"),
        )
        return row.parameters.ring.zero() if weight is None else weight

    def fuse(self, k: Any) -> VertexModel:
        """Return the model in which each ``k`` columns are made one.

        A vertical spin is a tuple of ``k`` spins, and a weight is the partition function of the
        ``k`` vertices. Weights are computed when they are needed, so ``k`` may be large.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).fuse(2).weight_table()
            {('a', ('0', '1'), 'a', ('1', '0')): 6, ('b', ('1', '0'), 'b', ('0', '1')): 6}
        """
        k = integer(k, "k", minimum=1)
        return VertexModel.defined_as(definitions.fused(self, self.definition(), k))

    def specialize(self, at: Any = None, **values: Any) -> VertexModel:
        """Return the model in which some variables have values.

        INPUT:

        - ``at`` -- a dictionary of values, by name or by variable
        - ``values`` -- more of them, by name; over the Gauss sums also ``g`` and ``residue_field``

        A parameter that is given a value has it in every row or column. Spins stay, even if all
        their vertices get the weight 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: VertexModel({"a0a0": z + t, "b0b0": t}, z).specialize(t=0).weight_table()
            {('a', '0', 'a', '0'): z}
        """
        definition, row = self.definition(), self.row_kind()
        if row.unfused:
            return definition.source.specialize(at, **values).fuse(row.unfused[1])
        assignment = Assignment.by_keywords(row.parameters.ring, at, values)
        return VertexModel.defined_as(definitions.specialized(definition, assignment))

    # Systems

    def system(
        self,
        top: Any = None,
        right: Any = None,
        bottom: Any = None,
        left: Any = None,
        rows: Any = None,
        columns: Any = None,
        periodic: Any = None,
        twist: Any = None,
        parameters: Any = None,
    ) -> System:
        """Return the system of states with this boundary.

        INPUT:

        - ``top``, ``bottom``, ``right``, ``left`` -- the sides: the edges from the left or from
          the top; ``None`` for a free side; ``{tuple of spins: weight}`` for a weighted sum of
          sides; or, on the left and right, :class:`Caps`
        - ``rows`` -- a model for each row from the top, or the number of rows
        - ``columns`` -- the number of columns, if no side tells it
        - ``periodic`` -- ``"horizontal"`` if each row closes up, ``"vertical"`` or ``"both"``
        - ``twist`` -- ``{spin: weight}`` for the spins on the seam, where others have the weight 1;
          for ``"both"`` also a pair of these, the one for the rows first
        - ``parameters`` -- the spectral parameter of each row, such as ``[x, 1/x]``; ``None``
          leaves row i its zi

        An edge is a spin; or ``None`` if it is free; or a set of spins; or ``{spin: weight}``. In
        such a weight, the model's own parameter is that of the edge's row or column.

        EXAMPLES:

        Alternating sign matrices are the states with domain-wall boundaries::

            sage: from sage_metaplectic import *
            sage: six = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]
            sage: M = VertexModel(dict.fromkeys(six, 1))
            sage: M.system(top="-" * 7, right="-" * 7, bottom="+" * 7, left="+" * 7).cardinality()
            218348

        Square ice on a torus, with a weight for each row that has - on the seam::

            sage: u = polygen(ZZ, "u")
            sage: M.system(rows=2, columns=2, periodic="both", twist=({"-": u}, None)
            ....:          ).partition_function()
            4*u^2 + 10*u + 4
        """
        if isinstance(rows, Iterable):
            rows = sequence(rows, "rows")
            for i, model in enumerate(rows):
                if not isinstance(model, VertexModel):
                    raise TypeError(f"rows[{i}] {_MUST_BE_A_MODEL}, not {model!r}")
        elif isinstance(rows, VertexModel):
            raise TypeError("rows must be a number, or a list of models such as [M, N, M]")
        sides = {"top": top, "right": right, "bottom": bottom, "left": left}
        parameters = None if parameters is None else sequence(parameters, "parameters")
        nrows, ncols = read_size(sides, rows, columns, parameters)
        models = tuple(rows) if isinstance(rows, list | tuple) else (self,) * nrows
        kinds = [model.row_kind() for model in models]
        shape = read_shape(kinds, ncols, sides, periodic, twist, parameters)
        system = System(models, shape, tuple(model.listing() for model in models))
        system.domain().require_boundary()
        return system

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
        """Return the partition functions of one row, in z1, as a sparse matrix.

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
            self.row_kind(), ncols, left, right, periodic, twist, at=at, **values
        )

    # The Yang-Baxter equation

    def _pair(self, other: Any, top_spins: Any = None) -> RowPair:
        """Return the two rows that an R-matrix joins."""
        if other is None:
            other = self
        if not isinstance(other, VertexModel):
            raise TypeError(f"other {_MUST_BE_A_MODEL}, not {other!r}")
        return RowPair(self.row_kind(), other.row_kind(), top_spins)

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

        Each R is an :class:`RMatrix`, or a list of them if there is a cycle of columns. Its weights
        are polynomials with no common factor, and no column parameter. No conservation law is
        assumed, and R need not be invertible: if none is, the list says so when it is printed.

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
    ) -> list[Any]:
        """Return the conditions on some constants under which there is an invertible R-matrix.

        INPUT:

        - ``unknowns`` -- a few variables of the weights, or their names; the others stay generic
        - ``other``, ``top_spins`` -- as in :meth:`check_yang_baxter`

        OUTPUT: a list of prime ideals of the polynomials in the variables of the weights, over the
        field of their constants. All values with an invertible R are zeros of one of them, and
        the general zero of each has such an R; a special zero may not. So ``[]`` means never, and
        the zero ideal means that there is no condition.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t, k = polygens(QQ, "z, t, k")
            sage: M = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z,
            ....:                  "-++-": k * z, "+--+": 1}, z)
            sage: [ideal.gens() for ideal in M.solvability_conditions([k])]
            [[t - k + 1]]
        """
        return solvability_conditions(self._pair(other, top_spins), unknowns)

    # Pictures

    def looks(self, rows: Sequence[RowKind], paths: Any) -> Looks:
        """Return how the model's spins are drawn, in a picture of these rows.

        :meta private:
        """
        return Looks(paths, lambda spin: any(row.has_spin(spin) for row in rows))

    def picture(
        self,
        column: Any = None,
        paths: Any = None,
        top_spins: Any = None,
        corners: Any = None,
        hide: Any = None,
    ) -> Picture:
        """Return the table of the Boltzmann weights of a column, by default the first.

        ``paths``, ``corners`` and ``hide`` are as in a state's ``picture``. A model from a
        rule needs ``top_spins``, as in :meth:`weight_table`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).picture()
            +-----------+-----------+
            |     0     |     1     |
            |     |     |     |     |
            | (a)-+-(b) | (b)-+-(a) |
            |     |     |     |     |
            |     1     |     0     |
            |     2     |     3     |
            +-----------+-----------+
        """
        row, j = self.row_kind(), self._position(column)
        return Picture(
            layouts.weight_table(
                row, j, row.read_tops(j, top_spins), self.looks([row], paths).styled(corners, hide)
            )
        )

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
        - ``R``, ``other`` -- as for ``check_yang_baxter``; ice has its own R-matrices by default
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
            return Picture(diagrams.bare_rtt())
        pair = self._pair(other)
        R = self._own_r_matrices() if R is None and other is None else R
        if R is None:
            raise ValueError("R must be given: the R-matrix whose equation is to be drawn")
        ring, tables = pair.read(R)
        column = diagrams.column_of(boundary) if column is None else column
        j = (
            self._position(column)
            if len(tables) == self.period()
            else diagrams.read_place(column, tables)
        )
        spins = diagrams.read_boundary(
            boundary, *(row.read_horizontal for row in pair.rows), partial(self._read_vertical, j)
        )
        looks = self.looks(pair.rows, paths).styled(corners, hide)
        return Picture(diagrams.rtt(pair, ring, tables, j, spins, looks))


@restores("VertexModel")
def _restore_model(tables: Any, spectral: Any, column: Any) -> VertexModel:
    """Rebuild a saved model."""
    return VertexModel([dict(table) for table in tables], spectral, column)


@restores("RuleVertexModel")
def _restore_rule_model(*arguments: Any) -> VertexModel:
    """Rebuild a saved model from a rule."""
    return VertexModel.from_rule(*arguments)


@restores("FusedVertexModel")
def _restore_fused_model(model: VertexModel, k: int) -> VertexModel:
    """Rebuild a saved fusion."""
    return VertexModel.fuse(model, k)


@restores("VertexModelSubclass")
def _restore_subclass(cls: type[VertexModel], model: VertexModel) -> VertexModel:
    """Rebuild a model of a user's own class; ``pickle`` then gives it its attributes."""
    return cls.defined_as(model.definition())


@restores("System")
@restores("ShapedSystem")
def _restore_system(
    models: Any, ncols: int, top: Any, right: Any, bottom: Any, left: Any, *more: Any
) -> System:
    """Rebuild a saved system."""
    return VertexModel.system(models[0], top, right, bottom, left, models, ncols, *more)
