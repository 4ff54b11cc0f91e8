"""All R-matrices of a vertex model, from its Boltzmann weights alone.

The Yang-Baxter equations are linear in the weights of R, and every choice of four spins is an
unknown. They are first solved at a random point modulo a prime. That bounds the dimension from
above, and shows which unknowns are not zero and which equations suffice. Those few are solved
exactly. When the solutions then pass the checker, the bound is met, and they are a basis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from sage.arith.misc import gcd
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.integer_ring import ZZ

from ..weight_rings import constants, rename, terms, variable_names, weight_ring
from .elimination import Form, eliminate, kernel
from .linear_system import LinearSystem
from .pairs import RowPair
from .polynomials import common_denominator
from .r_matrices import RMatrix

_PRIMES = (2**31 - 1, 2**31 - 19, 2**31 - 61)


def solve(pair: RowPair, models: Any = None) -> list[list[RMatrix]]:
    """Return a basis of the solutions for two rows; each has one R-matrix for each column."""
    system = LinearSystem(pair)
    ring = weight_ring([constants(pair.ring(pair.period))], variable_names(pair.ring(0)))
    empty = [RMatrix({}, spins, pair.prefixes()) for spins in system.spins]

    def matrices(vector: Form) -> list[RMatrix]:
        weights = {
            k: rename(x, ring, {}) for k, x in _primitive(vector, system.polynomials).items()
        }
        return [R.like(x, models) for R, x in zip(empty, system.tables(weights), strict=True)]

    for basis in _candidates(system.equations, len(system.unknowns), system.polynomials):
        solutions = list(map(matrices, basis))
        if not any(pair.check(*pair.read(R)).failures for R in solutions):
            return solutions
    raise ArithmeticError("an exact solution of the Yang-Baxter equations failed the checker")


def only_solution(pair: RowPair, rows: str) -> list[RMatrix]:
    """Return the R-matrices of two rows, which an error calls ``rows``, if there is no choice."""
    solutions = solve(pair)
    if not solutions:
        raise ValueError(f"{rows} have no R-matrix; solvability_conditions tells when they have")
    if len(solutions) > 1:
        raise ValueError(
            f"{rows} have {len(solutions)} independent R-matrices; choose one with "
            "solve_yang_baxter, and give it as R"
        )
    return solutions[0]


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
        residues = IntegerModRing(p) if base is ZZ else base  # GF(p) would call PARI.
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
    denominator = common_denominator(vector.values(), polynomials)
    entries = [polynomials(vector[k] * denominator) for k in keys]
    factor = gcd(entries)
    entries = [entry // factor for entry in entries]
    _, leading = max(terms(entries[0]), key=lambda term: tuple(term[0]))
    unit = leading.sign() if leading.parent() is ZZ else ~leading
    return {k: entry * unit for k, entry in zip(keys, entries, strict=True)}
