"""Floating-point numbers as the exact numbers that they are, and the one rounding of a result.

A float is a fraction whose denominator is a power of 2. So a polynomial in floats has an exact
value, however much its terms cancel, and that value is what the package rounds.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from sys import float_info
from typing import TypeVar

from sage.rings.complex_arb import CBF, ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel import Space
from ..kernel.plain import product_sign
from .sage_rings import POLYNOMIAL_RINGS, constants
from .scalars import DOUBLES, FLOATING_POINT, field_of
from .signature import is_ours

#: An irrational number beside floats gets this many times their precision.
_IRRATIONAL = 8

#: The base-2 logarithm of a float that is written as a fraction must be smaller than this.
_RANGE = 2**26

#: A value that cancels beyond all precision is computed exactly, if its numbers have fewer bits.
_EXACT_BITS = 10**6

#: The logarithm of a floating-point number in Sage is smaller than this.
_FLOATING_RANGE = 2**62 * 693 // 1000

Key = TypeVar("Key")

#: Computes some numbers in a field that it is given; ``None`` if it cannot divide there.
Evaluate = Callable[[Parent], "dict[Key, RingElement] | None"]


@cache
def gaussian_rationals() -> Parent:
    """Return the field of the exact values of complex floats."""
    return QuadraticField(-1, "imaginary_unit")


@lru_cache(maxsize=256)
def floating_field(ring: Parent) -> Parent | None:
    """Return the floating-point field of the numbers in a ring, if they are such numbers."""
    numbers = constants(ring)
    if is_ours(numbers):
        return floating_field(numbers.signature.base)
    return numbers if isinstance(numbers, FLOATING_POINT) else None


@lru_cache(maxsize=256)
def is_real(field: Parent) -> bool:
    """Return whether Sage takes all numbers of a field for real."""
    return bool(RealField(2).has_coerce_map_from(field))


def with_precision(field: Parent, precision: int) -> Parent:
    """Return the real or complex field of that precision, whose exponents reach up to 2^62."""
    return RealField(precision) if is_real(field) else ComplexField(precision)


def _mapped(x: RingElement, convert: Callable[[RingElement], RingElement]) -> RingElement:
    """Return the polynomial or fraction that has the converted numbers of ``x``."""
    ring = x.parent()
    if isinstance(ring, FractionField_generic):
        quotient = _mapped(x.numerator(), convert) / _mapped(x.denominator(), convert)
        return field_of(quotient.parent())(quotient)  # Sage divides by a number within the ring
    if isinstance(ring, POLYNOMIAL_RINGS):
        target = ring.change_ring(_mapped(ring.base_ring().one(), convert).parent())
        return target({e: _mapped(c, convert) for e, c in x.dict().items()} or 0)
    return convert(x)


def _fraction(x: RingElement) -> RingElement:
    """Return a real float as a rational number."""
    if x and abs(x.sign_mantissa_exponent()[2]) > _RANGE:
        raise OverflowError(f"{x} has too large an exponent; scale the numbers, or give balls")
    return x.exact_rational()


def exact(x: RingElement, field: Parent) -> RingElement:
    """Return a number, a polynomial or a fraction over the rationals or the Gaussian rationals.

    Each float keeps its value. An irrational number gets far more digits than ``field`` has.

    EXAMPLES::

        sage: from sage_metaplectic.rings.floating import exact
        sage: exact(0.1, RR), exact(0.75 * polygen(RR), RR)
        (3602879701896397/36028797018963968, 3/4*x)
    """
    own = constants(x.parent())
    if own is ZZ or own is QQ or is_ours(own) or own is gaussian_rationals():
        return x

    def number(y: RingElement) -> RingElement:
        is_float = isinstance(own, FLOATING_POINT)
        if not is_float and y in QQ:
            return QQ(y) if is_real(own) else gaussian_rationals()(QQ(y))
        y = with_precision(own, own.precision() if is_float else _IRRATIONAL * field.precision())(y)
        if is_real(own):
            return _fraction(y)
        return gaussian_rationals()([_fraction(y.real()), _fraction(y.imag())])

    return _mapped(x, number)


def exact_ring(ring: Parent) -> Parent:
    """Return the ring in which :func:`exact` gives the elements of ``ring``."""
    return exact(ring.one(), CBF).parent()  # 1 is exact at any precision


def exact_values(
    given: Mapping[str, RingElement], space: Space | None, field: Parent
) -> dict[str, RingElement]:
    """Return exact values for variables, without those that the Gauss sums' relations determine.

    The given ones satisfy the relations only up to rounding. Then v is taken as it is, and so is
    the first of g(a) and g(-a).
    """
    values = {name: exact(x, field) for name, x in given.items()}
    if space is None:
        return values
    for a in range(1, space.n // 2 + 1):
        first, second, sign = f"g{a}", f"g{space.n - a}", product_sign(space, a)
        if not values.get(first) or second not in values:
            continue
        v = values.setdefault("v", sign * values[first] * values[second])
        if first != second:
            del values[second]
        elif sign * values[first] ** 2 != v:
            root = with_precision(values[first].parent(), _IRRATIONAL * field.precision())
            correction = (root(sign * v) / root(values[first]) ** 2).sqrt()
            values[first] *= exact(correction, field)
            values["v"] = sign * values[first] ** 2
    return values


def rounded(x: RingElement, field: Parent) -> RingElement:
    """Return a number, or a polynomial or a fraction with such numbers, over ``field``.

    EXAMPLES::

        sage: from sage_metaplectic.rings.floating import rounded
        sage: rounded(polygen(QQ) / 3, RealField(20))
        0.33333*x
    """
    ring = x.parent()
    if ring is field:
        return x
    if is_ours(ring):
        return rounded(x.to_sage().lift() if ring.signature.root else x.to_sage(), field)
    if isinstance(ring, FractionField_generic):  # Lowest terms may have huge coefficients.
        scale = ~x.denominator().coefficients()[-1]
        top, bottom = (rounded(y * scale, field) for y in (x.numerator(), x.denominator()))
        return top / bottom
    return _mapped(x, lambda y: _rounded_number(y, field))


def _rounded_number(x: RingElement, field: Parent) -> RingElement:
    """Return a number in ``field``, unless it is out of range there."""
    number = field(x)
    if isinstance(field, DOUBLES) and not float_info.min <= abs(number) <= float_info.max and x:
        wide = with_precision(field, field.precision())(x)
        raise OverflowError(
            f"the result, {wide}, is out of the range of the {field}; give the values in RR or CC, "
            "whose exponents reach much further, or scale the weights"
        )
    return number


def enclosed(
    evaluate: Evaluate[Key], precision: int, bits: int, limit: int
) -> tuple[dict[Key, RingElement], int]:
    """Return balls that are accurate to ``precision`` unless they are nearly zero, and their bits.

    The balls have ``bits`` at first, and more until they have passed the ``limit``.
    """
    while True:
        balls = evaluate(ComplexBallField(bits))
        if balls is None:
            if bits > 16 * limit:
                raise ArithmeticError("z cannot be told from a pole; give exact numbers")
        elif bits > limit or all(x.accuracy() > precision + 8 for x in balls.values()):
            return balls, bits
        bits *= 4


def accurately(
    evaluate: Evaluate[Key], field: Parent, exact_bits: Callable[[], int], *bits: int
) -> dict[Key, RingElement]:
    """Return numbers in a floating-point field that are right to their last digit.

    They are computed in ever more precise balls, with ``bits`` as in :func:`enclosed`. If one
    cannot be told from zero they are computed exactly, with numbers of ``exact_bits()`` bits.
    """
    precision = field.precision()
    balls, _ = enclosed(evaluate, precision, *(bits or (precision + 64, 8 * (precision + 64))))
    if unsure := [x for x in balls.values() if x.accuracy() <= precision]:
        if exact_bits() > _EXACT_BITS:
            raise ArithmeticError(
                f"the value cancels to {unsure[0]}, and cannot be told from zero. "
                "Give exact numbers, or balls for an enclosure."
            )
        numbers = evaluate(gaussian_rationals()) or {}
        balls = {k: unsure[0].parent()(x) for k, x in numbers.items()}
    return {k: _center(x, field) for k, x in balls.items()}


def _center(ball: RingElement, field: Parent) -> RingElement:
    """Return the center of an accurate ball as a floating-point number, if there is one."""
    if not ball.is_zero() and abs(abs(ball).log()) > _FLOATING_RANGE:
        raise OverflowError(
            f"the value {CBF(ball)} is out of the range of floating point; give balls (RBF or CBF)"
        )
    return _rounded_number(ball.real().mid() if is_real(field) else ball.mid(), field)
