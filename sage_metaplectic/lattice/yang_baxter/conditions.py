"""The values of some constants at which two rows have an invertible R-matrix.

The equations for R are solved at the general zero of a prime ideal. If a solution is invertible,
the ideal is an answer. If none is, then none is at any zero where the equations have the same
rank, since the solutions there are limits of these. So the search goes on where the rank drops.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from sage.rings.ideal import Ideal_generic as Ideal
from sage.rings.polynomial.multi_polynomial import MPolynomial

from ...support.isolation import interrupts_deferred
from ...support.threads import in_main_thread
from ..models.rows import RowKind
from .elimination import mapped
from .linear_system import LinearSystem, general_scalars, has_invertible
from .pairs import RowPair
from .residues import Residues
from .unknowns import TooLargeError, Unknowns, isolated, read_unknowns


def solvability_conditions(pair: RowPair, given: Any) -> list[Ideal]:
    """Return the least prime ideals at whose general zero two rows have an invertible R.

    A fork takes longer than a small search. So for two spins the search is first tried here.
    """
    if in_main_thread() and pair.period == 1 and all(map(_has_two_spins, pair.rows)):
        with suppress(TooLargeError), interrupts_deferred():
            return _search(pair, given, only_small=True)
    return isolated(lambda: _search(pair, given), (row.parameters.ring for row in pair.rows))


def _has_two_spins(row: RowKind) -> bool:
    """Return whether no edge of a row's first column has more than two spins."""
    column = row.column(0)
    return len(row.horizontal_spins) <= 2 and column.is_bounded and column.entropy <= 1


def _search(pair: RowPair, given: Any, only_small: bool = False) -> list[Ideal]:
    """Return these ideals, in this process."""
    system, kinds = LinearSystem(pair), [row.parameters for row in pair.rows]
    names = system.fractions.names_in(kind.ring for kind in kinds)
    placed = {name for kind in kinds for name in kind.placed()}
    unknowns = Unknowns(
        system.fractions,
        read_unknowns(given, names, placed),
        pair.row_variables() + pair.column_variables(),
        system.denominators(),
        only_small,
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
