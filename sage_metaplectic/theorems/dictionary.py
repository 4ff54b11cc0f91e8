"""The blocks of the R-matrix are the matrices of the p-adic intertwining operator."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.structure.element import Matrix, RingElement

from ..lattice import MetaplecticIwahoriIce
from ..lattice.spins import Spin, Spins
from ..support import arguments
from ..support.report import Cases, Report, compare_sides
from ..whittaker import MetaplecticCover


def _block(
    weights: Callable[..., RingElement], i: int, boundaries: Sequence[Spins]
) -> dict[tuple[int, int], RingElement]:
    """Return the entries of an R-vertex in rows i and i + 1, between columns of spins."""
    position = {spins: k for k, spins in enumerate(boundaries)}
    entries = {}
    for left, k in position.items():
        nw, sw = left[i - 1 : i + 1]
        for ne, se in {(nw, sw), (sw, nw)}:
            right = (*left[: i - 1], ne, se, *left[i + 1 :])
            entries[k, position[right]] = weights(sw, nw, ne, se)
    return entries


def _cases(r: int, n: int, i: int) -> Cases:
    """Yield the entries of both blocks for one simple reflection."""
    cover, ice = MetaplecticCover(f"GL{r}", n), MetaplecticIwahoriIce(r, n, "full")
    z = cover.laurent_ring().gens()
    upper, lower = z[i - 1 : i + 1]

    def weight(*spins: Spin) -> RingElement:
        return ice.r_weight(None, *spins)(upper, lower) / (upper**n - lower**n)

    colors = [
        tuple(ice.color(r + 1 - a) for a in (~w).to_permutation()) for w in cover.iwahori_basis()
    ]
    scolors = [tuple(map(ice.scolor, mu.theta())) for mu in cover.whittaker_functionals()]
    blocks: list[tuple[str, Sequence[Spins], Matrix, RingElement]] = [
        ("colors", colors, cover.intertwiner([i], z=[~x for x in z]), 1),
        ("scolors", scolors, cover.scattering_matrix([i]), upper / lower),
    ]
    for name, basis, matrix, factor in blocks:
        block = _block(weight, i, basis)
        for j, k in sorted(block.keys() | matrix.dict().keys()):
            case = {"block": name, "i": i, "left": basis[j], "right": basis[k]}
            yield case, factor * block.get((j, k), 0), matrix[j, k]


def check_r_matrix_dictionary(r: Any, n: Any) -> Report:
    r"""Check that the R-matrix holds the intertwiner and the scattering matrix of `GL_r`.

    Put the R-vertex in rows `i` and `i + 1`, and divide it by `z_i^n - z_{i+1}^n`. Between the
    colors `w P` it is then the intertwiner `A_{s_i}` at `z^{-1}`. Between the scolors `\theta`,
    and times `z^{\alpha_i}`, it is the scattering matrix.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: check_r_matrix_dictionary(2, 2)
        The blocks of the R-matrix for r = 2 and n = 2: holds in 10 cases
    """
    r, n = arguments.rank(r), arguments.degree(n)
    cases = (case for i in range(1, r) for case in _cases(r, n, i))
    return compare_sides(f"The blocks of the R-matrix for r = {r} and n = {n}", cases)
