"""The kernel of a sparse linear system over a field.

Sage's sparse matrices find kernels by way of dense ones. The systems here have thousands of
unknowns and a handful in each equation, and stay sparse when they are solved in a good order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cache
from math import inf
from typing import Any, NamedTuple

#: An element of a field: one of Sage's, or a ``Residue``.
Scalar = Any

#: The nonzero coefficients of a linear form, by the numbers of their unknowns.
Form = dict[int, Scalar]

#: Tells how bad it is to divide by a coefficient.
Cost = Callable[[Scalar], float]


def _add_multiple(form: Form, scalar: Scalar, other: Form) -> None:
    """Add a multiple of ``other`` to ``form``."""
    for unknown, coefficient in other.items():
        total = scalar * coefficient
        if unknown in form:
            total += form.pop(unknown)
        if total:
            form[unknown] = total


class Elimination(NamedTuple):
    """The unknowns that were ``solved`` for, each with its value in terms of the others.

    ``needed`` has the numbers of the equations that were used for that, and ``rest`` what remains
    of those that could not be used.
    """

    solved: dict[int, Form]
    needed: list[int]
    rest: list[Form]


def eliminate(equations: Sequence[Form], cost: Cost = lambda _: 0) -> Elimination:
    """Solve for some unknowns in terms of the others.

    In each equation it divides by a coefficient with the least ``cost``, unless that is infinite.
    """
    solved: dict[int, Form] = {}
    users: dict[int, set[int]] = defaultdict(set)  # The solved forms that an unknown may be in.
    needed: list[int] = []
    waiting, known = dict(enumerate(equations)), -1
    while known < len(needed):
        known = len(needed)
        for k in sorted(waiting, key=lambda k: len(waiting[k])):
            form: Form = {}
            for unknown, coefficient in waiting.pop(k).items():
                _add_multiple(form, coefficient, solved.get(unknown, {unknown: 1}))
            if not form:
                continue
            pivot = min(form, key=lambda unknown: (cost(form[unknown]), len(users[unknown])))
            if cost(form[pivot]) == inf:
                waiting[k] = form
                continue
            needed.append(k)
            scalar = -~form.pop(pivot)
            solved[pivot] = form = {unknown: scalar * c for unknown, c in form.items()}
            changed = [user for user in users.pop(pivot) if pivot in solved[user]]
            for user in changed:
                _add_multiple(solved[user], solved[user].pop(pivot), form)
            for unknown in form:
                users[unknown].update(changed, [pivot])
    return Elimination(solved, needed, list(waiting.values()))


def restricted(equations: Iterable[Form], unknowns: Container[int]) -> list[Form]:
    """Return the equations with all other unknowns set to zero."""
    return [{k: c for k, c in form.items() if k in unknowns} for form in equations]


def mapped(equations: Iterable[Form], image: Callable[[Scalar], Scalar]) -> list[Form]:
    """Return the equations with the image of each coefficient."""
    image = cache(image)
    return [{k: x for k, c in form.items() if (x := image(c))} for form in equations]


def kernel(
    equations: Sequence[Form], unknowns: Iterable[int], one: Scalar, cost: Cost = lambda _: 0
) -> list[Form]:
    """Return a basis of the solutions: one for each unknown that is free."""
    solved = eliminate(equations, cost).solved
    basis = {unknown: {unknown: one} for unknown in unknowns if unknown not in solved}
    for unknown, form in solved.items():
        for free, coefficient in form.items():
            basis[free][unknown] = coefficient
    return list(basis.values())
