"""The methods that polynomials and fractions have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from sage.interfaces.interface import Interface, InterfaceElement
from sage.misc.sage_input import SageInputBuilder, SageInputExpression
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.factorization import Factorization
from sage.structure.parent import Parent

from ..kernel.plain import invert, product_sign
from ..support import arguments
from ..support.persistence import or_as_pickle
from . import divisibility, export, printing
from .conversion import rename
from .equality import by_names
from .point import Point
from .residue_field import gauss_sum_values
from .sage_rings import POLYNOMIAL_RINGS, parts
from .scalars import BALLS, differ, field_of
from .signature import COORDINATE, from_terms, plain_terms
from .values import Substitutable


def _conjugate(f: RingElement) -> RingElement:
    """Return the conjugate of a polynomial, in which g(a) becomes v / g(a)."""
    ring = f.parent()
    signature, values = ring.signature, ring.signature.values
    if signature.base.characteristic() or not hasattr(signature.base.one(), "conjugate"):
        raise ValueError(f"the elements of {signature.base} have no complex conjugate")
    for name, x in values.items():
        a = int(name[1:]) if name != "v" and signature.is_gauss_sum(name) else 0
        image = values.get(f"g{signature.n - a}") if a else x
        if image is None or differ(x.conjugate(), product_sign(signature, a) * image):
            raise ValueError(
                f"conjugation does not keep the value {name} = {x}: it needs a real v, and "
                "g(a) with the conjugate sign^a g(-a). Conjugate first, and then give the values."
            )
    terms = {}
    for (weight, gauss, k), c in plain_terms(f).items():
        (((_, inverse, power), sign),) = invert(signature, {((), gauss, 0): 1}).items()
        terms[weight, inverse, k + power + sum(e for _, e in gauss)] = sign * c.conjugate()
    return from_terms(ring, ring.term_space.normalized(terms))


def _is_free_of_gauss_sums(f: RingElement) -> bool:
    """Return whether an element has no Gauss sum, in a ring without u or a value for one."""
    signature = f.parent().signature
    if signature.index or any(map(signature.is_gauss_sum, signature.known.keys() - {"v"})):
        return False
    terms = (term for x in (f.numerator(), f.denominator()) for term in plain_terms(x).items())
    if signature.inner:
        return all(_is_free_of_gauss_sums(c) for _, c in terms)
    return not any(gauss for (_, gauss, _), _ in terms)


@contextmanager
def _as_rational_function(x: RingElement, program: str) -> Iterator[RingElement]:
    """Give Sage's fraction in the variables that print, and explain if a program refuses it."""
    own = x.parent().signature
    numbers, in_base, _ = parts((own.inner or own).base)
    names = [*filter(own.is_free, [*own.further, *own.gauss_names()]), *in_base]
    try:
        yield rename(x, PolynomialRing(field_of(numbers), len(names), names).fraction_field(), {})
    except (TypeError, ValueError) as error:
        raise TypeError(
            f"{program} cannot hold this over {numbers}; convert it before you give the values, "
            "or give rational ones"
        ) from error


