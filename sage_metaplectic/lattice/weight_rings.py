"""The rings that Boltzmann weights live in, and the renaming of their variables.

A weight is a polynomial, a Laurent polynomial or a fraction in named variables. The ring is
either one of Sage's, or the Laurent ring over the Gauss sums, whose variables are z1, z2, ....
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple

from sage.misc.misc_c import balanced_sum
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing,
    LaurentPolynomialRing_mpair,
)
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polydict import ETuple
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Expression, coercion_model
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..rings import GaussLaurentRing, GaussSumRing
from ..rings.evaluation import power
from ..rings.finite_fields import renamed
from ..rings.fraction_field import GaussFractionField
from ..rings.sage_rings import LAURENT_RINGS, POLYNOMIAL_RINGS, generator_names, terms
from ..rings.scalars import FLOATING_POINT, into, is_finite, scalar
from ..rings.signature import GAUSS_SUM, is_ours, with_names

FRACTION_FIELDS = (FractionField_generic, GaussFractionField)
MULTIVARIATE_RINGS = (MPolynomialRing_base, LaurentPolynomialRing_mpair)


class Kind(IntEnum):
    """What one may divide by; each kind of ring contains those before it."""

    POLYNOMIAL = 0
    LAURENT = 1
    FRACTION = 2


class Parts(NamedTuple):
    """A ring, or a tower of rings, taken apart."""

    constants: Any
    names: tuple[str, ...]
    kind: Kind


@lru_cache(maxsize=256)
def parts(ring: Any) -> Parts:
    """Take a ring apart."""
    if isinstance(ring, FRACTION_FIELDS):
        return parts(ring.ring())._replace(kind=Kind.FRACTION)
    if is_ours(ring) and ring.signature.names:
        scalars = with_names(ring, ())
        kind = Kind.POLYNOMIAL if ring.signature.is_standard else Kind.LAURENT
        return Parts(scalars, ring.signature.names, kind)
    if not isinstance(ring, POLYNOMIAL_RINGS):
        return Parts(ring, (), Kind.POLYNOMIAL)
    base, names, kind = parts(ring.base_ring())
    if isinstance(ring, LAURENT_RINGS):
        kind = max(kind, Kind.LAURENT)
    return Parts(base, (*ring.variable_names(), *names), kind)


def variable_names(ring: Any) -> tuple[str, ...]:
    """Return the names of the variables of a ring, and of the rings that it is built on."""
    return parts(ring).names


def constants(ring: Any) -> Any:
    """Return the ring of the coefficients that have no variables."""
    return parts(ring).constants


@lru_cache(maxsize=256)
def compares_exactly(ring: Any) -> bool:
    """Return whether equal elements may stand for each other. Equal p-adics, for one, may not."""
    return constants(ring).is_exact() or isinstance(constants(ring), FLOATING_POINT)


def is_one(x: Any) -> bool:
    """Return whether a weight is 1, with no error term."""
    return compares_exactly(x.parent()) and x.is_one()


def fingerprint(x: Any) -> Any:
    """Return a key that is equal for weights that may stand for each other."""
    return x if compares_exactly(x.parent()) else (x, repr(x))


def is_constant_name(name: str, ring: Any) -> bool:
    """Return whether a name cannot be changed, such as the variable of a power series."""
    base = constants(ring)
    if is_ours(base):
        return bool(GAUSS_SUM.fullmatch(name))
    try:
        return name in base.variable_names() and name in map(str, base.gens())
    except (ValueError, AttributeError):  # It has none.
        return False


def as_weight(x: Any, name: str) -> Any:
    """Return ``x`` as an element of a Sage ring; a symbolic expression becomes a fraction."""
    element = scalar(int(x) if isinstance(x, bool) else x, name)
    if isinstance(element, Expression):
        element = _from_expression(element, name)
    if not _is_finite(element):
        raise ValueError(f"{name} must be finite, not {x!r}")
    return element


def _is_finite(x: Any) -> bool:
    """Return whether no coefficient is infinite or undefined."""
    ring = x.parent()
    if not isinstance(constants(ring), FLOATING_POINT) or not variable_names(ring):
        return is_finite(x)
    is_fraction = isinstance(ring, FRACTION_FIELDS)
    return all(
        map(_is_finite, [x.numerator(), x.denominator()] if is_fraction else x.coefficients())
    )


def _inexact_rings(x: Any) -> Iterator[Any]:
    """Yield the ring of each inexact number in a symbolic expression."""
    if x.is_numeric() and not (ring := py_scalar_to_element(x.pyobject()).parent()).is_exact():
        yield ring
    for operand in x.operands():
        yield from _inexact_rings(operand)


def _from_expression(x: Any, name: str) -> Any:
    """Return a symbolic expression as a polynomial, or else as a fraction of two."""
    if x.is_numeric():
        return as_weight(x.pyobject(), name)
    names, fields = [str(variable) for variable in x.variables()], [QQ, QQbar]
    if rings := list(_inexact_rings(x)):
        field = coercion_model.common_parent(*rings)
        if isinstance(field, FLOATING_POINT):
            fields = [RealField(field.precision()), ComplexField(field.precision())]
        else:
            fields = [field, getattr(field, "complex_field", lambda: field)()]
    for field in fields:
        ring = PolynomialRing(field, names, len(names)) if names else field
        try:
            numerator, denominator = map(ring, x.numerator_denominator())
        except (TypeError, ValueError, NotImplementedError):
            continue
        return numerator * ~denominator if denominator.is_unit() else numerator / denominator
    raise TypeError(
        f"{name} must be a rational function, not {x}; give each other quantity its own variable"
    )


def weight_ring(rings: Iterable[Any], names: Iterable[str], kind: Kind = Kind.POLYNOMIAL) -> Any:
    """Return the ring in the variables ``names`` that has the constants and kinds of ``rings``.

    Over the Gauss sums, names such as v and g1 are constants. If the others are among z1, z2, ...,
    the ring is that of the Whittaker functions.
    """
    pieces = list(map(parts, dict.fromkeys(rings)))
    bases = tuple(dict.fromkeys(piece.constants for piece in pieces))
    return _ring(bases, tuple(dict.fromkeys(names)), max(kind, *(piece.kind for piece in pieces)))


@lru_cache(maxsize=64)
def _ring(bases: tuple[Any, ...], names: tuple[str, ...], kind: Kind) -> Any:
    """Return the ring over all these constants."""
    try:
        ring = coercion_model.common_parent(ZZ, *bases)
    except TypeError:
        raise TypeError(
            f"weights must have a common ring, but lie over {' and '.join(map(str, bases))}"
        ) from None
    if isinstance(ring, GaussFractionField) and any(map(GAUSS_SUM.fullmatch, names)):
        ring, kind = ring.ring(), Kind.FRACTION
    if is_ours(ring):
        names = tuple(name for name in names if not GAUSS_SUM.fullmatch(name))
    elif generator_names(ring).intersection(names):
        ring = renamed(ring)
    if is_ours(ring) and ring.signature.base is not ZZ:
        kind = Kind.FRACTION if isinstance(ring, GaussFractionField) else kind
        ring = with_names(ring, names)
    elif isinstance(ring, GaussSumRing) and all(re.fullmatch(r"z[1-9]\d*", name) for name in names):
        rank = max((int(name[1:]) for name in names), default=1)
        ring = GaussLaurentRing(ring.degree(), rank, ring.sign())
    elif names:
        constructor = LaurentPolynomialRing if kind == Kind.LAURENT else PolynomialRing
        ring = constructor(ring, names, len(names))
    return ring.fraction_field() if kind == Kind.FRACTION else ring


def ring_of_weights(weights: Iterable[Any], names: Sequence[str] = ()) -> Any:
    """Return a ring that holds all these weights, and the variables ``names``."""
    rings = [ZZ, *dict.fromkeys(weight.parent() for weight in weights)]
    return weight_ring(rings, [*names, *(name for ring in rings for name in variable_names(ring))])


@contextmanager
def within_sages_exponents() -> Iterator[None]:
    """Explain the error that Sage's multivariate polynomials raise for a large exponent."""
    try:
        yield
    except OverflowError as error:
        if "exponent overflow" not in str(error):
            raise
        raise OverflowError(
            f"{error}: an exponent here is past the limit of Sage's multivariate polynomials, "
            "which is 65535, or more in few variables. Write a power such as t^1000 as a variable "
            "of its own, or give the variable a value with at=."
        ) from None


