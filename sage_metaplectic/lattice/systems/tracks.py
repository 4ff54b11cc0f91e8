"""The way that R-vertices take through a grid: along rows or columns, and around its joins."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, pairwise, product
from typing import TypeVar

from sage.structure.element import RingElement

from ...rings.conversion import variable
from ..models.rows import RowKind, TableRow
from ..spins import Spins
from ..yang_baxter.equation import require_equations
from ..yang_baxter.strands import CADUCEUS
from .domains import Domain
from .outlines import Cell, GridEdge, Outline

Item = TypeVar("Item")

_OPPOSITE = {"left": "right", "right": "left", "top": "bottom", "bottom": "top"}
_STARTS = ("left", "top")
_CLOSED = (
    "the train argument needs lines with an open end, and these close up; an invertible R makes "
    "their transfer matrices commute"
)


class Leg:
    """Adjacent ``lines``, numbered from 0, which lead from the side ``entry`` to the side ``exit``.

    The crossings of the ``word`` put them into another order. ``corners`` has for each of the two
    sides the cells at which a joined leg crosses this one, unless these are four like all others.
    """

    def __init__(self, entry: str, first: int, word: tuple[int, ...] = (0,)) -> None:
        self.entry, self.exit, self.word = entry, _OPPOSITE[entry], word
        self.lines = range(first, first + max(word) + 2)
        self.has_columns, self.is_forward = entry in ("top", "bottom"), entry in _STARTS
        self.name = "columns" if self.has_columns else "rows"
        self.corners: dict[str, list[Cell]] = {self.entry: [], self.exit: []}

    def __str__(self) -> str:
        *others, last = (str(k + 1) for k in self.lines)
        return f"the {self.name} {', '.join(others)} and {last}"

    def reversed(self) -> Leg:
        """Return the same lines, entered at their other end."""
        return Leg(self.exit, self.lines.start, self.word)

    def permuted(self, items: Sequence[Item]) -> tuple[Item, ...]:
        """Return something that each row or each column has, in the new order of these."""
        found = list(items)
        for k in map(self.lines.__getitem__, self.word):
            found[k], found[k + 1] = found[k + 1], found[k]
        return tuple(found)

    def spans(self, outline: Outline) -> list[range]:
        """Return for each line the lines that it crosses, outside its corners."""
        first, last = (self.corners[side] for side in _OPPOSITE if side in self.corners)
        found = []
        for k in self.lines:
            span = outline.columns[k] if self.has_columns else outline.rows[k]
            cells = {m: (m, k) if self.has_columns else (k, m) for m in span}
            while span and cells[span[0]] in first:
                span = span[1:]
            while span and cells[span[-1]] in last:
                span = span[:-1]
            found.append(span)
            if span != found[0] or {*first, *last, *outline.others} & {cells[m] for m in span}:
                raise ValueError(
                    f"an R-vertex cannot pass along {self}: outside a joined corner they must have "
                    "their cells side by side, and none that was given in vertices"
                )
        return found

    def ends(self, outline: Outline, side: str) -> list[GridEdge]:
        """Return the edges at which the lines meet their corner, or else end, at one side."""
        places = (span.start if side in _STARTS else span.stop for span in self.spans(outline))
        pairs = zip(self.lines, places, strict=True)
        return [("v", m, k) if self.has_columns else ("h", k, m) for k, m in pairs]


class Track:
    """The ``legs`` that exchange the rows, or the columns, i and i + 1 of a domain.

    The first leg starts at an open side. Joins lead from each to the next, and the last ends at
    an open side or at caps. ``own`` is the leg that has the two lines, and ``sides`` names the
    open sides.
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
        for a, b in pairwise(self.legs):
            lines = {leg.name: leg.lines for leg in (a, b)}
            crossed = product(lines.get("rows", ()), lines.get("columns", ()))
            cells = [(i, j) for i, j in crossed if j in domain.outline.rows[i]]
            if len(cells) < 4 or domain.outline.others.keys() & cells:
                a.corners[a.exit] = b.corners[b.entry] = cells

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
        given, possible = exchanged.spins_at(leg.entry), all_spins(exchanged, leg.entry)
        if all(set(given[k]).issubset(possible[k]) for k in leg.lines):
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


def all_spins(domain: Domain, side: str) -> list[Spins]:
    """Return the spins that each edge of a side could have, if it were free."""
    return list(map(domain.outline.free_spins, domain.outline.ends(side)))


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
    found = [frozenset(spins) if None in spins else None for spins in all_spins(domain, name)]
    for condition in domain.shape.side(name):
        for (_, k), spins in zip(condition.places, condition.spins(), strict=True):
            found[k] = spins[0] if len(spins) == 1 else frozenset(spins)
    return tuple(found)
