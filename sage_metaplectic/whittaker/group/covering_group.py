"""The covering group of GL_r(F_q((t))), and its elements."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.arith.functions import lcm
from sage.categories.groups import Groups
from sage.combinat.permutation import Permutation
from sage.groups.generic import order_from_multiple
from sage.groups.perm_gps.permgroup_element import PermutationGroupElement
from sage.misc.cachefunc import cached_method
from sage.misc.prandom import randint, randrange
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix, MultiplicativeGroupElement, RingElement, parent
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ...rings.finite_fields import coordinates, element, logarithm, usual_field
from ...rings.residue_field import ResidueField, read_residue_field, require_degree
from ...roots import coxeter, inputs
from ...roots.cover_datum import CoverDatum
from ...roots.root_datum import RootDatum
from ...roots.simple_system import type_a_roots
from ...roots.weight import Weight
from ...roots.weyl_group import WeylGroupElement
from ...support import arguments
from ...support.persistence import Saved, restores, saved_as
from .cocycle import cocycle
from .decomposition import decompose, leading_coefficient, residue, torus_matrix
from .entries import field_of_constants, read_entry, read_matrix, require_room

#: A numerator and a denominator, with the coordinates of each of their coefficients.
_SavedEntry = Sequence[Sequence[Sequence[int]]]


class CoveringGroupElement(MultiplicativeGroupElement):
    r"""The lift of a matrix by the section, times the root of unity `e^{2 \pi i k / n}`.

    It prints as the matrix, with k beside it.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: H = MetaplecticCover("GL2", 3).over(7); t = H.field().gen()
        sage: x, y = H([[3, 0], [0, 1]]), H([[t, 0], [0, 1]])
        sage: x * y * x^-1 * y^-1
        [1 0]
        [0 1] root 1
    """

    def __init__(self, group: CoveringGroup, matrix: Matrix, root: int) -> None:
        matrix.set_immutable()
        self._matrix, self._root = matrix, int(root % group.cover().degree())
        super().__init__(group)

    def __reduce__(self) -> Saved:
        entries = tuple(
            tuple(tuple(map(coordinates, f.list())) for f in (x.numerator(), x.denominator()))
            for x in self._matrix.list()
        )
        return saved_as("CoveringGroupElement", self.parent(), entries, self._root)

    def _repr_(self) -> str:
        return f"{self._matrix.str()} root {self._root}"

    def _latex_(self) -> str:
        n = self.parent().cover().degree()
        return rf"\left({self._matrix._latex_()}, \zeta_{{{n}}}^{{{self._root}}}\right)"

    def __hash__(self) -> int:
        # Sage's fractions over F_q(t) need not have monic denominators.
        monic = (x.numerator() / x.denominator().leading_coefficient() for x in self._matrix.list())
        return hash((*(f.numerator() for f in monic), self._root))

    def _richcmp_(self, other: CoveringGroupElement, op: int) -> bool:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        return (self._root == other._root and self._matrix == other._matrix) == (op == op_EQ)

    def _cocycle(self, other: Matrix) -> int:
        """Return the root of the product of the lifts of this matrix and another one."""
        return -self.parent().logarithm(cocycle(self._matrix, other))

    def _mul_(self, other: CoveringGroupElement) -> CoveringGroupElement:
        require_room([*self._matrix.list(), *other._matrix.list()])
        root = self._root + other._root + self._cocycle(other._matrix)
        return type(self)(self.parent(), self._matrix * other._matrix, root)

    def __invert__(self) -> CoveringGroupElement:
        inverse = ~self._matrix
        return type(self)(self.parent(), inverse, -self._root - self._cocycle(inverse))

    def matrix(self) -> Matrix:
        """Return the image in `GL_r`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("GL2", 3).over(7); t = H.field().gen()
            sage: (~H([[t, 1], [0, 1]])).matrix()
            [1/t 6/t]
            [  0   1]
        """
        return self._matrix

    def _matrix_(self, ring: Parent | None = None) -> Matrix:
        return self._matrix if ring is None else self._matrix.change_ring(ring)

    def root(self) -> RingElement:
        r"""Return k modulo n, for which this is `e^{2 \pi i k / n}` times the lift of its matrix.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("GL2", 3).over(7); t = H.field().gen()
            sage: (H([[0, 1], [1, 0]]) * H([[1, 0], [3/t, 1]])).root()
            2
        """
        return Zmod(self.parent().cover().degree())(self._root)

    def multiplicative_order(self) -> RingElement:
        """Return the order, which is finite if the characteristic polynomial is free of `t`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("GL2", 3).over(7); t = H.field().gen()
            sage: H([[1, 1/t], [0, 1]], root=1).order(), H([[t, 0], [0, 1]]).order()
            (21, +Infinity)
        """
        f, constants = self._matrix.charpoly(), self._matrix.base_ring().base_ring()
        if any(c.numerator().degree() > 0 or c.denominator().degree() > 0 for c in f):
            return Infinity
        factors = constants["x"]([leading_coefficient(c) if c else 0 for c in f]).factor()
        multiple = lcm([constants.order() ** p.degree() - 1 for p, _ in factors])
        multiple *= constants.characteristic() ** f.degree() * self.parent().cover().degree()
        return order_from_multiple(self, multiple, operation="*")

    order = multiplicative_order

    def decomposition(self) -> tuple[Matrix, Weight, WeylGroupElement, Matrix]:
        r"""Return `(u, \lambda, w, j)`, for which the matrix is `u t^{-\lambda} w j`.

        OUTPUT:

        The matrix `u` is lower unipotent. The matrix `j` lies in the Iwahori subgroup: it is
        integral, and modulo `t` it is invertible and lower triangular. The weight and the element
        of the Weyl group are unique. The product of the four lifts has the root 0.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("GL2", 3).over(7); t = H.field().gen()
            sage: x = H([[1, 1/t], [t, 3]]); u, la, w, j = x.decomposition(); la, w
            ((1, -1), s1)
            sage: H(u) * H.torus_element(-la) * H(w) * H(j) == x
            True
        """
        (u, la, w, j), cover = decompose(self._matrix), self.parent().cover()
        word = coxeter.from_one_line(w)
        return u, cover.weight_lattice()(la), cover.weyl_group().from_reduced_word(word), j


@restores("CoveringGroup")
class CoveringGroup(UniqueRepresentation, Parent):
    r"""The paper's central extension of `GL_r(F)` by `\mu_n`, for `F = \mathbf{F}_q((t))`.

    Its elements have entries in the dense subfield `\mathbf{F}_q(t)`. ``H(matrix, root=0)`` is
    `e^{2 \pi i \cdot \mathrm{root} / n}` times the lift of a matrix, a list of rows, a scalar or an
    element of the Weyl group. The lift is a homomorphism on `K = GL_r(\mathbf{F}_q[[t]])`, on the
    lower unipotent matrices, and on the `t^\lambda`. In the torus

    .. MATH::

        [x^\lambda, y^\mu] = (x, y)_n^{\lambda \cdot \mu}, \qquad
        (x, y)_n = \chi\bigl(x^{\mathrm{ord}(y)} / y^{\mathrm{ord}(x)} \bmod t\bigr),

    where `\chi` is the character of order `n` of the :class:`ResidueField`.

    ALGORITHM:

    The cocycle is that of the action on semi-infinite wedges of lattices. It is found by
    elimination, in about `r^3` operations on rational functions.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: H = MetaplecticCover("GL2", 3).over(7); H
        3-fold metaplectic cover of GL2 over F_7((t))
        sage: TestSuite(H).run()
    """

    Element = CoveringGroupElement

    @staticmethod
    def __classcall_private__(cls: type[CoveringGroup], cover: CoverDatum, q: Any) -> CoveringGroup:
        r = cover.root_datum().dimension()
        if cover.root_datum() is not RootDatum(type_a_roots(r), type_a_roots(r), r):
            raise ValueError(
                f"the {cover} has no elements here: the cocycle is a determinant only for GL_r. "
                'Take MetaplecticCover("GLr", n), or give a Whittaker function a weight.'
            )
        if not cover.bilinear_form().is_one():
            raise ValueError(
                "only the paper's cover of GL_r has elements here, and its form is the dot "
                "product; leave out form=, or give a Whittaker function a weight"
            )
        field = read_residue_field(q)
        require_degree(field, cover.degree())
        return super().__classcall__(cls, cover, field)

    def __init__(self, cover: CoverDatum, residue_field: ResidueField) -> None:
        self._cover, self._residue_field = cover, residue_field
        self._size = cover.root_datum().dimension()
        self._field = usual_field(residue_field.field())["t"].fraction_field()
        Parent.__init__(self, category=Groups().Infinite())

    def __reduce__(self) -> Saved:
        return saved_as("CoveringGroup", self._cover, self._residue_field)

    def _repr_(self) -> str:
        return f"{self._cover} over F_{self._field.base_ring().order()}((t))"

    def _repr_option(self, key: str) -> bool:
        return key == "element_ascii_art" or super()._repr_option(key)

    def _latex_(self) -> str:
        return rf"{self._cover._latex_()}\left({self._field.base_ring()._latex_()}(\!(t)\!)\right)"

    def cover(self) -> CoverDatum:
        """Return the cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).over(4).cover()
            3-fold metaplectic cover of GL2
        """
        return self._cover

    def field(self) -> Parent:
        r"""Return the field `\mathbf{F}_q(t)` of the entries.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).over(7).field() is GF(7)["t"].fraction_field()
            True
        """
        return self._field

    def residue_field(self) -> ResidueField:
        r"""Return `\mathbf{F}_q` with its two characters.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).over(7).residue_field()
            Residue field of order 7 with generator 3, scale 1 and exact Gauss sums
        """
        return self._residue_field

    def logarithm(self, c: Any) -> int:
        r"""Return the k modulo n with `\chi(c) = e^{2 \pi i k / n}`, for a unit of `\mathbf{F}_q`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("GL2", 3).over(7)
            sage: [H.logarithm(c) for c in range(1, 7)]
            [0, 2, 1, 1, 2, 0]
        """
        constants, n = self._field.base_ring(), int(self._cover.degree())
        unit = read_entry(self._field, c)
        if unit.numerator().degree() or unit.denominator().degree():
            raise ValueError(f"c must be an element of the {constants} other than zero, not {c}")
        gamma = element(constants, coordinates(self._residue_field.generator()))
        index = (constants.order() - 1) // n
        return logarithm(leading_coefficient(unit) ** index, gamma**index, n)

    def whittaker_character(self, u: Any) -> RingElement:
        r"""Return `\psi(u)`, for a lower unipotent matrix.

        That is the additive character of the residue field, at the sum of the coefficients of
        `1/t` in the entries just below the diagonal.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: H = MetaplecticCover("GL2", 1).over(5); t = H.field().gen()
            sage: H.whittaker_character([[1, 0], [1/(t^2 - 2*t^3), 1]])
            zeta5^2
        """
        u = self(u).matrix()
        if any(u[i, j] != (i == j) for j in range(self._size) for i in range(j + 1)):
            raise ValueError("u must be lower unipotent; decomposition() gives such a factor")
        total = self._field.base_ring().sum(residue(u[i, i - 1]) for i in range(1, self._size))
        field = self._residue_field
        return field.additive_character(element(field.field(), coordinates(total)))

    def _element_constructor_(self, matrix: Any, root: Any = 0) -> CoveringGroupElement:
        root = arguments.residue(root, self._cover.degree(), "root")
        if parent(matrix) is self:
            return self.element_class(self, matrix.matrix(), matrix._root + root)
        if isinstance(matrix, CoveringGroupElement):
            raise TypeError(f"this element lies in the {parent(matrix)}; convert its matrix()")
        if isinstance(matrix, WeylGroupElement | Permutation | PermutationGroupElement):
            word = inputs.weyl_word(self._cover.root_datum(), matrix)
            matrix = self._cover.weyl_group().from_reduced_word(word).matrix()
        return self.element_class(self, read_matrix(self._field, self._size, matrix), root)

    def torus_element(self, la: Any, x: Any = None) -> CoveringGroupElement:
        r"""Return the lift of `x^\lambda`, for a rational function ``x`` that is by default `t`.

        INPUT:

        - ``la`` -- a weight
        - ``x`` -- a non-zero element of :meth:`field`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL2", 3).over(7).torus_element((2, -1))
            [t^2   0]
            [  0 1/t] root 0
        """
        x = self._field.gen() if x is None else read_entry(self._field, x)
        if not x:
            raise ValueError(f"x must not be zero in the {self._field}")
        la = inputs.weight(self._cover.root_datum(), la)
        require_room([x], sum(map(abs, la)))
        return self(torus_matrix(x, la))

    @cached_method
    def one(self) -> CoveringGroupElement:
        """Return the identity.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL1", 3).over(7).one()
            [1] root 0
        """
        return self(1)

    def _an_element_(self) -> CoveringGroupElement:
        t, size = self._field.gen(), self._size
        c = read_entry(self._field, self._residue_field.generator())
        return self([[c / t**i if j >= i else 0 for j in range(size)] for i in range(size)])

    def some_elements(self) -> list[CoveringGroupElement]:
        """Return a few elements that do not commute, for ``TestSuite``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: len(MetaplecticCover("GL2", 3).over(7).some_elements())
            4
        """
        x = self.an_element()
        return [self.one(), x, self(x.matrix().T, 1), self.torus_element([-1] * self._size)]

    def random_element(self, degree: Any = 2) -> CoveringGroupElement:
        """Return an element whose entries have powers of `t` between ``-degree`` and ``degree``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: x = MetaplecticCover("GL3", 2).over(5).random_element(); (x / x).is_one()
            True
        """
        degree, t = arguments.integer(degree, "degree", 0, 10**4), self._field.gen()

        def entry() -> RingElement:
            exponents = range(randint(-degree, degree), degree + 1)
            return self._field.sum(t.base_ring().random_element() * t ** ZZ(e) for e in exponents)

        while True:
            g = self.one().matrix().parent()([entry() for _ in range(self._size**2)])
            if g.determinant():
                return self.element_class(self, g, randrange(self._cover.degree()))


def is_group_element(x: Any) -> bool:
    """Return whether an argument is an element, a matrix or a list of rows, and not a weight."""
    if isinstance(x, list | tuple):
        return any(map(inputs.is_sequence, x))
    return isinstance(x, CoveringGroupElement | Matrix)


def reduction(
    cover: CoverDatum, x: Any, q: Any
) -> tuple[tuple[int, ...], coxeter.Word, RingElement, ResidueField]:
    """Return la, w, a phase and the residue field, for an element or the lift of a matrix.

    A Whittaker function's value there is the phase times that at t^-la w.
    """
    if isinstance(x, CoveringGroupElement):
        group = CoveringGroup(cover, x.parent().residue_field() if q is None else q)
        own, given = (H.residue_field().with_precision(None) for H in (x.parent(), group))
        if x.parent().cover() is not cover or own is not given:
            raise ValueError(
                f"the element lies in the {x.parent()}, and the function is on the {group} for "
                f"the {group.residue_field()}; make the element in that group"
            )
    else:
        group = CoveringGroup(cover, field_of_constants(x) if q is None else q)
        x = group(x)
    (u, la, w, _), field = decompose(x.matrix()), group.residue_field()
    phase = field.root_of_unity(cover.degree()) ** int(x.root()) * group.whittaker_character(u)
    return la, coxeter.from_one_line(w), phase, field


@restores("CoveringGroupElement")
def _restore_element(
    group: CoveringGroup, entries: Sequence[_SavedEntry], root: int
) -> CoveringGroupElement:
    """Rebuild a saved element."""
    ring = group.field().ring()
    sides = ([ring([element(ring.base_ring(), c) for c in f]) for f in x] for x in entries)
    return group(group.one().matrix().parent()([top / bottom for top, bottom in sides]), root)
