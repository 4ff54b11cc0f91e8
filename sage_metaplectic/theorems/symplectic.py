"""The main theorem beyond GL_r: ice with U-turns, and the covers of SO(2r+1)."""

from __future__ import annotations

from itertools import combinations_with_replacement
from math import comb
from typing import Any

from ..lattice.catalog.metaplectic import SymplecticIce
from ..support import arguments
from ..support.report import Cases, Report, compare_sides
from ..whittaker import MetaplecticCover

#: The most partitions that one check will take on.
MAX_PARTITIONS = 10**5


def _cases(r: int, n: int, bound: int) -> Cases:
    """Yield both sides for each partition."""
    ice, cover = SymplecticIce(n), MetaplecticCover(f"SO{2 * r + 1}", n)
    spherical, ring = cover.spherical_whittaker_function(), cover.laurent_ring()
    inverse, rho = {z: ~z for z in ring.gens()}, ring.monomial(range(r, 0, -1))
    for parts in combinations_with_replacement(range(bound + 1), r):
        la = parts[::-1]
        Z = ice.standard_system(la).partition_function()
        yield {"la": la}, Z, ~rho * spherical(la).subs(inverse)


def check_symplectic_ice(r: Any, n: Any, bound: Any) -> Report:
    r"""Check that ice with U-turns gives the spherical function on the cover of SO(2r+1).

    .. MATH:: Z(\mathfrak{S}_\lambda) = z^{-\rho} W_\lambda(1/z), \qquad \rho = (r, \ldots, 1)

    INPUT:

    - ``r``, ``n`` -- the rank, and the degree of the cover, which must be odd
    - ``bound`` -- the largest part of the partitions `\lambda`

    The left side comes from ``vertex_models.SymplecticIce(n)``, and the right one from the
    operators.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: check_symplectic_ice(2, 3, 2)
        Symplectic ice for r = 2, n = 3 and parts up to 2: holds in 6 cases
    """
    r, n = arguments.rank(r), arguments.degree(n)
    bound = arguments.integer(bound, "bound", minimum=0)
    if comb(bound + r, r) > MAX_PARTITIONS:
        raise ValueError(
            f"this would check more than {MAX_PARTITIONS} partitions; choose a smaller r or bound"
        )
    statement = f"Symplectic ice for r = {r}, n = {n} and parts up to {bound}"
    return compare_sides(statement, _cases(r, n, bound))
