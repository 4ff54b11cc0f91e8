"""What the rings of the family and their fields of fractions have in common as parents.

A coercion sends each variable to the one of its name, or to the value that this has been given.
So a formal v takes the value of a given one, and two different values never meet.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.fields import Fields
from sage.categories.integral_domains import IntegralDomains
from sage.categories.pushout import CoercionException
from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from ..kernel import Space
from ..kernel.plain import gauss_sum
from ..support import arguments
from .sage_rings import POLYNOMIAL_RINGS, constants, generator_names, is_fraction_field
from .scalars import common_ring, differ, field_of
from .signature import COORDINATE, Signature, from_terms, in_order, is_ours
from .values import completed, no_variable


def is_constant(target: Signature, ring: Parent) -> bool:
    """Return whether the elements of a ring are coefficients here; rationals count as integers."""
    if target.base is ZZ or target.inner:
        return bool((target.base if target.inner else QQ).has_coerce_map_from(ring))
    if not target.base.has_coerce_map_from(ring):
        return False
    # Sage's fraction fields claim a coercion from every Laurent ring, and so does SR.
    names = generator_names(ring)
    if is_fraction_field(target.base) and not names <= generator_names(target.base):
        return False
    return target.base is not SR or not any(map(target.is_free, names))


def has_values_of(target: Signature, source: Signature) -> bool:
    """Return whether all the values of one ring are those of another."""
    known = target.known
    if source.index not in (0, target.index) and "u" not in known:
        return False
    try:
        return all(name in known and not differ(known[name], x) for name, x in source.known.items())
    except TypeError:  # they lie in unrelated rings
        return False


def coerces(ring: Parent, target: Signature, fractions: bool) -> bool:
    """Return whether a ring coerces into the polynomials of a signature, or their ``fractions``."""
    if is_constant(target, ring):
        return fractions or target.base is not ZZ or bool(ZZ.has_coerce_map_from(ring))
    if is_fraction_field(ring):
        has_numbers = is_ours(ring) and not target.has_gauss_sums
        is_unit = has_numbers and not set(ring.signature.names) & set(target.names)
        return (fractions or is_unit) and coerces(ring.ring(), target, fractions)
    if is_ours(ring):
        source = ring.signature
        if source.is_standard and target.is_standard and source.names not in ((), target.names):
            return False  # the values of two different groups are not to be added
        return (
            source.relation == target.relation
            and all(map(target.has_variable, source.names))
            and coerces(source.base, target, fractions)
            and has_values_of(target, source)
        )

    def is_known(name: str) -> bool:
        return target.has_variable(name) or name in generator_names((target.inner or target).base)

    is_root = (
        isinstance(ring, PolynomialQuotientRing_generic) and ring.variable_name() == target.root
    )
    is_over = isinstance(ring, POLYNOMIAL_RINGS) and all(map(is_known, ring.variable_names()))
    return (is_root or is_over) and coerces(ring.base_ring(), target, fractions)


def _of_sages_ring(ring: Parent, like: Signature) -> Signature | None:
    """Return a signature for one of Sage's rings, unless Sage can build that over ours."""
    names: list[str] = []
    while is_fraction_field(ring) or isinstance(ring, POLYNOMIAL_RINGS):
        if not all(like.has_variable(x) or COORDINATE.fullmatch(x) for x in ring.variable_names()):
            break
        names += (name for name in ring.variable_names() if not like.is_gauss_sum(name))
        ring = ring.ring() if is_fraction_field(ring) else ring.base_ring()
    if ring is SR or is_ours(ring) or any(map(like.has_variable, generator_names(ring))):
        return None
    return Signature(like.n, like.sign, tuple(names), ring)


def _join(own: Signature, ring: Parent) -> Signature | None:
    """Return the signature in which the polynomials of another ring may meet ours."""
    if own.is_standard and (not is_ours(ring) or ring.signature.is_standard):
        return None
    other = ring.signature if is_ours(ring) else _of_sages_ring(ring, own)
    if not other or other.relation != own.relation or (other.inner and not own.inner):
        return None
    try:
        if own.inner:
            if not other.inner and any(map(COORDINATE.fullmatch, other.names)):
                return None
            scalars = other.base if other.inner else ring
            return replace(own, base=field_of(common_ring([own.base.one(), scalars.one()])))
        base = common_ring([own.base.one(), other.base.one()])
        base = base if own.base is ZZ is other.base else field_of(base)
        values = completed(own, {**other.values, **own.values})
    except (TypeError, ValueError):
        return None
    names = in_order({*own.names, *other.names} - values.keys())
    index = 0 if "u" in values else own.index or other.index
    return replace(own, names=names, values=values, index=index).over(base)


