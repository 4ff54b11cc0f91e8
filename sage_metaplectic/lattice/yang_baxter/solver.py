"""All R-matrices of a vertex model, from its Boltzmann weights alone.

The Yang-Baxter equations are linear in the weights of R, and every choice of four spins is an
unknown. They are first solved at a random point modulo a prime. That bounds the dimension from
above, and shows which unknowns are not zero and which equations suffice. Those few are solved
exactly. When the solutions then pass the checker, the bound is met, and they are a basis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from random import Random
from typing import Any

from sage.misc.latex import latex
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

from ...drawing.picture import is_for_mathjax
from ...rings.sage_rings import constants, variable_names
from ...support.persistence import Saved, SavedWhole, restores, saved_as
from ..models.model import Model
from ..weight_rings import weight_ring
from .crossings import Crossing, Origin, like, on_lines
from .elimination import Form, Residue, eliminate, kernel, mapped, restricted
from .equation import images
from .linear_system import LinearSystem, has_invertible
from .pairs import RowPair
from .polynomials import Fractions, cleared
from .r_matrices import RMatrix

_PRIME = 2**31 - 1
_ADVICE = (
    "If the weights have constants that you may choose,\n"
    "solvability_conditions(unknowns) tells which values have an invertible one."
)


def solve(pair: RowPair, models: tuple[Model, Model] | None = None) -> list[list[Crossing]]:
    """Return a basis of the solutions for two rows; each has one R-matrix for each column."""
    system, origin = LinearSystem(pair), Origin(models, pair.chosen_tops())
    ring = weight_ring([constants(pair.ring(pair.period))], variable_names(pair.ring(0)))
    empty = [RMatrix({}, spins, pair.prefixes()) for spins in system.spins]
    fractions, exact = system.fractions, partial(Residue, system.fractions.relations)

    def matrices(vector: Form) -> list[Crossing]:
        entries = fractions.primitive(cleared({k: vector[k] for k in sorted(vector)}))
        weights = images(entries, partial(fractions.weight, ring=ring))
        return [like(R, x, origin) for R, x in zip(empty, system.tables(weights), strict=True)]

    for equations, support in _parts_to_solve(system):
        forms = mapped(restricted(equations, support), exact)
        solutions = list(map(matrices, kernel(forms, sorted(support), exact(fractions.ring.one()))))
        if not any(pair.check(*pair.read(R)).failures for R in solutions):
            return solutions
    raise ArithmeticError("an exact solution of the Yang-Baxter equations failed the checker")


def _parts_to_solve(system: LinearSystem) -> Iterator[tuple[list[Form], set[int]]]:
    """Yield the equations and the unknowns that suffice at a point, and then all of them."""
    ring, unknowns = system.fractions.ring, range(len(system.unknowns))
    if not ring.characteristic() and not system.fractions.relations:
        base = ring.base_ring()
        field = IntegerModRing(_PRIME) if base is QQ else base  # GF(p) would call PARI.
        point = tuple(map(base, Random(_PRIME).sample(range(_PRIME), ring.ngens())))
        with suppress(ZeroDivisionError):  # The prime may divide a denominator.
            forms = mapped(system.equations, lambda c: field(c(point)))
            support = set().union(*kernel(forms, unknowns, field.one()))
            needed = eliminate(restricted(forms, support)).needed
            yield [system.equations[k] for k in needed], support
    yield system.equations, set(unknowns)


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


@restores("Solutions")
class Solutions(SavedWhole, list[Any], SageObject):
    """A basis of the R-matrices of two rows: a list, which says when none of these is invertible.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: z = polygen(QQ, "z")
        sage: VertexModel({"++++": 1, "----": z, "+-+-": 2, "-+-+": z,
        ....:              "-++-": z, "+--+": 1}, z).solve_yang_baxter()
        []
        There is no R-matrix. If the weights have constants that you may choose,
        solvability_conditions(unknowns) tells which values have an invertible one.
    """

    def _notice(self) -> str | None:
        """Return what is wrong with the solutions, if anything."""
        if not self:
            return "There is no R-matrix."
        cycles = [R if isinstance(R, list) else [R] for R in self]
        try:
            is_invertible = all(map(_span_is_invertible, zip(*cycles, strict=True)))
        except (AttributeError, LookupError, TypeError, ValueError):
            return None  # A user has put other things into the list.
        return None if is_invertible else "Every R-matrix in this span is singular."

    def __repr__(self) -> str:
        text, notice = "[" + ",\n ".join(map(repr, self)) + "]", self._notice()
        return f"{text}\n{notice} {_ADVICE}" if notice else text

    def _latex_(self) -> str:
        notice = self._notice() if is_for_mathjax() else None  # A document gets the list alone.
        words = rf" \quad \text{{{notice} See }} {latex('solvability_conditions')}"
        return str(latex(list(self))) + (words if notice else "")

    def __reduce__(self) -> Saved:
        return saved_as("Solutions", tuple(self))


def _span_is_invertible(matrices: Sequence[Crossing]) -> bool:
    """Return whether some combination of R-matrices is invertible, at a random point."""
    ring, tables = on_lines([(R, 1, 2) for R in matrices], 0)
    fractions, random = Fractions(ring, "invert R"), Random(0)
    free = set(fractions.ring.gens()).difference(*(f.variables() for f in fractions.relations))
    point = {x: random.getrandbits(64) for x in sorted(free) if not x.parent().characteristic()}

    def value(f: MPolynomial) -> Residue:
        return Residue(fractions.relations, fractions.ring(f.subs(point)))

    return has_invertible(list(map(fractions.cleared, tables)), matrices[0].spins(), value)
