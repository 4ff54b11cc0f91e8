"""The Yang-Baxter equations of two rows, as linear equations in the weights of R."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from math import prod
from random import Random
from typing import Any

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.parent import Parent

from ..spins import Spins, WeightTable
from . import equation
from .elimination import Form, eliminate
from .pairs import RowPair
from .polynomials import Fractions, by_monomials, require_safe_thread


class LinearSystem:
    """The ``equations`` for the R-matrices along a cycle of columns.

    Each of the ``unknowns`` is a column and the spins (sw, nw, ne, se) of the R-vertex to its
    left, where the two lines have ``spins``. The coefficients are polynomials of the
    ``fractions``.
    """

    def __init__(self, pair: RowPair) -> None:
        for row in pair.rows:  # On Sage 10.0, even a new polynomial ring may call PARI.
            require_safe_thread(row.parameters.ring, "solve for R")
        columns, ring = range(pair.period), pair.ring(pair.period)
        equation.require_exact(ring)
        size = prod(len(row.horizontal_spins) for row in pair.rows) ** 2
        pair.require_equations(pair.period, size)
        self.fractions = Fractions(ring, "solve for R")
        tops = list(map(pair.tops, columns))
        tables = [pair.tables(j, ring, tops[j]) for j in columns]
        self.spins = [_spins_between(tables[j - 1], tables[j]) for j in columns]
        self.unknowns = [(j, key) for j in columns for key in product(*self.spins[j] * 2)]
        self._tables = [table for both in tables for table in both]
        self.equations = list(self._equations(tables, tops, pair.column_variables()))

    def denominators(self) -> list[MPolynomial]:
        """Return what the tables of the rows were multiplied by, which changes no solution."""
        return list(map(self.fractions.denominator, self._tables))

    def tables(self, vector: Form) -> list[dict[Spins, Any]]:
        """Return the weights to the left of each column, from the values of the unknowns."""
        tables: list[dict[Spins, Any]] = [{} for _ in self.spins]
        for k, weight in vector.items():
            j, key = self.unknowns[k]
            tables[j][key] = weight
        return tables

    def _equations(
        self,
        tables: Sequence[Sequence[WeightTable]],
        tops: Sequence[Spins | None],
        in_columns: Sequence[str],
    ) -> Iterator[Form]:
        """Yield the equations. As R has no column parameter, each monomial in these gives one."""
        numbers = self.tables({k: k for k in range(len(self.unknowns))})
        split = cache(lambda a, b: by_monomials(a * b, in_columns) if in_columns else {(): a * b})
        for j, pair in enumerate(tables):
            first, second = map(self.fractions.cleared, pair)
            left, right = numbers[j], numbers[(j + 1) % len(tables)]
            for states in equation.sides(left, first, second, right, tops[j]).values():
                forms: dict[Any, Form] = defaultdict(dict)
                for sign, number, triples in zip((1, -1), (left, right), states, strict=True):
                    for R, T1, T2 in triples:
                        for monomial, c in split(first[T1], second[T2]).items():
                            form = forms[monomial]
                            form[number[R]] = form.get(number[R], 0) + sign * c
                yield from ({k: c for k, c in form.items() if c} for form in forms.values())


def _spins_between(left: Sequence[WeightTable], right: Sequence[WeightTable]) -> list[Spins]:
    """Return the spins that each of two rows can have between two columns."""
    return [
        tuple(dict.fromkeys([key[0] for key in after] + [key[2] for key in before]))
        for before, after in zip(left, right, strict=True)
    ]


def general_scalars(polynomials: Parent) -> Iterator[MPolynomial]:
    """Yield polynomials that are drawn from at least 2^64, the same ones each time."""
    random, degrees = Random(1), range(64 if polynomials.characteristic() else 1)
    while True:
        yield sum(random.getrandbits(64) * polynomials.gen(0) ** k for k in degrees)


def has_invertible(
    basis: Sequence[WeightTable], spins: Sequence[Spins], scalars: Iterator[Any]
) -> bool:
    """Return whether a combination of R-matrices over a field, with general scalars, is invertible.

    With :func:`general_scalars`, the chance to miss one is at most its size divided by 2^64.
    """
    number = {pair: k for k, pair in enumerate(product(*spins))}
    rows: list[Form] = [{} for _ in number]
    for table in basis:
        scalar = next(scalars) if len(basis) > 1 else 1
        for key, weight in table.items():
            row, k, term = rows[number[key[:2]]], number[key[2:]], weight * scalar
            row[k] = row[k] + term if k in row else term
    nonzero = [{k: x for k, x in row.items() if x} for row in rows]
    return len(eliminate(nonzero).needed) == len(rows)
