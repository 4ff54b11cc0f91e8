"""The Gauss sums of a finite field, summed a block of terms at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy
from sage.arith.misc import euler_phi
from sage.rings.complex_mpfr import ComplexField
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField
from sage.structure.element import RingElement
from sage.structure.parent import Parent

from ..kernel.table import Array
from .finite_fields import coordinates_of, plain_field

#: The largest degree of the cyclotomic field of exact Gauss sums.
MAX_CYCLOTOMIC_DEGREE = 5000

#: The most elements to sum over. Products of two residues then fit in 64 bits.
MAX_SUMMANDS = 2**31

#: Above double precision the terms are added one at a time. This bounds terms times bits.
MAX_PRECISE_WORK = 2 * 10**9

_DOUBLE = 53
_GUARD_BITS = 40
_BLOCK = 1 << 16


def cyclotomic_field(order: int) -> Parent:
    """Return the field of exact character sums with these roots of unity, unless it is hopeless."""
    if (degree := euler_phi(order)) > MAX_CYCLOTOMIC_DEGREE:
        raise ValueError(
            f"the exact Gauss sums lie in a cyclotomic field of degree {degree}, and the limit is "
            f"{MAX_CYCLOTOMIC_DEGREE}. For complex ones, give "
            "residue_field=ResidueField(q, precision=53)."
        )
    return CyclotomicField(order)


def character_sums(
    gamma: RingElement, degree: int, n: int, bits: int | None
) -> tuple[RingElement, list[RingElement]]:
    """Return zeta = e^(2 pi i / n), and the classical Gauss sums for 0 < a < n in its ring.

    They are those of the field of this degree whose units ``gamma`` generates, with the character
    that is zeta at ``gamma``. With ``bits`` they are complex numbers with guard digits.
    """
    p = gamma.parent().characteristic()
    _refuse_if_hopeless(p, p**degree, n, bits)
    paired = (p**degree - 1) % (2 * n) == 0  # then t and -t have the same character
    blocks = _traces(gamma, n, paired)
    if bits is None:
        return cyclotomic_field(n * p).gen() ** p, _exact_sums(blocks, int(p), n, paired)
    zeta = ComplexField(max(bits, _DOUBLE) + _GUARD_BITS).zeta(n)
    if bits <= _DOUBLE:
        return zeta, list(map(zeta.parent(), _double_sums(blocks, p, paired)))
    return zeta, _precise_sums(blocks, p, zeta, paired)


def _refuse_if_hopeless(p: Integer, size: Integer, n: int, bits: int | None) -> None:
    """Raise ``ValueError`` if the sums over a field of this size are out of reach."""
    if size > MAX_SUMMANDS:
        raise ValueError(
            f"these Gauss sums have {size - 1} terms, and the limit is {MAX_SUMMANDS}. "
            "Choose a smaller residue field, or give v= and g= yourself."
        )
    if bits is not None and bits > _DOUBLE and (size + n * n) * bits > MAX_PRECISE_WORK:
        raise ValueError(
            f"precision = {bits} is out of reach for {n - 1} Gauss sums of {size - 1} terms. "
            "Choose precision=53, which is vectorized."
        )


def _traces(gamma: RingElement, n: int, paired: bool) -> Iterator[Array]:
    """Yield the traces of the powers gamma^k in the field that gamma generates, in row k mod n.

    If they are ``paired``, of a power and its negative only the first occurs.
    """
    p, x = int(gamma.parent().characteristic()), gamma
    if gamma.parent().degree() > 1:
        modulus = gamma.minpoly()
        x = -modulus[0] if modulus.degree() == 1 else plain_field(p, coordinates_of(modulus)).gen()
    degree = int(x.parent().degree())
    size = (p**degree - 1) // (2 if paired else 1)
    width = min(size, n * max(1, _BLOCK // n))
    powers = numpy.eye(1, degree, dtype=numpy.int64)  # the coordinates of x^k, in row k
    while len(powers) < width:
        shifted = (x ** (len(powers) + j) for j in range(degree))
        matrix = numpy.array([y.polynomial().padded_list(degree) for y in shifted], numpy.int64)
        powers = numpy.concatenate([powers, powers @ matrix % p])
    grid = powers[:width].reshape(-1, n, degree).transpose(2, 1, 0).copy()
    for start in range(0, size, width):
        form = [int((x ** (start + j)).trace()) for j in range(degree)]
        block = grid[:, :, : (size - start) // n]
        yield sum(c * coordinates for c, coordinates in zip(form, block, strict=True)) % p


def _exact_sums(blocks: Iterator[Array], p: int, n: int, paired: bool) -> list[RingElement]:
    """Return the Gauss sums for 0 < a < n in the cyclotomic field of order n p."""
    rows = numpy.arange(n)[:, None]
    counts = sum(numpy.bincount((p * rows + t).ravel(), minlength=n * p) for t in blocks)
    field, sums = CyclotomicField(n * p), []
    for a in range(1, n):
        coefficients = numpy.zeros(n * p, numpy.int64)
        for sign in (1, -1) if paired else (1,):
            exponents = (a * p * rows + sign * n * numpy.arange(p)) % (n * p)
            numpy.add.at(coefficients, exponents.ravel(), counts)
        sums.append(field(ZZ["x"](coefficients.tolist()) % ZZ["x"](field.polynomial())))
    return sums


def _double_sums(blocks: Iterator[Array], p: Integer, paired: bool) -> list[complex]:
    """Return the Gauss sums for 0 < a < n in double precision, from the n Gaussian periods."""
    angle = 2 * numpy.pi / int(p)
    terms = (2 * numpy.cos(angle * t) if paired else numpy.exp(1j * angle * t) for t in blocks)
    periods = sum(x.sum(axis=1, dtype=numpy.result_type(x, numpy.longdouble)) for x in terms)
    return numpy.fft.ifft(numpy.array(periods, complex), norm="forward")[1:].tolist()


def _precise_sums(
    blocks: Iterator[Array], p: Integer, zeta: RingElement, paired: bool
) -> list[RingElement]:
    """Return the Gauss sums for 0 < a < n to the precision of the n-th root of unity ``zeta``."""
    angle = 2 * zeta.real().parent().pi() / p

    def psi(t: int) -> RingElement:
        return 2 * (angle * t).cos() if paired else zeta.parent()(0, angle * t).exp()

    parts = [[sum(map(psi, row)) for row in block.tolist()] for block in blocks]
    periods = zeta.parent()["x"]([sum(column) for column in zip(*parts, strict=True)])
    return [periods(zeta**a) for a in range(1, len(parts[0]))]
