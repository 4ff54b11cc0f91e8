"""All R-matrices of a vertex model, from its Boltzmann weights alone.

The Yang-Baxter equations are linear in the weights of R, and every choice of four spins is an
unknown. They are first solved at a random point modulo a prime. That bounds the dimension from
above, and shows which unknowns are not zero and which equations suffice. Those few are solved
exactly. When the solutions then pass the checker, the bound is met, and they are a basis.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from math import prod
from random import Random
from typing import Any

from sage.arith.misc import gcd
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ..spins import Spins, WeightTable
from ..weight_rings import (
    constants,
    rename,
    terms,
    to_sage,
    variable_names,
    weight_ring,
)
from . import equation
from .elimination import Form, eliminate, kernel
from .pairs import RowPair
from .r_matrices import RMatrix, read_r_matrices

_PRIMES = (2**31 - 1, 2**31 - 19, 2**31 - 61)

#: A column, and the spins (sw, nw, ne, se) of the R-vertex to its left.
_Unknown = tuple[int, Spins]


def solve(pair: RowPair) -> list[list[RMatrix]]:
    """Return a basis of the solutions for two rows; each has one R-matrix for each column."""
    period, parameters = pair.period, [row.parameters for row in pair.rows]
    ring = pair.ring(period)
    equation.require_exact(ring)
    pair.require_equations(period, prod(len(row.horizontal_spins) for row in pair.rows) ** 2)
    tops = list(map(pair.tops, range(period)))
    tables = [pair.tables(j, ring, tops[j]) for j in range(period)]
    spins = [_spins_between(tables[j - 1], tables[j]) for j in range(period)]
    unknowns = [(j, key) for j in range(period) for key in product(*spins[j], *spins[j])]

    in_columns = {new for p in parameters for j in range(period) for _, new in p.in_column(j)}
    result_ring = weight_ring([constants(ring)], variable_names(pair.ring(0)))
    stems = pair.prefixes()
    polynomials = _polynomial_ring(ring)
    equations = list(_equations(tables, tops, unknowns, polynomials, in_columns))
    for basis in _candidates(equations, len(unknowns), polynomials):
        solutions = []
        for vector in basis:
            weights: list[dict[Spins, Any]] = [{} for _ in range(period)]
            for k, weight in _primitive(vector, polynomials).items():
                weights[unknowns[k][0]][unknowns[k][1]] = rename(weight, result_ring, {})
            solutions.append([RMatrix(*x, stems) for x in zip(weights, spins, strict=True)])
        if not any(pair.check(*read_r_matrices(R, pair)).failures for R in solutions):
            return solutions
    raise ArithmeticError("an exact solution of the Yang-Baxter equations failed the checker")


def _spins_between(left: Sequence[WeightTable], right: Sequence[WeightTable]) -> list[Spins]:
    """Return the spins that each of two rows can have between two columns."""
    return [
        tuple(dict.fromkeys([key[0] for key in after] + [key[2] for key in before]))
        for before, after in zip(left, right, strict=True)
    ]


def _polynomial_ring(ring: Any) -> Any:
    """Return a polynomial ring whose fractions hold all weights in ``ring``."""
    sage_ring = to_sage(ring.one()).parent()
    if not constants(sage_ring).is_integral_domain():
        raise TypeError(f"to solve for R, the weights must lie in a domain, and not in {ring}")
    names, field = variable_names(sage_ring) or ("z",), constants(sage_ring).fraction_field()
    if field.is_prime_field():
        # Over QQ, Sage's fractions keep common constant factors, which grow at each step.
        field = ZZ if field is QQ else GF(field.characteristic())
    polynomials = PolynomialRing(field, names, len(names))
    x = sum(polynomials.gens())
    try:
        (x**2 - 1) // (x**2 - 1).gcd(x**2 + x)
    except (NotImplementedError, TypeError):
        raise TypeError(
            f"to solve for R, Sage needs the gcd of polynomials, and has none over {field}; "
            "write the weights over a number field, or modulo a prime below 2^29"
        ) from None
    return polynomials


def _common_denominator(fractions: Iterable[Any], polynomials: Any) -> Any:
    """Return the least common denominator. Over some fields Sage has a gcd, but no lcm."""
    common = polynomials.one()
    for denominator in dict.fromkeys(x.denominator() for x in fractions):
        common *= denominator // denominator.gcd(common)
    return common


def _cleared(table: WeightTable, polynomials: Any) -> WeightTable:
    """Return a multiple of a table that has no denominators. It has the same R-matrices."""
    field = polynomials.fraction_field()
    fractions = {w: rename(to_sage(w), field, {}) for w in dict.fromkeys(table.values())}
    denominator = _common_denominator(fractions.values(), polynomials)
    return {key: polynomials(fractions[w] * denominator) for key, w in table.items()}


def _equations(
    tables: Sequence[Sequence[WeightTable]],
    tops: Sequence[Spins | None],
    unknowns: Sequence[_Unknown],
    polynomials: Any,
    in_columns: set[str],
) -> Iterator[Form]:
    """Yield the equations. As R is free of column parameters, each monomial in them gives one."""
    numbers: list[dict[Spins, int]] = [{} for _ in tables]
    for k, (j, key) in enumerate(unknowns):
        numbers[j][key] = k
    is_split = [name in in_columns for name in polynomials.variable_names()]

    @cache
    def split(a: Any, b: Any) -> dict[Any, Any]:
        parts: dict[Any, Any] = defaultdict(polynomials.zero)
        for exponents, c in terms(a * b):
            outer = tuple(e * flag for e, flag in zip(exponents, is_split, strict=True))
            inner = (e - f for e, f in zip(exponents, outer, strict=True))
            parts[outer] += c * polynomials.monomial(*inner)
        return parts

    for j, pair in enumerate(tables):
        first, second = (_cleared(table, polynomials) for table in pair)
        left, right = numbers[j], numbers[(j + 1) % len(tables)]
        for states in equation.sides(left, first, second, right, tops[j]).values():
            forms: dict[Any, Form] = defaultdict(dict)
            for sign, number, triples in zip((1, -1), (left, right), states, strict=True):
                for R, T1, T2 in triples:
                    for monomial, c in split(first[T1], second[T2]).items():
                        forms[monomial][number[R]] = forms[monomial].get(number[R], 0) + sign * c
            yield from ({k: c for k, c in form.items() if c} for form in forms.values())


def _restricted(equations: Sequence[Form], support: set[int]) -> list[Form]:
    """Return the equations with the unknowns outside ``support`` set to zero."""
    return [{k: c for k, c in form.items() if k in support} for form in equations]


def _candidates(equations: Sequence[Form], size: int, polynomials: Any) -> Iterator[list[Form]]:
    """Yield the exact solutions of the equations that suffice at a point, and at last of all."""
    field, base = polynomials.fraction_field(), polynomials.base_ring()

    def exact_kernel(forms: Sequence[Form], support: set[int]) -> list[Form]:
        forms = [{k: field(c) for k, c in form.items()} for form in _restricted(forms, support)]
        return kernel(forms, sorted(support), field.one())

    for p in _PRIMES if base.characteristic() == 0 else ():
        residues = GF(p) if base is ZZ else base
        point = tuple(map(base, Random(p).sample(range(p), polynomials.ngens())))
        values = {c: residues(c(point)) for c in {c for form in equations for c in form.values()}}
        forms = [{k: values[c] for k, c in form.items() if values[c]} for form in equations]
        support = set().union(*kernel(forms, range(size), residues.one()))
        _, needed = eliminate(_restricted(forms, support))
        yield exact_kernel([equations[k] for k in needed], support)
    yield exact_kernel(equations, set(range(size)))


def _primitive(vector: Form, polynomials: Any) -> Form:
    """Return the multiple of a vector whose entries are polynomials with no common factor."""
    keys = sorted(vector)
    denominator = _common_denominator(vector.values(), polynomials)
    entries = [polynomials(vector[k] * denominator) for k in keys]
    factor = gcd(entries)
    entries = [entry // factor for entry in entries]
    _, leading = max(terms(entries[0]), key=lambda term: tuple(term[0]))
    unit = leading.sign() if leading.parent() is ZZ else ~leading
    return {k: entry * unit for k, entry in zip(keys, entries, strict=True)}
