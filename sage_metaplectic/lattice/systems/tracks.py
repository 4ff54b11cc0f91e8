"""The way that R-vertices take through a grid: along rows or columns, and around its joins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, pairwise, product
from typing import Any, NamedTuple, TypeVar

from sage.structure.element import RingElement

from ..models.rows import RowKind, TableRow
from ..renaming import variable
from ..spins import Spin, Spins
from ..yang_baxter.equation import require_equations
from ..yang_baxter.strands import CADUCEUS
from .domains import Domain
from .outlines import Cell

Item = TypeVar("Item")

_OPPOSITE = {"left": "right", "right": "left", "top": "bottom", "bottom": "top"}
_CLOSED = (
    "the train argument needs lines with an open end, and these close up; an invertible R makes "
    "their transfer matrices commute"
)


class Leg(NamedTuple):
    """Adjacent rows or columns from the ``first`` on, which are entered at the side ``entry``.

    The crossings of the ``word`` put them into another order.
    """

    entry: str
    first: int
    word: tuple[int, ...] = (0,)

    @property
    def exit(self) -> str:
        """The side at which the lines are left."""
        return _OPPOSITE[self.entry]

    @property
    def lines(self) -> range:
        """The numbers of the rows or columns, from 0."""
        return range(self.first, self.first + max(self.word) + 2)

    @property
    def has_columns(self) -> bool:
        """Whether the lines are columns."""
        return self.entry in ("top", "bottom")

    @property
    def is_forward(self) -> bool:
        """Whether the lines are entered on the left or at the top."""
        return self.entry in ("left", "top")

    @property
    def name(self) -> str:
        """What the lines are: ``"rows"`` or ``"columns"``."""
        return "columns" if self.has_columns else "rows"

    def __str__(self) -> str:
        *others, last = (str(k + 1) for k in self.lines)
        return f"the {self.name} {', '.join(others)} and {last}"

    def reversed(self) -> Leg:
        """Return the same lines, entered at their other end."""
        return self._replace(entry=self.exit)

    def permuted(self, items: Sequence[Item]) -> tuple[Item, ...]:
        """Return something that each row or each column has, in the new order of these."""
        found = list(items)
        for k in (self.first + k for k in self.word):
            found[k], found[k + 1] = found[k + 1], found[k]
        return tuple(found)


class Track:
    """The ``legs`` that exchange the rows, or the columns, i and i + 1 of a domain.

    The first leg starts at an open side. Joins lead from each to the next, and the last ends at
    an open side or at caps. ``own`` is the leg that has the two lines, and ``sides`` names the
    open sides. ``corners`` has the cells at a joined side of a leg that not all its lines have.
    """

    def __init__(self, domain: Domain, i: int, columns: bool) -> None:
        self._domain, shape = domain, domain.shape
        if shape.given:
            raise ValueError("the train argument needs a system without given spins")
        self.own = own = Leg("top" if columns else "left", i - 1)
        capped = [side for side in (own.entry, own.exit) if shape.caps(side)]
        if len(capped) == 2 or shape.closed()[columns]:
            raise ValueError(_CLOSED)
        if capped:  # The rows of one cap cross each other; else all rows of two caps cross.
            entry = _OPPOSITE[capped[0]]
            self.own = own = Leg(entry, i - 1) if i % 2 else Leg(entry, i - 2, CADUCEUS)
        before = [leg.reversed() for leg in self._beyond(own.reversed())]
        self.legs, self.is_capped = [*before[::-1], own, *self._beyond(own)], bool(capped)
        ends = {self.legs[0].entry} if capped else {self.legs[0].entry, self.legs[-1].exit}
        self.sides = tuple(side for side in _OPPOSITE if side in ends)
        self.corners: dict[tuple[Leg, str], list[Cell]] = {}
        for a, b in pairwise(self.legs):
            self.corners[a, a.exit] = self.corners[b, b.entry] = self._corner(a, b)

    def _beyond(self, leg: Leg) -> Iterator[Leg]:
        """Yield the legs that joins lead to from the exit of one."""
        partners = {a: b for x in self._domain.shape.joins for a, b in (x.places, x.places[::-1])}
        passed = {(leg.has_columns, k) for k in leg.lines}
        while ends := [partners[leg.exit, k] for k in leg.lines if (leg.exit, k) in partners]:
            following = Leg(*min(ends))
            side_by_side = [(following.entry, k) for k in following.lines]
            if len(leg.lines) > 2 or sorted(ends) != side_by_side:
                raise ValueError(
                    f"an R-vertex cannot leave {leg} on the {leg.exit}: their ends must be open, "
                    "or be joined to two other ends that lie side by side"
                )
            leg, lines = following, {(following.has_columns, k) for k in following.lines}
            if passed & lines:
                raise ValueError(_CLOSED)
            passed |= lines
            yield leg

    def _corner(self, a: Leg, b: Leg) -> list[Cell]:
        """Return the cells at which two legs cross, unless these are four like all others."""
        if a.has_columns == b.has_columns:
            return []
        outline, (rows, columns) = self._domain.outline, (b, a) if a.has_columns else (a, b)
        cells = [(i, j) for i, j in product(rows.lines, columns.lines) if j in outline.rows[i]]
        return cells if len(cells) < 4 or outline.others.keys() & cells else []

    def spans(self, leg: Leg) -> list[range]:
        """Return for each line of a leg the lines that it crosses, outside its corners."""
        outline, found = self._domain.outline, []
        sides = ("top", "bottom") if leg.has_columns else ("left", "right")
        first, last = (self.corners.get((leg, side), []) for side in sides)
        for k in leg.lines:
            span = outline.columns[k] if leg.has_columns else outline.rows[k]
            cells = {m: (m, k) if leg.has_columns else (k, m) for m in span}
            while span and cells[span[0]] in first:
                span = span[1:]
            while span and cells[span[-1]] in last:
                span = span[:-1]
            found.append(span)
            if span != found[0] or {*first, *last, *outline.others} & {cells[m] for m in span}:
                raise ValueError(
                    f"an R-vertex cannot pass along {leg}: outside a joined corner they must have "
                    "their cells side by side, and none that was given in vertices"
                )
        return found

    def exchanged(self) -> Domain:
        """Return the domain with the lines in their new order, with their parameters and joins."""
        domain, shape = self._domain, self._domain.shape
        rows, joins = domain.rows, shape.joins
        values = {
            "rows": shape.parameters or [None] * len(rows),
            "columns": shape.column_parameters or [None] * shape.ncols,
        }
        for leg in self.legs:
            own = {k: tuple(parameters(domain, leg, k).values()) or None for k in leg.lines}
            old = values[leg.name]
            values[leg.name] = leg.permuted([own.get(k, x) for k, x in enumerate(old)])
            rows = rows if leg.has_columns else leg.permuted(rows)
            order = leg.permuted(range(len(old)))
            moved = {
                (side, order[k]): (side, k) for side in (leg.entry, leg.exit) for k in leg.lines
            }
            joins = tuple(
                x._replace(places=tuple(map(moved.get, x.places, x.places))) for x in joins
            )
        down, across = (tuple(x) if any(x) else None for x in values.values())
        shape = shape._replace(parameters=down, column_parameters=across, joins=joins)
        exchanged, leg = Domain(rows, shape, domain.likely_left, domain), self.legs[0]
        given = zip(leg.lines, allowed_spins(exchanged, leg, leg.entry), strict=True)
        if all(set(spins).issubset(spins_at(exchanged, leg.entry, k)) for k, spins in given):
            return exchanged
        # The models have different spins, and each line takes its own along.
        return exchanged.with_sides(**{leg.entry: leg.permuted(edges(domain, leg.entry))})


def parameters(domain: Domain, leg: Leg, k: int) -> dict[str, RingElement]:
    """Return the value that each parameter of the models has on one of the lines of a leg."""
    if leg.has_columns:
        pairs = [pair for i in range(len(domain.rows)) for pair in domain.in_column(i, k)]
    else:
        pairs = list(domain.in_row(k))
    return {name: variable(domain.ring, x) for name, x in pairs}


def spins_at(domain: Domain, side: str, k: int) -> Spins:
    """Return all the spins that a row or a column can have at a side."""
    return domain.outline.free_spins(domain.outline.ends(side)[k])


def column_kind(domain: Domain) -> RowKind:
    """Return the kind of row that each column is, in the mirror image of the grid."""
    rows = domain.rows
    if any(row.period > 1 for row in rows):
        raise ValueError("the columns of a cycle cannot change places; fuse each cycle into one")
    if (column := rows[0].column(0)).is_bounded:  # For a rule, the tables below are refused.
        require_equations(1, 1, 4 * column.entropy)
    period = next(p for p in count(1) if rows[p:] == rows[: len(rows) - p])
    tables = [
        {(t, a, b, c): x for (a, t, c, b), x in row.table(0).items()} for row in rows[:period]
    ]
    kinds = [row.parameters for row in rows]
    along = {x: variable(kind.ring, x) for kind in kinds for names in kind.column for x in names}
    across = {x: variable(kind.ring, x) for kind in kinds for x in kind.spectral}
    return TableRow(tables, list(along.values()), list(across.values()))


def edges(domain: Domain, name: str) -> Spins:
    """Return the edges of a side: spins, sets of them, or ``None`` for a free one."""
    if any(x.form in ("table", "caps") or x.is_weighted() for x in domain.shape.side(name)):
        raise ValueError(
            f"the train argument needs a {name} side without weights or caps; it is linear, so "
            "take each choice of its spins in turn"
        )
    found: list[Any] = []
    restricted = _restricted(domain, name)
    for k in range(len(domain.outline.ends(name))):
        spins = restricted.get(k) or spins_at(domain, name, k)
        if k not in restricted and None not in spins:
            found.append(None)
        else:
            found.append(spins[0] if k in restricted and len(spins) == 1 else frozenset(spins))
    return tuple(found)


def _restricted(domain: Domain, side: str) -> dict[int, Spins]:
    """Return the spins that a side leaves to each line whose end is not free."""
    pairs = (zip(x.places, x.spins(), strict=True) for x in domain.shape.side(side))
    return {k: spins for own in pairs for (_, k), spins in own}


def allowed_spins(domain: Domain, leg: Leg, side: str) -> list[Sequence[Spin]]:
    """Return the spins that a side lets each line of a leg have."""
    likely, restricted = domain.likely_left if side == "left" else None, _restricted(domain, side)
    return [restricted.get(k) or likely or spins_at(domain, side, k) for k in leg.lines]


def top_spins(domain: Domain) -> list[Spins]:
    """Return the spins that the top edge of each column can have."""
    return domain.spins_at("top")
