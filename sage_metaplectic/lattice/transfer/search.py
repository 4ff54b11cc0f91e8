"""A bounded search for one state of a grid that is too large to be swept."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from itertools import product
from operator import itemgetter
from random import Random

from ...kernel.programs import Move, Program
from ..spins import Filling
from .grids import Direction, Grid
from .weights import Weights

#: The number of attempts with random choices, in each direction.
_ATTEMPTS = 3


def some_state(grid: Grid, weights: Weights) -> Filling | None:
    """Return a state with no weight 0, or ``None`` if the search finds none.

    It fills one line after another, each in a way that fits both of its ends, and never goes back.
    It tries each direction: with the first choice at every vertex, the last, and random ones.
    """
    pickers: list[Callable[[Sequence[Move]], Move]] = [itemgetter(0), itemgetter(-1)]
    pickers += [Random(0).choice] * _ATTEMPTS
    directions = (
        [] if grid.is_impossible else [Direction(*x) for x in product((True, False), repeat=2)]
    )
    allowed = list(map(bool, weights.values))
    for pick, direction in product(pickers, directions):
        if moves := _attempt(grid.program(direction, weights.offsets, ()), allowed, pick):
            return grid.filling(direction, moves)
    return None


def _attempt(
    program: Program, allowed: Sequence[bool], pick: Callable[[Sequence[Move]], Move]
) -> list[Move] | None:
    """Return a move for each step, unless some line cannot be filled."""
    chosen: list[Move] = []
    queue = [0] * program.line
    for start in range(0, len(program), program.line):
        viable: deque[list[Move]] = deque()
        carries = {0}
        for k in reversed(range(program.line)):
            moves = program.moves(start + k)
            viable.appendleft(
                [
                    x
                    for x, w, _ in moves
                    if x.popped == queue[k] and x.next in carries and allowed[w]
                ]
            )
            if not (carries := {move.carry for move in viable[0]}):
                return None
        carry = 0
        for k, options in enumerate(viable):
            chosen.append(move := pick([x for x in options if x.carry == carry]))
            carry, queue[k] = move.next, move.pushed
    return chosen
