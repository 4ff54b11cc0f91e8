"""The values of some constants at which two rows have an invertible R-matrix.

The equations for R are solved at the general zero of a prime ideal, at first of the zero ideal.
If a solution is invertible, the ideal is an answer. If none is, then none is at any zero where
the same elimination goes through. Only those zeros remain at which one of its divisors vanishes
for all spectral parameters. They are the zeros of some larger prime ideals, which are tried next.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AlgebraicField_common

from ...support.arguments import collection
from ..spins import listed
from ..weight_rings import rename, to_sage, variable_names
from .elimination import kernel
from .linear_system import LinearSystem, general_scalars, has_invertible
from .pairs import RowPair
from .polynomials import by_monomials


def solvability_conditions(pair: RowPair, unknowns: Any) -> list[Any]:
    """Return the least prime ideals at whose general zero two rows have an invertible R."""
    system, kinds = LinearSystem(pair), [row.parameters for row in pair.rows]
    field = system.polynomials.base_ring().fraction_field()
    if isinstance(field, AlgebraicField_common):
        raise TypeError(
            f"Sage finds no prime ideals over the {field}; write the weights over a number field, "
            "such as QuadraticField(2) for sqrt(2)"
        )
    own = [name for kind in kinds for name in variable_names(to_sage(kind.ring.one()).parent())]
    placed = {name for kind in kinds for name in kind.placed()}
    names = _read_unknowns(unknowns, [x for x in dict.fromkeys(own) if x not in placed], placed)
    polynomials = system.polynomials.change_ring(field)
    ring = PolynomialRing(field, list(dict.fromkeys(own)), len(set(own)))
    in_lines = pair.row_variables() + pair.column_variables()
    ideals = (
        ring.ideal([rename(polynomials(f.dict()), ring, {}) for f in prime.gens()])
        for prime in _Search(system, in_lines, names).answers()
    )
    return [ring.ideal(ideal.groebner_basis()) for ideal in ideals]


def _read_unknowns(given: Any, valid: Sequence[str], placed: set[str]) -> list[str]:
    """Return the names of one variable or of several."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    elif hasattr(given, "is_unit"):
        given = [given]
    names = list(dict.fromkeys(map(str, collection(given, "unknowns"))))
    choices = f"the constants of the weights are {listed(valid) or 'none'}"
    for name in names:
        if name in placed:
            raise ValueError(f"{name} is the parameter of a row or column, not unknown; {choices}")
        if name not in valid:
            raise ValueError(f"each of unknowns must be a variable, and {name} is not; {choices}")
    if not names:
        raise ValueError(f"unknowns must have at least one variable; {choices}")
    return names


