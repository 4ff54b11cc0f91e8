"""Macdonald polynomials at q = infinity are the Iwahori Whittaker values, in every type."""

from __future__ import annotations

from itertools import product
from typing import Any

from sage.rings.infinity import Infinity

from ..roots import RootDatum, coxeter, inputs
from ..roots.cover_datum import reflections
from ..roots.coxeter import Vector, dot
from ..support import arguments
from ..support.report import Cases, Report, compare_sides
from ..whittaker import MetaplecticCover
from .intertwining import nodes_of

#: The most values that one check will take on.
MAX_VALUES = 10**5


def _with_weight(cover: MetaplecticCover, labels: Vector) -> MetaplecticCover:
    """Return the cover with the form -B on the simple roots and one weight with these labels."""
    simple = list(reflections(cover).values())
    roots = [[int(i == j) for j in range(len(simple) + 1)] for i in range(len(simple))]
    coroots = [
        [*(alpha.pairing(beta.root) for beta in simple), label]
        for alpha, label in zip(simple, labels, strict=True)
    ]
    form = [[-alpha.norm * x for x in row] for alpha, row in zip(simple, coroots, strict=True)]
    form.append([*(row[-1] for row in form), 0])
    return MetaplecticCover(RootDatum(roots, coroots), cover.degree(), form)


def _cases(cover: MetaplecticCover, bound: int, dual: bool) -> Cases:
    """Yield both sides for each dominant weight and each element of the Weyl group."""
    datum, ring = cover.root_datum(), cover.laurent_ring()
    columns = list(zip(*datum.simple_roots().values(), strict=True))
    words: list[coxeter.Word] = [()]
    for parent, i in coxeter.coset_tree(datum, None, ()):
        words.append((i, *words[parent]))
    for labels in product(range(bound + 1), repeat=len(datum.index_set())):
        try:
            la = inputs.from_labels(datum, labels, "labels")
        except ValueError:  # no weight has them
            continue
        larger = _with_weight(cover, tuple(label + 1 for label in labels))
        E = larger.macdonald_polynomials(dual)

        def weight(mu: Vector, la: Vector = la) -> Vector:
            """Return -mu - rho, where the last entry of mu is -1."""
            return tuple(x - dot(mu, column) for x, column in zip(la, columns, strict=True))

        for w in words:
            mu = coxeter.act(larger.root_datum(), w, (*[0] * len(labels), -1))
            terms = E.specialize(E[mu], q=Infinity).monomial_coefficients().items()
            limit = ring({weight(tuple(nu)): ring.base_ring()(c) for nu, c in terms})
            value = cover.whittaker_function(list(w))(la)
            yield {"la": la, "w": list(w)}, value.coefficient(weight(mu)) * limit, value


def check_macdonald_limit(cover: Any, bound: Any, dual: Any = False) -> Report:
    r"""Check that Macdonald polynomials tend to the Iwahori Whittaker values.

    For a dominant `\lambda` and any `w`, with `g(-a)` in place of `g(a)` on the left,

    .. MATH:: c \lim_{q \to \infty} E_{-w(\lambda + \rho)}(1/z) = z^\rho \phi_w(\varpi^{-\lambda}),

    where `c` is the coefficient of `z^{w(\lambda + \rho)}` on the right. The weight lattice need
    not have `\rho`: the left side is computed on the lattice that `\lambda + \rho` and the roots
    span, with the form `-B`, which exchanges the Gauss sums.

    INPUT:

    - ``cover`` -- a :class:`MetaplecticCover` with an irreducible root system
    - ``bound`` -- the largest label of `\lambda`
    - ``dual`` -- which affine root system, as for ``macdonald_polynomials``

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: check_macdonald_limit(MetaplecticCover("Sp4", 2), 1)
        The limit at q = infinity for the 2-fold metaplectic cover of Sp4 and labels up to 1:
        holds in 16 cases
    """
    nodes, datum = nodes_of(cover), cover.root_datum()
    bound = arguments.integer(bound, "bound", minimum=0)
    if len(datum._components) != 1:
        raise ValueError(f"cover must have an irreducible root system, and the {cover} has none")
    if coxeter.order(datum) * (bound + 1) ** len(nodes) > MAX_VALUES:
        raise ValueError(
            f"this would check more than {MAX_VALUES} values; choose a smaller group or bound"
        )
    statement = f"The limit at q = infinity for the {cover} and labels up to {bound}"
    return compare_sides(statement, _cases(cover, bound, dual))
