"""The identities that tie the intertwining operators to Whittaker functions and to R-matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.structure.element import Matrix, RingElement

from ..lattice import MetaplecticIwahoriIce
from ..lattice.spins import Spins
from ..support import arguments
from ..support.report import Case, Cases, Report, compare_sides
from ..whittaker import MetaplecticCover


def nodes_of(cover: Any) -> tuple[int, ...]:
    """Return the nodes of a cover, or say that it is none."""
    if not isinstance(cover, MetaplecticCover):
        raise TypeError(f"cover must be a MetaplecticCover, not {cover!r}")
    return cover.root_datum().index_set()


def _root_power(cover: MetaplecticCover, i: int) -> RingElement:
    """Return z^(n_i alpha_i)."""
    root = cover.laurent_ring().monomial(cover.root_datum().simple_roots()[i])
    return root ** cover.root_degree(i)


def check_intertwiner_relations(cover: MetaplecticCover) -> Report:
    r"""Check that `A_{s_i}` applied twice is the scalar `c_{\alpha_i}(z) c_{-\alpha_i}(z)`.

    This is checked for the scattering matrix and for the matrix on the Iwahori basis, with
    `c_\alpha(z) = (1 - v z^{n_\alpha \alpha}) / (1 - z^{n_\alpha \alpha})`.

    INPUT:

    - ``cover`` -- a :class:`MetaplecticCover`

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: check_intertwiner_relations(MetaplecticCover("SL2", 3))
        The square of the intertwiner on the 3-fold metaplectic cover of SL2: holds in 5 cases
    """

    def cases(i: int) -> Cases:
        ring, x = cover.laurent_ring(), _root_power(cover, i)
        v, reflected = ring.base_ring().v(), [cover.weyl_action([i], z) for z in ring.gens()]
        scalar = (1 - v * x) * (1 - v / x) / ((1 - x) * (1 - 1 / x))
        for matrix in (cover.scattering_matrix, cover.intertwiner):
            square = matrix([i], z=reflected) * matrix([i])
            for j, k in sorted(square.dict().keys() | {(j, j) for j in range(square.nrows())}):
                case = {"matrix": matrix.__name__, "i": i, "entry": (j, k)}
                yield case, square[j, k], scalar if j == k else 0

    found = (case for i in nodes_of(cover) for case in cases(i))
    return compare_sides(f"The square of the intertwiner on the {cover}", found)


def check_functional_equations(cover: MetaplecticCover, la: Any, w_prime: Any = None) -> Report:
    r"""Check the functional equations of all `\phi_{\mu, w}` at one group element.

    With the scattering matrix `\tau` and the intertwiner `A` of `s_i`, both at `z^{-1}`,

    .. MATH:: \sum_\nu \tau_{\mu, \nu} \phi_{\nu, w}(z) = \sum_u A_{u, w} \phi_{\mu, u}(s_i z).

    INPUT:

    - ``cover`` -- a :class:`MetaplecticCover`
    - ``la``, ``w_prime`` -- the element `\varpi^{-\lambda} w'`, as for a Whittaker function

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: bool(check_functional_equations(MetaplecticCover("Sp4", 3), (1, 0)))
        True
    """
    nodes = nodes_of(cover)
    basis, functionals = cover.iwahori_basis(), cover.whittaker_functionals()
    vectors = [cover.whittaker_function(w).components(la, w_prime) for w in basis]
    values = {(functionals.rank(mu), k): x for k, vector in enumerate(vectors) for mu, x in vector}

    def cases(i: int) -> Cases:
        tau = cover.scattering_matrix([i])
        intertwiner = cover.intertwiner([i], z=[~z for z in cover.laurent_ring().gens()])
        phi = tau.new_matrix(tau.nrows(), len(basis), values)
        left = tau * phi
        right = phi.apply_map(lambda x: cover.weyl_action([i], x), phi.base_ring()) * intertwiner
        for j, k in sorted(left.dict().keys() | right.dict().keys()):
            case = {"i": i, "functional": functionals.unrank(j), "w": basis[k]}
            yield case, left[j, k], right[j, k]

    found = (case for i in nodes for case in cases(i))
    return compare_sides(f"The functional equations on the {cover}", found)


def check_averaged_operators(cover: MetaplecticCover, f: Any) -> Report:
    r"""Check on one function that the averaged operators come from the Chinta-Gunnells action.

    .. MATH::

        T_i f = \frac{1 - v}{z^{n_i \alpha_i} - 1} f
                - z^{-n_i \alpha_i} c_{\alpha_i}(z^{-1}) \, s_i \star f

    INPUT:

    - ``cover`` -- a :class:`MetaplecticCover`
    - ``f`` -- an element of its ``laurent_ring()``, or a fraction of two

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: G = MetaplecticCover("GL2", 3); z1, z2 = G.laurent_ring().gens()
        sage: bool(check_averaged_operators(G, z1^4 / (z1 + 2*z2)))
        True
    """

    def case(i: int) -> Case:
        v, x = cover.gauss_sum_ring().v(), _root_power(cover, i)
        star = cover.chinta_gunnells_action([i], f)
        right = (1 - v) / (x - 1) * f - (1 - v / x) / (x - 1) * star
        return {"i": i}, cover.demazure_whittaker_operators()[i](f), right

    return compare_sides(f"The averaged operators of the {cover}", map(case, nodes_of(cover)))


def check_r_matrix_dictionary(r: Any, n: Any) -> Report:
    r"""Check that the R-matrix holds the intertwiner and the scattering matrix of `GL_r`.

    Put the R-vertex in rows `i` and `i + 1`, and divide it by `z_i^n - z_{i+1}^n`. Between the
    colors `w P` it is then the intertwiner `A_{s_i}` at `z^{-1}`. Between the scolors `\theta`,
    and times `z^{\alpha_i}`, it is the scattering matrix.

    INPUT:

    - ``r``, ``n`` -- the cover is the `n`-fold one of `GL_r`

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: check_r_matrix_dictionary(2, 2)
        The blocks of the R-matrix for r = 2 and n = 2: holds in 10 cases
    """
    r, n = arguments.rank(r), arguments.degree(n)
    cases = (case for i in range(1, r) for case in _block_cases(r, n, i))
    return compare_sides(f"The blocks of the R-matrix for r = {r} and n = {n}", cases)


def _block_cases(r: int, n: int, i: int) -> Cases:
    """Yield the entries of the blocks of the colors and of the scolors, for rows i and i + 1."""
    cover, ice = MetaplecticCover(f"GL{r}", n), MetaplecticIwahoriIce(r, n, "full")
    z, basis = cover.laurent_ring().gens(), cover.iwahori_basis()
    upper, lower = z[i - 1 : i + 1]
    colors = [tuple(ice.color(r + 1 - a) for a in (~w).to_permutation()) for w in basis]
    scolors = [tuple(map(ice.scolor, mu.theta())) for mu in cover.whittaker_functionals()]
    blocks: list[tuple[str, Sequence[Spins], Matrix, RingElement]] = [
        ("colors", colors, cover.intertwiner([i], z=[~x for x in z]), 1),
        ("scolors", scolors, cover.scattering_matrix([i]), upper / lower),
    ]
    for name, sides, matrix, factor in blocks:
        position, block = {spins: k for k, spins in enumerate(sides)}, {}
        for left, j in position.items():
            nw, sw = left[i - 1 : i + 1]
            for ne, se in {(nw, sw), (sw, nw)}:
                right = (*left[: i - 1], ne, se, *left[i + 1 :])
                weight = ice.r_weight(None, sw, nw, ne, se)(upper, lower)
                block[j, position[right]] = weight / (upper**n - lower**n)
        for j, k in sorted(block.keys() | matrix.dict().keys()):
            case = {"block": name, "i": i, "left": sides[j], "right": sides[k]}
            yield case, factor * block.get((j, k), 0), matrix[j, k]
