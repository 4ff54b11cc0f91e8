"""The Yang-Baxter equations of two rows, as linear equations in the weights of R."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import product
from math import prod
from random import Random
from typing import Any

from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ...support.isolation import interrupts_deferred
from ...support.threads import in_main_thread
from ..spins import Spins, WeightTable
from .elimination import Form, Residue, eliminate, mapped
from .equation import BOUNDARY, RememberedSums, sides
from .pairs import RowPair
from .polynomials import Fractions, by_monomials, require_safe_thread
from .unknowns import TooLargeError, Unknowns, isolated, read_unknowns


class LinearSystem:
    """The ``equations`` for the R-matrices along a cycle of columns, whose weights are ``known``.

    Each of the ``unknowns`` is a column and the spins (sw, nw, ne, se) of the R-vertex to its
    left, where the two lines have ``spins``. The coefficients are polynomials of the
    ``fractions``. As R has no column parameter, each monomial in these gives an equation.
    """

    def __init__(self, pair: RowPair) -> None:
        for row in pair.rows:  # On Sage 10.0, even a new polynomial ring may call PARI.
            require_safe_thread(row.parameters.ring, "solve for R")
        columns, ring = range(pair.period), pair.ring(pair.period)
        pair.require_equations(pair.period, prod(len(x.horizontal_spins) for x in pair.rows) ** 2)
        self.fractions = Fractions(ring, "solve for R")
        tables = [pair.tables(j, ring, pair.tops(j)) for j in columns]
        self.known = [table for both in tables for table in both]
        self.spins = [list(map(_spins_between, tables[j - 1], tables[j])) for j in columns]
        self.unknowns = [(j, key) for j in columns for key in product(*self.spins[j], repeat=2)]
        numbers, sums = self.tables({k: k for k in range(len(self.unknowns))}), RememberedSums()
        split = cache(partial(by_monomials, names=pair.column_variables()))
        self.equations: list[Form] = []
        for j in columns:
            T1, T2 = map(self.fractions.cleared, tables[j])
            networks = sides(numbers[j], T1, T2, numbers[(j + 1) % pair.period], pair.tops(j))
            for form in sums.linear_forms(networks, BOUNDARY):
                parts: dict[tuple[int, ...], Form] = defaultdict(dict)
                for k, f in form.items():
                    for monomial, c in split(f).items():
                        parts[monomial][k] = c
                self.equations += parts.values()

    def tables(self, vector: Form) -> Sequence[WeightTable]:
        """Return the weights to the left of each column, from the values of the unknowns."""
        tables: list[dict[Spins, MPolynomial]] = [{} for _ in self.spins]
        for k, weight in vector.items():
            j, key = self.unknowns[k]
            tables[j][key] = weight
        return tables


def _spins_between(left: WeightTable, right: WeightTable) -> Spins:
    """Return the spins that a row can have between two columns."""
    return tuple(dict.fromkeys([key[0] for key in right] + [key[2] for key in left]))


def has_invertible(
    basis: Sequence[WeightTable], spins: Sequence[Spins], value: Callable[[MPolynomial], Residue]
) -> bool:
    """Return whether some R-matrices span an invertible one, when polynomials take their ``value``.

    It tries a combination whose scalars are drawn from at least 2^64, the same ones each time. So
    the chance to miss an invertible matrix is at most its size divided by 2^64.
    """
    number, random = {pair: k for k, pair in enumerate(product(*spins))}, Random(1)
    rows: list[Form] = [defaultdict(int) for _ in number]
    for table in filter(None, basis):
        ring = next(iter(table.values())).parent()
        # A finite field is too small, and so are the numbers in a field that contains one.
        degrees = range(64 if ring.characteristic() and len(basis) > 1 else 1)
        scalar = sum(random.getrandbits(64) * ring.gen(0) ** k for k in degrees) or 1
        for key, weight in table.items():
            rows[number[key[:2]]][number[key[2:]]] += scalar * weight
    return len(eliminate(mapped(rows, value)).needed) == len(rows)


def solvability_conditions(pair: RowPair, given: Any) -> list[Ideal]:
    """Return the least prime ideals at whose general zero two rows have an invertible R.

    A fork takes longer than a small search. So for two spins the search is first tried here.
    """
    has_two_spins = all(
        len(row.horizontal_spins) <= 2 and row.column(0).is_bounded and row.column(0).entropy <= 1
        for row in pair.rows
    )
    if in_main_thread() and pair.period == 1 and has_two_spins:
        with suppress(TooLargeError), interrupts_deferred():
            return _conditions(pair, given, only_small=True)
    return isolated(lambda: _conditions(pair, given), (row.parameters.ring for row in pair.rows))


def _conditions(pair: RowPair, given: Any, only_small: bool = False) -> list[Ideal]:
    """Return these ideals, in this process.

    If no solution at the general zero of an ideal is invertible, then none is at any zero where
    the equations have the same rank, since the solutions there are limits of these. So the search
    goes on where the rank drops.
    """
    system, kinds = LinearSystem(pair), [row.parameters for row in pair.rows]
    names = system.fractions.names_in(kind.ring for kind in kinds)
    chosen = read_unknowns(given, names, [name for kind in kinds for name in kind.placed()])
    unknowns = Unknowns(system.fractions, chosen, pair.variables(), system.known, only_small)
    distinct = dict.fromkeys(tuple(sorted(form.items())) for form in system.equations)
    equations = mapped(map(dict, distinct), unknowns.numbered)

    def obstacles(prime: Ideal) -> Iterator[list[MPolynomial]] | None:
        basis = unknowns.kernel(equations, len(system.unknowns), prime)
        value = partial(Residue, list(prime.groebner_basis()))
        columns = zip(zip(*map(system.tables, basis), strict=True), system.spins, strict=True)
        if basis and all(has_invertible(*column, value) for column in columns):
            return None
        return unknowns.rank_drops(equations, prime)

    return unknowns.conditions(obstacles, names)
