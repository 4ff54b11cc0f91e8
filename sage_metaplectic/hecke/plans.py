"""Elements of the Hecke algebra as plans: which operators to apply, and what to add up.

One plan serves both the expansion of a Whittaker value and its evaluation at a point. Plans
follow a chain of parabolic subgroups. So a sum over W takes one step for each coset of the
chain (54 for E6, not 51,840), and the polynomials stay small until the last link.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ..roots import coxeter
from ..roots.coxeter import Word
from ..roots.root_datum import RootDatum

Value = TypeVar("Value")


class Step(NamedTuple):
    """Apply T_letter, or with ``inverse`` v / T_letter, to the value numbered ``source``."""

    source: int
    letter: int
    inverse: bool = False


class Stage(NamedTuple):
    """Steps in depth-first order. Value 0 is the input, and value k is the result of step k.

    The output is the sum of all values if ``summed``, and otherwise the last.
    """

    steps: tuple[Step, ...]
    summed: bool

    def outputs(self, f: Value, apply: Callable[[Value, Step], Value]) -> Iterator[Value]:
        """Yield the summands of the output, and keep a value only while it is needed."""
        last_use = {step.source: k for k, step in enumerate(self.steps, 1)}
        values = {0: f}
        for k, step in enumerate(self.steps, 1):
            if self.summed:
                yield f
            source = values.pop(step.source) if last_use[step.source] == k else values[step.source]
            f = apply(source, step)
            del source
            if k in last_use:
                values[k] = f
        yield f


class Plan(NamedTuple):
    """Stages to run one after another, and a power of v to multiply by at the end.

    The plan begins with the longest element of W_J, or the sum over W_J, for J = ``face``.
    """

    datum: RootDatum
    stages: tuple[Stage, ...]
    face: Word = ()
    power: int = 0

    def nodes(self) -> Word:
        """Return the letters of the steps, in the order in which they first occur."""
        return tuple({step.letter: None for stage in self.stages for step in stage.steps})

    def summed_nodes(self) -> Word:
        """Return the nodes of the group over which the plan sums."""
        return tuple(stage.steps[0].letter for stage in self.stages if stage.summed)


@lru_cache(maxsize=256)
def chain(datum: RootDatum, nodes: Word) -> Word:
    """Order nodes so that each initial segment generates a large subgroup of the next."""
    remaining, removed = list(nodes), []
    while remaining:
        ends = [i for i in remaining if len(coxeter.neighbors(datum, i) & {*remaining}) <= 1]
        last = max(ends, key=lambda i: (coxeter.order(datum, {*remaining} - {i}), i))
        remaining.remove(last)
        removed.append(last)
    return tuple(reversed(removed))


def _letters(datum: RootDatum, word: Word, J: Word = ()) -> Word:
    """Return, rightmost first, the letters of the shortest element of the coset ``word`` W_J."""
    nodes = chain(datum, tuple(sorted(set(word))))
    subsets = [J, *(nodes[:k] for k in range(1, len(nodes) + 1))]
    return tuple(i for part in coxeter.peel(datum, word, subsets)[1:] for i in part)


def _path(letters: Sequence[int], inverses: Iterable[bool]) -> tuple[Stage, ...]:
    """Return the stage that applies some operators in turn; none if there are none."""
    steps = tuple(map(Step, range(len(letters)), letters, inverses))
    return (Stage(steps, False),) if steps else ()


def word_plan(datum: RootDatum, word: Word, inverse: bool = False) -> Plan:
    """Return the plan for T_w or its inverse, given a reduced word."""
    letters = _letters(datum, word[::-1] if inverse else word)
    stages = _path(letters, [inverse] * len(letters))
    return Plan(datum, stages, power=-len(letters) if inverse else 0)


@lru_cache(maxsize=64)
def longest_path(datum: RootDatum, J: Word) -> tuple[Step, ...]:
    """Return the steps of the longest element of W_J."""
    return word_plan(datum, coxeter.long_word(datum, J)).stages[0].steps


def coset_sum(datum: RootDatum, larger: Word) -> Stage:
    """Return the sum over the shortest coset representatives, modulo all nodes but the last."""
    children: dict[int, list[tuple[int, int]]] = {}
    for child, (parent, letter) in enumerate(coxeter.coset_tree(datum, larger, larger[:-1]), 1):
        children.setdefault(parent, []).append((child, letter))
    steps: list[Step] = []
    stack = [(0, *edge) for edge in children[0]]
    while stack:
        source, node, letter = stack.pop()
        steps.append(Step(source, letter))
        stack += [(len(steps), *edge) for edge in children.get(node, [])]
    return Stage(tuple(steps), True)


@lru_cache(maxsize=64)
def sum_plan(datum: RootDatum, J: Word) -> Plan:
    """Return the plan for the sum of T_u over all u in W_J."""
    nodes = chain(datum, J)
    return Plan(datum, tuple(coset_sum(datum, nodes[:k]) for k in range(1, len(nodes) + 1)), J)


@lru_cache(maxsize=1024)
def whittaker_plan(datum: RootDatum, w: Word, J: Word, w_prime: Word) -> Plan:
    """Return the plan for v^l(w') times the sum of T_u / T_w' over all u in the coset w W_J."""
    if J:
        before, after = _letters(datum, w_prime, J)[::-1], _letters(datum, w, J)
        total = sum_plan(datum, J)
        stages = _path(before, [True] * len(before)) + total.stages
        return Plan(datum, stages + _path(after, [False] * len(after)), () if before else J)
    path = coxeter.reduced(datum, w + w_prime[::-1])
    letters = _letters(datum, path)
    inverses = coxeter.falls(datum, letters, w_prime)
    face = coxeter.descents(datum, path)
    return Plan(datum, _path(letters, inverses), face, len(w_prime) - sum(inverses))
