"""The values of a point: those that a user gave, those that follow, and the ring of its numbers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from .coercion import coerces
from .conversion import convert
from .finite_fields import renamed
from .sage_rings import generator_names, parts
from .scalars import common_ring, differ, into
from .signature import Signature, is_ours
from .values import Values, completed, in_one_characteristic, read_values


def given_values(ring: Parent, **keywords: Any) -> Values:
    """Read a user's values. A variable of Sage's with the name of one of ours is that variable."""
    signature = ring.signature
    in_base = parts((signature.inner or signature).base).names
    given = read_values([*signature.further, *in_base], signature, **keywords)
    if signature.index and keywords["residue_field"] is not None and "u" not in given:
        given["u"] = _root_of_v(signature, given)
    for name, x in list(given.items()):
        if isinstance(x, Expression):
            given |= {y: SR.var(y) for y in _left(signature, map(str, x.variables()), given)}
        elif _left(signature, generator_names(x.parent()), given):
            if coerces(x.parent(), signature, fractions=True) and not x.parent().is_finite():
                given[name] = convert(ring, x)
    return given


def _left(signature: Signature, names: Iterable[str], given: Values) -> list[str]:
    """Return those of some names that belong to a variable which is left without a value."""
    return sorted(name for name in names if signature.is_free(name) and name not in given)


def _root_of_v(signature: Signature, values: Values) -> RingElement:
    """Return the u that belongs to the true Gauss sums."""
    q, half = values["v"] ** -1, values.get(f"g{signature.n / 2:g}")
    u = QQbar(q if q.parent().is_exact() else q.real().round()) ** QQ((-1, signature.index))
    return u * QQbar.zeta(signature.index) if half is not None and complex(half).real < 0 else u


def all_values(signature: Signature, given: Values) -> Values:
    """Return the values of a ring together with new ones, and what the relations make of them."""
    n, index, known = signature.n, signature.index, dict(signature.values)
    if index and "u" in given and not is_ours(given["u"].parent()):
        known["v"] = given["u"] ** index
        if n % 2 == 0:
            known[f"g{n // 2}"] = given["u"] ** (index // 2)
    values = in_one_characteristic(known | given, signature.base)
    for name in known.keys() & given.keys():
        if differ(values[name], into(values[name].parent(), known[name])):
            raise ValueError(f"{name} has the value {known[name]} already, not {given[name]}")
    values = completed(signature, values)
    if index and "v" in values and "u" not in values:
        raise ValueError(f"v is u^{index} here; give u a value, or give residue_field=")
    return values


def is_element(signature: Signature, x: RingElement) -> bool:
    """Return whether a value lies in the family, and is not just a coefficient."""
    return is_ours(x.parent()) and not (signature.inner and not x.parent().signature.inner)


def ring_of_numbers(signature: Signature, values: Values) -> Parent:
    """Return the ring of the coefficients and of the values that are no elements of the family."""
    ring = common_ring(x for x in values.values() if not is_element(signature, x))
    if signature.base is not ZZ and not (signature.base is QQ and ring.characteristic()):
        ring = common_ring([signature.base.one(), ring.one()])
    if _left(signature, generator_names(ring), values):
        ring = renamed(ring)
    for name in _left(signature, generator_names(ring), values):
        raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")
    return ring


def what_is_left(source: Signature, values: Values, base: Parent) -> Signature:
    """Return the signature of the variables that have no value, which remembers the numbers.

    Where a Gauss sum goes to an element of the family, their relations are not remembered.
    """
    elements = [name for name, x in values.items() if is_element(source, x)]
    known = [name for name in values if name in source.values or name == source.parameter]
    if not any(map(source.is_gauss_sum, elements)):
        known += filter(source.is_gauss_sum, values)
    known = [name for name in values if name in known and name not in elements]
    names = tuple(name for name in source.names if name not in values)
    if source.is_standard and names and not known and base is QQ:
        names = source.names  # the result stays in the same ring
    index = source.index if "u" in names else 0
    numbers = {name: base(values[name]) for name in known}
    return Signature(source.n, source.sign, names, base, numbers, index)
