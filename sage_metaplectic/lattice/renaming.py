"""Moving a Boltzmann weight into another ring, with new names or values for its variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from math import prod

from sage.misc.misc_c import balanced_sum
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polydict import ETuple
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..rings import GaussLaurentRing, GaussSumRing
from ..rings.evaluation import power
from ..rings.sage_rings import MULTIVARIATE_RINGS, is_fraction_field, terms
from ..rings.scalars import into
from ..rings.signature import GAUSS_SUM, is_ours
from .weight_rings import Kind, constants, parts, variable_names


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


def rename(x: RingElement, ring: Parent, renaming: Mapping[str, str | RingElement]) -> RingElement:
    """Return ``x`` in ``ring``, with its variables replaced, all at once.

    ``renaming`` gives a variable a new name, or an element of ``ring``. A quotient that does not
    lie in ``ring`` comes in its field of fractions.
    """
    parent = x.parent()
    if parent is ring and not renaming:
        return x
    if is_fraction_field(parent):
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


def _power(ring: Parent, name: str | RingElement, exponent: int) -> RingElement:
    """Return a power of a variable or of its image, in ``ring`` if it lies there."""
    image = variable(ring, name)
    return image**exponent if exponent > 0 else into(ring, power(image, exponent, str(name)))


def _with_moved_exponents(
    x: RingElement, ring: Parent, names: Sequence[str | RingElement]
) -> RingElement:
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
    moved = {
        ETuple({k: e for k, e in zip(places, powers, strict=True) if e}, len(place)): c
        for powers, c in terms(x)
    }
    return ring(moved or 0)


@lru_cache(maxsize=64)
def _places(ring: Parent) -> dict[str, int]:
    """Return the place of each variable among the generators of a ring."""
    return {name: k for k, name in enumerate(variable_names(ring))}


def variable(ring: Parent, name: str | RingElement) -> RingElement:
    """Return the element of a ring that prints as ``name``; anything but a name stays as it is."""
    if not isinstance(name, str):
        return name
    if name in _places(ring):
        return ring.gens()[_places(ring)[name]]
    if ring is SR:
        return SR.var(name)
    if is_ours(base := constants(ring)) and GAUSS_SUM.fullmatch(name):
        return ring(base.v() if name == "v" else base.g(int(name[1:])))
    if is_ours(base) and name in variable_names(base.signature.base):  # It is in the value of v.
        return ring(variable(base.signature.base, name))
    raise ValueError(f"the variable {name} has no place in {ring}")


def to_sage(x: RingElement) -> RingElement:
    """Return a weight in a ring that is all Sage's own, where small products are faster."""
    base, names, kind = parts(x.parent())
    if not is_ours(base):
        return x
    if isinstance(x.parent(), GaussLaurentRing) or not isinstance(base, GaussSumRing):
        return x.to_sage()
    ring = LaurentPolynomialRing(ZZ, [*names, *base.sage_ring().variable_names()])
    return rename(x, ring.fraction_field() if kind == Kind.FRACTION else ring, {})