class Member(UniqueRepresentation, Parent):
    """A ring of polynomials or fractions over the Gauss sums, which may know some values."""

    signature: Signature
    term_space: Space

    #: The ring of the polynomials, which is this one or has it as its fractions.
    _polynomials: Parent

    def _member(self, signature: Signature) -> Parent:
        """Return the ring of polynomials with another signature."""
        return self._polynomials._member(signature)

    def degree(self) -> Integer:
        """Return n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(4).degree()
            4
        """
        return ZZ(self.signature.n)

    def sign(self) -> Integer:
        """Return the sign in the relation g(a) g(-a) = sign^a v.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(4, sign=-1)
            sage: R.sign(), R.g(1) * R.g(3), R.g(2)^2
            (-1, -v, v)
        """
        return ZZ(self.signature.sign)

    def known_values(self) -> dict[str, RingElement]:
        """Return the values that v, the Gauss sums and other parameters have here, by name.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(3, 1).gen().specialize(v=6, g={1: 2}).parent().known_values()
            {'g1': 2, 'g2': 3, 'v': 6}
        """
        return dict(self.signature.known)

    def v(self) -> RingElement:
        """Return v, which stands for 1/q when the residue field has q elements.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(2).v()
            v
        """
        return -self.g(0)

    def g(self, a: Any) -> RingElement:
        """Return the Gauss sum g(a).

        INPUT:

        - ``a`` -- any integer, or a residue modulo n

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [GaussSumRing(3).g(a) for a in (-1, 0, 1, 4)]
            [g2, -v, g1, g1]
        """
        signature = self.signature
        if signature.inner:
            return self(signature.base.g(a))
        sign, gauss, power = gauss_sum(signature, arguments.residue(a, signature.n, "a"))
        terms = {((0,) * len(signature.names), gauss, power): sign}
        return self(from_terms(self._polynomials, self.term_space.normalized(terms)))

    def variable(self, name: str) -> RingElement:
        """Return the variable that prints as ``name``, or the value that it has been given.

        INPUT:

        - ``name`` -- a string, such as ``"z1"``, ``"v"`` or ``"g2"``

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(3, 2); P.variable("z2") * P.variable("g1")
            g1*z2
        """
        signature = self.signature
        if name in signature.names:
            return self(self._polynomials.monomial([int(x == name) for x in signature.names]))
        if signature.is_gauss_sum(name):
            return self.v() if name == "v" else self.g(int(name[1:]))
        if name in signature.values:
            return self(signature.values[name])
        if signature.inner or name in generator_names(signature.base):
            return self(signature.base(name))
        raise no_variable(name, signature.further, signature.n)

    @cached_method
    def variable_names(self) -> tuple[str, ...]:
        """Return the names of the generators, which ``inject_variables`` defines.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).variable_names(), GaussLaurentRing(3, 2).variable_names()
            (('v', 'g1', 'g2'), ('z1', 'z2'))
        """
        own = self.signature
        return own.names or tuple(filter(own.is_free, own.gauss_names()))

    @cached_method
    def gens(self) -> tuple[RingElement, ...]:
        """Return z1, z2, ..., or in a Gauss sum ring v, g(1), ..., g(n - 1).

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).gens(), GaussLaurentRing(2, 3).gens()
            ((v, g1, g2), (z1, z2, z3))
        """
        return tuple(map(self.variable, self.variable_names()))

    def gen(self, i: Any = 0) -> RingElement:
        """Return one of :meth:`gens`.

        INPUT:

        - ``i`` -- the position, from 0

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).gen(), GaussLaurentRing(2, 3).gen(1)
            (v, z2)
        """
        return self.variable(self.variable_names()[arguments.integer(i, "i", 0, self.ngens() - 1)])

    def ngens(self) -> int:
        """Return the number of generators.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussLaurentRing(2, 3).ngens()
            3
        """
        return len(self.variable_names())

    def characteristic(self) -> Integer:
        """Return the characteristic of the coefficients.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).characteristic()
            0
        """
        return self.signature.base.characteristic()

    def is_exact(self) -> bool:
        """Return whether the coefficients are exact.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3); R.is_exact(), R.g(1).specialize(v=0.5).parent().is_exact()
            (True, False)
        """
        return self.signature.base.is_exact()

    def is_field(self, proof: bool = True) -> bool:
        """Return whether this is a field.

        INPUT:

        - ``proof`` -- ignored, since the answer is always proved

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: R = GaussSumRing(3); R.is_field(), R.fraction_field().is_field()
            (False, True)
        """
        return self.category().is_subcategory(Fields())

    def is_integral_domain(self, proof: bool = True) -> bool:
        """Return whether there is no zero divisor, as there is if g(n/2) is a root of a square.

        INPUT:

        - ``proof`` -- ignored, since the answer is always proved

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: g = GaussSumRing(2).g(1)
            sage: [g.specialize(v=v).parent().is_integral_domain() for v in (1/4, 1/5)]
            [False, True]
        """
        return self.category().is_subcategory(IntegralDomains())

    def _coerce_map_from_(self, other: Parent) -> bool:
        return coerces(other, self.signature, is_fraction_field(self))

    def _pushout_(self, other: Parent) -> Parent | None:
        """Return the ring that has both, and keep Sage from making a second variable v or z1."""
        if other not in CommutativeRings():
            return None
        if (field := self.fraction_field()).has_coerce_map_from(other):
            return field
        if not is_ours(other) and constants(other) is self:
            return other
        if signature := _join(self.signature, other):
            ring = self._member(signature)
            is_enough = ring.has_coerce_map_from(self) and ring.has_coerce_map_from(other)
            return ring if is_enough else ring.fraction_field()
        if not is_ours(other) and not other.has_coerce_map_from(self):
            for name in filter(self.signature.has_variable, sorted(generator_names(other))):
                raise CoercionException(f"convert {name} into {self} first")
        return None

    # Older versions of Sage ask a base ring for the next three.

    def is_prime_field(self) -> bool:
        """Return ``False``: these rings have variables.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: GaussSumRing(3).is_prime_field()
            False
        """
        return False

    def _pseudo_fraction_field(self) -> Parent:
        return self.fraction_field()

    def _coerce_(self, x: RingElement) -> RingElement:
        return self.coerce(x)
