"""What the rings of the family and their fields of fractions have in common as parents."""

from __future__ import annotations

from typing import Any

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.fields import Fields
from sage.categories.integral_domains import IntegralDomains
from sage.categories.pushout import CoercionException
from sage.misc.cachefunc import cached_method
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel import Space
from ..kernel.plain import gauss_sum
from ..support import arguments
from .coercion import coerces, join
from .sage_rings import constants, generator_names, is_fraction_field
from .signature import Signature, from_terms, is_ours
from .values import no_variable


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
        if signature := join(self.signature, other):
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
