"""Residue fields with their two characters, and the true Gauss sums that these give."""

from __future__ import annotations

from functools import lru_cache
from itertools import accumulate, count, repeat
from numbers import Integral
from operator import indexOf, mul
from typing import Any

from sage.arith.functions import lcm
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import RingElement, parent
from sage.structure.parent import Parent
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..support import arguments
from ..support.persistence import Saved, restores, saved_as
from ..support.threads import require_main_thread
from .character_sums import character_sums, cyclotomic_field
from .finite_fields import coordinates, coordinates_of, element, plain_field

Digits = tuple[int, ...]

#: A generator is found by factoring q - 1, which is quick up to this many bits.
MAX_ORDER_BITS = 128

#: Sage needs PARI to make a field. So only the last so many serve outside the main thread.
_REMEMBERED = 16


class ResidueField(UniqueRepresentation, SageObject):
    r"""A finite field with a choice of characters, to be given as ``residue_field=``.

    It serves the degree `n` if `q \equiv 1 \pmod n`. Then it stands for `v = 1/q` and

    .. MATH::

        g(a) = \frac{1}{q} \sum_{t \neq 0} \chi(t)^a \psi(t), \qquad
        \chi(\gamma^k) = e^{2 \pi i k / n}, \qquad \psi(t) = e^{2 \pi i \mathrm{Tr}(c t) / p}.

    These satisfy `g(a) g(-a) = \chi(-1)^a v`. Whittaker functions and ice need the :meth:`sign`
    `\chi(-1)` to be 1, that is, `q` even or `q \equiv 1 \pmod{2n}`.

    INPUT:

    - ``q`` -- a prime power, or a finite field
    - ``generator`` -- the generator `\gamma` of the multiplicative group. The default is the
      least when coordinates are read as digits: the least primitive root for a prime, and the
      root of the Conway polynomial where Sage's ``GF(q)`` uses one.
    - ``scale`` -- the non-zero element `c`, by default 1
    - ``precision`` -- ``None`` for exact values, in the cyclotomic field of order `n p`, or the
      number of bits of complex ones. Up to 53 bits the sum is vectorized, and rounding may
      change its last two digits. Above that it is far slower, and has guard digits.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: g = GaussSumRing(2).g(1)
        sage: g.specialize(residue_field=5)^2
        1/5
        sage: g.specialize(residue_field=ResidueField(5, scale=2, precision=30)).real()
        -0.44721360
    """

    @staticmethod
    def __classcall_private__(
        cls: type[ResidueField],
        q: Any,
        generator: Any = None,
        scale: Any = 1,
        precision: Any = None,
    ) -> ResidueField:
        require_main_thread("a new residue field")
        field = _finite_field(q, generator, scale)
        p, units = field.characteristic(), field.order() - 1
        if generator is None:
            candidates = (element(field, ZZ(k).digits(p)) for k in count(1 if units < p else p))
            generator = next(x for x in candidates if x.multiplicative_order() == units)
        gamma, c = _unit(field, generator, "generator"), _unit(field, scale, "scale")
        if (order := gamma.multiplicative_order()) != units:
            raise ValueError(
                f"generator must have order q - 1 = {units}, and {gamma} has order {order}. "
                "Leave it out for the default."
            )
        if precision is not None:
            precision = arguments.integer(precision, "precision", 2, 10**5)
        plain = plain_field(int(p), coordinates_of(field.modulus()))
        return super().__classcall__(cls, plain, coordinates(gamma), coordinates(c), precision)

    def __init__(
        self, q: Any, generator: Any = None, scale: Any = 1, precision: Any = None
    ) -> None:
        # The elements are kept as coordinates. A cache may drop this object in any thread, and to
        # free an element of PARI's there would crash.
        self._field, self._coordinates, self._precision = q, (generator, scale), precision

    @property
    def _scale(self) -> RingElement:
        """The element c."""
        return element(self._field, self._coordinates[1])

    def __reduce__(self) -> Saved:
        p, modulus = int(self._field.characteristic()), coordinates_of(self._field.modulus())
        return saved_as("ResidueField", p, modulus, *self._coordinates, self._precision)

    def _repr_(self) -> str:
        values = "exact" if self._precision is None else f"{self._precision}-bit"
        return (
            f"Residue field of order {self._field.order()} with generator {self.generator()}, "
            f"scale {self._scale} and {values} Gauss sums"
        )

    def _latex_(self) -> str:
        return self._field._latex_()

    def field(self) -> Parent:
        """Return the finite field.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(25).field()
            Finite Field in a of size 5^2
        """
        return self._field

    def precision(self) -> int | None:
        """Return the number of bits of the Gauss sums, or ``None`` if they are exact.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(7, precision=30).precision()
            30
        """
        return self._precision

    def with_precision(self, precision: Any) -> ResidueField:
        """Return the same field and characters with another ``precision``.

        INPUT:

        - ``precision`` -- a number of bits, or ``None`` for exact Gauss sums

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(7, 5).with_precision(30)
            Residue field of order 7 with generator 5, scale 1 and 30-bit Gauss sums
        """
        return ResidueField(self._field, self.generator(), self._scale, precision)

    def generator(self) -> RingElement:
        r"""Return the element `\gamma` at which the character of order `n` is `e^{2 \pi i / n}`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(41).generator(), ResidueField(25).generator().minpoly()
            (6, x^2 + 4*x + 2)
        """
        return element(self._field, self._coordinates[0])

    def root_of_unity(self, n: Any) -> RingElement:
        r"""Return `e^{2 \pi i / n}`, in a field that also has the values of `\psi`.

        INPUT:

        - ``n`` -- a positive integer

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(7).root_of_unity(3), ResidueField(7, precision=20).root_of_unity(3)
            (zeta21^7, -0.50000 + 0.86603*I)
        """
        n, p = arguments.integer(n, "n", minimum=1), self._field.characteristic()
        if self._precision is not None:
            return ComplexField(self._precision).zeta(n)
        field = cyclotomic_field(lcm(n, p))
        return field.gen() ** (lcm(n, p) // n)

    def additive_character(self, t: Any) -> RingElement:
        r"""Return `\psi(t)`.

        INPUT:

        - ``t`` -- an element of :meth:`field`, or an integer

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(7, scale=2).additive_character(1)
            zeta7^2
        """
        p, trace = self._field.characteristic(), ZZ((self._scale * self._field(t)).trace())
        if self._precision is None:
            return self.root_of_unity(p) ** trace
        wide = ComplexField(self._precision + p.nbits())
        return ComplexField(self._precision)(wide.zeta(p) ** trace)

    def gauss_sums(self, n: Any) -> dict[int, RingElement]:
        """Return the dictionary of the g(a) for 0 < a < n.

        INPUT:

        - ``n`` -- a divisor of `q - 1`

        ALGORITHM: The terms are summed over the least subfield that has the character, and the
        theorem of Hasse and Davenport lifts the sums.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(7, precision=20).gauss_sums(3)
            {1: 0.33864 - 0.16787*I, 2: 0.33864 + 0.16787*I}
        """
        return gauss_sum_values(self, arguments.degree(n), int(self.sign(n)))[1]

    def sign(self, n: Any) -> RingElement:
        r"""Return `\chi(-1)` for the character of order `n`: the sign of its Gauss sum ring.

        INPUT:

        - ``n`` -- a divisor of `q - 1`

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: [ResidueField(q).sign(2) for q in (3, 5, 7, 9)]
            [-1, 1, -1, 1]
            sage: GaussSumRing(2, sign=-1).g(1).specialize(residue_field=7)^2
            -1/7
        """
        q, n = self._field.order(), arguments.degree(n)
        if (q - 1) % n:
            raise _unfit(q, n, f"it has no character of order {n}", 1, n)
        return ZZ(-1 if q % 2 and (q - 1) // n % 2 else 1)


@restores("ResidueField")
def _restore(
    p: int, modulus: Digits, generator: Digits, scale: Digits, precision: int | None
) -> ResidueField:
    """Rebuild a saved residue field."""
    field = plain_field(p, modulus)
    return ResidueField(field, element(field, generator), element(field, scale), precision)


def _finite_field(q: Any, *elements: Any) -> Parent:
    """Read a field or its order. One of its elements, if given, tells which model is meant."""
    is_ring = isinstance(q, FiniteField | IntegerModRing_generic)
    if is_ring and not q.is_field():
        raise ValueError(f"the residue field cannot be the {q}, which is no field; use GF(q)")
    order = ZZ(q.order() if is_ring else arguments.integer(q, "q, the residue field's order,"))
    if order.nbits() > MAX_ORDER_BITS:
        raise ValueError(f"the residue field is out of reach: choose q below 2^{MAX_ORDER_BITS}")
    if order < 2 or not order.is_prime_power():
        raise ValueError(f"the order q of the residue field must be a prime power, not {order}")
    models = (F for F in (q, *map(parent, elements)) if isinstance(F, FiniteField))
    return next((F for F in models if F.order() == order), None) or GF(order, "a")


def _unit(field: Parent, x: Any, name: str) -> RingElement:
    """Read a non-zero element of a field."""
    if not field.has_coerce_map_from(parent(x)):
        x = arguments.integer(x, f"{name}, unless it lies in the {field},")
    if not field(x):
        raise ValueError(f"{name} must not be zero in the {field}")
    return field(x)


def _unfit(q: int, n: int, reason: str, residue: int, modulus: int) -> ValueError:
    """Return the error for a field that lacks some Gauss sums, which those of a class of q have."""
    example = next(k for k in count(residue, modulus) if ZZ(k).is_prime_power())
    return ValueError(
        f"the residue field of order q = {q} does not serve for n = {n}: {reason}. "
        f"Choose q = {residue} mod {modulus}, such as {example}."
    )


def require_degree(residue_field: ResidueField, n: int, sign: int = 1) -> None:
    """Raise ``ValueError`` unless the field's Gauss sums of degree n have this sign."""
    q = residue_field.field().order()
    fitting = 1 if sign > 0 else n + 1, 2 * n
    if (q - 1) % n:
        raise _unfit(q, n, f"it has no character of order {n}", *fitting)
    if residue_field.sign(n) != sign:
        reason = "-1 is an n-th power in it, so its Gauss sums have the sign 1, not -1"
        if sign > 0:
            reason = (
                f"it lacks the roots of unity of order {2 * n}, so -1 is no n-th power in it, and "
                "its Gauss sums have the sign -1, not 1 (p_part, p_part_coefficient and "
                "multiple_dirichlet_series accept it)"
            )
        raise _unfit(q, n, reason, *fitting)


def gauss_sum_values(
    residue_field: Any, n: int, sign: int = 1
) -> tuple[RingElement, dict[int, RingElement]]:
    """Return v and the g(a) for 0 < a < n, all in one ring, for q, ``GF(q)`` or a ResidueField.

    EXAMPLES::

        sage: from sage_metaplectic.rings.residue_field import gauss_sum_values
        sage: gauss_sum_values(9, 2r)
        (1/9, {1: 1/3})
    """
    residue_field = read_residue_field(residue_field)
    require_degree(residue_field, n, sign)
    v, *sums = _values(residue_field, n)
    return v, dict(enumerate(sums, 1))


#: The residue field of some order, with the default characters.
_of_order = lru_cache(maxsize=_REMEMBERED)(ResidueField)


def read_residue_field(q: Any) -> ResidueField:
    """Read a :class:`ResidueField`, or a field or its order, which get the default characters."""
    if isinstance(q, ResidueField):
        return q
    is_order = isinstance(q, Integral) and not isinstance(q, bool)
    return _of_order(int(q)) if is_order else ResidueField(q)


@lru_cache(maxsize=_REMEMBERED)
def _values(residue_field: ResidueField, n: int) -> tuple[RingElement, ...]:
    """Return v, g(1), ..., g(n - 1).

    The sums are taken over the least subfield whose character has the same sign. By the theorem
    of Hasse and Davenport, an extension of degree d raises minus a Gauss sum to the d-th power.
    """
    field, bits = residue_field._field, residue_field._precision
    p, q = field.characteristic(), field.order()
    if n == 1:
        return ((QQ if bits is None else ComplexField(bits))(1 / q),)
    roots = n if (q - 1) % (2 * n) else 2 * n
    degree = next(d for d in count(1) if (p**d - 1) % roots == 0)
    if bits is None or field.degree() > 1:
        require_main_thread(f"the first use of this residue field for n = {n}")
    gamma = residue_field.generator()
    zeta, sums = character_sums(gamma ** ((q - 1) // (p**degree - 1)), degree, n, bits)
    ring = zeta.parent() if bits is None else ComplexField(bits)
    root, symbol = (x ** ((q - 1) // n) for x in (gamma, residue_field._scale))
    powers = accumulate(repeat(root), mul, initial=field.one())
    k = indexOf(powers, symbol)  # so that chi(scale) = zeta^k
    v, d = zeta.parent()(1 / q), field.degree() // degree
    values = (-((-x) ** d) * zeta ** (-a * k % n) * v for a, x in enumerate(sums, 1))
    return ring(v), *map(ring, values)