def rename(x: Any, ring: Any, renaming: Mapping[str, Any]) -> Any:
    """Return ``x`` in ``ring``, with its variables replaced, all at once.

    ``renaming`` gives a variable a new name, or an element of ``ring``. A quotient that does not
    lie in ``ring`` comes in its field of fractions.
    """
    parent = x.parent()
    if parent is ring and not renaming:
        return x
    if isinstance(parent, FRACTION_FIELDS):
        top, bottom = (rename(f, ring, renaming) for f in (x.numerator(), x.denominator()))
        if not bottom:
            raise ZeroDivisionError(f"the denominator {x.denominator()} vanishes")
        return top * into(ring, ~bottom) if bottom.is_unit() else top / bottom
    if not variable_names(parent):
        is_leaving = is_ours(parent) and not is_ours(constants(ring))
        return rename(x.to_sage(), ring, {}) if is_leaving else ring(x)
    images = [renaming.get(name, name) for name in parent.variable_names()]
    with within_sages_exponents():
        if (moved := _with_moved_exponents(x, ring, images)) is not None:
            return moved
        summands = [
            rename(coefficient, ring, renaming)
            * prod(_power(ring, y, int(e)) for y, e in zip(images, powers, strict=True) if e)
            for powers, coefficient in terms(x)
        ]
        return balanced_sum(summands, ring.zero())


