r"""The bilinear forms `B` that define covers, as Gram matrices.

The paper allows every integral symmetric form that the Weyl group preserves and that is even on
the roots. Then `B(\alpha, y) = Q(\alpha) \langle \alpha^\vee, y \rangle` for each root.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import mul
from typing import Any

from sage.matrix.constructor import matrix
from sage.matrix.special import diagonal_matrix, identity_matrix, ones_matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..support import arguments
from .cartan import Component
from .coxeter import Vector
from .hermite import hermite_basis
from .inputs import is_sequence
from .labels import central_splitting
from .root_datum import RootDatum

Gram = tuple[Vector, ...]


def kazhdan_patterson_form(r: Any, c: Any = 0) -> Matrix:
    r"""Return the form of the Kazhdan-Patterson cover of `GL_r` with the twist ``c``.

    It has `B(e_i, e_i) = 2c` and `B(e_i, e_j) = 2c + 1`, so `Q = -1` on the roots.

    INPUT:

    - ``r`` -- the size of the matrices
    - ``c`` -- an integer; only its residue modulo the degree of a cover matters

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: kazhdan_patterson_form(3, c=1)
        [2 3 3]
        [3 2 3]
        [3 3 2]
        sage: G = MetaplecticCover("GL3", 2, form=kazhdan_patterson_form(3))
        sage: G.whittaker_functionals().cardinality()
        4
    """
    r, c = arguments.rank(r), arguments.integer(c, "c")
    return (2 * c + 1) * ones_matrix(ZZ, r) - identity_matrix(ZZ, r)


def savin_form(r: Any) -> Matrix:
    r"""Return the form of Savin's cover of `GL_r`, whose diagonal blocks commute.

    It has `B(e_i, e_i) = -2` and `B(e_i, e_j) = 0`, so `Q = -2` on the roots.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: MetaplecticCover("GL3", 4, form=savin_form(3)).root_degree(1)
        2
    """
    return -2 * identity_matrix(ZZ, arguments.rank(r))


def value(gram: Gram, x: Sequence[int], y: Sequence[int]) -> int:
    """Return the value of a form on two weights."""
    return sum(a * sum(map(mul, row, y)) for a, row in zip(x, gram, strict=True) if a)


def gram_matrix(D: RootDatum, form: Any) -> Gram:
    """Return the Gram matrix that ``form`` stands for, if the paper allows it.

    EXAMPLES::

        sage: from sage_metaplectic.roots.forms import gram_matrix
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: gram_matrix(root_datum("SL3"), -1)
        ((-2, 1), (1, -2))
    """
    if form is None:
        return default_form(D)
    if not is_sequence(form):
        multiple = arguments.integer(form, "form, unless it is a Gram matrix,")
        return tuple(tuple(multiple * entry for entry in row) for row in default_form(D))
    d = D.dimension()
    rows = arguments.sequence(form, "form, a Gram matrix,", d)
    gram = tuple(arguments.integers(row, "a row of form", d) for row in rows)
    if gram != tuple(zip(*gram, strict=True)):
        raise ValueError("form must be symmetric, but it differs from its transpose")
    for i, root in D.simple_roots().items():
        _check_root(D, gram, i, value(gram, root, root))
    return gram


def _check_root(D: RootDatum, gram: Gram, i: int, square: int) -> None:
    """Check the form at the i-th simple root, on which it has the value ``square``."""
    for row, entry in zip(gram, D.coroot_vectors[i - 1], strict=True):
        if 2 * sum(row[k] * a for k, a in D.sparse_roots[i]) != square * entry:
            raise ValueError(
                f"form must be Weyl invariant, but s{i} changes it. Give an invariant Gram "
                "matrix in the coordinates of the weights, or an integer multiple of the default."
            )
    if square % 2:
        raise ValueError(
            f"form must be even on the roots, so that Q is integral there, but it is {square} on "
            f"the simple root {i}. Twice this form is allowed."
        )


@lru_cache(maxsize=64)
def default_form(D: RootDatum) -> Gram:
    """Return the least positive definite form that the paper allows; for `GL_r`, the identity.

    Where none is the least, the values of `Q` on the components are lexicographically least,
    and then those on a basis of the central part.

    EXAMPLES::

        sage: from sage_metaplectic.roots.forms import default_form
        sage: from sage_metaplectic.roots.groups import root_datum
        sage: default_form(root_datum("GSp4"))
        ((2, 0, -1), (0, 2, -1), (-1, -1, 2))
    """
    d = D.dimension()
    if D.is_general_linear:
        return tuple((0,) * k + (1,) + (0,) * (d - k - 1) for k in range(d))
    span, complement, central_forms = central_splitting(D)
    basic = [_basic_form(D, piece) for piece in D.components]
    multiples = _least_integral_combination([span * form for form in basic])
    gram = sum(map(mul, multiples, basic), matrix(QQ, d, d))
    gram += central_forms.T * _least_completion(complement * gram * complement.T) * central_forms
    return tuple(tuple(map(int, row)) for row in gram.change_ring(ZZ))


def _basic_form(D: RootDatum, piece: Component) -> Matrix:
    """Return the rational form that sees only ``piece``, and has Q = 1 on its short roots."""
    norms = diagonal_matrix(QQ, piece.squared_lengths(), sparse=False)
    coroots = matrix(ZZ, [D.coroot_vectors[i - 1] for i in piece.nodes])
    roots = matrix(ZZ, [D.root_vectors[i - 1] for i in piece.nodes])
    return coroots.T * norms * ~(coroots * roots.T) * coroots


def _least_integral_combination(matrices: list[Matrix]) -> Iterable[int]:
    """Return the lexicographically least positive integers that combine these to an integer one."""
    fractional: dict[tuple[int, int], dict[int, Rational]] = {}
    for k, summand in enumerate(matrices):
        for place, entry in summand.dict().items():
            if entry.denominator() != 1:
                fractional.setdefault(place, {})[k] = entry - entry.floor()
    count = len(matrices)
    conditions = {tuple(row.get(k, 0) for k in range(count)) for row in fractional.values()}
    # The integers that do so form the lattice dual to the one that the conditions span.
    rows = matrix(QQ, len(conditions) + count, count, [*conditions, *identity_matrix(count)])
    spanned = hermite_basis((rows * rows.denominator()).change_ring(ZZ)) / rows.denominator()
    least = vector(ZZ, count)
    for k, row in enumerate(hermite_basis((~spanned).T.change_ring(ZZ))):
        least -= (least[k] - 1) // row[k] * row
    return least


def _least_completion(gram: Matrix) -> Matrix:
    """Return the smallest positive definite matrix whose sum with ``gram`` is integral."""
    completion = gram.apply_map(lambda entry: (entry + QQ((1, 2))).floor() - entry, QQ)
    for k in range(gram.nrows()):
        column = completion.column(k)[:k]
        bound = column * ~completion[:k, :k] * column if column else 0
        completion[k, k] = (bound + gram[k, k]).floor() + 1 - gram[k, k]
    return completion
