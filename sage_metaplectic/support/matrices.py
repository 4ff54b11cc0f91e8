"""Matrices that act as Sage's dense ones, however they are stored, and may know more.

Sage casts a matrix to the class of its parent without a check. So the class of ours is made for
each base ring, as a subclass of Sage's own. Sage's sparse classes lack many methods, and lose all
accuracy in some over inexact rings. So ours leave their linear algebra to a dense copy.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import cache, wraps
from typing import Any, Protocol, TypeVar

from sage.matrix import action, matrix1
from sage.matrix.matrix2 import Matrix
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement, coercion_model
from sage.structure.parent import Parent

from ..kernel import budget, sizes
from .persistence import Saved, SavedWhole, restores, saved_as

#: A row and a column, and the entry there.
Entry = tuple[tuple[int, int], RingElement]
Own = TypeVar("Own", bound="OwnMatrix")

#: The most rows of a dense matrix that is mostly zeros: of Python's objects, and of machine words.
_OBJECT_ROWS, _WORD_ROWS = 128, 1024

#: A larger matrix of words is dense if at least one in so many entries is not zero.
_SPARSITY = 256

#: Sage's classes whose entries are machine words, by the beginnings of their names.
_OF_WORDS = ("integer", "rational", "mod2", "modn", "gf2e", "real_double", "complex_double")

#: What needs no dense copy or works in place, beside the methods of Sage's ``matrix1.Matrix``.
_IN_SPARSE_FORM = {
    *("antitranspose", "conjugate", "conjugate_transpose", "transpose", "tensor_product"),
    *("apply_map", "apply_morphism", "numerical_approx", "subs", "elementwise_product"),
    *("density", "diagonal", "is_diagonal", "is_one", "is_scalar", "trace"),
    *("subdivide", "subdivision", "subdivision_entry", "subdivisions", "get_subdivisions"),
    *("echelonize", "hessenbergize", "matrix_window", "randomize", "set_block"),
}
_OPERATORS = {
    *("__add__", "__radd__", "__sub__", "__rsub__", "__neg__", "__mul__", "__rmul__"),
    *("__truediv__", "__pow__", "__invert__", "__call__", "__getitem__"),
}


class Entries(Protocol):
    """The entries of a matrix that are not 0, such as the items of a dictionary."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Entry]: ...


class OwnMatrix(SavedWhole, Matrix):
    """One of Sage's matrices. Whether it is dense or sparse, it acts as a dense one.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: T = vertex_models.SixVertex(1, 1, 1, 1, 1, 1).transfer_matrix(1, periodic=True)
        sage: T * matrix([[1], [2]]) == matrix([[2], [4]]), matrix([[1, 2]]) * T
        (True, [2 4])
        sage: matrix([[1, 2]], sparse=True) * T
        [2 4]
    """

    def matrix_space(self, nrows: Any = None, ncols: Any = None, sparse: Any = None) -> Parent:
        """Return the space of Sage's own matrices of this size, or of another.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: VertexModel({"++++": 2}).transfer_matrix(1).matrix_space(2, 3)
            Full MatrixSpace of 2 by 3 dense matrices over Integer Ring
        """
        is_sparse = self.is_sparse() if sparse is None else sparse
        return self.parent().matrix_space(nrows, ncols, is_sparse)

    def __copy__(self: Own) -> Own:
        twin = _filled(self._kind, self.parent(), self.dict().items())
        twin.__dict__.update(self.__dict__)
        return _finished(twin, self.subdivisions(), False)

    def _saved(self) -> Saved:
        """Return how the matrix is saved, but for its subdivisions."""
        entries = tuple(sorted(self.dict().items()))
        return saved_as("Matrix", self.base_ring(), self.dimensions(), entries, self.is_immutable())

    def __reduce__(self) -> Saved:
        if not any(self.subdivisions()):
            return self._saved()
        whole = copy(self)
        whole.subdivide(None, None)
        return saved_as("SubdividedMatrix", whole, self.subdivisions(), self.is_immutable())


def own_matrix(
    kind: type[Own],
    ring: Parent,
    shape: tuple[int, int],
    entries: Entries,
    sparse: bool = False,
) -> Own:
    """Return the matrix of a subclass of :class:`OwnMatrix` that has these entries, and zeros.

    It is stored as a sparse one if ``sparse`` says so; if the entries have variables, since a
    dense product would multiply all the zeros; and if it is large and mostly zeros.
    """
    space = MatrixSpace(ring, *shape, sparse=sparse or not _suits_dense(ring, shape, len(entries)))
    return _filled(kind, space, entries)


def _suits_dense(ring: Parent, shape: tuple[int, int], nonzero: int) -> bool:
    """Return whether a matrix with so many entries that are not zero should be dense."""
    size = shape[0] * shape[1]
    if MatrixSpace(ring, *shape).Element.__name__.removeprefix("Matrix_").startswith(_OF_WORDS):
        is_full = size <= max(_WORD_ROWS**2, _SPARSITY * nonzero)
        return is_full and size * sizes.DENSE_ENTRY <= budget.limit
    has_variables = hasattr(ring.one(), "variables") or hasattr(ring, "ring")
    return size <= _OBJECT_ROWS**2 and not (ring.is_exact() and has_variables)


