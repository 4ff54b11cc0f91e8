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
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..support import arguments
from .cartan import Component
from .coxeter import Vector, dot, unit_vectors
from .hermite import integral_solutions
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
    return sum(a * dot(row, y) for a, row in zip(x, gram, strict=True) if a)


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
    return _checked(D, gram)


@lru_cache(maxsize=64)
def _checked(D: RootDatum, gram: Gram) -> Gram:
    """Return a Gram matrix, if it is symmetric, invariant, and even on the roots."""
    if gram != tuple(zip(*gram, strict=True)):
        raise ValueError("form must be symmetric, but it differs from its transpose")
    for i, root in D.simple_roots().items():
        image = [sum(row[k] * a for k, a in D._sparse_roots[i]) for row in gram]
        square = dot(image, root)
        if [2 * x for x in image] != [square * x for x in D._coroots[i - 1]]:
            raise ValueError(
                f"form must be Weyl invariant, but s{i} changes it. Give an invariant Gram "
                "matrix in the coordinates of the weights, or an integer multiple of the default."
            )
        if square % 2:
            raise ValueError(
                f"form must be even on the roots, so that Q is integral there, but it is {square} "
                f"on the simple root {i}. Twice this form is allowed."
            )
    return gram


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
    if D._is_general_linear:
        return unit_vectors(d)
    span, complement, central_forms = central_splitting(D)
    basic = [_basic_form(D, piece) for piece in D._components]
    multiples = _least_integral_combination([span * form for form in basic])
    gram = sum(map(mul, multiples, basic), matrix(QQ, d, d))
    gram += central_forms.T * _least_completion(complement * gram * complement.T) * central_forms
    return tuple(tuple(map(int, row)) for row in gram.change_ring(ZZ))


def _basic_form(D: RootDatum, piece: Component) -> Matrix:
    """Return the rational form that sees only ``piece``, and has Q = 1 on its short roots."""
    norms = diagonal_matrix(QQ, piece.squared_lengths(), sparse=False)
    coroots = matrix(ZZ, [D._coroots[i - 1] for i in piece.nodes])
    roots = matrix(ZZ, [D._roots[i - 1] for i in piece.nodes])
    return coroots.T * norms * ~(coroots * roots.T) * coroots


def _least_integral_combination(matrices: list[Matrix]) -> Iterable[int]:
    """Return the lexicographically least positive integers that combine these to an integer one."""
    entries = [summand.dict() for summand in matrices]
    places = {place for x in entries for place, c in x.items() if c.denominator() != 1}
    conditions = list({tuple(x.get(place, 0) for x in entries) for place in places})
    rows, least = matrix(QQ, len(conditions), len(matrices), conditions), vector(ZZ, len(matrices))
    for k, row in enumerate(integral_solutions(rows)):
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
