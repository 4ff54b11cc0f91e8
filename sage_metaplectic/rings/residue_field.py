"""Residue fields with their two characters, and the true Gauss sums that these give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import Any

import numpy
from sage.arith.misc import euler_phi
from sage.rings.complex_mpfr import ComplexField
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.structure.sage_object import SageObject
from sage.structure.unique_representation import UniqueRepresentation

from ..kernel.table import Array
from ..support import arguments
from ..support.persistence import Saved, restores, saved_as

#: A generator is found by factoring q - 1, which is quick up to this many bits.
MAX_ORDER_BITS = 128

#: The largest degree of the cyclotomic field of exact Gauss sums.
MAX_CYCLOTOMIC_DEGREE = 5000

#: The most elements to sum over. Products of two residues then fit in 64 bits.
MAX_SUMMANDS = 2**31

#: Above double precision the terms are added one at a time. This bounds terms times bits.
MAX_PRECISE_WORK = 2 * 10**9

_DOUBLE = 53
_GUARD_BITS = 40
_BLOCK = 1 << 16


class ResidueField(UniqueRepresentation, SageObject):
    r"""A finite field with a choice of characters, to be given as ``residue_field=``.

    It serves a cover of degree `n` if `q \equiv 1 \pmod n` and `-1` is an `n`-th power, that is,
    if `q` is even or `q \equiv 1 \pmod{2n}`. Then it stands for `v = 1/q` and

    .. MATH::

        g(a) = \frac{1}{q} \sum_{t \neq 0} \chi(t)^a \psi(t), \qquad
        \chi(\gamma^k) = e^{2 \pi i k / n}, \qquad \psi(t) = e^{2 \pi i \mathrm{Tr}(c t) / p}.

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
    ) -> Any:
        field = _finite_field(q, generator, scale)
        if generator is None:
            start = 1 if field.degree() == 1 else field.characteristic()
            candidates = (
                _element(field, ZZ(k).digits(field.characteristic())) for k in count(start)
            )
            generator = next(filter(_generates, candidates))
        gamma, c = _unit(field, generator, "generator"), _unit(field, scale, "scale")
        if not _generates(gamma):
            raise ValueError(
                f"generator must have order q - 1 = {field.order() - 1}, and {gamma} has order "
                f"{gamma.multiplicative_order()}. Leave it out for the default."
            )
        if precision is not None:
            precision = arguments.integer(precision, "precision", 2, 10**5)
        plain = _plain_field(int(field.characteristic()), _coordinates(field.modulus()))
        gamma, c = (_element(plain, _coordinates(x.polynomial())) for x in (gamma, c))
        return super().__classcall__(cls, plain, gamma, c, precision)

    def __init__(
        self, q: Any, generator: Any = None, scale: Any = 1, precision: Any = None
    ) -> None:
        self._field, self._generator, self._scale, self._precision = q, generator, scale, precision

    def __reduce__(self) -> Saved:
        polynomials = self._field.modulus(), self._generator.polynomial(), self._scale.polynomial()
        p = int(self._field.characteristic())
        return saved_as("ResidueField", p, *map(_coordinates, polynomials), self._precision)

    def _repr_(self) -> str:
        values = "exact" if self._precision is None else f"{self._precision}-bit"
        return (
            f"Residue field of order {self._field.order()} with generator {self._generator}, "
            f"scale {self._scale} and {values} Gauss sums"
        )

    def _latex_(self) -> str:
        return self._field._latex_()

    def field(self) -> Any:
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

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(7, 5).with_precision(30)
            Residue field of order 7 with generator 5, scale 1 and 30-bit Gauss sums
        """
        return ResidueField(self._field, self._generator, self._scale, precision)

    def generator(self) -> Any:
        r"""Return the element `\gamma` at which the character of order `n` is `e^{2 \pi i / n}`.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(41).generator(), ResidueField(25).generator().minpoly()
            (6, x^2 + 4*x + 2)
        """
        return self._generator

    def gauss_sums(self, n: Any) -> dict[int, Any]:
        """Return the dictionary of the g(a) for 0 < a < n.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: ResidueField(7, precision=20).gauss_sums(3)
            {1: 0.33864 - 0.16787*I, 2: 0.33864 + 0.16787*I}
        """
        return gauss_sum_values(self, arguments.degree(n))[1]


@restores("ResidueField")
def _restore(p: int, modulus: Any, generator: Any, scale: Any, precision: Any) -> ResidueField:
    """Rebuild a saved residue field."""
    field = _plain_field(p, modulus)
    return ResidueField(field, _element(field, generator), _element(field, scale), precision)


def _finite_field(q: Any, *elements: Any) -> Any:
    """Read a field or its order. One of its elements, if given, tells which model is meant."""
    if isinstance(q, FiniteField | IntegerModRing_generic) and not q.is_field():
        raise ValueError(f"the residue field cannot be the {q}, which is no field; use GF(q)")
    is_field = isinstance(q, FiniteField | IntegerModRing_generic)
    order = ZZ(q.order() if is_field else arguments.integer(q, "q, the residue field's order,"))
    if order.nbits() > MAX_ORDER_BITS:
        raise ValueError(f"the residue field is out of reach: choose q below 2^{MAX_ORDER_BITS}")
    if order < 2 or not order.is_prime_power():
        raise ValueError(f"the order q of the residue field must be a prime power, not {order}")
    models = (F for F in (q, *map(parent, elements)) if isinstance(F, FiniteField))
    return next((F for F in models if F.order() == order), None) or GF(order, "a")


def _unit(field: Any, x: Any, name: str) -> Any:
    """Read a non-zero element of a field."""
    if not field.has_coerce_map_from(parent(x)):
        x = arguments.integer(x, f"{name}, unless it lies in the {field},")
    if not field(x):
        raise ValueError(f"{name} must not be zero in the {field}")
    return field(x)


def _generates(x: Any) -> bool:
    """Return whether an element generates the multiplicative group."""
    return bool(x.multiplicative_order() == x.parent().order() - 1)


def _coordinates(polynomial: Any) -> tuple[int, ...]:
    """Return the coefficients of a polynomial over a prime field."""
    return tuple(map(int, polynomial.list()))


def _plain_field(p: int, modulus: tuple[int, ...]) -> Any:
    """Return the field with this modulus, whatever name and implementation the user's had."""
    return GF(p) if len(modulus) == 2 else GF((p, len(modulus) - 1), "a", modulus=list(modulus))


