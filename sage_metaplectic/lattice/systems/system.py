"""Systems: the states of a grid with a given boundary."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from sage.structure.unique_representation import UniqueRepresentation

from ...support.arguments import choice, sequence
from ...support.limits import require_memory
from ...support.persistence import Saved, restores, saved_as
from ..models.columns import Column, spin_sequence
from ..models.parameters import Renaming, grid_ring
from ..pictures.drawn import SystemPictures
from ..transfer.lines import Spins
from ..transfer.row_graph import Grid, Transfer, transfer
from ..weight_rings import product_of_rows, rename
from ..yang_baxter.train import TrainArgument
from .state import State
from .state_sets import StateSet

if TYPE_CHECKING:
    from ..vertex_model import VertexModel

SIDES = ("top", "right", "bottom", "left")

Rows = tuple[tuple[Any, ...], ...]


def require_grid(nrows: int, ncols: int, remedy: str) -> None:
    """Refuse a grid that would not fit."""
    require_memory(1500 * nrows * ncols, f"a grid of {nrows} rows and {ncols} columns", remedy)


class System(SystemPictures, TrainArgument, UniqueRepresentation, StateSet):
    """The states of a grid with a given boundary, as a finite enumerated set.

    A model's method ``system`` makes one. Counting, sampling and the partition function go by
    transfer from line to line, and list no states.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: S = TokuyamaIce(3).system((2, 1, 0))
        sage: S.cardinality()
        7
        sage: S.partition_function() == sum(state.weight() for state in S)
        True
    """

    Element = State

    def __init__(self, models: tuple[Any, ...], ncols: int, *sides: Spins | None) -> None:
        StateSet.__init__(self)
        self._models, self._ncols = models, ncols
        self._boundary = dict(zip(SIDES, sides, strict=True))

    def _repr_(self) -> str:
        return f"System of a vertex model on a grid of size {self.nrows()} x {self._ncols}"

    def __reduce__(self) -> Saved:
        return saved_as("System", self._models, self._ncols, *self._boundary.values())

    def model(self) -> Any:
        """Return the model; if the rows have different ones, that of the top row.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).model()
            Tokuyama ice with 2 rows
        """
        return self._models[0]

    def row_models(self) -> tuple[Any, ...]:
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
        return self._ncols

    def row_parameters(self) -> tuple[str, ...]:
        """Return the name of each row's spectral parameter, from the top.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(2).system((3, 0)).row_parameters()
            ('z1', 'z2')
        """
        rows = (model._parameters.in_row(i) for i, model in enumerate(self._vertex_models()))
        return tuple(", ".join(new for _, new in row) for row in rows)

    def column_labels(self) -> tuple[Any, ...]:
        """Return the label of each column from the left, among those of ``model().columns()``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: IwahoriIce(2).system((1, 0)).column_labels()
            ((1, 0), (2, 0), (1, 0), (2, 0))
        """
        cycle = self.model().columns()
        return tuple(cycle[j % len(cycle)] for j in range(self._ncols))

    def boundary(self) -> dict[str, Spins | None]:
        """Return the spins of each side, from the left and from the top; ``None`` if it is free.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 2).system((1, 0)).boundary()
            {'bottom': (0, 0), 'left': None, 'right': (c1, c1), 'top': (1, 1)}
        """
        return dict(self._boundary)

    # What the engine sees

    def _vertex_models(self) -> Sequence[VertexModel]:
        """Return the vertex model of each row."""
        return self._models

    def _likely_left(self) -> Container[Any] | None:
        """Return all the spins that a free left boundary can have, if they are known."""
        return None

    def _vertices(self) -> list[list[Column]]:
        """Return the kind of column at each vertex."""
        row = cache(lambda model: [model._column(j) for j in range(self._ncols)])
        return [row(model) for model in self._vertex_models()]

    def _grid(self) -> Grid:
        """Return the grid, for the transfer method."""
        top, right, bottom, left = self._boundary.values()
        vertices, models = self._vertices(), self._vertex_models()
        return Grid(
            vertices,
            [(spin,) for spin in top] if top else [c.vertical_spins() for c in vertices[0]],
            [(spin,) for spin in right] if right else [m.horizontal_spins() for m in models],
            bottom,
            left,
            max(len(model.horizontal_spins()) for model in models),
            self._likely_left(),
        )

    def _ring(self) -> Any:
        """Return the ring of the partition function."""
        return grid_ring((model._parameters for model in self._vertex_models()), self._ncols)

    def _renamings(self) -> list[list[Renaming]]:
        """Return the names of the parameters at each vertex."""
        rows = []
        for i, model in enumerate(self._vertex_models()):
            names, parameters = model._parameters.in_row(i), model._parameters
            if parameters.column:
                rows.append([names + parameters.in_column(j) for j in range(self._ncols)])
            else:
                rows.append([names] * self._ncols)
        return rows

    def _weigher(self) -> Callable[[Rows, Rows], Rows]:
        """Return the function from the spins of a state to the weights of its vertices."""
        ring, vertices, renamings = self._ring(), self._vertices(), self._renamings()

        @cache
        def weight(column: Column, renaming: Renaming, *spins: Any) -> Any:
            return rename(column.weight(*spins), ring, dict(renaming))

        return lambda horizontal, vertical: tuple(
            tuple(
                map(weight, vertices[i], renamings[i], row, vertical[i], row[1:], vertical[i + 1])
            )
            for i, row in enumerate(horizontal)
        )

    @cached_property
    def _graph(self) -> Transfer:
        """The graph that counts and orders the states."""
        return transfer(self._grid())

    # Partition functions

    def _partition_functions(self, by_left: bool) -> dict[Spins, Any]:
        """Return the partition function for each left boundary, or the whole under ``()``."""
        graph = transfer(self._grid())  # Not kept, as the graph for states is: it may be large.
        return graph.partition_functions(self._ring(), self._renamings(), by_left)

    def partition_function(self, algorithm: str = "transfer") -> Any:
        """Return the sum of the Boltzmann weights of all states.

        INPUT:

        - ``algorithm`` -- ``"transfer"`` goes from line to line; ``"states"`` adds up the states
          one by one

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = MetaplecticIwahoriIce(3, 3).system((4, 2, 0), (1, 0, 2), [2, 3, 1])
            sage: S.partition_function()
            (1 - v)*g1*z1*z2^3*z3^2
            sage: S.partition_function("states") == _
            True
        """
        zero = self._ring().zero()
        if choice(algorithm, "algorithm", ["transfer", "states"]) == "transfer":
            return self._partition_functions(by_left=False).get((), zero)
        self._require_states(self._graph.count(), 'Use algorithm="transfer"')
        weights = self._weigher()
        return sum((product_of_rows(weights(*filling)) for filling in self._graph), zero)

    # Membership

    def _wrong_side(self, horizontal: Rows, vertical: Rows) -> str | None:
        """Return a side on which these spins differ from the boundary."""
        right, left = (tuple(row[end] for row in horizontal) for end in (-1, 0))
        sides = zip(self._boundary.items(), (vertical[0], right, vertical[-1], left), strict=True)
        return next((side for (side, fixed), spins in sides if fixed and fixed != spins), None)

    def __contains__(self, x: object) -> bool:
        return (
            isinstance(x, State)
            and (x.parent().row_models(), x.parent().ncols()) == (self._models, self._ncols)
            and self._wrong_side(x.horizontal_spins(), x.vertical_spins()) is None
        )

    def _element_constructor_(self, horizontal: Any, vertical: Any = None) -> State:
        """Return the state with these spins, or with the spins of another state."""
        if isinstance(horizontal, State) and vertical is None:
            horizontal, vertical = horizontal.horizontal_spins(), horizontal.vertical_spins()
        horizontal, vertical = self._read_spins(horizontal, vertical)
        if side := self._wrong_side(horizontal, vertical):
            raise ValueError(f"the spins on the {side} boundary are not those of the {self}")
        for i, (columns, row) in enumerate(zip(self._vertices(), horizontal, strict=True)):
            for j, column in enumerate(columns):
                spins = row[j], vertical[i][j], row[j + 1], vertical[i + 1][j]
                if column.weight(*spins) is None:
                    raise ValueError(f"the vertex {spins} in row {i} and column {j} has weight 0")
        return self.element_class(self, horizontal, vertical)

    def _read_spins(self, horizontal: Any, vertical: Any) -> tuple[Rows, Rows]:
        """Return the spins of a state, as a user gave them."""
        models = self._vertex_models()
        rows = zip(models, sequence(horizontal, "horizontal", len(models)), strict=True)
        horizontal = tuple(
            tuple(
                model._read_horizontal(spin, "each horizontal spin")
                for spin in spin_sequence(row, "each row of horizontal", self._ncols + 1)
            )
            for model, row in rows
        )
        rows = zip(
            [*models, models[-1]], sequence(vertical, "vertical", len(models) + 1), strict=True
        )
        vertical = tuple(
            tuple(
                model._column(j).read_vertical(spin, "each vertical spin")
                for j, spin in enumerate(spin_sequence(row, "each row of vertical", self._ncols))
            )
            for model, row in rows
        )
        return horizontal, vertical


@restores("System")
def _restore_system(models: Any, ncols: int, *sides: Any) -> System:
    """Rebuild a saved system."""
    return models[0].system(*sides, rows=models, columns=ncols)
