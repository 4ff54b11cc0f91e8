"""Runs a plan on the kernel."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import inf
from traceback import clear_frames
from typing import NamedTuple

from ..kernel import Congruences, Exponents, Reflection, Space, Terms, budget, sizes
from .estimates import least_weights, refuse_if_hopeless
from .orbits import root_system
from .plans import Plan, Stage, Step, longest_path

REMEDY = (
    "Ask for a value at a point (z=, v=, g=), for one theta or functional, or for a smaller "
    "weight, or raise the budget with set_memory_budget()"
)

#: Working out one more coset that can reach the target takes as long as stepping this many rows.
_ROWS_PER_COSET = 2000

#: A call of the kernel takes as long as stepping this many rows.
_ROWS_PER_CALL = 60

#: Estimating the size of a value takes as long as stepping this many rows.
_ROWS_PER_ESTIMATE = 30000


class Formula(NamedTuple):
    """The image of z^weight under a plan, or its terms in the coset of the weight ``target``.

    Its *parts* are the terms of each coset, by its number, or without ``by_coset`` just one, 0.
    """

    space: Space
    reflections: Mapping[int, Reflection]
    congruences: Congruences
    plan: Plan
    weight: Exponents
    target: Exponents | None = None
    by_coset: bool = False
    remedy: str = REMEDY

    def parts(self, f: Terms) -> dict[int, Terms]:
        """Return the parts of the expanded polynomial."""
        return self.space.split(f, self.congruences) if self.by_coset else {0: f}

    def expanded(self) -> Terms:
        """Return the polynomial; refuse if that is hopeless."""
        if self._vanishes():
            return {}
        refuse_if_hopeless(self.plan, self.reflections, self.weight, self.remedy)
        with _advising(self.remedy):
            shorter = self._symmetrized()
            if shorter is None:
                return self._run(self.plan, self.space.monomial(self.weight), inf)
            rest, f = shorter
            return self._run(rest, f, inf) if rest.stages or self._selects() else f

    def expanded_within(self, rows: float) -> Terms | None:
        """Return the polynomial, or ``None`` once it shows that its steps will make more rows."""
        if self._vanishes():
            return {}
        if rows > _ROWS_PER_ESTIMATE:
            enough = min(rows, budget.limit / sizes.WEIGHT)
            if least_weights(self.plan, self.reflections, self.weight, enough) > enough:
                return None
        try:
            with _advising(self.remedy):
                return self._run(self.plan, self.space.monomial(self.weight), rows)
        except _OutOfRows:
            return None

    def _vanishes(self) -> bool:
        """Tell whether the plan starts with some 1 + T_i that sends z^weight to 0."""
        summed = bool(self.plan.face) and self.plan.stages[0].summed
        return summed and any(
            self.reflections[i].pairing(self.weight) == -1 for i in self.plan.face
        )

    def _selects(self) -> bool:
        """Tell whether terms may have to be dropped."""
        return self.target is not None and bool(self.congruences.moduli)

    def _symmetrized(self) -> tuple[Plan, Terms] | None:
        """Return what is left of the plan after its first sum, and that sum, if it factors.

        It does where every n_alpha is 1, by the formula of Casselman and Shalika.
        """
        plan, nodes = self.plan, self.plan.summed_nodes()
        simple = tuple(self.reflections[i] for i in nodes)
        if len(nodes) < 3 or not plan.stages[0].summed or any(x.period > 1 for x in simple):
            return None
        word = [self.reflections[step.letter] for step in longest_path(plan.datum, nodes)]
        try:
            f = self.space.pack(self.space.monomial(self.weight))
            image = f.symmetrized(word, root_system(simple).weights_by_chain)
        except OverflowError:
            return None
        return plan._replace(stages=plan.stages[len(nodes) :]), image

    def _run(self, plan: Plan, f: Terms, rows: float) -> Terms:
        """Run a plan, with a limit on the rows that its steps make."""
        run = _Run(self.space, self.reflections)
        if self.target is not None and self._selects():
            run = _RunInCoset(self, self.target)
        if rows < inf:
            letters = {step.letter for stage in self.plan.stages for step in stage.steps}
            reach = sum(abs(self.reflections[i].pairing(self.weight) + 1) for i in letters)
            run.allowance = int(rows), reach
        return run.finish(plan, f)


@contextmanager
def _advising(remedy: str) -> Iterator[None]:
    """Give a ``MemoryError`` of the kernel the remedies that a Whittaker value has."""
    try:
        yield
    except MemoryError as error:
        error.args = (str(error).replace(budget.REMEDY, remedy),)
        clear_frames(error.__traceback__)
        raise


def apply(space: Space, reflections: Mapping[int, Reflection], plan: Plan, f: Terms) -> Terms:
    """Return the image of a polynomial under the element that the plan describes."""
    return _Run(space, reflections).finish(plan, f)


def expand(
    space: Space,
    reflections: Mapping[int, Reflection],
    plan: Plan,
    weight: Exponents,
    remedy: str = REMEDY,
) -> Terms:
    """Return the image of z^weight; refuse if that is hopeless."""
    return Formula(space, reflections, Congruences((), ()), plan, weight, remedy=remedy).expanded()


class _OutOfRows(Exception):
    """A run has used up its allowance."""


class _Run:
    """One run of a plan."""

    def __init__(self, space: Space, reflections: Mapping[int, Reflection]) -> None:
        self.space, self.reflections = space, reflections

        #: The rows that steps may still make, and the length of the longest string of weights.
        self.allowance: tuple[int, int] | None = None

    def finish(self, plan: Plan, f: Terms) -> Terms:
        """Run all stages, and return the sorted result."""
        try:
            return self.stages(plan, f)
        except BaseException as error:
            clear_frames(error.__traceback__)  # a session keeps its last traceback alive
            raise

    def stages(self, plan: Plan, f: Terms) -> Terms:
        """Do the work of :meth:`finish`."""
        *stages, last = plan.stages or (Stage((), False),)
        one = self.space.monomial()
        for stage in stages:
            f = self.space.combination((h, one) for h in stage.outputs(f, self.step))
        factor = self.space.monomial(power=plan.power)
        return self.space.combination((h, factor) for h in self.final_outputs(last, f))

    def step(self, f: Terms, step: Step) -> Terms:
        """Apply one operator."""
        alpha = self.reflections[step.letter]
        if self.allowance is not None:
            rows, reach = self.allowance
            if len(f) * (1 + reach // (4 * alpha.period)) > rows:  # the strings overlap
                raise _OutOfRows
        f = self.space.step(f, alpha, step.inverse)
        if self.allowance is not None:
            self.allowance = rows - len(f) - _ROWS_PER_CALL, reach
        return f

    def final_outputs(self, stage: Stage, f: Terms) -> Iterator[Terms]:
        """Return the summands of the result, given the input of the last stage."""
        return stage.outputs(f, self.step)


class _RunInCoset(_Run):
    """A run that keeps one coset, and drops early the terms that cannot reach it.

    T_i sends the terms of a coset to that coset and to its reflection in the wall through -rho.
    """

    def __init__(self, formula: Formula, target: Exponents) -> None:
        super().__init__(formula.space, formula.reflections)
        self.start, self.congruences, self.target = formula.weight, formula.congruences, target

    def final_outputs(self, stage: Stage, f: Terms) -> Iterator[Terms]:
        if stage.summed:
            return (self.prune(h, ()) for h in stage.outputs(f, self.step))
        for k, step in enumerate(stage.steps):
            if len(f) >= _ROWS_PER_COSET << min(len(stage.steps) - k, 64):
                f = self.prune(f, stage.steps[k:])
            f = self.step(f, step)
        return iter([self.prune(f, ())])

    def prune(self, f: Terms, remaining: Sequence[Step]) -> Terms:
        """Return at least the terms that the remaining steps can send to the target."""
        number = self.congruences.number
        needed = {number(self.target): self.target}
        for step in reversed(remaining):
            images = map(self.reflections[step.letter].dot, list(needed.values()))
            needed |= {number(weight): weight for weight in images}
        if self.orbit_within(set(needed)):
            return f
        return self.space.select(f, self.congruences, needed)

    def orbit_within(self, numbers: set[int]) -> bool:
        """Return whether no term lies outside these cosets, so that there is nothing to drop."""
        weights, seen = [self.start], set()
        for weight in weights:
            number = self.congruences.number(weight)
            if number not in numbers:
                return False
            if number not in seen:
                seen.add(number)
                weights += [alpha.dot(weight) for alpha in self.reflections.values()]
        return True
