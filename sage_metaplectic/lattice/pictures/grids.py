"""The grid of a system in a picture: its columns, labels and outline, whatever its edges carry."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ...drawing import diagrams
from ...drawing.diagrams import EdgeName
from ...drawing.labels import Label
from ...drawing.layout import Layout, Place, Spin
from ...drawing.pens import RULE, SEAM
from ...drawing.picture import MAX_SIZE, require_size
from ...support.arguments import integer, sequence
from ..models.model import Model, model_looks
from .boundaries import Line
from .looks import Heading
from .margins import read_labels, variables

if TYPE_CHECKING:
    from ..systems.domains import Domain

#: Of a grid with more columns than the first, so many are drawn at each end.
_MOST_COLUMNS, _END_COLUMNS = 120, 12

#: The most vertices of a picture that has only paths.
_MOST_BARE = 250_000


class Grid(Protocol):
    """What a picture asks of a system."""

    def model(self) -> Model:
        """Return the model whose looks the spins have."""

    def domain(self) -> Domain:
        """Return the rows and the shape."""

    def headings(self, columns: Sequence[int]) -> list[Heading]:
        """Return what stands above some columns."""


class Options(NamedTuple):
    """What a user asks of the picture of a grid; a state's ``picture`` explains each."""

    columns: Any = None
    paths: Any = None
    corners: Any = None
    row_labels: Any = None
    column_labels: Any = None
    hide: Any = None
    grid: bool | None = None


def _shown_columns(count: int, columns: Any, bare: bool) -> Sequence[int]:
    """Return the columns to draw, in order."""
    if columns is None:
        if bare or count <= _MOST_COLUMNS:
            return range(count)
        return [*range(_END_COLUMNS), *range(count - _END_COLUMNS, count)]
    given = sequence(columns, "columns")
    if not given:
        raise ValueError("columns must name at least one column")
    return sorted({integer(j, "each entry of columns", -count, count - 1) % count for j in given})


class Sheet:
    """The grid of a ``system``: the columns that are ``shown``, and the ``looks`` of its spins.

    It is ``bare`` if only paths are drawn.
    """

    def __init__(self, system: Grid, options: Options) -> None:
        self._system, self._options = system, options
        nrows, ncols = len(system.domain().rows), system.domain().shape.ncols
        looks = model_looks(system.model(), system.domain().rows, options.paths)
        if options.grid not in (None, False, True):
            raise TypeError(f"grid must be True or False, not {options.grid!r}")
        self.bare = options.grid is not None and not options.grid
        if options.grid is None and options.columns is None and looks.knows_paths:
            size = nrows * len(_shown_columns(ncols, None, False))
            self.bare = size > MAX_SIZE or min(nrows, ncols) > _MOST_COLUMNS
        self.shown = _shown_columns(ncols, options.columns, self.bare)
        remedy = "choose some with columns=range(a, b)"
        if self.bare:
            require_size(len(self.shown) * nrows, "vertices as paths alone", remedy, _MOST_BARE)
            looks = looks.styled("round")
        else:
            remedy += ", or draw a state's paths alone with paths=[...] and grid=False"
            require_size(len(self.shown) * nrows, "vertices", remedy)
        self.looks = looks.styled(options.corners, options.hide).styled(hide=self.bare or None)

    def _row_labels(self) -> Sequence[Label | None]:
        """Return the label of each row."""
        given, domain = self._options.row_labels, self._system.domain()
        if given is not None or self.bare:
            return read_labels(False if given is None else given, "row_labels", len(domain.rows))
        return [variables([x for _, x in domain.in_row(i)], i) for i in range(len(domain.rows))]

    def _headings(self) -> list[Heading]:
        """Return what stands above each column that is shown."""
        given, ncols = self._options.column_labels, self._system.domain().shape.ncols
        if given is None and not self.bare:
            if (given := self.looks.column_numbers(ncols)) is None:
                return self._system.headings(self.shown)
        labels = read_labels(False if given is None else given, "column_labels", ncols)
        return [([x] if (x := labels[j]) else [], None) for j in self.shown]

    def look(self, edge: EdgeName, spin: Any) -> Spin:
        """Return the look of a spin on an edge."""
        return self.looks.vertical(edge[2], spin) if edge[0] == "v" else self.looks.horizontal(spin)

    def layout(
        self,
        spin: Callable[[EdgeName], Spin | None],
        notes: Mapping[Place, Label] | None = None,
        heights: Sequence[Sequence[int]] = (),
        inner_spins: bool = True,
        legend: Sequence[Line] = (),
    ) -> Layout:
        """Return the layout with these spins, notes and heights."""
        shape, rows = self._system.domain().shape, self._row_labels()
        nrows, ncols = len(rows), shape.ncols
        ends = {(0, i): ("h", i, 0) for i in range(nrows)}
        ends |= {(2, i): ("h", i, ncols) for i in range(nrows)}
        ends |= {(1, j): ("v", 0, j) for j in self.shown}
        ends |= {(3, j): ("v", nrows, j) for j in self.shown}
        capped = [k for k, name in ((0, "left"), (2, "right")) if shape.side(name).caps is not None]
        first, second = (SEAM if x else RULE if self.bare else None for x in shape.closed())
        frame = diagrams.Grid(
            rows,
            [range(ncols)] * nrows,
            [diagrams.Column(j, *x) for j, x in zip(self.shown, self._headings(), strict=True)],
            ncols,
            ends,
            [((side, i), (side, i + 1)) for side in capped for i in range(0, nrows, 2)],
            (first, second),
        )
        lines = [[diagrams.grid(frame, spin, inner_spins, notes, heights)]]
        if legend:
            lines.append([diagrams.legend(legend)])
        return Layout(lines, rounded=self.looks.rounded, bare=self.bare)
