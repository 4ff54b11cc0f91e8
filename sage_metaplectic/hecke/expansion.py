"""Runs a plan on the kernel."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from traceback import clear_frames
from typing import NamedTuple

from ..kernel import Congruences, Exponents, Reflection, Space, Terms, budget, sizes
from ..roots.root_table import positive_roots
from .estimates import least_weights
from .plans import Plan, Stage, Step, longest_path

Apply = Callable[[Terms, Step], Terms]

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
    plan: Plan
    weight: Exponents
    congruences: Congruences = Congruences((), ())
    target: Exponents | None = None
    by_coset: bool = False
    remedy: str = REMEDY

    def simple(self) -> tuple[Reflection, ...]:
        """Return the reflections that the plan uses, in the order of its nodes."""
        return tuple(self.reflections[i] for i in self.plan.nodes())

    def parts(self, f: Terms) -> dict[int, Terms]:
        """Return the parts of the expanded polynomial."""
        return self.space.split(f, self.congruences) if self.by_coset else {0: f}

    def expanded(self) -> Terms:
        """Return the polynomial; refuse if that is hopeless."""
        if self._vanishes():
            return {}
        count = least_weights(self.plan, self.reflections, self.weight, budget.limit / sizes.WEIGHT)
        if count * sizes.WEIGHT > budget.limit:
            what = f"This value has about 10^{len(str(count)) - 1} or more monomials in z, so it"
            raise budget.exceeded(count * sizes.WEIGHT, what, self.remedy)
        with _cleaning_up(self.remedy):
            f: Terms = self.space.monomial(self.weight)
            plan = self.plan
            if shorter := self._symmetrized():
                plan, f = shorter
                if not plan.stages and not self._selects():
                    return f
            return _run(self.space, plan, f, _stepper(self.space, self.reflections), self._outputs)

    def expanded_within(self, rows: float) -> Terms | None:
        """Return the polynomial, or ``None`` once it shows that its steps will make more rows."""
        if self._vanishes():
            return {}
        if rows > _ROWS_PER_ESTIMATE:
            enough = min(rows, budget.limit / sizes.WEIGHT)
            if least_weights(self.plan, self.reflections, self.weight, enough) > enough:
                return None
        reach = sum(abs(alpha.pairing(self.weight) + 1) for alpha in self.simple())

        def apply(f: Terms, step: Step) -> Terms:
            nonlocal rows
            alpha = self.reflections[step.letter]
            if len(f) * (1 + reach // (4 * alpha.period)) > rows:  # the strings of weights overlap
                raise _OutOfRows
            f = self.space.step(f, alpha, step.inverse)
            rows -= len(f) + _ROWS_PER_CALL
            return f

        with suppress(_OutOfRows), _cleaning_up(self.remedy):
            start = self.space.monomial(self.weight)
            return _run(self.space, self.plan, start, apply, self._outputs)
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
        # With the roots of the first k nodes first, for each k, the products stay small.
        roots = sorted(positive_roots(simple), key=lambda alpha: alpha.coordinates[::-1])
        try:
            f = self.space.pack(self.space.monomial(self.weight))
            image = f.symmetrized(word, [alpha.root for alpha in roots])
        except OverflowError:
            return None
        return plan._replace(stages=plan.stages[len(nodes) :]), image

    def _outputs(self, stage: Stage, f: Terms, apply: Apply) -> Iterator[Terms]:
        """Return the summands that the last stage gives to the target's coset, if there is one."""
        if not self._selects():
            return stage.outputs(f, apply)
        if stage.summed:
            return (self._pruned(h, ()) for h in stage.outputs(f, apply))
        for k, step in enumerate(stage.steps):
            if len(f) >= _ROWS_PER_COSET << min(len(stage.steps) - k, 64):
                f = self._pruned(f, stage.steps[k:])
            f = apply(f, step)
        return iter([self._pruned(f, ())])

    def _pruned(self, f: Terms, remaining: Sequence[Step]) -> Terms:
        """Return the terms that the remaining steps can send to the target's coset.

        T_i sends the terms of a coset to that coset and to its reflection in the wall through -rho.
        """
        number, target = self.congruences.number, self.target or ()
        needed = {number(target): target}
        for step in reversed(remaining):
            images = map(self.reflections[step.letter].dot, list(needed.values()))
            needed |= {number(weight): weight for weight in images}
        return self.space.select(f, self.congruences, needed)


class _OutOfRows(Exception):
    """An expansion has made as many rows as it may."""


@contextmanager
def _cleaning_up(remedy: str) -> Iterator[None]:
    """Free the polynomials of a run that fails, and give a ``MemoryError`` this remedy."""
    try:
        yield
    except BaseException as error:
        if isinstance(error, MemoryError):
            error.args = (str(error).replace(budget.REMEDY, remedy),)
        clear_frames(error.__traceback__)  # Sage keeps its last traceback alive
        raise


def _stepper(space: Space, reflections: Mapping[int, Reflection]) -> Apply:
    """Return the function that applies a step to a polynomial."""
    return lambda f, step: space.step(f, reflections[step.letter], step.inverse)


def _run(
    space: Space,
    plan: Plan,
    f: Terms,
    apply: Apply,
    last_outputs: Callable[[Stage, Terms, Apply], Iterator[Terms]] = Stage.outputs,
) -> Terms:
    """Run all stages of a plan, and return the sorted result."""
    *stages, last = plan.stages or (Stage((), False),)
    for stage in stages:
        f = space.combination((h, space.monomial()) for h in stage.outputs(f, apply))
    factor = space.monomial(power=plan.power)
    return space.combination((h, factor) for h in last_outputs(last, f, apply))


def apply(space: Space, reflections: Mapping[int, Reflection], plan: Plan, f: Terms) -> Terms:
    """Return the image of a polynomial under the element that the plan describes."""
    with _cleaning_up(budget.REMEDY):
        return _run(space, plan, f, _stepper(space, reflections))
