"""The one reader of values for variables, and the one ``subs``."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.rational_field import QQ
from sage.structure.element import Element, Expression, RingElement, parent
from sage.structure.parent import Parent
from sage.symbolic.ring import SR

from ..kernel.plain import Relation, product_sign
from ..support import arguments
from .residue_field import gauss_sum_values
from .sage_rings import name_of
from .scalars import common_ring, differ, into, inverse, scalar
from .signature import GAUSS_SUM, Signature, in_order, is_ours

#: Values by the names of their variables.
Values = dict[str, RingElement]


class Substitutable:
    """An element with variables, which ``subs`` finds by their names."""

    def _substitute(self, at: list[Any]) -> Element:
        """Return the image at some values, which :func:`read_values` takes as ``at``."""
        raise NotImplementedError

    def subs(self, in_dict: Any = None, *more: Any, **values: Any) -> Element:
        """Substitute for some variables, all at once, as ``specialize`` does.

        INPUT:

        - ``in_dict``, ``more`` -- dictionaries from variables or their names to values, or
          equations for symbolic variables of those names, or lists of these
        - ``values`` -- values by name

        A name that is not one of the variables is an error.

        EXAMPLES::

            sage: from sage_metaplectic import *
            sage: P = GaussLaurentRing(1, 2); z1, z2 = P.gens(); f = P("z1 - v*z2")
            sage: f.subs({z1: z2}), f.subs(v=1), f.subs(var("v") == 0)
            ((1 - v)*z2, z1 - z2, z1)
        """
        return self._substitute([in_dict, *more, values])

    substitute = subs

    def _sympy_(self) -> object:
        """Return this for SymPy, with a symbol for each variable."""
        return SR(self)._sympy_()


def read_values(
    variables: Sequence[str], relation: Relation | None = None, **keywords: Any
) -> Values:
    """Return the values that a user gave, by the names of their variables.

    INPUT:

    - ``variables`` -- the names that may have a value, besides v and the Gauss sums
    - ``relation`` -- the degree and the sign of those, if there are any
    - ``keywords`` -- ``v``, ``g``, ``z`` and ``residue_field`` as in ``specialize``, and ``at`` for
      anything that ``subs`` takes

    The values stay in their own rings, unless one has a positive characteristic. Then all move
    to one ring.

    EXAMPLES::

        sage: from sage_metaplectic.rings.values import read_values
        sage: read_values(["z1", "t"], at={var("t"): 1/2}, z=[GF(7)(3)])
        {'t': 4, 'z1': 3}
    """
    v, g, z, field, at = map(keywords.get, ("v", "g", "z", "residue_field", "at"))
    given: Values = {}
    for key, value in [("v", v), *_spectral(variables, z), *pairs(at)]:
        if value is not None:
            name = _name(key, variables, relation.n if relation else None)
            if name in given:
                raise ValueError(f"{name} is given twice; give it one value")
            given[name] = scalar(value, name)
    if g is None and field is None:
        return in_one_characteristic(given)
    if relation is None:
        raise ValueError("there are no Gauss sums here; leave out g and residue_field")
    if field is None:
        return in_one_characteristic(_with_gauss_sums(relation.n, given, g))
    if g is not None or given.keys() - variables:
        raise ValueError("residue_field determines v and g; give it alone, or give those")
    v, sums = gauss_sum_values(field, relation.n, relation.sign)
    return {"v": v} | {f"g{a}": x for a, x in sums.items()} | given


def pairs(at: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each variable with its value, from what ``subs`` takes."""
    if isinstance(at, Mapping):
        yield from at.items()
    elif isinstance(at, list | tuple):
        for item in at:
            yield from pairs(item)
    elif isinstance(at, Expression) and at.is_relational() and at.operator().__name__ == "eq":
        value = at.rhs()
        yield at.lhs(), value.pyobject() if value.is_numeric() else value
    elif at is not None:
        reason = ", which is what == gives for a polynomial" if isinstance(at, bool) else ""
        raise TypeError(f"give values in a dictionary, such as {{v: 0}}, not as {at!r}{reason}")


def _spectral(variables: Sequence[str], z: Any) -> list[tuple[str, RingElement]]:
    """Return the names z1, z2, ... with the entries of ``z``."""
    if z is None:
        return []
    names = in_order(x for x in variables if re.fullmatch(r"z\d+", x))
    if len(names) == 1 and hasattr(z, "parent") and hasattr(z, "is_unit"):
        z = [z]
    entries = arguments.sequence(z, "z")
    given = {f"z{i}": x for i, x in enumerate(entries, 1) if x is not None}
    if len(entries) <= len(names) or not given.keys() <= {*names}:  # else some have had values
        given = dict(zip(names, arguments.sequence(entries, "z", len(names)), strict=True))
    return [(name, scalar(x, "each entry of z")) for name, x in given.items() if x is not None]


