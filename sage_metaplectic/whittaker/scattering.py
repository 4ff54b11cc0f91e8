"""The matrices of the intertwining operators: on the functionals, and on the Iwahori basis.

Both are cocycles, M(w1 w2; z) = M(w1; w2 z) M(w2; z) when the lengths add. So along a reduced
word each factor depends only on x = z^beta, for one root beta that w makes negative.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from sage.rings.integer_ring import ZZ

from ..kernel import Reflection, sizes
from ..rings.parent import GaussPolynomialRing
from ..rings.point import Point
from ..rings.scalars import common_ring, differ
from ..roots import coxeter
from ..roots.coxeter import Word
from ..support.limits import require_memory
from ..support.matrices import Own, OwnMatrix, own_matrix
from .representations import factors

if TYPE_CHECKING:
    from .cover import MetaplecticCover

#: A square matrix times a common denominator: for each row, its entries by their columns.
Rows = list[dict[int, Any]]

_REMEDY = "Ask for a smaller group or degree, or raise the budget with set_memory_budget()"


class ScatteringMatrix(OwnMatrix):
    """One of Sage's matrices, which takes a symbolic determinant from a product formula.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: tau = MetaplecticCover("GL2", 4).scattering_matrix([1]); tau.nrows()
        16
        sage: tau.det() == MetaplecticCover("GL2", 4).scattering_determinant([1])
        True
    """

    #: The cover, the word, the point and the entries; ``None`` in a matrix made from others.
    origin: tuple[MetaplecticCover, Word, Point, dict[Any, Any]] | None = None

    def determinant(self, *args: Any, **options: Any) -> Any:
        """Return the determinant; that is ``scattering_determinant``, unless an entry was changed.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 1).scattering_matrix([1]).determinant()
            -z1*(v*z1 - 1)/(z1 - 1)
        """
        if self.origin is None or args or options or self.dict() != self.origin[3]:
            return super().determinant(*args, **options)
        cover, word, point, _ = self.origin
        return self.base_ring()(factors.scattering_determinant(cover, word).at_point(point))

    det = determinant


def scattering_row(
    cover: MetaplecticCover, alpha: Reflection, functional: Any, x: Any, v: Any, g: Any
) -> list[tuple[Any, Any]]:
    """Return the row of (1 - x^-n_alpha) tau(1/z) for one functional mu, where x = z^alpha.

    It has tau^1 at mu and tau^2 at s mu + alpha, which may be the same functional.
    """
    mu = functional.lifted_coordinates()
    m, p = alpha.pairing(mu), alpha.period
    other = cover.whittaker_functionals().from_coordinates(alpha.move(mu, 1 - m))
    return [
        (functional, (1 - v) * x ** -(-m % p)),
        (other, g(alpha.norm * (1 - m)) * x * (1 - x**-p)),
    ]


def _cocycle(
    kind: type[Own],
    cover: MetaplecticCover,
    word: Word,
    point: Point,
    size: int,
    sign: int,
    simple: Callable[[int, Any], Iterator[list[tuple[int, Any]]]],
) -> Own:
    """Multiply the matrices ``simple(i, x) / (1 - x^(sign n_i))`` along a word."""
    point.require_torus()
    rows: Rows = [{k: point.ring.one()} for k in range(size)]
    denominator = point.z[0].parent().one()
    for i, root in factors.inversions(cover, word):
        alpha = cover.kernel_reflections()[i]
        x = point.monomial(root)
        y = x ** (sign * alpha.period)
        if not differ(y, y.parent().one()):
            raise ZeroDivisionError(
                f"z is at a pole: z^({alpha.period} alpha) = 1 for the root alpha = {root}. "
                "Choose another point, or leave z out for the symbolic matrix."
            )
        denominator *= 1 - y
        require_memory(2 * sum(map(len, rows)) * sizes.MATRIX_ENTRY, "This matrix", _REMEDY)
        rows = [_combine(rows, row) for row in simple(i, x)]
    try:
        inverse = point.ring.one() / denominator
    except (ArithmeticError, NotImplementedError, TypeError):
        raise ZeroDivisionError(
            f"the denominator {denominator} has no inverse; give values in a field"
        ) from None
    entries = {
        (j, k): point.settle(x / denominator) for j, row in enumerate(rows) for k, x in row.items()
    }
    ring = common_ring([point.settle(inverse), *entries.values()])
    if ring is ZZ or isinstance(ring, GaussPolynomialRing):
        ring = ring.fraction_field()
    return own_matrix(kind, ring, (size, size), entries.items())


def _combine(rows: Rows, combination: list[tuple[int, Any]]) -> dict[int, Any]:
    """Return a linear combination of rows."""
    result: dict[int, Any] = {}
    for j, scalar in combination:
        for k, entry in rows[j].items():
            result[k] = result[k] + scalar * entry if k in result else scalar * entry
    return {k: entry for k, entry in result.items() if entry}


def scattering_matrix(cover: MetaplecticCover, word: Word, point: Point) -> ScatteringMatrix:
    """Return tau(w; 1/z)."""
    functionals = cover.whittaker_functionals()
    size = int(functionals.cardinality())
    require_memory(2 * size * sizes.MATRIX_ENTRY, f"A matrix with {size} rows", _REMEDY)
    position = {functional: k for k, functional in enumerate(functionals)}

    def simple(i: int, x: Any) -> Iterator[list[tuple[int, Any]]]:
        for functional in position:
            row = scattering_row(
                cover, cover.kernel_reflections()[i], functional, x, point.v, point.g
            )
            yield [(position[column], entry) for column, entry in row]

    tau = _cocycle(ScatteringMatrix, cover, word, point, size, -1, simple)
    if tau.is_sparse():
        tau.origin = cover, word, point, tau.dict()
    return tau


def iwahori_basis(cover: MetaplecticCover) -> list[Any]:
    """Return the elements of the Weyl group, if there is room for a matrix on them."""
    size = coxeter.order(cover.root_datum())
    require_memory(size * 8 * sizes.MATRIX_ENTRY, f"A list of {size} Weyl group elements", _REMEDY)
    return list(cover.weyl_group())


def intertwiner(cover: MetaplecticCover, word: Word, point: Point) -> OwnMatrix:
    """Return the matrix whose column u holds the image of Phi_u under A_w."""
    datum, v = cover.root_datum(), point.v
    position = {tuple(u.reduced_word()): k for k, u in enumerate(iwahori_basis(cover))}

    @cache
    def neighbors(i: int) -> list[tuple[int, bool]]:
        images = ((coxeter.reduced(datum, (i, *u)), u) for u in position)
        return [(position[image], len(image) > len(u)) for image, u in images]

    def simple(i: int, x: Any) -> Iterator[list[tuple[int, Any]]]:
        y = x ** cover.kernel_reflections()[i].period
        for k, (other, ascends) in enumerate(neighbors(i)):
            if ascends:
                yield [(k, 1 - v), (other, v * (1 - y))]
            else:
                yield [(k, (1 - v) * y), (other, 1 - y)]

    return _cocycle(OwnMatrix, cover, word, point, len(position), 1, simple)