def _element(field: Any, coordinates: Sequence[int]) -> Any:
    """Return the element with these coordinates."""
    return field.sum(c * field.gen() ** k for k, c in enumerate(coordinates))


def require_degree(residue_field: ResidueField, n: int) -> None:
    """Raise ``ValueError`` unless the relations of degree n hold for the field's Gauss sums."""
    q = residue_field._field.order()
    if (q - 1) % (n if q % 2 == 0 else 2 * n):
        reason = (
            f"it has no character of order {n}"
            if (q - 1) % n
            else f"it lacks the roots of unity of order {2 * n}, so -1 is no n-th power in it, "
            "and the relation g(a) g(-a) = v fails"
        )
        example = next(k for k in count(2 * n + 1, 2 * n) if ZZ(k).is_prime_power())
        raise ValueError(
            f"the residue field of order q = {q} does not serve for n = {n}: {reason}. "
            f"Choose q = 1 mod {2 * n}, such as {example}."
        )


def gauss_sum_values(residue_field: Any, n: int) -> tuple[Any, dict[int, Any]]:
    """Return v and the g(a) for 0 < a < n, all in one ring, for q, ``GF(q)`` or a ResidueField.

    EXAMPLES::

        sage: from sage_metaplectic.rings.residue_field import gauss_sum_values
        sage: gauss_sum_values(9, 2r)
        (1/9, {1: 1/3})
    """
    if not isinstance(residue_field, ResidueField):
        residue_field = ResidueField(residue_field)
    require_degree(residue_field, n)
    v, *sums = _values(residue_field, n)
    return v, dict(enumerate(sums, 1))


