"""The choice of a direction: rows and columns race, and whichever looks cheaper goes on."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import inf, log2

from ...kernel.sweep import Sweep
from .forecasts import FRONTIERS, explained, next_look, require_hope
from .grids import Direction, Grid

#: A sweep that looks to need fewer entries than this, in all its steps, gets no rival.
_SMALL = 30000

#: Where the two directions look alike, the second must seem this many times cheaper to be tried.
_HANDICAP = 6

#: A sweep goes on until it looks this much dearer than its rival.
_PATIENCE = 1.4

#: Where columns allow at most 2^_NARROW entries, preferred rows may have so many times as many.
_NARROW, _ALLOWANCE = 10, 8


def _directions(grid: Grid) -> tuple[list[Direction], float]:
    """Return the two directions, the likelier first, and the handicap of the other.

    Each starts from whichever of its two sides has fewer choices.
    """
    peaks = {}
    for direction in Direction(by_rows=True), Direction(by_rows=False):
        bounds, line = grid.bounds(direction), grid.line(direction)
        backwards = len(bounds) > line and bounds[line - 1] > bounds[-line - 1] + 0.5
        peaks[direction._replace(backwards=bool(backwards))] = round(bounds.max(), 3)
    alike = max(peaks.values()) <= 1.2 * min(peaks.values())
    return sorted(peaks, key=peaks.__getitem__), _HANDICAP if alike else 1


def race(
    grid: Grid, start: Callable[[Direction], Sweep], what: str, prefer_rows: bool = False
) -> tuple[Direction, Sweep]:
    """Return a finished sweep and its direction; ``what`` names its purpose in an error.

    ``prefer_rows`` is for polynomials with a variable for each row. By rows they gain these one
    at a time, and so stay far smaller, which makes up for more entries.
    """
    directions, handicap = _directions(grid)
    likelier, other = directions[0], directions[-1]
    if prefer_rows and other.by_rows and (bits := grid.bounds(likelier).max()) <= _NARROW:
        with suppress(MemoryError):
            sweep = start(other)
            sweep.advance(len(sweep.program), _ALLOWANCE * 2**bits)
            if sweep.position == len(sweep.program):
                return other, sweep
    costs = dict(zip(directions, (0.0, _SMALL), strict=False))
    factors = dict(zip(directions, (1, handicap), strict=False))
    sweeps: dict[Direction, Sweep] = {}
    while True:
        direction = min(costs, key=costs.__getitem__)
        rival = max(costs.values()) if len(costs) > 1 else inf
        with explained(what):
            sweep = sweeps[direction] = sweeps.get(direction) or start(direction)
        steps = len(sweep.program)
        try:
            entries = _PATIENCE * rival / (factors[direction] * (steps - sweep.position))
            _advance(grid, direction, sweep, entries, what)
        except MemoryError:
            if len(costs) == 1:
                raise
            if len(sweeps) > 1:  # The rival's memory may be all that it lacks.
                sweeps = {direction: sweep}
            else:
                del sweeps[direction], costs[direction], sweep
            continue
        if sweep.position == steps:
            return direction, sweep
        costs[direction] = factors[direction] * sweep.peak * (steps - sweep.position)


def _advance(grid: Grid, direction: Direction, sweep: Sweep, entries: float, what: str) -> None:
    """Sweep until there are so many entries, or until a new forecast is due."""
    program, history = sweep.program, sweep.history()

    def most_doublings() -> float:
        return grid.bounds(direction)[sweep.position :].max() + program.record - log2(sweep.peak)

    require_hope(history, program.line, len(program), what, FRONTIERS, most_doublings)
    with explained(what):
        sweep.advance(len(program), entries, next_look(history))
