"""The states of a lattice in their order.

That of a plain grid with caps, seams or sums of sides is released as the order of a larger
rectangle, whose outer edges are blank. A side becomes one more row or column of this *frame*. Its
vertices check the spins that they meet, and pass along the side whatever the next ones must know:
the upper spin of a cap, or the spins so far of a sum of sides. Where rows or columns close up,
every spin is paired with the one on the seam.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache

from ..spins import Spin, Spins
from ..transfer.grids import Size, rectangle
from ..transfer.line_order import LineOrder, line_order
from ..transfer.rectangles import Rectangle
from ..transfer.retracing import VertexOrder
from ..transfer.vertices import Moves, Pool, VertexKind
from .conditions import SIDES
from .domains import Domain
from .lattices import ONE, Lattice

#: For each state of a side and each spin that it allows: the next state.
_Steps = Mapping[int, Mapping[Spin, int]]

#: The spin of an edge that carries nothing.
_BLANK = 0


class _Border(VertexKind):
    """A vertex of a side. Without ``steps`` it takes any spin that comes."""

    def __init__(self, side: str, steps: _Steps | None, on_seam: bool, pool: Pool) -> None:
        super().__init__(pool, sum(map(len, (steps or {}).values())).bit_length())
        self._side, self._steps, self._on_seam = side, steps, on_seam

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        along_a_row = self._side in ("top", "bottom")
        state, spin = (right, top) if along_a_row else (top, right)
        options = (self._steps or {}).get(state, {})
        if self._side in ("top", "right"):
            found = [(after, (x, x) if self._on_seam else x) for x, after in options.items()]
        elif self._on_seam and spin[:1] != spin[1:]:
            found = []
        elif self._steps is None:
            found = [(_BLANK, _BLANK)]
        else:
            own = spin[0] if self._on_seam else spin
            found = [(options[own], _BLANK)] if own in options else []
        return {(a, b) if along_a_row else (b, a): ONE for a, b in found}


def _steps(side: str, length: int, options: Iterable[Spins]) -> Sequence[_Steps]:
    """Return the steps at each of some edges that may have these spins together.

    The state of the side is the number of the spins so far, from the top or from the right.
    """
    *order, last = range(length)[:: -1 if side in ("top", "bottom") else 1]
    steps: list[dict[int, dict[Spin, int]]] = [{} for _ in range(length)]
    states: dict[tuple[int, Spin], int] = {}
    for spins in options:
        state = _BLANK
        for k in order:
            after = states.setdefault((state, spins[k]), len(states) + 1)
            steps[k].setdefault(state, {})[spins[k]] = after
            state = after
        steps[last].setdefault(state, {})[spins[last]] = _BLANK
    return steps


def _borders(domain: Domain, side: str, pool: Pool) -> list[_Border]:
    """Return the vertices of a side."""
    ends, found = domain.outline.ends(side), dict[int, _Steps]()
    for condition in domain.shape.side(side):
        steps = _steps(side, len(condition.places), domain.clause(condition).weights)
        found.update(enumerate(steps, start=condition.places[0][1]))
    if side in ("top", "right"):  # Here the spins come in.
        for k in set(range(len(ends))) - found.keys():
            [found[k]] = _steps(side, 1, zip(domain.outline.free_spins(ends[k])))
        for k, seam in enumerate(map(domain.clause, domain.seam(side == "top"))):
            found[k] = {
                state: {x: after for x, after in options.items() if (x, x) in seam.weights}
                for state, options in found[k].items()
            }
    on_seam = domain.shape.is_on_seam(side)
    return [_Border(side, found.get(k), on_seam, pool) for k in range(len(ends))]


class _Carrying(VertexKind):
    """A kind of vertex whose horizontal or vertical spins come after that of their seam."""

    def __init__(self, kind: VertexKind, horizontal: bool, vertical: bool) -> None:
        super().__init__(kind.pool, 2 * kind.entropy if vertical else kind.entropy)
        self._kind, self._horizontal, self._vertical = kind, horizontal, vertical

    def find_moves(self, top: Spin, right: Spin) -> Moves:
        across, down = self._horizontal, self._vertical
        moves = self._kind.moves(top[1] if down else top, right[1] if across else right)
        return {
            ((right[0], left) if across else left, (top[0], bottom) if down else bottom): weight
            for (left, bottom), weight in moves.items()
        }


def _framed(domain: Domain) -> Rectangle:
    """Return the vertices of a grid with its frame."""
    closed, pool = domain.shape.closed(), Pool()
    inner: Sequence[Sequence[VertexKind]] = domain.vertices
    if any(closed):
        carrying = cache(lambda kind: _Carrying(kind, *closed))
        inner = [list(map(carrying, row)) for row in inner]
    top, right, bottom, left = (_borders(domain, side, pool) for side in SIDES)
    corner = _Border("left", None, False, pool)
    vertices: list[list[VertexKind]] = [
        [corner, *top, corner],
        *([first, *row, last] for first, row, last in zip(left, inner, right, strict=True)),
        [corner, *bottom, corner],
    ]
    down, across = ((_BLANK,) * (length + 2) for length in domain.size)
    spins = max(len(row.horizontal_spins) for row in domain.rows) ** (2 if closed[0] else 1)
    return Rectangle(vertices, list(zip(across)), list(zip(down)), across, down, spins)


class FramedOrder:
    """The states of a plain grid, ordered as those of its rectangle with the frame around it."""

    def __init__(self, domain: Domain) -> None:
        self._rectangle, self._size = _framed(domain), Size(*(n + 2 for n in domain.size))
        self._order = line_order(self._rectangle)
        self._edges: list[int] = []  # Those of the grid, by their numbers in the rectangle.
        self._paired: set[int] = set()  # Those of them that also carry the spin of a seam.
        numbers = self._size.filling(tuple(range(self._size.number_of_edges())))
        for closed, rows in zip(domain.shape.closed(), numbers, strict=True):
            edges = [edge for row in rows[1:-1] for edge in row[1:-1]]
            self._edges += edges
            self._paired.update(edges if closed else ())

    def __iter__(self) -> Iterator[Spins]:
        return map(self._inner, self._order)

    def unrank(self, rank: int) -> Spins:
        """Return the state that has ``rank`` others before it."""
        return self._inner(self._order.unrank(rank))

    def rank(self, spins: Spins) -> int:
        """Return the number of states before this one."""
        return self._order.rank(self._outer(spins))

    def _inner(self, spins: Spins) -> Spins:
        """Return the state that a state of the rectangle stands for."""
        return tuple([spins[x][1] if x in self._paired else spins[x] for x in self._edges])

    def _outer(self, spins: Spins) -> Spins:
        """Return the state of the rectangle that stands for a state. Each vertex has one choice."""
        wanted = dict(zip(self._edges, spins, strict=True))
        found: list[Spin] = [_BLANK] * self._size.number_of_edges()

        def fits(edge: int, spin: Spin) -> bool:
            own = spin[1] if edge in self._paired else spin
            return edge not in wanted or own == wanted[edge]

        kinds = (kind for row in self._rectangle.vertices for kind in reversed(row))
        for kind, edges in zip(kinds, rectangle(self._size).edges, strict=True):
            left, top, right, bottom = edges
            moves = kind.moves(found[top], found[right])
            [(found[left], found[bottom])] = (x for x in moves if all(map(fits, (left, bottom), x)))
        return tuple(found)


#: The states of a lattice, each as the spins of its edges by their numbers.
Listing = LineOrder | FramedOrder | VertexOrder


def bare_rectangle(domain: Domain) -> Rectangle:
    """Return the vertices of a grid whose sides are all free or all fixed."""
    top, right, bottom, left = map(domain.shape.fixed, SIDES)
    return Rectangle(
        domain.vertices,
        list(zip(top)) if top else [column.vertical_spins() for column in domain.vertices[0]],
        list(zip(right)) if right else [row.horizontal_spins for row in domain.rows],
        bottom,
        left,
        max(len(row.horizontal_spins) for row in domain.rows),
        domain.likely_left,
    )


def listing(lattice: Lattice) -> Listing:
    """Return the states of a plain grid by its lines, as released, and others by their vertices."""
    if not isinstance(lattice, Domain) or not lattice.shape.is_plain_grid():
        return VertexOrder(lattice.network)
    if lattice.shape.is_rectangle():
        return line_order(bare_rectangle(lattice))
    return FramedOrder(lattice)
