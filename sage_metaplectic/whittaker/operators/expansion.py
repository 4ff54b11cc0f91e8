"""Runs a plan on the kernel."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from traceback import clear_frames
from typing import NamedTuple

from ...kernel import Congruences, Exponents, Reflection, Space, Terms, budget
from .plans import Plan, Stage, Step
from .sizes import refuse_if_hopeless

REMEDY = (
    "Ask for a value at a point (z=, v=, g=), for one theta or functional, or for a smaller "
    "weight, or raise the budget with set_memory_budget()"
)

#: Working out one more coset that can reach the target takes as long as stepping this many rows.
_ROWS_PER_COSET = 2000


class Coset(NamedTuple):
    """The weights that are congruent to ``weight``."""

    congruences: Congruences
    weight: Exponents


def apply(space: Space, reflections: Mapping[int, Reflection], plan: Plan, f: Terms) -> Terms:
    """Return the image of a polynomial under the element that the plan describes."""
    return _Run(space, reflections).finish(plan, f)


def expand(
    space: Space,
    reflections: Mapping[int, Reflection],
    plan: Plan,
    weight: Exponents,
    coset: Coset | None = None,
) -> Terms:
    """Return the image of z^weight, or its terms in one coset; refuse if that is hopeless."""
    summed = bool(plan.face) and plan.stages[0].summed
    if summed and any(reflections[i].pairing(weight) == -1 for i in plan.face):
        return {}  # since then (1 + T_i) z^weight = 0
    refuse_if_hopeless(plan, reflections, weight, REMEDY)
    run = _Run(space, reflections)
    if coset is not None and coset.congruences.moduli:
        run = _RunInCoset(space, reflections, weight, coset)
    try:
        return run.finish(plan, space.monomial(weight))
    except MemoryError as error:
        error.args = (str(error).replace(budget.REMEDY, REMEDY),)
        raise


class _Run:
    """One run of a plan."""

    def __init__(self, space: Space, reflections: Mapping[int, Reflection]) -> None:
        self.space, self.reflections = space, reflections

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
            f = self.space.combination((h, one) for h in self.outputs(stage, f))
        factor = self.space.monomial(power=plan.power)
        return self.space.combination((h, factor) for h in self.final_outputs(last, f))

    def step(self, f: Terms, step: Step) -> Terms:
        """Apply one operator."""
        return self.space.step(f, self.reflections[step.letter], step.inverse)

    def outputs(self, stage: Stage, f: Terms) -> Iterator[Terms]:
        """Yield the summands of a stage's output, and keep a value only while it is needed."""
        last_use = {step.source: k for k, step in enumerate(stage.steps, 1)}
        values = {0: f}
        for k, step in enumerate(stage.steps, 1):
            if stage.summed:
                yield f
            source = values.pop(step.source) if last_use[step.source] == k else values[step.source]
            f = self.step(source, step)
            del source
            if k in last_use:
                values[k] = f
        yield f

    final_outputs = outputs


class _RunInCoset(_Run):
    """A run that keeps one coset, and drops early the terms that cannot reach it.

    T_i sends the terms of a coset to that coset and to its reflection in the wall through -rho.
    """

    def __init__(
        self, space: Space, reflections: Mapping[int, Reflection], start: Exponents, coset: Coset
    ) -> None:
        super().__init__(space, reflections)
        self.start, (self.congruences, self.target) = start, coset

    def final_outputs(self, stage: Stage, f: Terms) -> Iterator[Terms]:
        if stage.summed:
            return (self.prune(h, ()) for h in self.outputs(stage, f))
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
