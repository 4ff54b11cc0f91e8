"""All solutions K of the reflection equation, for a given R-matrix.

The unknowns are the entries of K at one point. With these, the equation is linear in K(x). Where
that has a solution, the search asks whether it solves the equation at all points. The families that
it finds are then written in coefficients of their own, so that no trace of the point remains.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations, product
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ..models.tables import CROSSING_EDGES
from ..renaming import variable
from ..spins import Spins, WeightTable
from .crossings import Crossing, on_lines
from .elimination import Form, mapped
from .equation import RememberedSums
from .linear_system import linear_terms
from .polynomials import by_monomials, cleared
from .reflection import Reflection
from .unknowns import Unknowns, isolated

#: The entries of K as polynomials, by the numbers of their pairs of spins.
_Entries = dict[int, MPolynomial]


def solve_reflection(R: Crossing, reflected: Any) -> list[WeightTable]:
    """Return the families of invertible solutions."""
    keys, (ring, _) = list(product(R.spins()[0], repeat=2)), on_lines([(R, 1, 2)], 0)
    families = isolated(lambda: _Solver(R, reflected).families(), [ring])
    # The child names the pairs of spins by their numbers, since a user's spins may not pickle.
    return [{keys[k]: weight for k, weight in K.items()} for K in families]


class _Solver:
    """The search for the solutions of one equation."""

    def __init__(self, R: Crossing, reflected: Any) -> None:
        self._keys = list(product(R.spins()[0], repeat=2))
        size, count = len(self._keys), len(R.parameters())
        self._equation = equation = Reflection(R, reflected, (), 2 * size + count)
        self._fractions = fractions = equation.fractions
        constants = [variable(fractions.polynomials, name) for name in equation.constants]
        self._new, self._entries = constants[:size], constants[size : 2 * size]
        if fractions.polynomials.characteristic():  # A finite field may have no general point.
            self._point = list(map(fractions, constants[2 * size :]))
        else:
            self._point = [fractions.field(1009 + 4 * k) for k in range(count)]
        determinant = matrix(len(equation.spins), self._entries).det()
        names = map(str, self._entries)
        self._unknowns = Unknowns(fractions, names, equation.spectral, [determinant])
        self._is_constant = fractions.variables(R.values()).isdisjoint(equation.spectral)
        self._forms = mapped(self._linear_equations(), self._unknowns.numbered)
        self._found: list[_Entries] = []

    def _table(self, entries: _Entries) -> WeightTable:
        """Return entries by their spins."""
        return {self._keys[k]: entries[k] for k in sorted(entries)}

    def _linear_equations(self) -> list[Form]:
        """Return the equations for the entries of K(z), given those at the point."""
        equation, fractions = self._equation, self._fractions
        numbers = {key: k for k, key in enumerate(self._keys)}
        known, ring = dict(zip(self._keys, self._entries, strict=True)), fractions.polynomials
        forms: dict[Spins, Form] = defaultdict(lambda: defaultdict(ring.zero))
        networks = equation.networks(numbers, known, self._point)
        for sign, [K, *rest] in zip((1, -1), networks, strict=True):
            for boundary, k, c in linear_terms(K, rest, CROSSING_EDGES, RememberedSums()):
                forms[boundary][k] += sign * c
        in_z = dict(zip(equation.lines[0], equation.stems, strict=True))
        return [fractions.cleared(fractions.at(form, in_z)) for form in forms.values()]

    def _obstacles(self, prime: Ideal) -> Iterable[list[MPolynomial]] | None:
        """Return what must vanish too for a solution, unless the general zero has one."""
        unknowns, K = self._unknowns, dict(enumerate(self._entries))
        if not self._is_constant:
            basis = unknowns.kernel(self._forms, len(K), prime)
            if not basis:
                return self._rank_drops(prime, 0)
            if len(basis) > 1:
                raise ValueError(
                    "for this R, the value of K at one point does not determine it, so there may "
                    "be free functions in K; check a guess with check_reflection"
                )
            entries = map(unknowns.named, cleared(list(basis[0].values())))
            K = dict(zip(basis[0], entries, strict=True))
        there = self._equation.at(self._table(K), self._point)
        pairs = [(there.get(key, 0), x) for key, x in zip(self._keys, self._entries, strict=True)]
        defects = [unknowns.numbered(a * d - b * c) for (a, b), (c, d) in combinations(pairs, 2)]
        if not any(map(prime.reduce, defects)):  # K has the unknown value at the point.
            if (family := self._family(K, prime)) and not self._defects(family):
                self._found.append(family)
                return None
            defects = list(map(unknowns.numbered, self._defects(K)))
        if not any(map(prime.reduce, defects)):
            raise ValueError(
                "a family of solutions needs a root that the weights lack; write a constant as a "
                "square, or take the weights over a number field such as QuadraticField(-1)"
            )
        return [defects] if self._is_constant else [defects, *self._rank_drops(prime, 1)]

    def _rank_drops(self, prime: Ideal, dimension: int) -> Iterable[list[MPolynomial]]:
        """Return lists of polynomials, of which one vanishes where K(z) gains a dimension.

        It then gains one at z = 3 too, and that is far easier to tell.
        """
        unknowns, ring = self._unknowns, self._fractions.polynomials
        values = {unknowns.numbered(variable(ring, z)): 3 for z in self._equation.stems}
        forms = mapped(self._forms, lambda f: unknowns.ring(f.subs(values)))
        is_general = len(unknowns.kernel(forms, len(self._keys), prime)) == dimension
        return unknowns.rank_drops(forms if is_general else self._forms, prime)

    def _defects(self, K: _Entries) -> list[MPolynomial]:
        """Return the differences of the two sides that are not zero."""
        left, right = self._equation.sides(self._table(K))
        differences = (left.get(key, 0) - right.get(key, 0) for key in {**left, **right})
        return list(filter(self._fractions.exact, differences))

    def families(self) -> list[_Entries]:
        """Return the solutions, each in free constants."""
        self._unknowns.search(self._obstacles)
        return list(map(self._weights, self._found))

    def _family(self, K: _Entries, prime: Ideal) -> _Entries | None:
        """Return K at the general zero of an ideal, in free constants if it has such."""
        if (steps := self._unknowns.parametrization(prime)) is None:
            return None
        for x, f in steps:
            K = self._solved(K, x, f)
        return self._in_own_coefficients(self._primitive(K))

    def _primitive(self, K: _Entries) -> _Entries:
        """Return a multiple of K whose entries have no common factor."""
        keys = [k for k in sorted(K) if self._fractions.reduced(self._fractions(K[k]))]
        entries = self._fractions.primitive([self._fractions(K[k]) for k in keys])
        return dict(zip(keys, entries, strict=True))

    def _solved(self, K: _Entries, x: MPolynomial, f: MPolynomial) -> _Entries:
        """Return K without a variable, for which f = 0 is a linear equation."""
        root = self._fractions(x) - self._fractions(f) / self._fractions(f.derivative(x))
        return self._primitive(self._fractions.at(K, {str(x): root}))

    def _in_own_coefficients(self, K: _Entries) -> _Entries:
        """Return a family in new constants, whose ratios are those of some of its coefficients."""
        unit, *others = self._new
        for constant in others:
            parts = [by_monomials(f, self._equation.stems) for f in K.values()]
            first, *rest = (part[e] for part in parts for e in sorted(part))
            choices = [
                (x, f)
                for ratio in (self._fractions.field(c, first) for c in rest)
                for f in [ratio.numerator() * unit - ratio.denominator() * constant]
                for x in self._entries
                if f.degree(x) == 1
            ]
            if choices:
                K = self._solved(K, *min(choices, key=lambda choice: choice[1].degree()))
        return K

    def _weights(self, K: _Entries) -> _Entries:
        """Return a family as weights, with its constants numbered from 1."""
        equation, fractions = self._equation, self._fractions
        used = sorted(
            fractions.variables(K.values()) & {*equation.constants}, key=equation.constants.index
        )
        names = equation.constants[: len(used)]
        table = fractions.at(K, dict(zip(used, names, strict=True)))
        ring = equation.ring([*equation.stems, *names])
        return {key: fractions.weight(x, ring) for key, x in table.items()}