class _Search:
    """The search among the prime ideals; ``in_lines`` names the parameters of the lines.

    Its variables are numbered, since Singular confuses z2 with the generator of ``GF(9)``, say.
    """

    def __init__(self, system: LinearSystem, in_lines: list[str], unknowns: Sequence[str]) -> None:
        names, base = system.polynomials.variable_names(), system.polynomials.base_ring()
        self._system = system
        self._ring = PolynomialRing(base.fraction_field(), "variable_", len(names))
        self._unknowns = [self._ring.gen(names.index(name)) for name in unknowns]
        lines = [str(self._ring.gen(k)) for k, name in enumerate(names) if name in in_lines]
        moved = cache(lambda f: self._ring(f.dict()))
        distinct = dict.fromkeys(tuple(sorted(form.items())) for form in system.equations if form)
        self._equations = [{k: moved(c) for k, c in form} for form in distinct]
        self._coefficients = cache(lambda f: tuple(by_monomials(f, lines).values()))
        self._poles = [self._coefficients(moved(f)) for f in system.denominators]

    def answers(self) -> list[Any]:
        """Return the ideals, those with more zeros first."""
        found: list[Any] = []
        waiting, seen = [self._ring.ideal(0)], set()
        while waiting:
            waiting.sort(key=lambda prime: (-prime.dimension(), str(prime.gens())))
            prime = waiting.pop(0)
            if any(_contains(prime, other.gens()) for other in found):
                continue
            if (divisors := self._divisors_unless_solvable(prime)) is None:
                found.append(prime)
                continue
            for larger in self._where_one_vanishes(prime, divisors):
                if (key := tuple(larger.groebner_basis())) not in seen:
                    seen.add(key)
                    waiting += [larger] * self._is_allowed(larger)
        return found

    def _may_vanish(self, f: Any) -> bool:
        """Return whether each coefficient of a polynomial has an unknown in it."""
        return all(any(c.degree(x) for x in self._unknowns) for c in self._coefficients(f))

    def _is_allowed(self, prime: Any) -> bool:
        """Return whether an ideal restricts only the unknowns, and no weight has a pole there."""
        if any(_contains(prime, coefficients) for coefficients in self._poles):
            return False
        return not any(prime.elimination_ideal(self._unknowns).gens())

    def _divisors_unless_solvable(self, prime: Any) -> list[Any] | None:
        """Return what the elimination divides by, or ``None`` if it finds an invertible R."""
        system, field = self._system, _Residues(prime)
        residue = cache(field.residue)
        forms = [{k: x for k, c in form.items() if (x := residue(c))} for form in self._equations]
        basis = kernel(
            forms,
            range(len(system.unknowns)),
            residue(1),
            lambda x: (self._may_vanish(x.top), x.top.number_of_terms()),
        )
        divisors, scalars = list(field.divisors), map(residue, general_scalars(self._ring))
        columns = zip(zip(*map(system.tables, basis), strict=True), system.spins, strict=True)
        return None if basis and all(has_invertible(*x, scalars) for x in columns) else divisors

    def _where_one_vanishes(self, prime: Any, divisors: Iterable[Any]) -> Iterator[Any]:
        """Yield the components of the zeros of an ideal at which some divisor vanishes."""
        factors = (f for x in divisors if self._may_vanish(x) for f, _ in x.factor(proof=False))
        for f in filter(self._may_vanish, dict.fromkeys(factors)):
            ideal = self._ring.ideal([*prime.gens(), *self._coefficients(f)])
            if not ideal.is_one():
                yield from ideal.minimal_associated_primes()


def _contains(ideal: Any, polynomials: Iterable[Any]) -> bool:
    """Return whether some polynomials all lie in an ideal."""
    return not any(map(ideal.reduce, polynomials))


class _Residues:
    """The fractions of polynomials modulo a prime ideal, with a record of the ``divisors`` used."""

    def __init__(self, prime: Any) -> None:
        self._ring = prime.ring()
        self._basis = [f for f in prime.groebner_basis() if f]
        self.divisors: dict[Any, None] = {}

    def residue(self, top: Any, bottom: Any = 1) -> _Residue:
        """Return a quotient, whose denominator must not be in the ideal."""
        top, bottom = self._ring(top), self._ring(bottom)
        if self._basis:
            top, bottom = top.reduce(self._basis), bottom.reduce(self._basis)
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top // common, bottom // common
        unit = ~bottom.lc()
        return _Residue(self, top * unit, bottom * unit)


class _Residue:
    """An element of such a field, with as much arithmetic as an elimination needs."""

    def __init__(self, field: _Residues, top: Any, bottom: Any) -> None:
        self._field, self.top, self.bottom = field, top, bottom

    def __bool__(self) -> bool:
        return bool(self.top)

    def __neg__(self) -> _Residue:
        return _Residue(self._field, -self.top, self.bottom)

    def __invert__(self) -> _Residue:
        self._field.divisors[self.top] = None
        return _Residue(self._field, self.bottom, self.top)

    def __add__(self, other: _Residue) -> _Residue:
        if self.bottom == other.bottom:
            return self._field.residue(self.top + other.top, self.bottom)
        top = self.top * other.bottom + other.top * self.bottom
        return self._field.residue(top, self.bottom * other.bottom)

    def __mul__(self, other: _Residue | int) -> _Residue:
        if isinstance(other, int):
            return _Residue(self._field, self.top * other, self.bottom)
        return self._field.residue(self.top * other.top, self.bottom * other.bottom)
