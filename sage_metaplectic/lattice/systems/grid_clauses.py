"""The boundary of a grid as clauses on its edges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from sage.structure.element import RingElement

from ..spins import Spins
from .grid_variables import GridVariables
from .lattices import ONE, Clause
from .sides import SIDES, Option, Piece


def side_clauses(grid: GridVariables, name: str) -> Iterator[tuple[Piece, Clause | None]]:
    """Yield each piece of a side, with its clause unless it is free."""
    side, ends = grid.shape.side(name), grid.outline.ends(name)
    where, k = f"on the {name} boundary", 0
    for piece in side.pieces:
        length, options = piece
        edges = tuple(ends[k : k + length])
        if options is None:
            yield piece, None
        elif side.caps and (bound := side.caps.parameters()):
            yield piece, Clause(where, edges, _cap_weights(grid, k, bound, options))
        else:
            own, what = (edges, f"{name}[{k}]") if length == 1 else ((), name)
            what = "the caps" if side.caps else what
            yield piece, Clause(where, edges, grid.weighed_at(own, options, what))
        k += length


def _cap_weights(
    grid: GridVariables, i: int, bound: Sequence[str], options: Sequence[Option]
) -> dict[Spins, RingElement]:
    """Return the weights of a cap, whose ``bound`` names are the parameters of row ``i``."""
    if len(own := grid.in_row(i)) != len(bound):
        raise ValueError(
            f"the caps stand for {len(bound)} of the upper row's parameters, "
            f"and rows[{i}] has {len(own)}; name them as in VertexModel(weights, z)"
        )
    return grid.weighed(options, "the caps", dict(zip(bound, dict(own).values(), strict=True)))


def _spins_on(grid: GridVariables, name: str) -> list[Spins]:
    """Return the spins that a side, or else a join, lets each of its edges have."""
    found: list[Spins | None] = []
    for length, options in grid.shape.side(name).pieces:
        found += [None] if options is None else _by_edge(options, length)
    for ends, options in grid.shape.joins:
        for (side, k), spins in zip(ends, _by_edge(options, 2), strict=True):
            if side == name:
                found[k] = spins
    pairs = zip(found, grid.outline.ends(name), strict=True)
    return [grid.outline.free_spins(edge) if x is None else x for x, edge in pairs]


def seam_clauses(grid: GridVariables, vertical: bool) -> Iterator[Clause]:
    """Yield the clauses that close up the rows, or the columns, if these close up."""
    first, second = ("top", "bottom") if vertical else ("right", "left")
    twist = {option.spins: option for option in grid.shape.twists[vertical]}
    if grid.shape.is_on_seam(first):
        pairs = zip(grid.outline.ends(first), grid.outline.ends(second), strict=True)
        for spins, edges in zip(_spins_on(grid, first), pairs, strict=True):
            options = [twist.get((x,)) or Option((x,)) for x in spins]
            weights = grid.weighed_at(edges[:1], options, "twist").items()
            yield Clause(f"on the {second} boundary", edges, {x + x: w for x, w in weights})


def clauses(grid: GridVariables) -> Iterator[Clause]:
    """Yield the clauses of the seams, the sides, the joins and the spins that are given."""
    ends = grid.outline.ends
    if grid.shape.periodic:
        yield from chain(seam_clauses(grid, False), seam_clauses(grid, True))
    for name in SIDES:
        if spins := grid.shape.side(name).spins:
            yield Clause(f"on the {name} boundary", ends(name), {spins: ONE})
        else:
            yield from (clause for _, clause in side_clauses(grid, name) if clause)
    for join, options in grid.shape.joins:
        edges = tuple(ends(side)[k] for side, k in join)
        weights = grid.weighed_at(edges, options, f"joins[{join}]")
        yield Clause(f"at the join {join}", edges, weights)
    for edge, options in grid.given:
        edges = (grid.number(edge),)
        weights = grid.weighed_at(edges, options, f"the edge {edge}")
        yield Clause(f"on the edge {edge}", edges, weights)
    # The one edge of an empty row or column gets a vertex, by being joined to itself.
    for side, lines in (("right", grid.outline.rows), ("top", grid.outline.columns)):
        if not all(lines):
            for line, edge, spins in zip(lines, ends(side), _spins_on(grid, side), strict=True):
                if not line:
                    loops = {(x, x): ONE for x in spins}
                    yield Clause(f"on the {side} boundary", (edge, edge), loops)


def _by_edge(options: Sequence[Option], length: int) -> list[Spins]:
    """Return the spins that some options for so many edges have on each."""
    return [tuple(dict.fromkeys(option.spins[k] for option in options)) for k in range(length)]
