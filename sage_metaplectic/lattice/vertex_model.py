"""Vertex models: the engine's face to a user with a table of weights."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from math import gcd, lcm
from typing import Any

from sage.structure.sage_object import SageObject

from ..support.arguments import integer, sequence
from ..support.limits import require_memory
from ..support.persistence import Saved, restores, saved_as
from ..support.report import Report
from .models.columns import (
    Column,
    FusedColumn,
    Table,
    TableColumn,
    can_stack,
    listed,
    read_spin,
    spin_sequence,
)
from .models.parameters import Parameters, grid_ring, read_parameters
from .models.tables import VERTEX_EDGES, moved_table, read_table
from .pictures.drawn import ModelPictures
from .systems.system import System, require_grid
from .transfer.lines import Spin, Spins
from .yang_baxter.equation import check_rtt
from .yang_baxter.r_matrices import RMatrix, read_r_matrices
from .yang_baxter.solver import solve

_MUST_BE_A_MODEL = "must be a VertexModel, such as ice.vertex_model()"


class VertexModel(ModelPictures, SageObject):
    """A lattice model, given by the Boltzmann weights of its vertices.

    INPUT:

    - ``weights`` -- a dictionary ``{(left, top, right, bottom): weight}``, or a list of them for a
      cycle of columns from the left. Spins are any hashable objects; a key such as ``"+-+-"``
      stands for its four characters. Entries that are left out are 0.
    - ``spectral_parameter`` -- a variable z, which row i calls zi; or several, or none
    - ``column_parameter`` -- a variable y, which column j from the left calls yj; or several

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
        if isinstance(weights, list | tuple):
            names = [f"weights[{j}]" for j in range(len(weights))]
        else:
            weights, names = [weights], ["weights"]
        tables = [read_table(*pair, VERTEX_EDGES) for pair in zip(weights, names, strict=True)]
        if not (tables and all(tables)):
            raise ValueError("weights must have at least one table, and each at least one entry")
        entries = [weight for table in tables for weight in table.values()]
        parameters = read_parameters(entries, spectral_parameter, column_parameter)
        advice = "rows and columns need that name, so choose another"
        tables = [
            moved_table(t, parameters.ring, n, advice) for t, n in zip(tables, names, strict=True)
        ]

        variables = dict(zip(map(str, parameters.ring.gens()), parameters.ring.gens(), strict=True))
        recipe = (
            "VertexModel",
            tuple(tuple(table.items()) for table in tables),
            tuple(variables[name] for name in parameters.spectral),
            tuple(variables[name] for [name] in parameters.column),
        )
        spins = tuple(dict.fromkeys(spin for table in tables for key in table for spin in key[::2]))
        self._define(recipe, parameters, spins, len(tables), lambda j: TableColumn(tables[j]))

    def _define(
        self,
        recipe: tuple[Any, ...],
        parameters: Parameters,
        horizontal_spins: Spins,
        period: int,
        new_column: Callable[[int], Column],
    ) -> None:
        """Set all that a model is. ``recipe`` is the kind and the data that it is saved as."""
        self._recipe, self._parameters = recipe, parameters
        self._horizontal_spins, self._period = horizontal_spins, period
        self._new_column = new_column
        self._columns: dict[int, Column] = {}

    def _column(self, j: int) -> Column:
        """Return column ``j`` of a grid, from 0 at the left."""
        j %= self._period
        return self._columns.get(j) or self._columns.setdefault(j, self._new_column(j))

    def _key(self) -> tuple[Any, ...]:
        """Return what makes two models equal."""
        return self._parameters, self._recipe

    @cached_property
    def _hash(self) -> int:
        return hash(self._key())

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, VertexModel) and self._key() == other._key())

    def __reduce__(self) -> Saved:
        return saved_as(*self._recipe)

    def _repr_(self) -> str:
        count = len(self._horizontal_spins)
        cycle = f" and a cycle of {self._period} columns" if self._period > 1 else ""
        return f"Vertex model with {count} horizontal spin{'s' * (count != 1)}{cycle}"

    # Spins and weights

    def period(self) -> int:
        """Return the number of columns in the cycle.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIwahoriIce(2, 3).vertex_model().period()
            6
        """
        return self._period

    def columns(self) -> Sequence[int]:
        """Return the labels of the columns of one cycle, from the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(3).vertex_model().columns()
            range(0, 3)
        """
        return range(self._period)

    def horizontal_spins(self) -> Spins:
        """Return the spins that a horizontal edge can have.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).horizontal_spins()
            ('a', 'b')
        """
        return self._horizontal_spins

    def vertical_spins(self, column: Any = None) -> Spins:
        """Return the spins that a vertical edge can have; by default, in the first column.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).vertical_spins()
            ('0', '1')
        """
        return tuple(self._read_column(column).vertical_spins())

    def _read_column(self, column: Any) -> Column:
        """Return the column that a user named."""
        return self._column(0 if column is None else read_spin(column, self.columns(), "column"))

    def _read_horizontal(self, spin: Any, name: str) -> Spin:
        """Return a horizontal spin that a user gave."""
        return read_spin(spin, self._horizontal_spins, name)

    def weight_table(self, column: Any = None) -> Table:
        """Return the nonzero weights of a column, by ``(left, top, right, bottom)``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 0}).weight_table()
            {('a', '0', 'b', '1'): 2}
        """
        return self._read_column(column).table(self._horizontal_spins)

    def boltzmann_weight(self, column: Any, left: Any, top: Any, right: Any, bottom: Any) -> Any:
        """Return the weight of one vertex. Columns count from 0 at the left.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).boltzmann_weight(0, *"b1a0")
            3
        """
        found = self._read_column(column)
        weight = found.weight(
            self._read_horizontal(left, "left"),
            found.read_vertical(top, "top"),
            self._read_horizontal(right, "right"),
            found.read_vertical(bottom, "bottom"),
        )
        return self._parameters.ring.zero() if weight is None else weight

    def fuse(self, k: Any) -> VertexModel:
        """Return the model in which each ``k`` columns are made one.

        A vertical spin is a tuple of ``k`` spins, and a weight is the partition function of the
        ``k`` vertices. Weights are computed when they are needed, so ``k`` may be large.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0b1": 2, "b1a0": 3}).fuse(2).weight_table()
            {('a', ('0', '1'), 'a', ('1', '0')): 6, ('b', ('1', '0'), 'b', ('0', '1')): 6}
        """
        return _FusedModel(self, integer(k, "k", minimum=1))

    # Systems

    def system(
        self,
        top: Any = None,
        right: Any = None,
        bottom: Any = None,
        left: Any = None,
        rows: Any = None,
        columns: Any = None,
    ) -> System:
        """Return the system of states with these boundary spins.

        INPUT:

        - ``top``, ``bottom`` -- spins from the left; ``None`` leaves the side free
        - ``right``, ``left`` -- spins from the top; ``None`` leaves the side free
        - ``rows`` -- a model for each row from the top, or the number of rows
        - ``columns`` -- the number of columns, which is needed if top and bottom are free

        EXAMPLES:

        Alternating sign matrices are the states with domain-wall boundaries::

            sage: from sage_metaplectic import *
            sage: six = ["++++", "----", "+-+-", "-+-+", "-++-", "+--+"]
            sage: M = VertexModel(dict.fromkeys(six, 1))
            sage: M.system(top="-" * 7, right="-" * 7, bottom="+" * 7, left="+" * 7).cardinality()
            218348
        """
        top, right, bottom, left = (
            side if side is None else spin_sequence(side, name)
            for name, side in {"top": top, "right": right, "bottom": bottom, "left": left}.items()
        )
        if isinstance(rows, Iterable):
            rows = sequence(rows, "rows")
            for i, model in enumerate(rows):
                if not isinstance(model, VertexModel):
                    raise TypeError(f"rows[{i}] {_MUST_BE_A_MODEL}, not {model!r}")
            for i, pair in enumerate(pairwise(rows)):
                _require_stack(*pair, f"rows[{i}] and rows[{i + 1}]")
        elif isinstance(rows, VertexModel):
            raise TypeError("rows must be a number, or a list of models such as [M, N, M]")
        nrows = _extent(rows=rows, left=left, right=right)
        ncols = _extent(columns=columns, top=top, bottom=bottom)
        require_grid(nrows, ncols, "Choose fewer rows or columns")
        models = tuple(rows) if isinstance(rows, list | tuple) else (self,) * nrows
        grid_ring(dict.fromkeys(model._parameters for model in models), 0)  # Can they be mixed?

        def vertical(side: Any, name: str, model: VertexModel) -> Spins | None:
            spins = enumerate(side or ())
            return side and tuple(
                model._column(j).read_vertical(x, f"{name}[{j}]") for j, x in spins
            )

        def horizontal(side: Any, name: str) -> Spins | None:
            spins = enumerate(side or ())
            return side and tuple(models[i]._read_horizontal(x, f"{name}[{i}]") for i, x in spins)

        top, bottom = vertical(top, "top", models[0]), vertical(bottom, "bottom", models[-1])
        return System(
            models, ncols, top, horizontal(right, "right"), bottom, horizontal(left, "left")
        )

    # The Yang-Baxter equation

    def _two_rows(self, other: Any) -> tuple[tuple[VertexModel, VertexModel], int]:
        """Return the models of the two rows that an R-matrix joins, and their common period."""
        if other is None:
            other = self
        if not isinstance(other, VertexModel):
            raise TypeError(f"other {_MUST_BE_A_MODEL}, not {other!r}")
        _require_stack(self, other, "this model and other")
        return (self, other), lcm(self._period, other._period)

    def check_yang_baxter(self, R: Any, other: Any = None) -> Report:
        """Check the Yang-Baxter equation RTT = TTR, exactly, at each boundary that has a state.

        INPUT:

        - ``R`` -- a dictionary ``{(sw, nw, ne, se): weight}`` in z1 and z2, or a list of them: one
          to the left of each column of the cycle
        - ``other`` -- the model of the row with z2, which runs from nw to se; by default this one,
          which has z1 and runs from sw to ne

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ice = TokuyamaIce(2); R = ice.r_table()
            sage: ice.vertex_model().check_yang_baxter(R)
            Yang-Baxter equation RTT: holds in 20 cases
            sage: R[(Color(1),) * 4] = 1
            sage: bool(ice.vertex_model().check_yang_baxter(R))
            False
        """
        models, period = self._two_rows(other)
        ring, tables = read_r_matrices(R, models, period)
        return check_rtt(models, ring, tables, range(len(tables)))

    def solve_yang_baxter(self, other: Any = None) -> list[RMatrix] | list[list[RMatrix]]:
        """Return a basis of all R for which :meth:`check_yang_baxter` holds.

        Each R is an :class:`RMatrix`, or a list of them if there is a cycle of columns. Its weights
        are polynomials with no common factor, and no column parameter. No conservation law is
        assumed, and R need not be invertible.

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
        models, period = self._two_rows(other)
        solutions = solve(models, period)
        return solutions if period > 1 else [R for [R] in solutions]


class _FusedModel(VertexModel):
    """A model with each ``k`` columns made one."""

    def __init__(self, model: VertexModel, k: int) -> None:
        require_memory(2000 * k, f"a fusion of {k} columns", "Choose a smaller k")
        parameters = model._parameters.fused(k)

        def new_column(j: int) -> Column:
            parts = [(model._column(j * k + m), model._parameters.in_column(m)) for m in range(k)]
            return FusedColumn(parts, parameters.ring)

        period = model.period() // gcd(model.period(), k)
        recipe = ("FusedVertexModel", model, k)
        self._define(recipe, parameters, model.horizontal_spins(), period, new_column)


def _require_stack(upper: VertexModel, lower: VertexModel, names: str) -> None:
    """Refuse two rows whose vertical edges cannot be joined."""
    a, b = upper._column(0), lower._column(0)
    if a is not b and not can_stack(a, b):
        raise ValueError(
            f"{names} must have the same vertical spins, but one has {a.example_spin()!r} "
            f"and the other {b.example_spin()!r}; name and fuse them alike"
        )


def _extent(**given: Any) -> int:
    """Return the number of rows or of columns, on which a count and two sides must agree."""
    sizes = {
        name: len(x) if isinstance(x, list | tuple) else integer(x, name)
        for name, x in given.items()
        if x is not None
    }
    what = next(iter(given))
    if not sizes:
        raise ValueError(f"the number of {what} is unknown: give one of {listed(list(given))}")
    if len(set(sizes.values())) > 1 or min(sizes.values()) < 1:
        found = ", ".join(f"{name} gives {size}" for name, size in sizes.items())
        raise ValueError(f"there must be one positive number of {what}, but {found}")
    return min(sizes.values())


@restores("VertexModel")
def _restore_model(tables: Any, spectral: Any, column: Any) -> VertexModel:
    """Rebuild a saved model."""
    return VertexModel([dict(table) for table in tables], spectral, column)


@restores("FusedVertexModel")
def _restore_fused_model(model: VertexModel, k: int) -> VertexModel:
    """Rebuild a saved fusion."""
    return model.fuse(k)
