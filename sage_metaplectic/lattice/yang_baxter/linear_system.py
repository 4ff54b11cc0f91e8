"""The Yang-Baxter equations of two rows, as linear equations in the weights of R."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from math import prod
from operator import itemgetter
from random import Random

from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..spins import Spins, WeightTable
from .elimination import Form, Scalar, eliminate
from .equation import BOUNDARY, Equation, RememberedSums, Vertex, require_exact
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
        require_exact(ring)
        size = prod(len(row.horizontal_spins) for row in pair.rows) ** 2
        pair.require_equations(pair.period, size)
        self.fractions = Fractions(ring, "solve for R")
        tops = list(map(pair.tops, columns))
        tables = [pair.tables(j, ring, tops[j]) for j in columns]
        self.spins = [_spins_between(tables[j - 1], tables[j]) for j in columns]
        self.unknowns = [(j, key) for j in columns for key in product(*self.spins[j], repeat=2)]
        self._tables = [table for both in tables for table in both]
        self.equations = list(self._equations(tables, tops, pair.column_variables()))

    def denominators(self) -> list[MPolynomial]:
        """Return what the tables of the rows were multiplied by, which changes no solution."""
        return list(map(self.fractions.denominator, self._tables))

    def tables(self, vector: Form) -> Sequence[WeightTable]:
        """Return the weights to the left of each column, from the values of the unknowns."""
        tables: list[dict[Spins, Scalar]] = [{} for _ in self.spins]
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
        sums = RememberedSums()
        split = cache(lambda f: by_monomials(f, in_columns))
        for j, pair in enumerate(tables):
            first, second = map(self.fractions.cleared, pair)
            left, right = numbers[j], numbers[(j + 1) % len(tables)]
            column = Equation({}, left, first, second, right, tops[j])
            forms: dict[tuple[Spins, Spins], Form] = defaultdict(dict)
            for sign, [R, *known] in zip((1, -1), column.networks(), strict=True):
                for boundary, unknown, f in linear_terms(R, known, BOUNDARY, sums):
                    for monomial, c in split(f).items():
                        form = forms[boundary, monomial]
                        form[unknown] = form.get(unknown, 0) + sign * c
            yield from ({k: c for k, c in form.items() if c} for form in forms.values())


def linear_terms(
    unknown: Vertex, known: Sequence[Vertex], by: Sequence[str], sums: RememberedSums
) -> Iterator[tuple[Spins, int, RingElement]]:
    """Yield the terms of a partition function that is linear in the weights of one vertex.

    That vertex has the numbers of unknowns in its table. A term is the spins on the edges ``by``,
    an unknown and its coefficient.
    """
    numbers, edges = unknown
    others = {name for _, own in known for name in own}
    shared = [name for name in edges if name in others]
    names = [*shared, *(name for name in by if name not in edges)]
    fitting = defaultdict(list)
    for key in numbers:
        fitting[tuple(key[edges.index(name)] for name in shared)].append(key)
    boundary = itemgetter(*map([*edges, *names].index, by))
    for spins, coefficient in sums(known, names).items():
        for key in fitting[spins[: len(shared)]]:
            yield boundary(key + spins), numbers[key], coefficient


def _spins_between(left: Sequence[WeightTable], right: Sequence[WeightTable]) -> list[Spins]:
    """Return the spins that each of two rows can have between two columns."""
    return [
        tuple(dict.fromkeys([key[0] for key in after] + [key[2] for key in before]))
        for before, after in zip(left, right, strict=True)
    ]


def general_scalars(polynomials: Parent) -> Iterator[MPolynomial]:
    """Yield polynomials that are drawn from at least 2^64, the same ones each time."""
    # A finite field is too small, and so are the numbers in a field that contains one.
    random, degrees = Random(1), range(64 if polynomials.characteristic() else 1)
    while True:
        yield sum(random.getrandbits(64) * polynomials.gen(0) ** k for k in degrees)


def has_invertible(
    basis: Sequence[WeightTable], spins: Sequence[Spins], scalars: Iterator[Scalar]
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
