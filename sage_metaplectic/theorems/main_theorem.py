"""The main theorem, that partition functions are Whittaker values: for GL_r and for SO(2r+1)."""

from __future__ import annotations

import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import combinations_with_replacement, groupby, islice, permutations, product
from math import comb, factorial
from threading import Lock
from typing import Any

from ..kernel import sizes
from ..lattice import MetaplecticIwahoriIce
from ..lattice.catalog.metaplectic import SymplecticIce
from ..lattice.ice.system import ByPermutation, partition_functions_by_w
from ..rings import from_terms
from ..roots import coxeter
from ..support import arguments
from ..support.limits import require_memory
from ..support.parallel import parallel_map
from ..support.report import Cases, Report, compare_sides, join_reports
from ..whittaker import MetaplecticCover
from ..whittaker.iwahori_values import iwahori_values

#: The most systems that one check will take on: counted by mu and w, and with U-turns.
MAX_SYSTEMS, MAX_PARTITIONS = 10**8, 10**5

#: At most so many systems share a sweep, which takes longer to set up than to run for a small one.
_BATCH = 32

_Top = tuple[int, ...]

# Sage's caches of parents and coercions are not made for threads. Processes share no lock.
_in_sage = Lock()


def _cases(r: int, n: int, mu: _Top, partition_functions: ByPermutation) -> Cases:
    """Yield both sides for each w, and for each theta at which either side is not zero."""
    cover = MetaplecticCover(f"GL{r}", n)
    ring, values = cover.laurent_ring(), iwahori_values(cover, *coxeter.split_weight(mu))
    for w in permutations(range(1, r + 1)):
        lattice, whittaker = partition_functions.get(w, {}), values.get(w, {})
        for theta in sorted(lattice.keys() | whittaker.keys()):
            value = from_terms(ring, whittaker.get(theta, {}))
            yield {"mu": mu, "theta": theta, "w": list(w)}, lattice.get(theta, ring.zero()), value


def _check_top_boundaries(r: int, n: int, tops: Sequence[_Top]) -> bytes:
    """Return the report for each of some mu, as bytes that any thread may pass on."""
    with _in_sage:
        ice, reports = MetaplecticIwahoriIce(r, n), {}
        values = partition_functions_by_w(list(map(ice.system, tops)))
        for mu, found in zip(tops, values, strict=True):
            reports[mu] = compare_sides(f"The main theorem for mu = {mu}", _cases(r, n, mu, found))
        return pickle.dumps(reports)


def _batches(r: int, n: int, bound: int) -> Iterator[tuple[_Top, ...]]:
    """Yield all mu, in batches whose grids have one size. There are enough for many workers."""
    tops = sorted(product(range(bound + 1), repeat=r), key=max)
    size = max(1, min(_BATCH, len(tops) // 16))
    for _, group in groupby(tops, lambda mu: max(mu) // n):
        while batch := tuple(islice(group, size)):
            yield batch


def check_main_theorem(r: Any, n: Any, bound: Any, executor: Executor | None = None) -> Report:
    r"""Check the main theorem for all `\theta`, all `w`, and all `\mu` with parts up to ``bound``.

    .. MATH:: Z(\mathfrak{S}_{\mu, \theta, w}) = z^\rho \phi_{\theta, w}(z; \varpi^{-\lambda} w')

    The left side comes from the Boltzmann weights, and the right one from the operators.

    INPUT:

    - ``r``, ``n`` -- the cover is the `n`-fold one of `GL_r`
    - ``bound`` -- the largest part of `\mu`, whose parts come in any order and may repeat
    - ``executor`` -- any ``concurrent.futures`` executor, whose tasks are batches of `\mu`; only
      processes, not threads, make this faster

    OUTPUT: a report, with a case for each `(\mu, \theta, w)` at which either side is not zero

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: check_main_theorem(2, 2, 1)
        The main theorem for r = 2, n = 2 and parts up to 1: holds in 9 cases
    """
    r, n = arguments.rank(r), arguments.degree(n)
    bound = arguments.integer(bound, "bound", minimum=0)
    systems = (bound + 1) ** r * factorial(r)
    if systems > MAX_SYSTEMS:
        raise ValueError(
            f"this would check about 10^{int(systems.bit_length() * 0.301)} systems, and the "
            f"limit is {MAX_SYSTEMS}; choose a smaller r or bound"
        )
    tops = (bound + 1) ** r
    size = tops * 3 * sizes.RESULT
    require_memory(size, f"a report for each of {tops} mu", "Choose a smaller bound")
    tasks = {batch: (r, n, batch) for batch in _batches(r, n, bound)}
    found = parallel_map("main theorem", _check_top_boundaries, tasks, pickle.loads, executor)
    reports = {mu: report for batch in found.values() for mu, report in batch.items()}
    statement = f"The main theorem for r = {r}, n = {n} and parts up to {bound}"
    return join_reports(statement, map(reports.__getitem__, sorted(reports)))


def _symplectic_cases(r: int, n: int, bound: int) -> Cases:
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
    return compare_sides(statement, _symplectic_cases(r, n, bound))
