"""The values of a point: those that a user gave, those that follow, and the ring of its numbers."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Expression, RingElement
from sage.structure.parent import Parent

from .conversion import convert
from .finite_fields import renamed
from .sage_rings import generator_names
from .scalars import common_ring, differ
from .signature import Signature, is_ours
from .values import completed, in_one_characteristic, read_values

Values = dict[str, RingElement]


def given_values(ring: Parent, z: Any, v: Any, g: Any, residue_field: Any, at: Any) -> Values:
    """Read a user's values. A variable of Sage's with the name of one of ours is that variable."""
    signature = ring.signature
    given = read_values(
        signature.further,
        signature.n,
        at=at,
        z=z,
        v=v,
        g=g,
        residue_field=residue_field,
        complete=False,
        sign=signature.sign,
    )
    if "g0" in given:
        v = -given.pop("g0")
        completed(signature.n, {"v": given.setdefault("v", v), "g0": -v})
    if signature.index and residue_field is not None and "u" not in given:
        given["u"] = _root_of_v(signature, given)

    def is_left(name: str) -> bool:
        return signature.is_free(name) and name not in given

    for name, x in list(given.items()):
        if isinstance(x, Expression):
            given |= {str(symbol): symbol for symbol in x.variables() if is_left(str(symbol))}
        elif any(map(is_left, generator_names(x.parent()))):
            if ring.fraction_field().has_coerce_map_from(x.parent()) and not x.parent().is_finite():
                given[name] = convert(ring, x)
    return given


def _root_of_v(signature: Signature, values: Values) -> RingElement:
    """Return the u that belongs to the true Gauss sums."""
    q, half = values["v"] ** -1, values.get(f"g{signature.n / 2:g}")
    u = QQbar(q if q.parent().is_exact() else q.real().round()) ** QQ((-1, signature.index))
    return u * QQbar.zeta(signature.index) if half is not None and complex(half).real < 0 else u


def all_values(signature: Signature, given: Values, check: bool) -> Values:
    """Return the values of a ring together with new ones, and what the relations make of them."""
    n, index, values = signature.n, signature.index, dict(given)
    implied = dict(signature.values)
    if index and "u" in given and check and not is_element(signature, given["u"]):
        implied["v"] = given["u"] ** index
        if n % 2 == 0:
            implied[f"g{n // 2}"] = given["u"] ** (index // 2)
    if not implied and not check:
        return values
    values = in_one_characteristic(
        {"base": signature.base.one(), **given, **{f"known {x}": y for x, y in implied.items()}}
    )
    del values["base"]
    for name in implied:
        x = values.pop(f"known {name}")
        if differ(values.setdefault(name, x), x):
            raise ValueError(f"{name} has the value {x} already, so it cannot be {given[name]}")
    values = completed(n, values, signature.sign)
    if index and "v" in values and "u" not in values:
        raise ValueError(f"v is u^{index} here; give u a value, or give residue_field=")
    return values


def is_element(signature: Signature, x: RingElement) -> bool:
    """Return whether a value lies in the family, and is not just a coefficient."""
    ring = x.parent()
    return is_ours(ring) and (not signature.inner or ring.signature.inner is not None)


def ring_of_numbers(
    signature: Signature, numbers: Mapping[str, RingElement], given: Collection[str]
) -> Parent:
    """Return the ring of the coefficients and some values. No free variable prints as its own."""
    ring = common_ring(numbers.values())
    if signature.base not in (ZZ, QQ) or not ring.characteristic():
        ring = common_ring([signature.base.one(), ring.one()])

    def is_left(name: str) -> bool:
        return signature.is_free(name) and name not in given

    ring = renamed(ring) if any(map(is_left, generator_names(ring))) else ring
    for name in filter(is_left, sorted(generator_names(ring))):
        raise ValueError(f"the values' ring has a variable {name} too; give {name} a value")
    return ring
