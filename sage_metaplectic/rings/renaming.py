"""Moving a polynomial or a fraction into another ring, by the names of its variables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from math import prod
from typing import TypeAlias

from sage.misc.misc_c import balanced_sum
from sage.rings.polynomial.polydict import ETuple
from sage.structure.element import RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..kernel.plain import positive_powers, product_sign
from .evaluation import power
from .sage_rings import MULTIVARIATE_RINGS, is_fraction_field, parts, terms, within_sages_exponents
from .scalars import into
from .signature import from_terms, is_ours, plain_terms

#: What a variable becomes: the one of some name, or an element.
Image: TypeAlias = str | RingElement

#: A coefficient, and the images of variables with their exponents.
_Term = tuple[RingElement, Iterable[tuple[Image, int]]]


def rename(x: RingElement, ring: Parent, renaming: Mapping[str, Image]) -> RingElement:
    """Return ``x`` in ``ring``, where each variable becomes its image or the one of its name.

    Either ring may be Sage's or ours. A quotient that does not lie in ``ring`` comes in its field
    of fractions.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.rings.renaming import rename
        sage: rename(GaussLaurentRing(3, 2)("z1 + g2*z2"), QQ["x, v, g1"], {"z1": "x", "z2": 2})
        (x*g1 + 2*v)/g1
    """
    source, summands = x.parent(), list[_Term]()
    if source is ring and not renaming:
        return x
    if is_fraction_field(source):
        top, bottom = (rename(f, ring, renaming) for f in (x.numerator(), x.denominator()))
        if not bottom:
            raise ZeroDivisionError(f"the denominator {x.denominator()} vanishes")
        return top * into(ring, ~bottom) if bottom.is_unit() else top / bottom
    with within_sages_exponents():
        images = [renaming.get(name, name) for name in _places(source)]
        if is_ours(source) and not is_ours(parts(ring).constants):
            summands += _printed_terms(x, ring, images)
        elif images:
            if (moved := _with_moved_exponents(x, ring, images)) is not None:
                return moved
            summands += ((c, zip(images, exponents, strict=True)) for exponents, c in terms(x))
        else:
            return ring(x)
        products = [
            rename(c, ring, renaming) * prod(_power(ring, y, int(e)) for y, e in powers if e)
            for c, powers in summands
        ]
        return balanced_sum(products, ring.zero())


def _power(ring: Parent, image: Image, exponent: int) -> RingElement:
    """Return a power of the image of a variable, in ``ring`` if it lies there."""
    base = variable(ring, image)
    return base**exponent if exponent > 0 else into(ring, power(base, exponent, str(image)))


def _printed_terms(x: RingElement, ring: Parent, images: Sequence[Image]) -> Iterator[_Term]:
    """Yield our terms as they print, or by the relations in the Gauss sums that ``ring`` has."""
    signature, names = x.parent().signature, parts(ring).names
    n = signature.n

    def image(name: str, a: int) -> Image:
        if name in names or not a or f"g{n - a}" not in names:
            return name
        other = variable(ring, f"g{n - a}")
        product = other**2 if name == "v" else rename(x.parent().v(), ring, {}) / other
        return product_sign(signature, a) * product

    for (weight, gauss, k), c in plain_terms(x).items():
        sign = 1
        if signature.has_formal_v:
            sign, gauss, k = positive_powers(signature, gauss, k)
        powers = [*zip(images, weight, strict=True), (image("v", 0 if n % 2 else n // 2), k)]
        yield signature.base(sign * c), powers + [(image(f"g{a}", a), e) for a, e in gauss]


def _with_moved_exponents(x: RingElement, ring: Parent, images: Sequence[Image]) -> RingElement:
    """Return a polynomial in other variables of ``ring``, or ``None`` if that takes arithmetic."""
    source, place = x.parent(), _places(ring)
    is_same_kind = source.base_ring() is ring.base_ring() and parts(source).kind == parts(ring).kind
    if not is_same_kind or not all(isinstance(y, str) and y in place for y in images):
        return None
    if is_ours(source) and is_ours(ring):
        matrix = [[int(name == target) for name in images] for target in place]
        return from_terms(ring, x.map_exponents(matrix).raw_terms)
    if is_ours(source) or not isinstance(ring, MULTIVARIATE_RINGS) or len({*images}) < len(images):
        return None
    moved = {
        ETuple({place[y]: e for y, e in zip(images, exponents, strict=True) if e}, len(place)): c
        for exponents, c in terms(x)
    }
    return ring(moved or 0)


@lru_cache(maxsize=64)
def _places(ring: Parent) -> dict[str, int]:
    """Return the place of each variable among the generators of a ring."""
    return {name: k for k, name in enumerate(ring.variable_names())} if parts(ring).names else {}


def variable(ring: Parent, name: Image) -> RingElement:
    """Return the element of a ring that prints as ``name``; anything but a name stays as it is."""
    if not isinstance(name, str):
        return name
    if name in _places(ring):
        return ring.gens()[_places(ring)[name]]
    if ring is SR or is_ours(ring):
        return SR.var(name) if ring is SR else ring.variable(name)
    if name in parts(ring).names or is_ours(parts(ring).constants):
        return ring(variable(ring.base_ring(), name))
    raise ValueError(f"{ring} has no variable {name}")
