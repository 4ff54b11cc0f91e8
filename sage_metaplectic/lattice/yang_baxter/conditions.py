"""The values of some constants at which two rows have an invertible R-matrix.

The equations for R are solved at the general zero of a prime ideal. If a solution is invertible,
the ideal is an answer. If none is, then none is at any zero where the equations have the same
rank, since the solutions there are limits of these. So the search goes on where the rank drops.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial

from .elimination import mapped
from .linear_system import LinearSystem, general_scalars, has_invertible
from .pairs import RowPair
from .residues import Residues
from .unknowns import Unknowns, isolated, read_unknowns


def solvability_conditions(pair: RowPair, given: Any) -> list[Ideal]:
    """Return the least prime ideals at whose general zero two rows have an invertible R."""
    return isolated(lambda: _search(pair, given), (row.parameters.ring for row in pair.rows))


def _search(pair: RowPair, given: Any) -> list[Ideal]:
    """Return these ideals, in this process."""
    system, kinds = LinearSystem(pair), [row.parameters for row in pair.rows]
    names = system.fractions.names_in(kind.ring for kind in kinds)
    placed = {name for kind in kinds for name in kind.placed()}
    unknowns = Unknowns(
        system.fractions,
        read_unknowns(given, names, placed),
        pair.row_variables() + pair.column_variables(),
        system.denominators(),
    )
    distinct = dict.fromkeys(tuple(sorted(form.items())) for form in system.equations)
    equations = mapped(map(dict, distinct), unknowns.numbered)

    def obstacles(prime: Ideal) -> Iterator[list[MPolynomial]] | None:
        basis = unknowns.kernel(equations, len(system.unknowns), prime)
        scalars = map(Residues(prime.groebner_basis()), general_scalars(unknowns.ring))
        columns = zip(zip(*map(system.tables, basis), strict=True), system.spins, strict=True)
        if basis and all(has_invertible(*column, scalars) for column in columns):
            return None
        return unknowns.rank_drops(equations, prime)

    return unknowns.conditions(obstacles, names)