@lru_cache(maxsize=16)
def _values(residue_field: ResidueField, n: int) -> tuple[Any, ...]:
    """Return v, g(1), ..., g(n - 1).

    The sums are taken over the least subfield with the 2n-th roots of unity. By the theorem of
    Hasse and Davenport, an extension of degree d raises minus a Gauss sum to the d-th power.
    """
    field, gamma, bits = residue_field._field, residue_field._generator, residue_field._precision
    p, q = field.characteristic(), field.order()
    if n == 1:
        return ((QQ if bits is None else ComplexField(bits))(1 / q),)
    degree = next(d for d in count(1) if (p**d - 1) % (n if p == 2 else 2 * n) == 0)
    _refuse_if_hopeless(p, p**degree, n, bits)
    blocks = _traces(gamma ** ((q - 1) // (p**degree - 1)), n)
    if bits is None:
        ring = CyclotomicField(n * p)
        sums, zeta = _exact_sums(blocks, int(p), n), ring.gen() ** p
    else:
        ring, wide = ComplexField(bits), ComplexField(max(bits, _DOUBLE) + _GUARD_BITS)
        zeta = wide.zeta(n)
        fast = bits <= _DOUBLE
        sums = list(map(wide, _double_sums(blocks, p)) if fast else _precise_sums(blocks, p, zeta))
    root, symbol = (x ** ((q - 1) // n) for x in (gamma, residue_field._scale))
    k = symbol.log(root) if symbol != 1 else 0  # so that chi(scale) = zeta^k
    v, d = zeta.parent()(1 / q), field.degree() // degree
    if p == 2:  # each element is its own negative, and so was counted twice
        sums = [x / 2 for x in sums]
    values = (-((-x) ** d) * zeta ** (-a * k % n) * v for a, x in enumerate(sums, 1))
    return ring(v), *map(ring, values)


def _refuse_if_hopeless(p: Any, size: Any, n: int, bits: int | None) -> None:
    """Raise ``ValueError`` if the sums over a field of this size are out of reach."""
    if size > MAX_SUMMANDS:
        raise ValueError(
            f"these Gauss sums have {size - 1} terms, and the limit is {MAX_SUMMANDS}. "
            "Choose a smaller residue field, or give v= and g= yourself."
        )
    if bits is None and (degree := euler_phi(n * p)) > MAX_CYCLOTOMIC_DEGREE:
        raise ValueError(
            f"the exact Gauss sums lie in a cyclotomic field of degree {degree}, and the limit is "
            f"{MAX_CYCLOTOMIC_DEGREE}. For complex ones, give "
            "residue_field=ResidueField(q, precision=53)."
        )
    if bits is not None and bits > _DOUBLE and (size + n * n) * bits > MAX_PRECISE_WORK:
        raise ValueError(
            f"precision = {bits} is out of reach for {n - 1} Gauss sums of {size - 1} terms. "
            "Choose precision=53, which is vectorized."
        )


def _traces(gamma: Any, n: int) -> Iterator[Array]:
    """Yield the traces of the powers gamma^k in the field that gamma generates, in row k mod n.

    Of a power and its negative only the first occurs.
    """
    modulus = gamma.minpoly()
    p, degree = int(modulus.base_ring().order()), int(modulus.degree())
    x = GF(p)(-modulus[0]) if degree == 1 else _plain_field(p, _coordinates(modulus)).gen()
    half = (p**degree - 1) // (1 if p == 2 else 2)
    width = min(half, n * max(1, _BLOCK // n))
    powers = numpy.eye(1, degree, dtype=numpy.int64)  # the coordinates of x^k, in row k
    while len(powers) < width:
        shifted = (x ** (len(powers) + j) for j in range(degree))
        matrix = numpy.array([y.polynomial().padded_list(degree) for y in shifted], numpy.int64)
        powers = numpy.concatenate([powers, powers @ matrix % p])
    grid = powers[:width].reshape(-1, n, degree).transpose(2, 1, 0).copy()
    for start in range(0, half, width):
        form = [int((x ** (start + j)).trace()) for j in range(degree)]
        block = grid[:, :, : (half - start) // n]
        yield sum(c * coordinates for c, coordinates in zip(form, block, strict=True)) % p


def _exact_sums(blocks: Iterator[Array], p: int, n: int) -> list[Any]:
    """Return the Gauss sums for 0 < a < n in the cyclotomic field of order n p."""
    rows = numpy.arange(n)[:, None]
    counts = sum(numpy.bincount((p * rows + t).ravel(), minlength=n * p) for t in blocks)
    field, sums = CyclotomicField(n * p), []
    for a in range(1, n):
        coefficients = numpy.zeros(n * p, numpy.int64)
        for sign in (1, -1):
            exponents = (a * p * rows + sign * n * numpy.arange(p)) % (n * p)
            numpy.add.at(coefficients, exponents.ravel(), counts)
        sums.append(field(ZZ["x"](coefficients.tolist()) % ZZ["x"](field.polynomial())))
    return sums


def _double_sums(blocks: Iterator[Array], p: Any) -> list[complex]:
    """Return the Gauss sums for 0 < a < n in double precision, from the n Gaussian periods."""
    angle = 2 * numpy.pi / int(p)
    periods = sum(numpy.cos(angle * t).sum(axis=1, dtype=numpy.longdouble) for t in blocks)
    return numpy.fft.ifft(2 * numpy.array(periods, float), norm="forward")[1:].tolist()


def _precise_sums(blocks: Iterator[Array], p: Any, zeta: Any) -> list[Any]:
    """Return the Gauss sums for 0 < a < n to the precision of the n-th root of unity ``zeta``."""
    angle = 2 * zeta.real().parent().pi() / p
    parts = [[sum((angle * t).cos() for t in row) for row in block.tolist()] for block in blocks]
    periods = zeta.parent()["x"]([2 * sum(column) for column in zip(*parts, strict=True)])
    return [periods(zeta**a) for a in range(1, len(parts[0]))]