def _power(ring: Parent, name: Any, exponent: int) -> Any:
    """Return a power of a variable or of its image, in ``ring`` if it lies there."""
    image = variable(ring, name)
    return image**exponent if exponent > 0 else into(ring, power(image, exponent, str(name)))


def _with_moved_exponents(x: Any, ring: Any, names: Sequence[Any]) -> Any:
    """Return a polynomial in other variables of ``ring``, if no arithmetic is needed for that."""
    parent, place = x.parent(), _places(ring)
    if not all(isinstance(name, str) and name in place for name in names):
        return None
    if isinstance(parent, GaussLaurentRing) and isinstance(ring, GaussLaurentRing):
        return x.map_exponents([[int(name == target) for name in names] for target in place])
    if (
        not isinstance(ring, MULTIVARIATE_RINGS)
        or parent.base_ring() is not ring.base_ring()
        or parts(parent).kind != parts(ring).kind
        or is_ours(parent)
        or len(set(names)) < len(names)
    ):
        return None
    places = [place[name] for name in names]
    return ring(
        {
            ETuple({k: e for k, e in zip(places, powers, strict=True) if e}, len(place)): c
            for powers, c in terms(x)
        }
        or 0
    )


@lru_cache(maxsize=64)
def _places(ring: Any) -> dict[str, int]:
    """Return the place of each variable among the generators of a ring."""
    return {name: k for k, name in enumerate(variable_names(ring))}


def variable(ring: Any, name: Any) -> Any:
    """Return the element of a ring that prints as ``name``; anything but a name stays as it is."""
    if not isinstance(name, str):
        return name
    if name in _places(ring):
        return ring.gens()[_places(ring)[name]]
    if ring is SR:
        return SR.var(name)
    if is_ours(base := constants(ring)) and GAUSS_SUM.fullmatch(name):
        return ring(base.v() if name == "v" else base.g(int(name[1:])))
    raise ValueError(f"the variable {name} has no place in {ring}")


def to_sage(x: Any) -> Any:
    """Return a weight in a ring that is all Sage's own, where small products are faster."""
    base, names, kind = parts(x.parent())
    if not is_ours(base):
        return x
    if isinstance(x.parent(), GaussLaurentRing) or not isinstance(base, GaussSumRing):
        return x.to_sage()
    ring = LaurentPolynomialRing(ZZ, [*names, *base.sage_ring().variable_names()])
    return rename(x, ring.fraction_field() if kind == Kind.FRACTION else ring, {})
