"""All R-matrices of a vertex model, from its Boltzmann weights alone.

The Yang-Baxter equations are linear in the weights of R, and every choice of four spins is an
unknown. They are first solved at a random point modulo a prime. That bounds the dimension from
above, and shows which unknowns are not zero and which equations suffice. Those few are solved
exactly. When the solutions then pass the checker, the bound is met, and they are a basis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.integer_ring import ZZ

from ..models.model import Model
from ..weight_rings import constants, variable_names, weight_ring
from .crossings import Crossing, like
from .elimination import Form, eliminate, kernel, mapped, restricted
from .linear_system import LinearSystem
from .origins import Origin
from .pairs import RowPair
from .polynomials import Fractions
from .r_matrices import RMatrix

_PRIMES = (2**31 - 1, 2**31 - 19, 2**31 - 61)


def solve(pair: RowPair, models: tuple[Model, Model] | None = None) -> list[list[Crossing]]:
    """Return a basis of the solutions for two rows; each has one R-matrix for each column."""
    system, origin = LinearSystem(pair), Origin(models, pair.chosen_tops())
    ring = weight_ring([constants(pair.ring(pair.period))], variable_names(pair.ring(0)))
    empty = [RMatrix({}, spins, pair.prefixes()) for spins in system.spins]

    def matrices(vector: Form) -> list[Crossing]:
        keys = sorted(vector)
        entries = system.fractions.primitive([vector[k] for k in keys])
        weights = {k: system.fractions.weight(x, ring) for k, x in zip(keys, entries, strict=True)}
        return [like(R, x, origin) for R, x in zip(empty, system.tables(weights), strict=True)]

    for basis in _candidates(system.equations, len(system.unknowns), system.fractions):
        solutions = list(map(matrices, basis))
        if not any(pair.check(*pair.read(R)).failures for R in solutions):
            return solutions
    raise ArithmeticError("an exact solution of the Yang-Baxter equations failed the checker")


def only_solution(pair: RowPair, rows: str) -> list[Crossing]:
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


def _candidates(equations: Sequence[Form], size: int, fractions: Fractions) -> Iterator[list[Form]]:
    """Yield the exact solutions of the equations that suffice at a point, and at last of all."""
    polynomials = fractions.polynomials
    base, one = polynomials.base_ring(), fractions.exact(polynomials.one())

    def exact_kernel(forms: Sequence[Form], support: set[int]) -> list[Form]:
        return kernel(mapped(restricted(forms, support), fractions.exact), sorted(support), one)

    def at_a_point(p: int) -> list[Form]:
        residues = IntegerModRing(p) if base is ZZ else base  # GF(p) would call PARI.
        point = tuple(map(base, Random(p).sample(range(p), polynomials.ngens())))
        forms = mapped(equations, lambda c: residues(c(point)))
        support = set().union(*kernel(forms, range(size), residues.one()))
        needed = eliminate(restricted(forms, support)).needed
        return exact_kernel([equations[k] for k in needed], support)

    if not base.characteristic() and not fractions.relations:
        yield from map(at_a_point, _PRIMES)
    yield exact_kernel(equations, set(range(size)))