class GaussElement(Substitutable, printing.Typeset):
    """A polynomial or a fraction, which equals its copy in any other ring of the same degree."""

    parent: Callable[[], Parent]
    numerator: Callable[[], RingElement]
    denominator: Callable[[], RingElement]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, GaussElement) and other.parent() is not self.parent():
            a, b = self.parent().signature, other.parent().signature
            has_scalars = a.is_standard and b.is_standard and not (a.names and b.names)
            if a != b and not has_scalars:
                is_formal = all((x.inner or x).has_gauss_sums for x in (a, b))
                if is_formal and a.relation != b.relation:
                    return False
                return by_names(self) == by_names(other)
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else not equal

    def _substitute(self, at: list[Any]) -> RingElement:
        return Point(self.parent(), at=at)(self)

    def specialize(
        self, v: Any = None, g: Any = None, z: Any = None, residue_field: Any = None, **others: Any
    ) -> RingElement:
        """Return this with values for any of v, the Gauss sums and z.

        INPUT:

        - ``v`` -- a value in any commutative ring
        - ``g`` -- a dictionary ``{a: g(a)}`` or a function; what the relations determine may be
          left out, and values that break them are an error
        - ``z`` -- a value for each z_i, or ``None`` to keep it
        - ``residue_field`` -- q, ``GF(q)`` or a ``ResidueField``, for v = 1/q and the true
          Gauss sums. If this has no Gauss sum in it, any prime power will do.
        - ``others`` -- values by name, such as that of Macdonald's ``q``

        OUTPUT:

        While a variable is left, a polynomial or a fraction that knows the values of v and the
        Gauss sums. For even n, v without g(n/2) leaves that as a formal square root. With all
        given, an element of the values' ring, or of its fraction field if it needs a denominator.
        Floating-point results are right to their last digit, however much the terms cancel.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: f = GaussLaurentRing(3, 2)("(1 - v)*z1 + g2*z2/z1")
            sage: f.specialize(v=1/4, g={1: 1/2}, z=(2, 3))
            9/4
            sage: f.specialize(v=1/4).specialize(g={1: 1/2})
            3/4*z1 + 1/2*z1^-1*z2
            sage: f.specialize(z=(1, 2))
            1 - v + 2*g2
        """
        is_alone = residue_field is not None and v is None and g is None
        if is_alone and (f := self._with_v_alone(residue_field)) is not None:
            v, _ = gauss_sum_values(residue_field, 1)
            return Point(f.parent(), z, v, at=others, gauss_sums=False)(f)
        return Point(self.parent(), z, v, g, residue_field, others)(self)

    def _with_v_alone(self, residue_field: Any) -> RingElement | None:
        """Return this if it has no Gauss sums, and those of a residue field are not to be had."""
        try:
            gauss_sum_values(residue_field, *self.parent().signature.relation)
        except ValueError:
            return self if _is_free_of_gauss_sums(self) else None
        return None

    def __call__(self, *z: Any, **values: Any) -> RingElement:
        """Substitute for z1, z2, ... in order, and for other variables by name.

        INPUT:

        - ``z`` -- a value for each z_i, or one list of them
        - ``values`` -- values by name, as for :meth:`subs`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(1, 2)("z1 - v*z2")(2, 3, v=5)
            -13
        """
        if len(z) == 1 and isinstance(z[0], list | tuple):
            z = tuple(z[0])
        names = list(filter(COORDINATE.fullmatch, self.parent().signature.names)) if z else []
        entries = arguments.sequence(z, "the list of values", len(names))
        return self._substitute([dict(zip(names, entries, strict=True)), values])

    def conjugate(self) -> RingElement:
        """Return the complex conjugate, in which g(a) becomes sign^a g(-a), and v and z stay.

        Numbers are conjugated. It is a ``ValueError`` if the known values do not allow this.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 1)("v + g1*z1").conjugate()
            g2*z1 + v
            sage: x = GaussSumRing(4, sign=-1).g(1); x.conjugate(), x * x.conjugate()
            (-g3, v)
        """
        top, bottom = _conjugate(self.numerator()), _conjugate(self.denominator())
        return self.parent()(top / bottom)

    def factor(self) -> Factorization:
        """Return the factorization into a unit and powers of irreducible polynomials.

        For even n the element 1 - v is not irreducible, because v = g(n/2)^2. If g(n/2) is a
        formal root of a square, the factors are irreducible for each of its two values, and are
        not unique.

        ALGORITHM: Singular factors the polynomial in the free generators; see ``sage_ring``.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3); v = R.v()
            sage: ((v - v^3) * R.g(2)).factor(), (v / (1 - v)^2).factor()
            ((v*g2) * (1 + v) * (1 - v), (v) * (1 - v)^-2)
        """
        return divisibility.factor(self)

    def is_square(self) -> bool:
        """Return whether this is a square in its ring, as v is for even n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [GaussSumRing(n).v().is_square() for n in (2, 3)]
            [True, False]
        """
        return divisibility.square_root(self) is not None

    def sqrt(self) -> RingElement:
        """Return a square root in the same ring.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: v = GaussSumRing(4).v(); (v / (1 - v)^2).sqrt()
            g2/(1 - v)
        """
        if (root := divisibility.square_root(self)) is None:
            raise ArithmeticError(f"{self} is not a square in {self.parent()}")
        return root

    def to_sage(self, ring: Parent | None = None) -> RingElement:
        """Return this as one of Sage's polynomials, or as a quotient of two.

        INPUT:

        - ``ring`` -- one of Sage's polynomial or Laurent polynomial rings, whose variables go by
          their names; by default the ``sage_ring()`` of the polynomials

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3)
            sage: x = R.g(2).to_sage(); x, R(x), (1 / (1 - R.g(2))).to_sage()
            (v*g1^-1, g2, g1/(-v + g1))
            sage: (~R.g(1)).to_sage(LaurentPolynomialRing(QQ, "v, g2"))
            v^-1*g2
        """
        if ring is None:
            return export.to_sage(self)
        if not isinstance(ring, POLYNOMIAL_RINGS):
            raise TypeError(f"ring must be a polynomial or Laurent polynomial ring, not {ring!r}")
        if ring.base_ring().has_coerce_map_from(self.parent()):
            return ring(ring.base_ring()(self))
        try:
            image = rename(self, ring, {})
        except ValueError as error:
            raise TypeError(f"{error}; use to_sage() or specialize()") from None
        if self.numerator() is self and image not in ring:
            raise TypeError("negative powers do not pass; call f.to_sage(ring) on a Laurent ring")
        return ring(image) if self.numerator() is self else image

    def _symbolic_(self, ring: Parent) -> RingElement:
        """Return this as an expression in the variables with which it prints."""
        own = self.parent().signature
        if isinstance((own.inner or own).base, BALLS) and (own.inner or self.denominator() != 1):
            raise TypeError("a symbolic fraction with balls can crash Sage; use to_sage()")
        return rename(self, ring, {})

    def _rational_(self) -> RingElement:
        top, bottom = plain_terms(self.numerator()), plain_terms(self.denominator())
        if top.keys() | bottom.keys() != self.parent().term_space.monomial().keys():
            raise TypeError(f"{self} is not a rational number")
        return QQ(sum(top.values())) / QQ(*bottom.values())

    def _integer_(self, ring: Parent = ZZ) -> RingElement:
        return ZZ(self._rational_())

    def __int__(self) -> int:
        return int(self._integer_())

    @or_as_pickle
    def _sage_input_(self, sib: SageInputBuilder, coerced: bool) -> SageInputExpression:
        def write(f: RingElement) -> SageInputExpression:
            ring = f.parent()
            if ring.signature.base is ZZ or not f:
                return sib(ring)(f.to_string())
            monomials = (from_terms(ring, {m: 1}).to_string() for m in f.raw_terms)
            pairs = zip(monomials, f.raw_terms.values(), strict=True)
            return sib.sum([sib(ring)(text) * sib(c) for text, c in pairs])

        if self.numerator() is self:
            return write(self)
        return sib(self.parent())(write(self.numerator()), write(self.denominator()))

    def _gap_(self, gap: Interface) -> InterfaceElement:
        """Return this as one of GAP's rational functions, in the variables that print."""
        with _as_rational_function(self, "GAP") as f:
            return gap(f.numerator()) / gap(f.denominator())

    def _libgap_(self) -> InterfaceElement:
        from sage.libs.gap.libgap import libgap

        return self._gap_(libgap)

    def _singular_(self, singular: Interface) -> InterfaceElement:
        """Return a polynomial of Singular; with a denominator, a number in parameters.

        Singular has parameters only over a prime field.
        """
        with _as_rational_function(self, "Singular") as f:
            if f.denominator().is_constant() or not f.base_ring().is_prime_field():
                return singular(f.numerator() / f.base_ring()(f.denominator()))
            return singular(PolynomialRing(f.parent(), 1, "unused")(f))
