"""Systems on a grid: rows of models, with a shape and a boundary."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from operator import attrgetter
from typing import Any

from ...support.arguments import integer, sequence
from ...support.persistence import Saved, saved_as
from ...support.report import Report
from ..models.model import Model, row_kind
from ..pictures.grids import GridSheet
from ..pictures.sheets import Options
from ..spins import Spin, Spins, counted, spin_sequence
from . import expansion
from .conditions import SIDES, Condition, table_as_given, weights_by_spin
from .domains import Domain
from .exchange_relations import ExchangeRelation, exchange_relations, joined
from .shapes import Shape
from .state import NetworkState, State
from .state_sets import StateSet


class System(StateSet):
    """The states of a grid with a given boundary, as a finite enumerated set.

    A model's method ``system`` makes one. Counting, sampling and partition functions go one vertex
    at a time, and list no states.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = TokuyamaIce(3).system((2, 1, 0))
        sage: S.cardinality()
        7
        sage: S.partition_function() == sum(state.weight() for state in S)
        True
    """

    Element = State

    def __init__(
        self,
        models: tuple[Model, ...],
        shape: Shape,
        listings: Hashable = None,
        rings: Hashable = None,
    ) -> None:
        # Equal models may list their entries in other orders, and then their systems differ. If
        # only their ``rings`` differ, the systems are equal, but each keeps its own.
        super().__init__()
        self._models, self._shape, self._listings, self._rings = models, shape, listings, rings
        self._domain: Domain | None = None

    def __eq__(self, other: object) -> bool:
        if self is other or type(other) is not type(self) or self._listings is None:
            return self is other
        key = attrgetter("_models", "_shape", "_listings")
        return key(self) == key(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._models, self._shape.ncols, tuple(map(self._shape.fixed, SIDES))))

    def _repr_(self) -> str:
        shape, text = self._shape, f"a grid of size {self.nrows()} x {self.ncols()}"
        if shape.cells:
            text = f"{counted(sum(map(len, shape.cells)), 'cell')} of {text}"
        if shape.periodic:
            closed = {"horizontal": "rows", "vertical": "columns", "both": "rows and columns"}
            text += f", whose {closed[shape.periodic]} close up"
        if shape.joins:
            text += f", with {counted(len(shape.joins), 'join')}"
        return f"System of a vertex model on {text}{self._given_text()}"

    def __reduce__(self) -> Saved:
        shape, domain = self._shape, self._lattice()
        data = self._models, shape.ncols, *(domain.side(name, sets=False) for name in SIDES)
        if shape.given:
            return self._saved_with_given()
        if shape.is_rectangle() and not shape.values():
            return saved_as("System", *data)
        rows, columns = (weights_by_spin(options) or None for options in shape.twists)
        twist = (rows, columns) if shape.periodic == "both" else rows or columns
        data += shape.periodic, twist, shape.parameters
        if shape.is_plain_grid() and not shape.column_parameters:
            return saved_as("ShapedSystem", *data)
        cells = tuple((row.start, row.stop) for row in shape.cells) if shape.cells else None
        joins = tuple((join.places, table_as_given(join.options)) for join in shape.joins)
        return saved_as("GridSystem", data, shape.column_parameters, cells, shape.tables, joins)

    def _lattice(self) -> Domain:
        """Return the rows and the shape, as the engine takes them."""
        rows = [row_kind(model) for model in self._models]
        if self._domain is None or self._domain.rows != rows:
            self._domain = Domain(rows, self._shape, self._likely_left())
        return self._domain

    def _likely_left(self) -> Spins | None:
        """Return all the spins that a free left side can have, if they are known."""
        return None

    def _vertices(self) -> Hashable:
        return self._models, self._shape.ncols, self._shape.cells, self._shape.tables

    def _with_given(self, given: tuple[Condition, ...]) -> System:
        shape = self._shape._replace(given=given)
        return type(self)(self._models, shape, self._listings, self._rings)

    # What the system is made of

    def model(self) -> Model:
        """Return the model; if the rows have different ones, that of the top row.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).model()
            Tokuyama ice with 2 rows
        """
        return self._models[0]

    def row_models(self) -> tuple[Model, ...]:
        """Return the model of each row, from the top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).row_models()
            (Tokuyama ice with 2 rows, Tokuyama ice with 2 rows)
        """
        return self._models

    def nrows(self) -> int:
        """Return the number of rows.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).nrows()
            2
        """
        return len(self._models)

    def ncols(self) -> int:
        """Return the number of columns.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).ncols()
            4
        """
        return self._shape.ncols

    def row_parameters(self) -> tuple[str, ...]:
        """Return each row's spectral parameter as text, from the top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).row_parameters()
            ('z1', 'z2')
        """
        rows = map(self._lattice().in_row, range(self.nrows()))
        return tuple(", ".join(str(new) for _, new in row) for row in rows)

    def column_labels(self) -> tuple[Any, ...]:
        """Return the label of each column from the left, among those of ``model().columns()``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(2).system((1, 0)).column_labels()
            ((1, 0), (2, 0), (1, 0), (2, 0))
        """
        cycle = self.model().columns()
        return tuple(cycle[j % len(cycle)] for j in range(self.ncols()))

    def boundary(self) -> dict[str, Any]:
        """Return each side, in a form that ``system`` takes.

        That is its spins from the left or from the top, if it is fixed, and ``None`` if it is free.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0)).boundary()
            {'bottom': (0, 0), 'left': None, 'right': (c1, c1), 'top': (1, 1)}
        """
        return {name: self._lattice().side(name) for name in SIDES}

    def periodic(self) -> str | None:
        """Return ``"horizontal"`` if the rows close up, ``"vertical"``, ``"both"`` or ``None``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"a0a0": 2}).system(rows=2, columns=3, periodic="both").periodic()
            'both'
        """
        return self._shape.periodic

    # Partition functions

    def expand(self, basis: Any, factor: Any = 1, variables: Any = None, at: Any = None) -> Any:
        """Return the partition function, divided by a factor, in one of Sage's bases.

        INPUT:

        - ``basis`` -- a basis of the symmetric functions, ``KeyPolynomials``,
          ``SchubertPolynomialRing`` or a ``WeylCharacterRing``. Its base ring must have all other
          variables, under the same names.
        - ``factor`` -- what to divide by, in the variables of the system
        - ``variables`` -- the variables of the basis; by default those of the rows, from the top
        - ``at`` -- values for other variables, also in the factor; as in :meth:`partition_function`

        In r variables, several symmetric functions give the same polynomial. This takes the one
        whose Schur functions have at most r parts, and drops the elements of the basis that are 0
        in r variables. If the quotient is not in the span of the basis, the error shows why.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(2).system((3, 0)); z1, z2, v = polygens(QQ, "z1, z2, v")
            sage: S.expand(SymmetricFunctions(QQ).schur(), z1 - v*z2)
            s[2]
            sage: S.expand(SchubertPolynomialRing(QQ), at={v: 0})
            X[2, 4, 1, 3] + X[4, 1, 2, 3]
        """
        return expansion.expand(self._lattice(), basis, factor, variables, at)

    # The train argument

    def exchange_relation(self, i: Any, R: Any = None, columns: Any = False) -> ExchangeRelation:
        """Return the relation that comes from moving an R-vertex through the rows i and i + 1.

        INPUT:

        - ``i`` -- the upper row, from 1, so that the rows have `z_i` and `z_{i+1}`
        - ``R`` -- as for :meth:`VertexModel.check_yang_baxter`. By default it is the paper's for
          its ice, and else the solver's, which must be the only one. If it fails the Yang-Baxter
          equation of these rows, the result is a ``ValueError``.
        - ``columns`` -- if true, take the columns with `y_i` and `y_{i+1}`. Then R belongs to the
          mirror image of the model, whose keys are (top, left, bottom, right).

        Where the two lines are joined to two others, the R-vertex goes on along those, provided
        that the joins solve the reflection equation. Caps absorb it: for odd i the two rows of a
        cap change places, and for even i two caps do. At least one end must be open, and its side
        must have no weights.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(2).system((2, 0)).exchange_relation(1)
              (-v*z1 + z2)*Z[w0, w0; c2, c1]
            = ((1 - v)*z1)*Z_s1[w0, w0; c2, c1]
              + (z1 - z2)*Z_s1[w0, w0; c1, c2]

        The Izergin-Korepin partition function is symmetric in the parameters of its columns::

            sage: z, y, t = polygens(QQ, "z, y, t")
            sage: M = VertexModel({"++++": y - t*z, "+-+-": t * (y - z), "+--+": (1 - t) * z,
            ....:                  "----": y - t*z, "-+-+": y - z, "-++-": (1 - t) * y}, z, y)
            sage: M.system("--", "--", "++", "++").exchange_relation(1, columns=True)
            (-y2*t + y1)*Z[top: -, -; bottom: +, +] = (-y2*t + y1)*Z_s1[top: -, -; bottom: +, +]
        """
        i, table = integer(i, "i"), R if columns else self._r_matrix(R)
        [relation] = exchange_relations(self, i, table, bool(columns), verify=R is not None)
        return relation

    def _r_matrix(self, R: Any) -> Any:
        """Return the R-matrix that a user gave, or else the model's own if it has one."""
        return R

    def check_train_argument(self, R: Any = None, i: Any = None, columns: Any = False) -> Report:
        """Check :meth:`exchange_relation`, for the upper row i or for each in turn.

        INPUT: as for :meth:`exchange_relation`, but ``i`` may be left out

        It follows from the Yang-Baxter equation, one column at a time. Here both sides are
        computed as partition functions, so a false R gives a report of the failure.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: z, t = polygens(QQ, "z, t")
            sage: M = VertexModel({"++++": 1, "----": z, "+-+-": t, "-+-+": z,
            ....:                  "-++-": (1 + t) * z, "+--+": 1}, z)
            sage: S = M.system(top="-+--", right="---", bottom="++++", left="+++")
            sage: S.check_train_argument(M.solve_yang_baxter()[0])
            Train argument: holds in 2 cases
        """
        table = R if columns else self._r_matrix(R)
        relations = exchange_relations(self, i, table, bool(columns), verify=False)
        return joined(relation.check() for relation in relations)

    # Membership

    def _element_constructor_(self, horizontal: Any, vertical: Any = None) -> NetworkState:
        """Return the state with these rows of spins, or with those of a dictionary or a state."""
        if isinstance(horizontal, State) and vertical is None:
            horizontal, vertical = horizontal.horizontal_spins(), horizontal.vertical_spins()
        if isinstance(horizontal, Mapping) and vertical is None:
            return super()._element_constructor_(horizontal)
        domain, spins = self._lattice(), list[Spin]()
        m, n = domain.size
        parts = ("horizontal", horizontal, m, n + 1), ("vertical", vertical, m + 1, n)
        for name, rows, count, length in parts:
            for row in sequence(rows, name, count):
                for spin in spin_sequence(row, f"each row of {name}", length):
                    if len(spins) in domain.names:
                        spins.append(domain.read_spin(len(spins), spin, f"each {name} spin"))
                    elif spin is None:
                        spins.append(None)
                    else:
                        edge = domain.outline.name(len(spins))
                        raise ValueError(f"{edge} lies outside the shape, so its spin must be None")
        return self._state(domain.require_state(tuple(spins), self))

    # Pictures

    def _sheet(self, options: Options) -> GridSheet:
        return GridSheet(self._lattice(), self.model(), options)
