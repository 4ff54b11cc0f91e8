"""Which rings coerce into a ring of the family, and in which one two rings meet.

A coercion sends each variable to the one of its name, or to the value that this has been given.
So a formal v takes the value of a given one, and two different values never meet.
"""

from __future__ import annotations

from dataclasses import replace

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from .sage_rings import POLYNOMIAL_RINGS, generator_names, is_fraction_field
from .scalars import common_ring, differ, field_of
from .signature import COORDINATE, Signature, in_order, is_ours
from .values import completed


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


def join(own: Signature, ring: Parent) -> Signature | None:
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
