"""Systems: the states of a grid with a given boundary."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from functools import cache, cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.sets_cat import EmptySetError
from sage.misc.misc_c import prod
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..support.arguments import choice, integer, sequence
from ..support.limits import require_memory
from ..support.persistence import Saved, restores, saved_as
from .columns import Column
from .lines import Spins
from .parameters import Renaming, grid_ring
from .pictures import SystemPictures
from .states import State
from .train import TrainArgument
from .transfer import Grid, Transfer, transfer
from .weight_rings import rename

if TYPE_CHECKING:
    from .vertex_model import VertexModel

SIDES = ("top", "right", "bottom", "left")
_INSTEAD_OF_A_LIST = "Use cardinality(), random_element() or a loop over the system"

Rows = tuple[tuple[Any, ...], ...]


def require_grid(nrows: int, ncols: int, remedy: str) -> None:
    """Refuse a grid that would not fit."""
    require_memory(1500 * nrows * ncols, f"a grid of {nrows} rows and {ncols} columns", remedy)


class System(SystemPictures, TrainArgument, UniqueRepresentation, Parent):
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
        Parent.__init__(self, category=FiniteEnumeratedSets())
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
        return sum((prod(map(prod, weights(*filling))) for filling in self._graph), zero)

    # The set of states

    def cardinality(self) -> Any:
        """Return the number of states, without listing them.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: TokuyamaIce(10).system(range(10)).cardinality()
            129534272700
        """
        return ZZ(self._graph.count())

    def is_empty(self) -> bool:
        """Return whether the system has no state.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticIce(2, 3).system((1, 0), theta=(2, 2)).is_empty()
            True
        """
        return not self._graph.count()

    def __iter__(self) -> Iterator[State]:
        return (self.element_class(self, *filling) for filling in self._graph)

    def _require_states(self, count: int, remedy: str = _INSTEAD_OF_A_LIST) -> int:
        """Return ``count``, and refuse if a list of so many states would not fit."""
        size = 200 + (self.nrows() + 1) * (120 + 16 * self._ncols)
        shown = count if count < 10**30 else ZZ(count).n(digits=3)
        require_memory(count * size, f"a list of {shown} states", remedy)
        return count

    def __len__(self) -> int:
        # ``list(S)`` asks for the length first, so this is the place to refuse it.
        return self._require_states(self._graph.count())

    def _tuple_from_iterator(self) -> tuple[State, ...]:
        """Return all states, for ``list()`` and ``tuple()``; unlike Sage's, it keeps no copy."""
        return tuple(islice(self, len(self)))

    def unrank(self, rank: Any) -> State:
        """Return the state that iteration gives after ``rank`` others; ``S[rank]`` does the same.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.unrank(10^11) in S
            True
        """
        rank, count = integer(rank, "rank"), self._graph.count()
        if not -count <= rank < count:
            raise IndexError(f"rank must be less than the number of states, {count}, not {rank}")
        return self.element_class(self, *self._graph.unrank(rank % count))

    def unrank_range(self, start: Any = None, stop: Any = None, step: Any = None) -> list[State]:
        """Return the states whose ranks are in a range; ``S[start:stop:step]`` does the same.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(TokuyamaIce(10).system(range(10))[10^11 : 10^11 + 3])
            3
        """
        ranks = range(self._graph.count())[start:stop:step]
        self._require_states(max(0, -((ranks.start - ranks.stop) // ranks.step)))
        return [self.unrank(rank) for rank in ranks]

    def rank(self, state: Any) -> Any:
        """Return the number of states that iteration gives before this one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.rank(S[10^11])
            100000000000
        """
        if state not in self:
            raise ValueError(f"state must be a state of the {self}")
        return ZZ(self._graph.rank((state.horizontal_spins(), state.vertical_spins())))

    def last(self) -> State:
        """Return the state that iteration gives last.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(3).system((2, 1, 0))
            sage: S.last() == list(S)[-1]
            True
        """
        return self.unrank(self._count_if_any() - 1)

    def _count_if_any(self) -> Any:
        """Return the number of states, of which there must be one."""
        if self.is_empty():
            raise EmptySetError(f"the {self} has no state")
        return self.cardinality()

    def random_element(self) -> State:
        """Return a state at random, each with the same probability.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = TokuyamaIce(10).system(range(10))
            sage: S.random_element() in S
            True
        """
        return self.unrank(ZZ.random_element(self._count_if_any()))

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
                for spin in sequence(row, "each row of horizontal", self._ncols + 1)
            )
            for model, row in rows
        )
        rows = zip(
            [*models, models[-1]], sequence(vertical, "vertical", len(models) + 1), strict=True
        )
        vertical = tuple(
            tuple(
                model._column(j).read_vertical(spin, "each vertical spin")
                for j, spin in enumerate(sequence(row, "each row of vertical", self._ncols))
            )
            for model, row in rows
        )
        return horizontal, vertical


@restores("System")
def _restore_system(models: Any, ncols: int, *sides: Any) -> System:
    """Rebuild a saved system."""
    return models[0].system(*sides, rows=models, columns=ncols)
