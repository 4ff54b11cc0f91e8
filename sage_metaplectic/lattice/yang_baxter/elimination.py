"""The kernel of a sparse linear system over a field.

Sage's sparse matrices find kernels by way of dense ones. The systems here have thousands of
unknowns and a handful in each equation, and stay sparse when they are solved in a good order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

#: The nonzero coefficients of a linear form, by the numbers of their unknowns.
Form = dict[int, Any]

#: Tells how bad it is to divide by a coefficient.
Cost = Callable[[Any], Any]


def _add_multiple(form: Form, scalar: Any, other: Form) -> None:
    """Add a multiple of ``other`` to ``form``."""
    for unknown, coefficient in other.items():
        term = scalar * coefficient
        if total := form.pop(unknown) + term if unknown in form else term:
            form[unknown] = total


def eliminate(
    equations: Sequence[Form], cost: Cost = lambda _: 0
) -> tuple[dict[int, Form], list[int]]:
    """Solve for some unknowns in terms of the rest; also say which equations were needed.

    In each equation it divides by a coefficient with the least ``cost``, and by no other.
    """
    solved: dict[int, Form] = {}
    users: dict[int, set[int]] = defaultdict(set)  # The solved forms that an unknown may be in.
    needed = []
    for k in sorted(range(len(equations)), key=lambda k: len(equations[k])):
        form: Form = {}
        for unknown, coefficient in equations[k].items():
            _add_multiple(form, coefficient, solved.get(unknown, {unknown: 1}))
        if not form:
            continue
        needed.append(k)
        pivot = min(form, key=lambda unknown: (cost(form[unknown]), len(users[unknown])))
        scalar = -~form.pop(pivot)
        solved[pivot] = form = {unknown: scalar * c for unknown, c in form.items()}
        changed = [user for user in users.pop(pivot) if pivot in solved[user]]
        for user in changed:
            _add_multiple(solved[user], solved[user].pop(pivot), form)
        for unknown in form:
            users[unknown].update(changed, [pivot])
    return solved, needed


def kernel(
    equations: Sequence[Form], unknowns: Iterable[int], one: Any, cost: Cost = lambda _: 0
) -> list[Form]:
    """Return a basis of the solutions: one for each unknown that is free."""
    solved, _ = eliminate(equations, cost)
    basis = {unknown: {unknown: one} for unknown in unknowns if unknown not in solved}
    for unknown, form in solved.items():
        for free, coefficient in form.items():
            basis[free][unknown] = coefficient
    return list(basis.values())
