"""Kazhdan-Lusztig bases of the singular antispherical modules of an affine Weyl group.

A dominant alcove w is held as the labels of 1/w applied to the origin. Crossing its i-th wall
reflects these labels. That leads up if the i-th label is positive, down if it is negative, and out
of the dominant chamber if it is zero. A point of the fundamental alcove lies on some walls. Its
module has a standard vector for each strictly dominant point of its orbit, which is held as the
lowest alcove around that point.

Translations onto walls and out of them commute with the bar involution. So, as in Soergel's
algorithm, a canonical vector is the translation of a lower one, less other canonical vectors. Here
the translation follows a fundamental weight from one lattice point to another. That keeps all
vectors short in high rank, where a path through alcoves would meet far more terms.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil

from ...kernel import sizes
from ...support.limits import require_memory

Labels = tuple[int, ...]
Walls = frozenset[int]

#: For each standard vector, the coefficients of the powers of one variable.
Vector = dict[Labels, dict[int, int]]


def require_terms(count: int) -> None:
    """Refuse to keep more terms than the budget holds."""
    remedy = "Choose a smaller weight, or raise the budget with set_memory_budget()"
    require_memory(count * sizes.STRAIGHTENED_TERM, "This element of a canonical basis", remedy)


def _walls(point: Sequence[int | Fraction]) -> Walls:
    """Return the walls on which a point lies."""
    return frozenset(i for i, label in enumerate(point) if not label)


def _add(total: dict[int, int], polynomial: dict[int, int], scalar: int, shift: int) -> None:
    """Add scalar * x^shift * polynomial to a total, and keep no coefficient 0."""
    for power, c in polynomial.items():
        if value := total.pop(power + shift, 0) + scalar * c:
            total[power + shift] = value


class KazhdanLusztigBasis:
    """The vectors that bar fixes, and whose lower terms have only positive powers of x.

    Crossing the wall i subtracts ``cartan[j][i]`` times the i-th label from the j-th. The labels of
    points and weights are multiplied by ``level``, which makes them integers. ``weights`` has the
    fundamental weight of each finite wall, those with small orbits first. Soergel's v is
    x^``direction``: 1 gives the characters of tilting modules, and -1 those of simple ones.
    """

    def __init__(
        self,
        cartan: Sequence[Sequence[int]],
        level: int,
        weights: Mapping[int, Labels],
        direction: int,
    ) -> None:
        self._level, self._weights, self._direction = level, weights, direction
        self._bonds = [
            {j: row[i] for j, row in enumerate(cartan) if row[i] and j != i}
            for i in range(len(cartan))
        ]
        self._known: dict[tuple[Walls, Labels], Vector] = {}
        self._words: dict[tuple[Walls, Walls], list[tuple[int, ...]]] = {}
        self._terms = 0

    def _cross(self, labels: list[int], word: Iterable[int]) -> list[int]:
        """Cross some walls, in place."""
        for i in word:
            label = labels[i]
            labels[i] = -label
            for j, entry in self._bonds[i].items():
                labels[j] -= entry * label
        return labels

    def _descend(self, labels: list[int], walls: Walls) -> list[int]:
        """Cross some of these walls in place, until none has a negative label; return the word."""
        word, waiting = [], [i for i in walls if labels[i] < 0]
        while waiting:
            if labels[i := waiting.pop()] < 0:
                word.append(i)
                self._cross(labels, [i])
                waiting += [j for j in self._bonds[i] if labels[j] < 0 and j in walls]
        return word

    def _unfold(self, point: Labels, alcove: Labels) -> tuple[list[int], list[int]]:
        """Return the image of a point in an alcove, and the finite part of that motion."""
        image = [x - self._level * b for x, b in zip(point, alcove, strict=True)]
        return image, self._descend(image, frozenset(self._weights))

    def _coset_words(self, walls: Walls, fewer: Walls) -> list[tuple[int, ...]]:
        """Return the shortest words for the cosets of a parabolic subgroup, the longest last."""
        if (walls, fewer) not in self._words:
            orbit = [tuple(int(i not in fewer) for i in range(len(self._bonds)))]
            words: dict[Labels, tuple[int, ...]] = {orbit[0]: ()}
            for point in orbit:
                for i in walls:
                    if point[i] > 0 and (x := tuple(self._cross(list(point), [i]))) not in words:
                        words[x] = (i, *words[point])
                        orbit.append(x)
                require_terms(len(orbit))
            self._words[walls, fewer] = list(words.values())
        return self._words[walls, fewer]

    def _translate(self, vector: Vector, source: Walls, between: Walls, target: Walls) -> Vector:
        """Translate out to the fewer walls ``between``, and from there onto the target."""
        words = self._coset_words(source, between)
        result: Vector = defaultdict(dict)
        for alcove, polynomial in vector.items():
            for word in words:
                labels = self._cross(list(alcove), word)
                power = len(words[-1]) - len(word) - len(self._descend(labels, target))
                if all(labels[i] for i in target):
                    _add(result[tuple(labels)], polynomial, 1, self._direction * power)
        return result

    def _walk_down(
        self, point: Labels, alcove: Labels, step: list[int], most: int
    ) -> tuple[Labels, Labels, list[Walls]]:
        """Take at most so many steps, but none after the walls have changed.

        Return the last point, its alcove, and the walls of each stretch and each point on the way.
        """
        place: list[int | Fraction] = list(point)
        lowest, path, left = list(alcove), [_walls(point)], Fraction(most)
        while left:
            path.append(path[-1] & _walls(step))
            time = min(Fraction(x, -d) for x, d in zip(place, step, strict=True) if d < 0)
            if len(path) == 2:
                left = min(left, Fraction(ceil(time) if path[0] == path[1] else 1))
            time = min(time, left)
            place, left = [x + time * d for x, d in zip(place, step, strict=True)], left - time
            path.append(_walls(place))
            self._cross(step, self._descend(lowest, path[-1]))
        return tuple(map(int, place)), tuple(lowest), path

    def _compute(self, point: Labels, alcove: Labels) -> Iterator[tuple[Labels, Labels]]:
        """Find a canonical vector and keep it. Yield each one that must be known next."""
        walls, (image, word) = _walls(point), self._unfold(point, alcove)
        vector: Vector = {}
        steps = [(image[i] // weight[i] - 1, weight) for i, weight in self._weights.items()]
        # Nothing lies below rho, and bar fixes the vectors of special points.
        if any(k for k, _ in steps) and any(image[i] % self._level for i in self._weights):
            most, weight = next(x for x in steps if x[0])
            step = self._cross([-x for x in weight], reversed(word))
            start, lower, path = self._walk_down(point, alcove, step, most)
            yield start, lower
            vector = self._known[path[-1], lower]
            for k in reversed(range(1, len(path), 2)):
                vector = self._translate(vector, path[k + 1], path[k], path[k - 1])
            del vector[alcove]
        # A correction at one power changes only higher ones.
        while (power := min(map(min, filter(None, vector.values())), default=1)) <= 0:
            for other, c in [(x, f[power]) for x, f in vector.items() if power in f]:
                yield point, other
                for x, polynomial in self._known[walls, other].items():
                    for shift in {power, -power}:
                        _add(vector[x], polynomial, -c, shift)
        self._known[walls, alcove] = {alcove: {0: 1}} | {x: f for x, f in vector.items() if f}
        self._terms += len(vector) + 1

    def __call__(self, labels: Sequence[int]) -> Iterator[tuple[list[int], dict[int, int]]]:
        """Yield the terms of the canonical vector of a strictly dominant lattice point."""
        folded, origin = list(labels), [int(i not in self._weights) for i in range(len(labels))]
        word = self._descend(folded, frozenset(range(len(labels))))
        point, alcove = tuple(folded), tuple(self._cross(origin, word))
        stack = [iter([(point, alcove)])]  # the recursion is too deep for Python's own stack
        while stack:
            if (needed := next(stack[-1], None)) is None:
                stack.pop()
            elif (_walls(needed[0]), needed[1]) not in self._known:
                require_terms(self._terms + len(stack))
                stack.append(self._compute(*needed))
        for other, polynomial in self._known[_walls(point), alcove].items():
            yield self._unfold(point, other)[0], polynomial
