"""The rings that Boltzmann weights live in, and the renaming of their variables.

A weight is a polynomial, a Laurent polynomial or a fraction in named variables. The ring is
either one of Sage's, or the Laurent ring over the Gauss sums, whose variables are z1, z2, ....
This module is the only one in the engine that tells the two apart.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from fractions import Fraction
from math import prod
from operator import add
from typing import Any, NamedTuple

from sage.categories.commutative_rings import CommutativeRings
from sage.rings.cc import CC
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import (
    LaurentPolynomialRing,
    LaurentPolynomialRing_mpair,
)
from sage.rings.polynomial.laurent_polynomial_ring_base import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RR
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, Expression, InfinityElement, coercion_model

from ..rings import GaussLaurentRing, GaussSumRing
from ..rings.conversion import POLYNOMIAL_RINGS, in_pairs
from ..rings.fraction_field import GaussFractionField
from ..support.limits import memory_budget, require_memory

_FRACTION_FIELDS = (FractionField_generic, GaussFractionField)
_GAUSS_SUM = re.compile(r"v|g\d+")


class _Kind(IntEnum):
    """What one may divide by; each kind of ring contains those before it."""

    POLYNOMIAL = 0
    LAURENT = 1
    FRACTION = 2


class _Shape(NamedTuple):
    """A ring, or a tower of rings, taken apart."""

    constants: Any
    names: tuple[str, ...]
    kind: _Kind


def _shape(ring: Any) -> _Shape:
    """Take a ring apart."""
    if isinstance(ring, _FRACTION_FIELDS):
        return _shape(ring.ring())._replace(kind=_Kind.FRACTION)
    if not isinstance(ring, (GaussLaurentRing, *POLYNOMIAL_RINGS)):
        return _Shape(ring, (), _Kind.POLYNOMIAL)
    base, names, kind = _shape(ring.base_ring())
    if isinstance(ring, LaurentPolynomialRing_generic):
        kind = max(kind, _Kind.LAURENT)
    return _Shape(base, (*ring.variable_names(), *names), kind)


def variable_names(ring: Any) -> tuple[str, ...]:
    """Return the names of the variables of a ring, and of the rings that it is built on."""
    return _shape(ring).names


def constant_names(ring: Any) -> tuple[str, ...]:
    """Return the names that cannot be changed, such as the variable of a power series."""
    base = constants(ring)
    try:
        return tuple(name for name in base.variable_names() if name in map(str, base.gens()))
    except (ValueError, AttributeError):  # It has none.
        return ()


def as_weight(x: Any, name: str) -> Any:
    """Return ``x`` as an element of a Sage ring; a symbolic expression becomes a fraction."""
    element = QQ((x.numerator, x.denominator)) if type(x) is Fraction else py_scalar_to_element(x)
    if isinstance(element, Expression):
        return _from_expression(element, name)
    if not (isinstance(element, Element) and element.parent() in CommutativeRings()):
        raise TypeError(f"{name} must be a number, a polynomial or a fraction, not {x!r}")
    is_float = not element.parent().is_exact()
    if isinstance(element, InfinityElement) or (is_float and element - element != 0):
        raise ValueError(f"{name} must be finite, not {x!r}")
    return element


def _from_expression(x: Any, name: str) -> Any:
    """Return a symbolic expression as a polynomial, or else as a fraction of two."""
    if x.is_numeric():
        return as_weight(x.pyobject(), name)
    names = [str(variable) for variable in x.variables()]
    for field in (QQ, QQbar) if x.is_exact() else (RR, CC):
        ring = PolynomialRing(field, names, len(names)) if names else field
        try:
            numerator, denominator = map(ring, x.numerator_denominator())
        except (TypeError, ValueError, NotImplementedError):
            continue
        return numerator * ~denominator if denominator.is_unit() else numerator / denominator
    raise TypeError(
        f"{name} must be a rational function, not {x}; give each other quantity its own variable"
    )


def constants(ring: Any) -> Any:
    """Return the ring of the coefficients that have no variables."""
    return _shape(ring).constants


def common_ring(rings: Iterable[Any], names: Iterable[str]) -> Any:
    """Return the ring in the variables ``names`` that has the constants and kinds of ``rings``.

    Over the Gauss sums, names such as v and g1 are constants. If the others are among z1, z2, ...,
    the ring is that of the Whittaker functions.
    """
    shapes = [_shape(ring) for ring in dict.fromkeys(rings)]
    names = list(dict.fromkeys(names))
    kind = max(shape.kind for shape in shapes)
    bases = list(dict.fromkeys(shape.constants for shape in shapes))
    try:
        ring = coercion_model.common_parent(ZZ, *bases)
    except TypeError:
        raise TypeError(
            f"weights must have a common ring, but lie over {' and '.join(map(str, bases))}"
        ) from None
    if over_gauss_sums := isinstance(ring, GaussSumRing):
        names = [name for name in names if not _GAUSS_SUM.fullmatch(name)]
    if over_gauss_sums and all(re.fullmatch(r"z[1-9]\d*", name) for name in names):
        ring = GaussLaurentRing(ring.degree(), max((int(name[1:]) for name in names), default=1))
    elif names:
        constructor = LaurentPolynomialRing if kind == _Kind.LAURENT else PolynomialRing
        ring = constructor(ring, names, len(names))
    return ring.fraction_field() if kind == _Kind.FRACTION else ring


def ring_of_weights(weights: Iterable[Any], names: Sequence[str] = ()) -> Any:
    """Return a ring that holds all these weights, and the variables ``names``."""
    rings = [ZZ, *dict.fromkeys(weight.parent() for weight in weights)]
    return common_ring(rings, [*names, *(name for ring in rings for name in variable_names(ring))])


def rename(x: Any, ring: Any, renaming: Mapping[str, str]) -> Any:
    """Return ``x`` in ``ring``, with its variables renamed, all at once."""
    parent = x.parent()
    if parent is ring and not renaming:
        return x
    if isinstance(parent, _FRACTION_FIELDS):
        return rename(x.numerator(), ring, renaming) / rename(x.denominator(), ring, renaming)
    if isinstance(parent, GaussSumRing) and not isinstance(constants(ring), GaussSumRing):
        return rename(x.to_sage(), ring, {})
    if not isinstance(parent, (GaussLaurentRing, *POLYNOMIAL_RINGS)):
        return ring(x)
    names = [renaming.get(name, name) for name in parent.variable_names()]
    if isinstance(parent, GaussLaurentRing) and isinstance(ring, GaussLaurentRing):
        if set(names) <= set(targets := ring.variable_names()):
            return x.map_exponents([[int(name == target) for name in names] for target in targets])
    total = ring.zero()
    for exponents, coefficient in x.monomial_coefficients().items():
        powers = zip(names, [exponents] if exponents in ZZ else exponents, strict=True)
        monomial = prod(_variable(ring, name) ** int(e) for name, e in powers if e)
        total += rename(coefficient, ring, renaming) * monomial
    return total


def _variable(ring: Any, name: str) -> Any:
    """Return the element of a ring that prints as ``name``."""
    base, names, _ = _shape(ring)
    if name in names:
        return ring.gens()[names.index(name)]
    if isinstance(base, GaussSumRing) and _GAUSS_SUM.fullmatch(name):
        return ring(base.v() if name == "v" else base.g(int(name[1:])))
    raise ValueError(f"the variable {name} has no place in {ring}")


def linear_combination(ring: Any, pairs: Sequence[tuple[Any, Any]]) -> Any:
    """Return the sum of ``f * a`` over the pairs ``(f, a)``; ``a`` should be the smaller."""
    if isinstance(ring, GaussLaurentRing):
        return ring.linear_combination(pairs)
    return in_pairs(add, [multiply(f, a) for f, a in pairs]) if pairs else ring.zero()


def product_of_rows(rows: Iterable[Iterable[Any]]) -> Any:
    """Return the product of the weights of a grid."""
    return in_pairs(multiply, [weight for row in rows for weight in row])


def multiply(a: Any, b: Any) -> Any:
    """Return a product of weights, if it fits: a row with column parameters can have 2^n terms."""
    _require_product(a, b)
    return a * b


def _require_product(a: Any, b: Any) -> None:
    """Refuse a product in one of Sage's rings that may have too many terms."""
    ring = a.parent()
    if isinstance(ring, FractionField_generic):
        _require_product(a.numerator(), b.numerator())
        _require_product(a.denominator(), b.denominator())
    elif isinstance(ring, LaurentPolynomialRing_mpair):
        _require_product(a.monomial_reduction()[0], b.monomial_reduction()[0])
    elif isinstance(ring, MPolynomialRing_base):
        terms = int(a.number_of_terms()) * int(b.number_of_terms())
        if terms * _bytes_per_term(ring) > memory_budget():
            box = prod(int(d + e + 1) for d, e in zip(a.degrees(), b.degrees(), strict=True))
            require_memory(
                min(terms, box) * _bytes_per_term(ring),
                "a product of Boltzmann weights",
                "Choose a smaller system, or give some parameters a value",
            )


def _bytes_per_term(ring: Any) -> int:
    """Return an estimate of the memory that a term takes in one of Sage's polynomial rings."""
    return 32 + 2 * int(ring.ngens())


def memory_use(x: Any) -> int:
    """Return an estimate of the bytes that a weight takes."""
    ring = x.parent()
    if isinstance(ring, _FRACTION_FIELDS):
        return memory_use(x.numerator()) + memory_use(x.denominator())
    if isinstance(ring, GaussLaurentRing):
        return 200 + 16 * int(x.number_of_terms(expanded=True))
    if isinstance(ring, POLYNOMIAL_RINGS):
        return 100 + _bytes_per_term(ring) * int(x.number_of_terms())
    return 100


def to_sage(x: Any) -> Any:
    """Return a weight in a ring that is all Sage's own, where small products are faster."""
    base, names, kind = _shape(x.parent())
    if not isinstance(base, GaussSumRing):
        return x
    if isinstance(x.parent(), GaussLaurentRing):
        return x.to_sage()
    ring = LaurentPolynomialRing(ZZ, [*names, *base.sage_ring().variable_names()])
    return rename(x, ring.fraction_field() if kind == _Kind.FRACTION else ring, {})
