"""The matrices of the intertwining operators: on the functionals, and on the Iwahori basis.

Both are cocycles, M(w1 w2; z) = M(w1; w2 z) M(w2; z) when the lengths add. So along a reduced
word each factor depends only on x = z^beta, for one root beta that w makes negative.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, RingElement

from ..kernel import Reflection, sizes
from ..rings.evaluation import monomial_at
from ..rings.family import GaussPolynomialRing
from ..rings.point import Point
from ..rings.scalars import common_ring, differ
from ..roots import coxeter
from ..roots.cover_datum import CoverDatum, reflections
from ..roots.coxeter import Word
from ..roots.functional import WhittakerFunctional, lifted_coordinates
from ..roots.functionals import functional_of
from ..roots.weyl_group import WeylGroupElement
from ..support.limits import require_memory
from ..support.matrices import OwnMatrix, own_matrix
from .representations import factors
from .representations.factored import FactoredFraction

#: A square matrix times a common denominator: for each row, its entries by their columns.
Rows = list[dict[int, RingElement]]

_REMEDY = "Ask for a smaller group or degree, or raise the budget with set_memory_budget()"


class _Cocycle(NamedTuple):
    """The product of the matrices ``simple(i, x) / (1 - x^(sign n_i))`` along a word."""

    cover: CoverDatum
    word: Word
    point: Point
    size: int
    sign: int
    simple: Callable[[int, RingElement], Iterator[list[tuple[int, RingElement]]]]
    determinant: Callable[[], FactoredFraction]

    def matrix(self, inverted: bool = False) -> ScatteringMatrix:
        """Return the product, or its inverse.

        The factor at x times that at 1/x is the scalar (1 - v y) (1 - v/y) / ((1 - y) (1 - 1/y)),
        with y = x^n_i. So the inverse is such a product too.
        """
        point, letters = self.point, list(factors.inversions(self.cover, self.word))
        point.require_torus()
        rows: Rows = [{k: point.ring.one()} for k in range(self.size)]
        scalar, denominator = point.ring.one(), point.z[0].parent().one()
        for i, root in reversed(letters) if inverted else letters:
            period, x = reflections(self.cover)[i].period, monomial_at(point.z, root)
            y = x ** (self.sign * period)
            if not differ(y, y.parent().one()):
                raise ZeroDivisionError(
                    f"z is at a pole: z^({period} alpha) = 1 for the root alpha = {root}. "
                    "Choose another point, or leave z out for the symbolic matrix."
                )
            if inverted:
                x, scalar = ~x, scalar * (1 - y)
                denominator *= (1 - point.v * y) * (1 - point.v * ~y)
            else:
                denominator *= 1 - y
            require_memory(2 * sum(map(len, rows)) * sizes.MATRIX_ENTRY, "This matrix", _REMEDY)
            rows = [_combine(rows, row) for row in self.simple(i, x)]
        try:
            quotient = scalar / denominator
        except (ArithmeticError, NotImplementedError, TypeError):
            raise ZeroDivisionError(
                f"the denominator {denominator} has no inverse; give values in a field"
            ) from None

        def scaled(x: RingElement) -> RingElement:
            return point.settle(x * quotient)

        if isinstance(point.ring, GaussPolynomialRing) and point.ring.is_exact():
            scaled = cache(scaled)  # Entries recur, and each takes a greatest common divisor.
        entries = {(j, k): scaled(x) for j, row in enumerate(rows) for k, x in row.items()}
        ring = common_ring([point.settle(quotient), *entries.values()])
        if ring is ZZ or isinstance(ring, GaussPolynomialRing):
            ring = ring.fraction_field()
        result = own_matrix(ScatteringMatrix, ring, (self.size, self.size), entries.items())
        if not point.is_complete and not inverted:
            result._origin = self, result.dict()
        return result


class ScatteringMatrix(OwnMatrix):
    """A scattering matrix or an intertwiner, as one of Sage's matrices.

    While it has variables and is unchanged, its determinant and its inverse come from the factors
    of the simple reflections.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: tau = MetaplecticCover("GL2", 4).scattering_matrix([1]); tau.nrows()
        16
        sage: tau.det() == MetaplecticCover("GL2", 4).scattering_determinant([1])
        True
    """

    #: How the matrix was made, and its entries then.
    _origin: tuple[_Cocycle, dict[tuple[int, int], RingElement]] | None = None

    def _cocycle(self) -> _Cocycle | None:
        """Return the product that this matrix still is."""
        return self._origin[0] if self._origin and self.dict() == self._origin[1] else None

    def determinant(self, *args: Any, **options: Any) -> RingElement:
        """Return the determinant.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("SL2", 1).scattering_matrix([1]).determinant()
            -z1*(v*z1 - 1)/(z1 - 1)
        """
        if args or options or (cocycle := self._cocycle()) is None:
            return super().determinant(*args, **options)
        return self.base_ring()(cocycle.point(cocycle.determinant()))

    det = determinant

    def __invert__(self) -> Matrix:
        if (cocycle := self._cocycle()) is None:
            return super().__invert__()
        try:
            return cocycle.matrix(inverted=True)
        except ZeroDivisionError:  # one of the scalars vanishes; Sage tells whether that matters
            return super().__invert__()

    def inverse(self, *args: Any, **options: Any) -> Matrix:
        """Return the inverse.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: A = MetaplecticCover("SL3", 2).intertwiner("w0"); A * A.inverse() == 1
            True
        """
        return ~self if self._cocycle() else super().inverse(*args, **options)


def scattering_row(
    cover: CoverDatum,
    alpha: Reflection,
    functional: WhittakerFunctional,
    x: RingElement,
    v: RingElement,
    g: Callable[[int], RingElement],
) -> list[tuple[WhittakerFunctional, RingElement]]:
    """Return the row of (1 - x^-n_alpha) tau(1/z) for one functional mu, where x = z^alpha.

    It has tau^1 at mu and tau^2 at s mu + alpha, which may be the same functional.
    """
    mu = lifted_coordinates(functional)
    m, p = alpha.pairing(mu), alpha.period
    other = functional_of(cover.whittaker_functionals(), alpha.move(mu, 1 - m))
    return [
        (functional, (1 - v) * x ** -(-m % p)),
        (other, g(alpha.norm * (1 - m)) * x * (1 - x**-p)),
    ]


def _combine(rows: Rows, combination: list[tuple[int, RingElement]]) -> dict[int, RingElement]:
    """Return a linear combination of rows."""
    result: dict[int, RingElement] = {}
    for j, scalar in combination:
        for k, entry in rows[j].items():
            result[k] = result[k] + scalar * entry if k in result else scalar * entry
    return {k: entry for k, entry in result.items() if entry}


def scattering_matrix(cover: CoverDatum, word: Word, point: Point) -> ScatteringMatrix:
    """Return tau(w; 1/z)."""
    functionals = cover.whittaker_functionals()
    size = int(functionals.cardinality())
    require_memory(2 * size * sizes.MATRIX_ENTRY, f"A matrix with {size} rows", _REMEDY)
    position = {functional: k for k, functional in enumerate(functionals)}

    def simple(i: int, x: RingElement) -> Iterator[list[tuple[int, RingElement]]]:
        for functional in position:
            row = scattering_row(cover, reflections(cover)[i], functional, x, point.v, point.g)
            yield [(position[column], entry) for column, entry in row]

    determinant = partial(factors.scattering_determinant, cover, word)
    return _Cocycle(cover, word, point, size, -1, simple, determinant).matrix()


def iwahori_basis(cover: CoverDatum) -> list[WeylGroupElement]:
    """Return the elements of the Weyl group, if there is room for a matrix on them."""
    size = coxeter.order(cover.root_datum())
    require_memory(size * 8 * sizes.MATRIX_ENTRY, f"A list of {size} Weyl group elements", _REMEDY)
    return list(cover.weyl_group())


def intertwiner(cover: CoverDatum, word: Word, point: Point) -> ScatteringMatrix:
    """Return the matrix whose column u holds the image of Phi_u under A_w."""
    datum, v = cover.root_datum(), point.v
    position = {tuple(u.reduced_word()): k for k, u in enumerate(iwahori_basis(cover))}

    @cache
    def neighbors(i: int) -> list[tuple[int, bool]]:
        images = ((coxeter.reduced(datum, (i, *u)), u) for u in position)
        return [(position[image], len(image) > len(u)) for image, u in images]

    def simple(i: int, x: RingElement) -> Iterator[list[tuple[int, RingElement]]]:
        y = x ** reflections(cover)[i].period
        for k, (other, ascends) in enumerate(neighbors(i)):
            if ascends:
                yield [(k, 1 - v), (other, v * (1 - y))]
            else:
                yield [(k, (1 - v) * y), (other, 1 - y)]

    determinant = partial(factors.intertwiner_determinant, cover, word, point.source)
    return _Cocycle(cover, word, point, len(position), 1, simple, determinant).matrix()
