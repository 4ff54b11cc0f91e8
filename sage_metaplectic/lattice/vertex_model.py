"""Vertex models, as users make them: from a table of weights, or from a rule."""

from __future__ import annotations

from typing import Any, TypeVar

from ..drawing.picture import Drawn, Picture
from ..rings.sage_rings import variable_names
from ..support.arguments import integer
from ..support.persistence import SavedWhole, restores, saved_as
from .assignments import Assignment
from .models.fusion import FusedRow
from .models.model import Model, listing, row_kind
from .models.parameters import Parameters
from .models.rows import RowKind, TableRow
from .models.rules import RuleRow
from .models.tables import VERTEX_EDGES, read_table
from .pictures import layouts
from .spins import counted
from .systems.shapes import GridReader
from .systems.system import System
from .systems.transfer_methods import TransferMethods
from .yang_baxter.methods import YangBaxterMethods

Subclass = TypeVar("Subclass", bound="VertexModel")


class VertexModel(Drawn, SavedWhole, TransferMethods, YangBaxterMethods):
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

    _system_class: type[System] = System  # of the systems whose top row has this model

    def __init__(self, weights: Any, spectral_parameter: Any = None, column_parameter: Any = None):
        self._row = TableRow(weights, spectral_parameter, column_parameter)

    @staticmethod
    @restores("RuleVertexModel")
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
        asks the rule when it needs a weight, and remembers the answer: after a change to anything
        that the rule reads, call ``from_rule`` again. The old model keeps its old weights, and
        raises a ``ValueError`` if it needs more. The model can be saved if ``rule`` can be pickled:
        define it with ``def``, outside any function.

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
        return with_row(VertexModel, RuleRow(rule, z, column_parameter, horizontal_spins, ring))

    def __reduce__(self) -> Any:
        if type(self) is VertexModel:
            return self._row.saved()
        own = {name: x for name, x in vars(self).items() if name != "_row"}
        plain = with_row(VertexModel, self._row)
        return *saved_as("VertexModelSubclass", type(self), plain), own

    def _repr_(self) -> str:
        spins, period = counted(len(self.horizontal_spins()), "horizontal spin"), self.period()
        cycle = f" and a cycle of {period} columns" if period > 1 else ""
        rule = "" if row_kind(self).column(0).is_bounded else ", from a rule"
        return f"Vertex model with {spins}{cycle}{rule}"

    @restores("FusedVertexModel")
    def fuse(self, k: Any) -> VertexModel:
        """Return the model in which each ``k`` columns are made one.

        OUTPUT: a model with the same horizontal spins, whose vertical spins are tuples of ``k``.
        Its weights are the partition functions of ``k`` vertices in a row.

        Weights are computed when they are needed, so ``k`` may be large.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).fuse(2).weight_table()
            {('a', ('0', '1'), 'a', ('1', '0')): 6, ('b', ('1', '0'), 'b', ('0', '1')): 6}
        """
        return with_row(VertexModel, FusedRow(self, self._row, integer(k, "k", minimum=1)))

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
        row = row_kind(self)
        if row.unfused:
            _, model, k = row.recipe
            return model.specialize(at, **values).fuse(k)
        assignment = Assignment.by_keywords(row.parameters.ring, at, values)
        return with_row(VertexModel, row.specialized(assignment))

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
        column_parameters: Any = None,
        shape: Any = None,
        vertices: Any = None,
        joins: Any = None,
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
        - ``column_parameters`` -- the same for the column parameter of each column
        - ``shape`` -- the cells that the grid has: a partition, a skew partition, or a ``range`` of
          columns for each row. No column may have a gap. The sides are the ends of the rows and
          columns, and an empty one is a single edge from its one side to the other.
        - ``vertices`` -- ``{(i, j): table}``: another table of weights, or a model, at some cells
        - ``joins`` -- ``{(end, end): {(spin, spin): weight}}``, which ties ends that their sides
          leave free. An end is a side and a row or a column, such as ``("left", 2)``.

        Rows and columns count from 0. An edge is a spin; or ``None`` if it is free; or a set of
        spins; or ``{spin: weight}``. In such a weight, in a join and in a cell's table, the model's
        own parameters are those of the row and the column.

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

        The symmetric alternating sign matrices of size 5. Above the diagonal, each column bends
        into the row of the same number::

            sage: bend = dict.fromkeys(["++", "+-", "-+", "--"], 1)
            sage: M.system("-" * 5, "-" * 5, shape=[range(i + 1, 5) for i in range(5)],
            ....:          joins={(("bottom", i), ("left", i)): bend for i in range(5)}
            ....:          ).cardinality()
            67
        """
        lists = {"top": top, "right": right, "bottom": bottom, "left": left}
        lists |= {"parameters": parameters, "column_parameters": column_parameters}
        grid = GridReader(self, lists, rows, columns, shape)
        if vertices is not None:
            grid.read_vertices(vertices, _model_at_cell)
        models, shape = [*grid.models, *grid.tables.values()], grid.shape(periodic, twist, joins)
        rings = tuple(row_kind(model).parameters.ring for model in models)
        system = models[0]._system_class(grid.models, shape, tuple(map(listing, models)), rings)
        system._lattice().require_boundary()
        return system

    def picture(
        self,
        column: Any = None,
        paths: Any = None,
        top_spins: Any = None,
        corners: Any = None,
        hide: Any = None,
    ) -> Picture:
        """Return the table of the Boltzmann weights of a column, by default the first.

        INPUT:

        - ``column``, ``top_spins`` -- as in :meth:`weight_table`
        - ``paths``, ``corners``, ``hide`` -- as in a state's ``picture``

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
        row, j = row_kind(self), self._position(column)
        looks = self._looks([row], paths).styled(corners, hide)
        return Picture(layouts.weight_table(row, j, row.read_tops(j, top_spins), looks))


def _model_at_cell(table: Any, name: str, parameters: Parameters) -> Model:
    """Return the model that a user gave, or that of a table with the parameters of its row."""
    if isinstance(table, Model):
        return table
    weights = read_table(table, name, VERTEX_EDGES)
    if not weights:
        raise ValueError(f"{name} must have at least one entry")
    names = {x for weight in weights.values() for x in variable_names(weight.parent())}
    if names.isdisjoint(parameters.placed()):
        return VertexModel(weights)
    return VertexModel(weights, *parameters.variables(parameters.ring))


def with_row(cls: type[Subclass], row: RowKind) -> Subclass:
    """Return the model of a class with this row, without calling its constructor."""
    model = object.__new__(cls)
    model._row = row
    return model


@restores("VertexModel")
def _restore_model(tables: Any, spectral: Any, column: Any) -> VertexModel:
    """Rebuild a saved model."""
    return VertexModel([dict(table) for table in tables], spectral, column)


@restores("VertexModelSubclass")
def _restore_subclass(cls: type[VertexModel], model: VertexModel) -> VertexModel:
    """Rebuild a model of a user's own class; ``pickle`` then gives it its attributes."""
    return with_row(cls, model._row)


@restores("System")
@restores("ShapedSystem")
def _restore_system(
    models: Any, ncols: int, top: Any, right: Any, bottom: Any, left: Any, *more: Any
) -> System:
    """Rebuild a saved system."""
    return VertexModel.system(models[0], top, right, bottom, left, models, ncols, *more)


@restores("GridSystem")
def _restore_grid_system(data: Any, columns: Any, cells: Any, tables: Any, joins: Any) -> System:
    """Rebuild a saved system that has a shape, other vertices, joins or column parameters."""
    shape = cells and [range(*row) for row in cells]
    return _restore_system(*data, columns, shape, dict(tables), dict(joins))
