"""Sorts the tuples of monic polynomials by the shapes of their factorizations, and cuts up work.

Within a shape the coefficients H(c; m) differ only by n-th roots of unity.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import comb, prod

from sage.arith.misc import divisors, moebius

from ..kernel import Exponents
from ..roots.root_table import move
from .symbol_sums import Choice, Shape

#: A task has about this many tuples, and a shape costs as much to start as this many.
_TASK_SIZE, _START_SIZE = 1 << 20, 1 << 13

#: The most choices that are tried, which takes some seconds.
_MAX_CHOICES = 10**6


class TooManyShapes(Exception):
    """The shapes alone take too long to list."""


class Shapes:
    """The shapes on which H is not zero.

    The degrees of the c_i go up to ``box``.
    ``twist`` has the degree and the orders of each prime of the twist, and ``support`` maps a
    degree and orders to the k other than 0 at which the p-part at such a prime is not zero.
    """

    def __init__(
        self,
        q: int,
        box: Exponents,
        twist: Iterable[tuple[int, Exponents]],
        support: Callable[[int, Exponents], Iterable[Exponents]],
    ) -> None:
        kinds, untwisted = Counter(twist), (0,) * len(box)
        for d in range(1, max(box) + 1):
            primes = sum(int(moebius(d // e)) * q ** int(e) for e in divisors(d)) // d
            kinds[d, untwisted] = primes - sum(x for (e, _), x in kinds.items() if e == d)
        self._kinds = sorted((item for item in kinds.items() if item[1]), reverse=True)
        self._support, self._tried = support, 0
        self._known: dict[tuple[int, Exponents], list[Shape]] = {}

    def of_degrees(self, degrees: Exponents, first: int = 0) -> list[Shape]:
        """Return the shapes with these degrees of the c_i, without the ``first`` kinds of prime."""
        if not any(degrees):
            return [()]
        if first == len(self._kinds):
            return []
        if (first, degrees) not in self._known:
            (degree, labels), primes = self._kinds[first]
            choices = [
                Choice(degree, labels, k, 0, 0, primes)
                for k in self._support(degree, labels)
                if min(move(degrees, k, -degree)) >= 0
            ]
            shapes: list[Shape] = []
            for head, rest in _selections(choices, degrees, primes):
                tails = self.of_degrees(rest, first + 1)
                self._tried += 1 + len(tails) if head else 1
                if self._tried > _MAX_CHOICES:
                    raise TooManyShapes
                shapes += (head + tail for tail in tails)
            self._known[first, degrees] = shapes
        return self._known[first, degrees]


def _selections(
    choices: Sequence[Choice], degrees: Exponents, primes: int
) -> Iterator[tuple[Shape, Exponents]]:
    """Yield each way to use at most so many primes of one kind, with the degrees that are left."""
    yield (), degrees
    for j, choice in enumerate(choices, 1):
        for size in range(1, primes + 1):
            rest = move(degrees, choice.k, -size * choice.degree)
            if min(rest) < 0:
                break
            for more, left in _selections(choices[j:], rest, primes - size):
                yield (choice._replace(size=size), *more), left


def _size(shape: Shape) -> int:
    """Return a bound for the tuples of a shape, and for those on the way to them."""
    widths = (choice.stop - choice.start for choice in shape)
    return prod(comb(w, min(x.size, w // 2 + 1)) for w, x in zip(widths, shape, strict=True))


def _pieces(shape: Shape) -> Iterator[Shape]:
    """Yield disjoint parts of a shape that each fit in a task, by halving its widest range."""
    if _size(shape) <= _TASK_SIZE:
        yield shape
        return
    *others, widest = sorted(shape, key=lambda choice: choice.stop - choice.start)
    middle = (widest.start + widest.stop) // 2
    for size in range(widest.size + 1):
        low = widest._replace(size=size, stop=middle)
        high = widest._replace(size=widest.size - size, start=middle)
        if all(x.size <= x.stop - x.start for x in (low, high)):
            yield from _pieces((*others, *(x for x in (low, high) if x.size)))


def tasks(shapes: Iterable[Shape]) -> list[tuple[Shape, ...]]:
    """Split large shapes and join small ones, into one or more tasks of about equal work."""
    batches: list[list[Shape]] = [[]]
    work = 0
    for shape in shapes:
        for piece in _pieces(shape):
            if work >= _TASK_SIZE:
                batches.append([])
                work = 0
            batches[-1].append(piece)
            work += _size(piece) + _START_SIZE
    return list(map(tuple, batches))
