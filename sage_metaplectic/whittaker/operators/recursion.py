"""Runs a plan at one point, by the rational form of the operators.

With x = z^alpha and p = n_alpha, on a function f whose weights all pair to m with the coroot,

    (T f)(z) = (1 - v) (x^(m mod p) f(s z) - f(z)) / (1 - x^p)  +  g(-Q (m + 1)) f(s z) / x.

The first part stays in the coset of f, and the second goes to the reflected coset. So it is
enough to know one number for each step, point in the orbit of z, and coset. Their count does not
depend on the size of the weight.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

from ...kernel import Congruences, Exponents, Reflection
from ...roots import coxeter
from ...support.limits import require_memory
from .plans import Plan, Stage

Item = TypeVar("Item")

#: The point u z, as the images under the inverse of u of the weight and of the simple roots.
Point = tuple[Exponents, ...]

_REMEDY = "Ask for a shorter Weyl group element, or raise the budget with set_memory_budget()"


class PoleError(ZeroDivisionError):
    """The formula divides by zero at this point, although the value is a polynomial."""


class Recursion:
    """What a value at a point needs, worked out with integers before any value is known."""

    def __init__(
        self,
        reflections: Mapping[int, Reflection],
        congruences: Congruences,
        plan: Plan,
        weight: Exponents,
        target: Exponents | None,
    ) -> None:
        self.reflections, self.plan, self.weight = reflections, plan, weight
        self.number = congruences.number
        self.target = None if target is None else self.number(target)
        self.depth = sum(len(stage.steps) for stage in plan.stages)
        self._point_bytes = 400 + 40 * len(weight) * len(reflections)
        summed = {step.letter for stage in plan.stages if stage.summed for step in stage.steps}
        self._require(coxeter.order(plan.datum, summed), self._point_bytes)

        #: The weights u . lambda, for u in the plan, whose hull holds all weights of the value.
        self.corners = {weight}
        self.moves: dict[tuple[int, int], tuple[int, int, int]] = {}
        for stage in plan.stages:
            self.corners = self._find_corners(stage)

        self.start: Point = (weight, *(alpha.root for alpha in reflections.values()))
        self.reflect = cache(self._reflect)
        self.needed: list[list[set[Point]]] = []
        for stage in reversed(plan.stages):
            self.needed.insert(0, self._find_points(stage))

    def _require(self, count: int, size: int) -> None:
        """Refuse to hold this many points or values."""
        require_memory(count * size, f"A value at a point, from {count} others,", _REMEDY)

    def _find_corners(self, stage: Stage) -> set[Exponents]:
        """Return the corners after a stage, and note what each step does to their cosets."""
        reached = [self.corners]
        for step in stage.steps:
            alpha, corners = self.reflections[step.letter], set(reached[step.source])
            for corner in reached[step.source]:
                m, image = alpha.pairing(corner), alpha.dot(corner)
                move = m % alpha.period, -alpha.norm * (m + 1) % alpha.n, self.number(image)
                self.moves[step.letter, self.number(corner)] = move
                corners.add(image)
            reached.append(corners)
            self._require(sum(map(len, reached)), self._point_bytes)
        return set().union(*reached)

    def _reflect(self, letter: int, point: Point) -> Point:
        """Return s_i times a point."""
        alpha = self.reflections[letter]
        image = alpha._replace(root=point[letter])
        multiples = map(alpha.pairing, self.start)
        return tuple(image.move(x, -k) if k else x for x, k in zip(point, multiples, strict=True))

    def _find_points(self, stage: Stage) -> list[set[Point]]:
        """Return the points at which each value of a stage is needed."""
        wanted = self.needed[0][0] if self.needed else {self.start}
        needed = [set(wanted if stage.summed else ()) for _ in stage.steps] + [set(wanted)]
        for k, step in reversed(list(enumerate(stage.steps, 1))):
            needed[step.source] |= needed[k] | {self.reflect(step.letter, x) for x in needed[k]}
            self._require(sum(map(len, needed)), self._point_bytes)
        return needed

    def gauss_arguments(self) -> set[int]:
        """Return the non-zero a for which the value needs g(a)."""
        return {a for _, a, _ in self.moves.values()} - {0}

    def __call__(self, monomial: Callable[[Exponents], Any], v: Any, g: Mapping[int, Any]) -> Any:
        """Return the value at the point where z^weight is ``monomial(weight)``."""
        monomial, gauss = cache(monomial), {0: -v, **g}

        @cache
        def quotient(root: Exponents, period: int) -> Any:
            denominator = 1 - monomial(_times(period, root))
            is_ball = hasattr(denominator, "contains_zero")
            if denominator.contains_zero() if is_ball else denominator.is_zero():
                raise PoleError
            return (1 - v) * ~denominator

        @cache
        def factors(root: Exponents, period: int, residue: int, a: int) -> tuple[Any, Any]:
            staying = quotient(root, period) * monomial(_times(residue, root))
            return staying, gauss[a] * monomial(_times(-1, root))

        def step_at(f: Any, letter: int, inverse: bool, point: Point) -> Iterator[tuple[int, Any]]:
            root, period = point[letter], self.reflections[letter].period
            diagonal = (1 - v if inverse else 0) - quotient(root, period)
            for coset, value in f[point].items():
                yield coset, diagonal * value
            for coset, value in f[self.reflect(letter, point)].items():
                residue, a, reflected = self.moves[letter, coset]
                staying, moving = factors(root, period, residue, a)
                yield coset, staying * value
                yield reflected, moving * value

        points = self.needed[0][0] if self.needed else {self.start}
        f = {point: {self.number(self.weight): monomial(point[0])} for point in points}
        for stage, needed in zip(self.plan.stages, self.needed, strict=True):
            values = [f]
            for step, points in zip(stage.steps, needed[1:], strict=True):
                source = values[step.source]
                self._require(len(points) * len(next(iter(source.values()))), 200)
                values.append({x: _collect(step_at(source, *step[1:], x)) for x in points})
                if not stage.summed:
                    values[step.source] = {}
            summands = values if stage.summed else values[-1:]
            f = {x: _collect(item for h in summands for item in h[x].items()) for x in needed[-1]}
        parts = [x for coset, x in f[self.start].items() if self.target in (None, coset)]
        total = sum(parts, 0 * v)
        return total * v**self.plan.power if self.plan.power else total


def _times(k: int, root: Exponents) -> Exponents:
    """Return a multiple of a root."""
    return tuple(k * x for x in root)


def _collect(items: Iterable[tuple[Item, Any]]) -> dict[Item, Any]:
    """Add up the values that have the same key."""
    result: dict[Item, Any] = {}
    for key, value in items:
        result[key] = result[key] + value if key in result else value
    return result