def _name(key: Any, variables: Sequence[str], n: int | None) -> str:
    """Return the name of a variable, which may be given as that."""
    name, ring = name_of(key), parent(key)
    if isinstance(ring, FiniteField | NumberField):
        raise TypeError(f"{key} is a number of the {ring}, and only a variable takes a value")
    if n is not None and is_ours(ring) and ring.signature.n != n:
        raise TypeError(f"{key} is a variable of {ring}, which has another n")
    if name in variables or (n is not None and Signature(n).is_gauss_sum(name)):
        return name
    raise no_variable(name, variables, n)


def no_variable(name: str, variables: Sequence[str], n: int | None) -> ValueError:
    """Return the error for a name that is none of ``variables``, v and the Gauss sums."""
    valid = {None: [], 1: ["v"], 2: ["v", "g1"]}.get(n, ["v", f"g1 to g{(n or 0) - 1}"])
    valid += variables if len(variables) < 10 else [*variables[:8], "...", variables[-1]]
    listed = ", ".join(valid) or "none"
    return ValueError(f"there is no variable {name}; the variables are {listed}")


def _with_gauss_sums(n: int, given: Values, g: Any) -> Values:
    """Add the values in ``g``, under the names g1 to g(n - 1)."""
    if not isinstance(g, Mapping) and not callable(g):
        raise TypeError(f"g must be a dictionary {{a: g(a)}} or a function, not {g!r}")
    values = dict(given)
    for key, x in g.items() if isinstance(g, Mapping) else ((a, g(ZZ(a))) for a in range(1, n)):
        if x is not None:
            a, value = arguments.residue(key, n, "each key of g"), scalar(x, f"g({key})")
            if f"g{a}" in values and differ(values[f"g{a}"], value):
                raise ValueError(f"g has two values at {a} modulo {n}; give only one")
            values[f"g{a}"] = value
    if "g0" in values:
        _set_v(values, "-g(0)", -values.pop("g0"))
    return values


def in_one_characteristic(values: Values, base: Parent = ZZ) -> Values:
    """Move all values into one ring, if some of them or a ``base`` have a characteristic."""
    numbers = {name: x for name, x in values.items() if not is_ours(x.parent())}
    rings = dict.fromkeys([base, *map(parent, numbers.values())])
    if not any(ring.characteristic() for ring in rings if not is_ours(ring)):
        return values
    ring = common_ring(own.one() for own in rings if own is not QQ and not is_ours(own))
    for name, x in numbers.items():
        if x.parent() is QQ and x.denominator().gcd(ring.characteristic()) != 1:
            raise ZeroDivisionError(f"{name} = {x} has no meaning in {ring}; choose another value")
    return values | {name: ring(x) for name, x in numbers.items()}


def completed(relation: Relation, given: Values) -> Values:
    """Check values of v and the Gauss sums against the relations, and add what these determine."""
    n, values = relation.n, dict(given)
    sums = {name: x for name, x in given.items() if GAUSS_SUM.fullmatch(name)}
    common_ring(sums.values())  # its error is clearer than Sage's
    g = {int(name[1:]): x for name, x in sums.items() if name != "v"}
    for a in g:
        if a <= n - a and n - a in g:
            sign = product_sign(relation, a)
            formula = f"g({a}) g({n - a})" if sign > 0 else f"-g({a}) g({n - a})"
            _set_v(values, formula, sign * g[a] * g[n - a])
    for a, x in g.items():
        if "v" in values and n - a not in g:
            if inverse(x) is None:
                raise ValueError(
                    f"g({a}) = {x} has no inverse, so g({a}) g({n - a}) = v does not "
                    f"determine g({n - a}); give both values, or change g({a})"
                )
            v = product_sign(relation, a) * values["v"]
            values[f"g{n - a}"] = into(common_ring([v, x]), v / x)
    return values


def _set_v(values: Values, formula: str, x: RingElement) -> None:
    """Give v the value that a formula in the Gauss sums has, unless it has another."""
    if values.setdefault("v", x) is not x and differ(values["v"], x):
        raise ValueError(
            f"g breaks the relation {formula} = v: the left side is {x}, and v is {values['v']}. "
            "Leave out the values that the relations determine."
        )
