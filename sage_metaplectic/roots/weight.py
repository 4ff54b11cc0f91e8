"""Weights: the elements of a weight lattice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import starmap
from typing import Any

from sage.modules.free_module_element import vector
from sage.modules.with_basis.indexed_element import IndexedFreeModuleElement
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import richcmp
from sage.structure.sage_object import SageObject

from ..support.persistence import Saved, saved_as
from . import coxeter, inputs
from .labels import to_root_coordinates


class Weight(IndexedFreeModuleElement):
    """A weight. It iterates over its coordinates, and is indexed from 0, as a vector is.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: L = MetaplecticCover("GL3", 2).weight_lattice()
        sage: la = L((2, 1, 0)) + 2 * L.simple_root(1); la
        (4, -1, 0)
        sage: tuple(la), la[0], la.is_dominant()
        ((4, -1, 0), 4, False)
    """

    def __iter__(self) -> Iterator[Integer]:
        entries, zero = self.monomial_coefficients(copy=False), ZZ.zero()
        return (entries.get(k, zero) for k in range(len(self)))

    def __len__(self) -> int:
        return self.parent().root_datum().dimension()

    def __getitem__(self, index: Any) -> Integer | tuple[Integer, ...]:
        return tuple(self)[index]

    def _coordinates(self) -> coxeter.Vector:
        """Return the coordinates as plain integers."""
        return tuple(map(int, self))

    def __reduce__(self) -> Saved:
        return saved_as("Weight", self.parent().root_datum(), self._coordinates())

    def _richcmp_(self, other: Weight, op: int) -> bool:
        return richcmp(tuple(self), tuple(other), op)

    def _repr_(self) -> str:
        return f"({', '.join(map(str, self))})"

    def _latex_(self) -> str:
        return vector(ZZ, tuple(self))._latex_()

    # These draw the tuple, and not a sum of basis vectors.
    _ascii_art_, _unicode_art_ = SageObject._ascii_art_, SageObject._unicode_art_

    def length(self) -> int:
        """Return the number of non-zero coordinates, as for Sage's weights; ``len`` counts all.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: la = MetaplecticCover("GL3", 2).weight_lattice()((2, 0, -1))
            sage: la.length(), len(la)
            (2, 3)
        """
        return len(self.monomial_coefficients(copy=False))

    # In what follows, older releases of Sage iterate over a weight to get its terms.

    def map_item(self, f: Any) -> Weight:
        """Return the sum of the terms ``f(index, coefficient)``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: la = MetaplecticCover("GL3", 2).weight_lattice()((2, 0, -1))
            sage: la.map_item(lambda k, c: (2 - k, -c))
            (1, 0, -2)
        """
        return self.parent().sum_of_terms(starmap(f, self.monomial_coefficients().items()))

    def map_coefficients(self, f: Any, new_base_ring: Any = None) -> Weight:
        """Apply ``f`` to each non-zero coordinate.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: la = MetaplecticCover("GL3", 2).weight_lattice()((2, 0, -1))
            sage: la.map_coefficients(abs)
            (2, 0, 1)
        """
        if new_base_ring is not None:
            return super().map_coefficients(f, new_base_ring)
        return self.map_item(lambda k, c: (k, f(c)))

    def map_support_skip_none(self, f: Any) -> Weight:
        """Move coordinate k to the place ``f(k)``, or drop it if that is ``None``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: la = MetaplecticCover("GL3", 2).weight_lattice()((2, 0, -1))
            sage: la.map_support_skip_none({0: 1}.get)
            (0, 2, 0)
        """
        terms = ((f(k), c) for k, c in self.monomial_coefficients().items())
        return self.parent().sum_of_terms(term for term in terms if term[0] is not None)

    map_support = map_support_skip_none

    # Methods of weights proper.

    def labels(self) -> tuple[Integer, ...]:
        """Return the pairings with the simple coroots.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 2).weight_lattice()((3, 1)).labels()
            (2, 2)
        """
        return coxeter.labels(self.parent().root_datum(), tuple(self))

    def scalar(self, lambdacheck: Any) -> Element:
        """Return the pairing with an element of the coroot lattice or the coroot space.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: L = MetaplecticCover("GL3", 2).weight_lattice()
            sage: L((5, 1, 0)).scalar(L.simple_coroot(1))
            4
        """
        L = self.parent()
        if lambdacheck not in L.coroot_lattice() and lambdacheck not in L.coroot_space():
            raise TypeError(
                f"a weight pairs with a coroot, such as simple_coroot(1), not with {lambdacheck!r}"
            )
        D, coordinates = L.root_datum(), tuple(self)
        terms = lambdacheck.monomial_coefficients(copy=False).items()
        return sum((c * coxeter.pairing(D, i, coordinates) for i, c in terms), ZZ.zero())

    inner_product = scalar

    def weyl_action(self, element: Any, inverse: bool = False) -> Weight:
        """Return the image under a Weyl group element, in any of its forms, or its inverse.

        INPUT:

        - ``element`` -- an element of a Weyl group, a word, ``"w0"``, or in type A a permutation
        - ``inverse`` -- whether its inverse acts

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: la = MetaplecticCover("GL3", 2).weight_lattice()((2, 1, 0))
            sage: la.weyl_action([1, 2]), la.weyl_action(Permutation([2, 3, 1]))
            ((0, 2, 1), (0, 2, 1))
        """
        D = self.parent().root_datum()
        word = inputs.weyl_word(D, element, "element")
        image = coxeter.act(D, word[::-1] if inverse else word, tuple(self))
        return from_coordinates(self.parent(), image)

    def is_almost_dominant(self, w_prime: Any = None) -> bool:
        r"""Tell whether the weight is `w'`-almost dominant.

        That is, `\langle \alpha_i^\vee, \lambda \rangle` is at least 0 where `w'^{-1} \alpha_i`
        is positive, and at least -1 where it is negative.

        INPUT:

        - ``w_prime`` -- as for :meth:`weyl_action`; by default the identity

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: la = MetaplecticCover("GL3", 2).weight_lattice()((0, 1, 0))
            sage: la.is_almost_dominant([1, 2]), la.is_almost_dominant([2, 1])
            (True, False)
        """
        D = self.parent().root_datum()
        word = inputs.weyl_word(D, w_prime, "w_prime")
        return coxeter.is_almost_dominant(D, self._coordinates(), word)

    def to_whittaker_data(self) -> tuple[Weight, Element]:
        r"""Return the pair `(\lambda, w')` with `w' \mu = \lambda + \rho`, for this weight `\mu`.

        It is the only one in which `\lambda` is `w'`-almost dominant. The lattice model with
        top boundary `\mu` computes the Whittaker value at this pair.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: L = MetaplecticCover("GL3", 2).weight_lattice()
            sage: L((4, 2, 0)).to_whittaker_data(), L((2, 4, 2)).to_whittaker_data()
            (((2, 1, 0), 1), ((2, 1, 2), s2*s1))
        """
        L = self.parent()
        D = L.root_datum()
        highest, word = coxeter.dominant(D, self._coordinates())
        walls = [i for i in D.index_set() if not coxeter.pairing(D, i, highest)]
        w_prime = coxeter.long_word(D, walls) + word[::-1]
        return from_coordinates(L, highest) - L.rho(), L.weyl_group().from_reduced_word(w_prime)

    def to_ambient(self) -> Element:
        """Return the weight with the same labels in Sage's ambient space, for its characters.

        For `GL_r` it has the same coordinates; otherwise a central part is lost.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: la = MetaplecticCover("GL3", 2).weight_lattice()((3, 2, 1))
            sage: WeylCharacterRing("A2")(la.to_ambient()).degree()
            8
        """
        L = self.parent()
        space = L.root_system.ambient_space()
        if L.root_datum()._is_general_linear:
            return space.from_vector(vector(space.base_ring(), tuple(self)))
        return space.sum(k * space.fundamental_weight(i) for i, k in enumerate(self.labels(), 1))

    def _in_root_space(self) -> Element:
        """Return the weight as an element of Sage's root lattice, or else of its root space."""
        L = self.parent()
        coordinates = vector(ZZ, tuple(self))
        coefficients = to_root_coordinates(L.root_datum()) * coordinates
        if coefficients * L.root_datum().root_matrix() != coordinates:
            raise ValueError(f"{self} must be a combination of roots")
        is_integral = coefficients.denominator() == 1
        space = L.root_system.root_lattice() if is_integral else L.root_system.root_space()
        return space.sum_of_terms(
            (i, space.base_ring()(c)) for i, c in enumerate(coefficients, 1) if c
        )

    def _as_root(self) -> Element:
        """Return a root as an element of Sage's root lattice."""
        if not coxeter.is_root(self.parent().root_datum(), self._coordinates()):
            raise ValueError(f"{self} must be a root")
        return self._in_root_space()

    # Sage's category takes the coordinates for coefficients of simple roots in what follows.

    def height(self) -> Element:
        """Return the sum of the coefficients of the simple roots.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice()((1, 0, -1)).height()
            2
        """
        return ZZ.zero() + self._in_root_space().height()

    def symmetric_form(self, alpha: Any) -> Element:
        """Return Sage's invariant form on two combinations of roots; it ignores the cover.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: a = MetaplecticCover("GL3", 2).weight_lattice().simple_roots()
            sage: a[1].symmetric_form(a[2])
            -1
        """
        return self._in_root_space().symmetric_form(self.parent()(alpha)._in_root_space())

    def associated_coroot(self) -> Element:
        """Return the coroot of this root.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 2).weight_lattice()((1, 0)).associated_coroot()
            2*alphacheck[1] + alphacheck[2]
        """
        return self._as_root().associated_coroot()

    def is_positive_root(self) -> bool:
        """Tell whether this root is positive.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice()((-1, 0, 1)).is_positive_root()
            False
        """
        return self._as_root().is_positive_root()

    def is_parabolic_root(self, index_set: Any) -> bool:
        """Tell whether this root is a combination of the simple roots at ``index_set``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("GL3", 2).weight_lattice()((0, 1, -1)).is_parabolic_root([2])
            True
        """
        return self._as_root().is_parabolic_root(index_set)

    def is_short_root(self) -> bool:
        """Tell whether this root is shorter than some other.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 2).weight_lattice()((1, 0)).is_short_root()
            True
        """
        return self._as_root().is_short_root()

    def is_long_root(self) -> bool:
        """Tell whether no root is longer than this one.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: MetaplecticCover("Sp4", 2).weight_lattice()((1, 1)).is_long_root()
            True
        """
        return self._as_root().is_long_root()


def from_coordinates(lattice: Parent, coordinates: Iterable[int]) -> Weight:
    """Return the weight with these coordinates, which need no check."""
    return lattice._from_dict({k: ZZ(entry) for k, entry in enumerate(coordinates)})
