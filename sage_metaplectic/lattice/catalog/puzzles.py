"""Knutson-Tao puzzles, as a vertex model on a triangle of rhombi."""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from ...drawing.layout import Caption, Line, Panel, Place, place_at
from ...drawing.pens import GRID
from ..models.model import row_kind
from ..models.rows import TableRow
from ..pictures.grids import GridSheet
from ..pictures.sheets import Content, Options
from ..spins import Spin, Spins, spin_sequence
from ..systems.shapes import require_grid
from ..systems.system import System
from .entry import Entry

#: The third side of each triangular piece, by the two before it in clockwise order.
_THIRD: dict[Spins, str] = {
    ("0", "0"): "0",
    ("1", "1"): "1",
    ("1", "0"): "10",
    ("0", "10"): "1",
    ("10", "1"): "0",
}

#: A piece on the bottom: its base is the bottom edge of the vertex, and the right edge is unused.
_BOTTOM_PIECES = {(nw, ne, "0", base): 1 for (nw, ne), base in _THIRD.items() if base != "10"}

#: The inks of the triangles with three equal sides, of the others, and of an equivariant piece.
_INKS, _MIXED_INK, _EQUIVARIANT_INK = {"0": "#FFFFFF", "1": "#A9C8F5"}, "#F9D9A8", "#BFE6C6"

#: The two lower sides of a triangle of the picture, as steps from its apex, in centimeters.
_SOUTH_WEST, _SOUTH_EAST = complex(-0.75, -1.3), complex(0.75, -1.3)


class _TriangleSheet(GridSheet):
    """A puzzle with its apex at the top, in which the cell (i, j) is a rhombus."""

    def panel(self, content: Content) -> Panel:
        panel = Panel(to_scale=True)
        for i, row in enumerate(self.domain.outline.rows):
            for j in row:
                self._add_rhombus(panel, content, i, j)
        return panel

    def _add_rhombus(self, panel: Panel, content: Content, i: int, j: int) -> None:
        """Draw the pieces of a cell, with all but their lower sides; or the one on the bottom."""

        def at(down: float, across: float) -> Place:
            return place_at((i + down) * _SOUTH_WEST + (j + across) * _SOUTH_EAST)

        def add_piece(ink: str, *corners: Place) -> None:
            panel.lines.append(Line((*corners, corners[0]), (GRID,), ink))

        apex, west, east, foot, center = at(0, 0), at(1, 0), at(0, 1), at(1, 1), at(0.5, 0.5)
        edges = self.edges_around(i, j)
        nw, ne, se, sw = (content.spins[x] if content.spins else None for x in edges)
        panel.cells[at(0.5, 0)] = content.look(edges[0]).labelled_if(content.inner_spins or j == 0)
        panel.cells[at(0, 0.5)] = content.look(edges[1]).labelled_if(content.inner_spins or i == 0)
        if content.spins and (nw, ne) not in _THIRD:
            add_piece(_EQUIVARIANT_INK, apex, east, foot, west)
            if note := content.note(self.domain.cell(i, j)):
                panel.cells[center] = Caption(note)
            return
        add_piece(_ink(nw, ne), apex, east, west)
        if (i, j) in self.domain.outline.others:
            panel.cells[center] = content.look(edges[3])
            return
        add_piece(_ink(se, sw), west, east, foot)
        if content.spins and content.inner_spins:
            panel.cells[center] = self.looks.horizontal(_THIRD[nw, ne])


def _ink(one: Spin, other: Spin) -> str:
    """Return the ink of a triangle with these two sides, which need not be known."""
    return _INKS[one or "0"] if one == other else _MIXED_INK


class PuzzleSystem(System):
    """A system of the model of puzzles. One that is a triangle is drawn as that."""

    def _sheet(self, options: Options) -> GridSheet:
        domain, n = self._lattice(), self.nrows()
        is_triangle = list(domain.outline.rows) == [range(n - i) for i in range(n)]
        is_triangle &= list(domain.outline.others) == [(i, n - 1 - i) for i in range(n)]
        needs_grid = options._replace(hide=None, grid=None) != Options()
        if is_triangle and not needs_grid and not domain.shape.joins:
            return _TriangleSheet(domain, self.model(), options._replace(grid=True))
        return GridSheet(domain, self.model(), options)


class Puzzles(Entry):
    r"""Knutson-Tao puzzles, which count Littlewood-Richardson coefficients.

    The spins are ``"0"``, ``"1"`` and ``"10"``. A vertex is a rhombus of two pieces, one above the
    other, and its left, top, right and bottom edges are the north-west, north-east, south-east and
    south-west sides.

    With ``equivariant=True`` there is one more rhombus, of the weight y - x. The standard systems
    then give the structure constants of the equivariant cohomology of a Grassmannian, in the
    variables y1, y2, ... of Sage's ``KnutsonTaoPuzzleSolver("HT")``.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: vertex_models.Puzzles().standard_system("010101", "010101", "101010").cardinality()
        2
        sage: S = vertex_models.Puzzles(equivariant=True).standard_system("010", "010")
        sage: S.partition_functions()
        {('0', '1', '0'): y2 - y3, ('1', '0', '0'): 1}
    """

    _system_class = PuzzleSystem

    def __init__(self, equivariant: bool = False) -> None:
        if equivariant not in (False, True):
            raise TypeError(f"equivariant must be True or False, not {equivariant!r}")
        table = {(*a, *b): 1 for a in _THIRD for b in _THIRD if _THIRD[a] == _THIRD[b]}
        name, x, y = "Knutson-Tao puzzles", None, None
        if equivariant:
            name, (x, y) = f"Equivariant {name}", ZZ["x, y"].gens()
            table["0", "1", "0", "1"] = y - x
        super().__init__(name, (bool(equivariant),), TableRow(table, x, y), None, ())

    def standard_system(self, la: Any, mu: Any, nu: Any = None) -> System:
        """Return the puzzles with these words on their three sides.

        INPUT:

        - ``la``, ``mu`` -- the north-west and the north-east side, each from left to right: words
          in 0 and 1 of one length, as strings or lists
        - ``nu`` -- the bottom side. By default it is free, and ``partition_functions()`` gives the
          coefficients of all words at once.

        The partition of a word has a part for each 0, which counts the 1s before it.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: S = vertex_models.Puzzles().standard_system("0101", "0101")
            sage: S.partition_functions()
            {('0', '1', '1', '0'): 1, ('1', '0', '0', '1'): 1}
        """
        left = _read_word(la, "la")[::-1]
        n, top = len(left), _read_word(mu, "mu", len(left))
        require_grid(n, n, "Choose shorter words")
        rows = None
        if row_kind(self).parameters.spectral:
            rows = PolynomialRing(ZZ, [f"y{j + 1}" for j in range(n)], n).gens()[::-1]
        return self.system(
            top=top,
            bottom=None if nu is None else _read_word(nu, "nu", n),
            left=left,
            parameters=rows,
            shape=range(n, 0, -1),
            vertices={(i, n - 1 - i): _BOTTOM_PIECES for i in range(n)},
        )


def _read_word(given: Any, name: str, length: int | None = None) -> list[str]:
    """Return the letters of a word in 0 and 1."""
    letters = list(map(str, spin_sequence(given, name, length)))
    if not letters or not set(letters) <= {"0", "1"}:
        raise ValueError(f'{name} must be a word in 0 and 1, such as "0101", not {given!r}')
    return letters
