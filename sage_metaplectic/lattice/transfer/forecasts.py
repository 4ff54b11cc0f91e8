"""Forecasts of memory, so that what is hopeless is refused long before it fills the budget."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from math import log2
from typing import NamedTuple

from ...kernel import budget

REMEDY = (
    "Choose a smaller system, fix more of its boundary, give variables values with at=, or raise "
    "set_memory_budget()"
)

#: A computation is watched from this many bytes on.
WATCHED = 2 * 10**7


class Outlook(NamedTuple):
    """Growth is taken to end within ``strides``, and refused at ``margin`` times the budget."""

    strides: int
    margin: int


#: Frontiers grow smoothly. Polynomials do not: forecasts of 20 times their true size occur.
FRONTIERS, POLYNOMIALS = Outlook(10, 5), Outlook(6, 30)


def _doublings(peaks: Sequence[int], stride: int, horizon: float, strides: int) -> float:
    """Return how often the peak will double in ``horizon`` steps, judging by two strides.

    Growth slows, and tapers off ever more gently. So a rate that falls in a straight line mostly
    errs on the low side.
    """
    if stride < 1 or len(peaks) <= 2 * stride or not peaks[-1 - 2 * stride]:
        return 0
    oldest, older, latest = (log2(peaks[-1 - k * stride]) for k in (2, 1, 0))
    rate = min(older - oldest, latest - older)
    fall = max(abs(2 * older - oldest - latest), rate / strides)
    return sum(max(0, rate - k * fall) for k in range(1, min(strides, int(horizon / stride)) + 1))


def require_hope(
    history: Sequence[int],
    line: int,
    steps: int,
    what: str,
    outlook: Outlook,
    most: Callable[[], float] | None = None,
) -> None:
    """Refuse a computation of so many ``steps``, if the bytes of those so far grow too fast.

    ``line`` steps make a row or a column. ``most`` gives a limit for the doublings to come.
    """
    if not history or history[-1] < WATCHED:
        return
    peaks, done = list(accumulate(history, max)), len(history)
    doublings = _doublings(peaks, done % line // 4, -done % line, outlook.strides)
    if done > 2 * line:
        stride = line * max(1, done // line // 8)
        doublings = max(doublings, _doublings(peaks, stride, (steps - done) / 2, outlook.strides))
    _require(peaks[-1], min(doublings, most()) if most else doublings, outlook, what)


def require_room(history: Sequence[int], bounds: Sequence[float], what: str, most: float) -> None:
    """Refuse a sweep without rows or columns, if its bytes grow too fast with its open edges.

    ``bounds`` has the entropy of the open edges after each step, and ``most`` limits the doublings
    to come. The bytes are taken to be a power of the entropy, as they are for a few paths. That
    errs on the low side where they grow exponentially.
    """
    peaks, widths = list(accumulate(history, max)), list(accumulate(bounds, max))
    earlier, now = bisect_left(peaks, peaks[-1] / 64), len(peaks) - 1
    if widths[now] > 1.1 * widths[earlier] > 0:
        power = log2(peaks[now] / peaks[earlier]) / log2(widths[now] / widths[earlier])
        _require(peaks[now], min(most, power * log2(widths[-1] / widths[now])), FRONTIERS, what)


def _require(size: int, doublings: float, outlook: Outlook, what: str) -> None:
    """Refuse so many bytes, if after these doublings they are far beyond the budget."""
    forecast = size * 2 ** min(max(0, doublings), 900)
    if forecast > outlook.margin * budget.limit:
        raise budget.exceeded(int(forecast), what, REMEDY)


def next_look(history: Sequence[int]) -> float:
    """Return the bytes at which a computation is next worth a forecast."""
    return max(WATCHED, 1.1 * max(history, default=0))


@contextmanager
def explained(what: str) -> Iterator[None]:
    """Say, when the kernel runs out of the budget, what it was for and what helps."""
    try:
        yield
    except MemoryError as error:
        reason, found, _ = str(error).partition(budget.REMEDY)
        if not found:
            raise
        raise MemoryError(f"for {what}, {reason}{REMEDY}.") from None
