"""The kernel of a sparse linear system over a field, such as the fractions modulo a prime ideal.

Sage's sparse matrices find kernels by way of dense ones. The systems here have thousands of
unknowns and a handful in each equation, and stay sparse when they are solved in a good order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import RingElement

#: The nonzero coefficients of a linear form, by the numbers of their unknowns.
Form = dict[int, RingElement]

#: Tells how bad it is to divide by a coefficient.
Cost = Callable[[RingElement], float]


class Residue:
    """A fraction of polynomials over a field, modulo the prime ideal with a Groebner ``basis``.

    Sage's fractions of a quotient ring are never reduced. Even those of polynomials keep constant
    common factors, which grow in an elimination.
    """

    def __init__(self, basis: list[MPolynomial], top: MPolynomial, bottom: MPolynomial = 1) -> None:
        bottom = top.parent()(bottom)
        if any(basis):
            top, bottom = top.reduce(basis), bottom.reduce(basis)
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top // common, bottom // common
        unit = ~bottom.lc()
        self._basis, self._top, self._bottom = basis, top * unit, bottom * unit

    def numerator(self) -> MPolynomial:
        """Return the numerator, which is reduced modulo the ideal."""
        return self._top

    def denominator(self) -> MPolynomial:
        """Return the denominator."""
        return self._bottom

    def __bool__(self) -> bool:
        return bool(self._top)

    def __rtruediv__(self, number: int) -> Residue:
        return Residue(self._basis, number * self._bottom, self._top)

    def __add__(self, other: Residue) -> Residue:
        common = self._bottom.gcd(other._bottom)
        mine, theirs = self._bottom // common, other._bottom // common
        return Residue(self._basis, self._top * theirs + other._top * mine, self._bottom * theirs)

    def __mul__(self, other: Residue) -> Residue:
        return Residue(self._basis, self._top * other._top, self._bottom * other._bottom)


class Elimination(NamedTuple):
    """The unknowns that were ``solved`` for, each with its value in terms of the others.

    ``needed`` has the numbers of the equations that were used for that, and ``rest`` what remains
    of those that could not be used.
    """

    solved: dict[int, Form]
    needed: list[int]
    rest: list[Form]


def _substitute(form: Form, unknown: int, value: Form) -> None:
    """Put in the value of one of the unknowns of a form."""
    scalar = form.pop(unknown)
    for other, coefficient in value.items():
        total = scalar * coefficient
        if other in form:
            total += form.pop(other)
        if total:
            form[other] = total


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
            form = dict(waiting.pop(k))
            for unknown in [unknown for unknown in form if unknown in solved]:
                _substitute(form, unknown, solved[unknown])
            if not form:
                continue
            pivot = min(form, key=lambda unknown: (cost(form[unknown]), len(users[unknown])))
            if cost(form[pivot]) == inf:
                waiting[k] = form
                continue
            needed.append(k)
            scalar = -1 / form.pop(pivot)
            solved[pivot] = form = {unknown: scalar * c for unknown, c in form.items()}
            changed = [user for user in users.pop(pivot) if pivot in solved[user]]
            for user in changed:
                _substitute(solved[user], pivot, form)
            for unknown in form:
                users[unknown].update(changed, [pivot])
    return Elimination(solved, needed, list(waiting.values()))


def restricted(equations: Iterable[Form], unknowns: Container[int]) -> list[Form]:
    """Return the equations with all other unknowns set to zero."""
    return [{k: c for k, c in form.items() if k in unknowns} for form in equations]


def mapped(equations: Iterable[Form], image: Callable[[RingElement], RingElement]) -> list[Form]:
    """Return the equations with the image of each coefficient."""
    image = cache(image)
    return [{k: x for k, c in form.items() if (x := image(c))} for form in equations]


def kernel(
    equations: Sequence[Form], unknowns: Iterable[int], one: RingElement, cost: Cost = lambda _: 0
) -> list[Form]:
    """Return a basis of the solutions: one for each unknown that is free."""
    solved = eliminate(equations, cost).solved
    basis = {unknown: {unknown: one} for unknown in unknowns if unknown not in solved}
    for unknown, form in solved.items():
        for free, coefficient in form.items():
            basis[free][unknown] = coefficient
    return list(basis.values())