def _filled(kind: type[Own], space: Parent, entries: Iterable[Entry]) -> Own:
    """Return the matrix of our class in a space."""
    dense = MatrixSpace(space.base_ring(), *space.dims()).Element
    made = _made_class(kind, space.Element, dense)  # type: ignore[arg-type]
    if space.is_sparse():
        return made(space, dict(entries), True, True)
    matrix, put = made(space, 0, True, True), dense.__setitem__
    for position, entry in entries:
        put(matrix, position, entry)
    return matrix


@cache
def _made_class(kind: type[Own], stored: type, dense: type) -> type[Own]:
    """Return the subclass of ``kind`` for matrices that Sage holds in the class ``stored``."""
    base = stored
    if stored is not dense:
        light = {*dir(matrix1.Matrix), *_IN_SPARSE_FORM} - {"nonpivots", "pivots", "rank"}
        public = [x for x in dir(dense) if x[0] != "_" and callable(getattr(dense, x))]
        methods = {x: _of_dense_copy(stored, dense, x) for x in public if x not in light}
        for name in _OPERATORS.union(light.intersection(public, dir(stored))):
            methods[name] = _with_own_result(getattr(stored, name))
        base = type(stored)(stored.__name__, (stored,), methods)
    attributes = {"__module__": kind.__module__, "__doc__": kind.__doc__, "_kind": kind}
    return type(stored)(kind.__name__, (kind, base), attributes)


def _of_dense_copy(sparse: type, dense: type, name: str) -> Callable[..., Any]:
    """Return the method that asks a dense copy; or Sage's sparse one, if only that fits."""

    @wraps(getattr(dense, name))
    def method(self: Matrix, *args: Any, **options: Any) -> Any:
        size = self.nrows() * self.ncols() * sizes.DENSE_ENTRY
        if size > budget.limit and self.base_ring().is_exact() and hasattr(sparse, name):
            return getattr(sparse, name)(self, *args, **options)
        remedy = "Use scipy.sparse on its dict(), or raise the budget with set_memory_budget()"
        budget.require(size, f"the dense copy of this matrix for {name}()", remedy)
        args = tuple(x.dense_matrix() if isinstance(x, Matrix) else x for x in args)
        return getattr(self.dense_matrix(), name)(*args, **options)

    return method


def _with_own_result(inherited: Callable[..., Any]) -> Callable[..., Any]:
    """Return a method of Sage's sparse matrices, whose sparse results become ours."""

    @wraps(inherited)
    def method(self: Matrix, *args: Any, **options: Any) -> Any:
        result = inherited(self, *args, **options)
        if isinstance(result, OwnMatrix) or not isinstance(result, Matrix) or result.is_dense():
            return result
        own = _filled(OwnMatrix, result.parent(), result.dict().items())
        return _finished(own, result.subdivisions(), result.is_immutable())

    return method


def _finished(matrix: Own, subdivisions: tuple[list[int], list[int]], immutable: bool) -> Own:
    """Give a new matrix its subdivisions, and say whether it can be changed."""
    if any(subdivisions):
        matrix.subdivide(*subdivisions)
    if immutable:
        matrix.set_immutable()
    return matrix


@restores("Matrix")
def _restore(ring: Parent, shape: tuple[int, int], entries: Any, immutable: bool) -> OwnMatrix:
    """Rebuild a saved matrix."""
    return _finished(own_matrix(OwnMatrix, ring, shape, entries), ([], []), immutable)


@restores("SubdividedMatrix")
def _restore_subdivided(whole: OwnMatrix, subdivisions: Any, immutable: bool) -> OwnMatrix:
    """Rebuild a saved matrix that has subdivisions."""
    return _finished(copy(whole), subdivisions, immutable)


class _PlainProduct(action.MatrixMatrixAction):
    """Sage's product of the matrices of two spaces, which gets ours as its own kind."""

    def _act_(self, *factors: Matrix) -> Matrix:
        return super()._act_(*(_plain(x) if isinstance(x, OwnMatrix) else x for x in factors))


def _plain(matrix: OwnMatrix) -> Matrix:
    """Return a copy in the class of its space."""
    twin = matrix.parent()(matrix.dict() if matrix.is_sparse() else matrix.list())
    return _finished(twin, matrix.subdivisions(), False)


def _allow_products() -> None:
    """Let Sage multiply our matrices with those of other spaces, if it would refuse.

    Sage 9.5 and passagemath 10.8 assert that two such factors have one class. The space on the
    left chooses the product, and may be a user's own, so only Sage's class for it can be replaced.
    """
    space = MatrixSpace(ZZ, 1)
    try:
        action.MatrixMatrixAction(space, space)(space.one(), _filled(OwnMatrix, space, []))
    except AssertionError:
        for key, cached in list(coercion_model._action_maps.items()):  # from before this import
            if isinstance(cached, action.MatrixMatrixAction):
                coercion_model._action_maps[key] = _PlainProduct(*key[:2])
        action.MatrixMatrixAction = _PlainProduct


_allow_products()
