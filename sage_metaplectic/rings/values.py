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
from sage.symbolic.ring import SR

from ..kernel import Space
from ..kernel.plain import product_sign
from ..support import arguments
from .residue_field import gauss_sum_values
from .scalars import common_ring, differ, into, scalar
from .signature import GAUSS_SUM, is_ours, z_names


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
    variables: Sequence[str],
    n: int | None = None,
    *,
    at: Any = None,
    z: Any = None,
    v: Any = None,
    g: Any = None,
    residue_field: Any = None,
    complete: bool = True,
    sign: int = 1,
) -> dict[str, RingElement]:
    """Return the values that a user gave, by the names of their variables.

    INPUT:

    - ``variables`` -- the names that may have a value, besides those that ``n`` adds
    - ``n`` -- a degree, which adds v, g1, g2, ...; their values are checked against the relations,
      and completed by them
    - ``at`` -- anything that ``subs`` takes
    - ``z`` -- a value or ``None`` for each of z1, z2, ... among the variables
    - ``v``, ``g``, ``residue_field`` -- as in ``specialize``
    - ``complete`` -- with ``False``, the relations are neither checked nor used
    - ``sign`` -- that of the relations

    The values stay in their own rings, unless one has a positive characteristic. Then all move
    to one ring, in which the relations are read.

    EXAMPLES::

        sage: from sage_metaplectic.rings.values import read_values
        sage: read_values(["z1", "t"], 4r, at={var("t"): 5}, g={1: 2, 2: 3})
        {'g1': 2, 'g2': 3, 'g3': 9/2, 't': 5, 'v': 9}
    """
    given: dict[str, RingElement] = {}
    for key, value in [("v", v), *_spectral(variables, z), *pairs(at)]:
        if value is not None:
            name = _name(key, variables, n)
            if name in given:
                raise ValueError(f"{name} is given twice; give it one value")
            given[name] = scalar(value, name)
    others = {name: given.pop(name) for name in variables if name in given}
    if n is None:
        if g is not None or residue_field is not None:
            raise ValueError("there are no Gauss sums here; leave out g and residue_field")
        return in_one_characteristic(others)
    if residue_field is None:
        values = in_one_characteristic(_with_gauss_sums(n, given, g) | others)
        return completed(n, values, sign) if complete else values
    if given or g is not None:
        raise ValueError("residue_field determines v and g; give it alone, or give those")
    v, sums = gauss_sum_values(residue_field, n, sign)
    return {"v": v} | {f"g{a}": x for a, x in sums.items()} | others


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


def _spectral(variables: Sequence[str], z: Any) -> list[tuple[str, RingElement | None]]:
    """Return the names z1, z2, ... with the entries of ``z``."""
    if z is None:
        return []
    names = sorted((x for x in variables if re.fullmatch(r"z\d+", x)), key=lambda x: int(x[1:]))
    if len(names) == 1 and hasattr(z, "parent") and hasattr(z, "is_unit"):
        z = [z]
    entries = arguments.sequence(z, "z")
    if names and len(entries) >= int(names[-1][1:]) > len(names):  # some have had their values
        names = list(z_names(len(entries)))
    elif len(entries) > len(names) > 0 and all(x is None for x in entries[len(names) :]):
        entries = entries[: len(names)]
    entries = arguments.sequence(entries, "z", len(names))
    entries = tuple(None if x is None else scalar(x, "each entry of z") for x in entries)
    return list(zip(names, entries, strict=True))


def _name(key: Any, variables: Sequence[str], n: int | None) -> str:
    """Return the name of a variable, which may be given as that."""
    name, ring = str(key), parent(key)
    if isinstance(ring, FiniteField | NumberField):
        raise TypeError(f"{key} is a number of the {ring}, and only a variable takes a value")
    if n is not None and is_ours(ring) and ring.signature.n != n:
        raise TypeError(f"{key} is a variable of {ring}, which has another n")
    if name in variables:
        return name
    if n is not None and re.fullmatch(r"v|g[1-9]\d*", name) and int(name[1:] or 0) < n:
        return name
    raise no_variable(name, variables, n)


def no_variable(name: str, variables: Sequence[str], n: int | None) -> ValueError:
    """Return the error for a name that is none of ``variables``, v and the Gauss sums."""
    valid = {None: [], 1: ["v"], 2: ["v", "g1"]}.get(n, ["v", f"g1 to g{(n or 0) - 1}"])
    valid += variables if len(variables) < 10 else [*variables[:8], "...", variables[-1]]
    return ValueError(
        f"there is no variable {name}; the variables are {', '.join(valid) or 'none'}"
    )


def _with_gauss_sums(n: int, given: dict[str, RingElement], g: Any) -> dict[str, RingElement]:
    """Add the values in ``g``, under the names g0 to g(n - 1)."""
    if g is None:
        return given
    if not isinstance(g, Mapping) and not callable(g):
        raise TypeError(f"g must be a dictionary {{a: g(a)}} or a function, not {g!r}")
    values = dict(given)
    for key, x in g.items() if isinstance(g, Mapping) else ((a, g(ZZ(a))) for a in range(1, n)):
        if x is not None:
            a, value = arguments.residue(key, n, "each key of g"), scalar(x, f"g({key})")
            if f"g{a}" in values and differ(values[f"g{a}"], value):
                raise ValueError(f"g has two values at {a} modulo {n}; give only one")
            values[f"g{a}"] = value
    return values


def in_one_characteristic(values: dict[str, RingElement]) -> dict[str, RingElement]:
    """Move all values into one ring, if some have a positive characteristic."""
    numbers = {name: x for name, x in values.items() if not is_ours(x.parent())}
    if not any(ring.characteristic() for ring in {x.parent() for x in numbers.values()}):
        return values
    ring = common_ring(x for x in numbers.values() if x.parent() is not QQ)
    for name, x in numbers.items():
        if x.parent() is QQ and x.denominator().gcd(ring.characteristic()) != 1:
            raise ZeroDivisionError(f"{name} = {x} has no meaning in {ring}; choose another value")
    return values | {name: ring(x) for name, x in numbers.items()}


def completed(n: int, values: dict[str, RingElement], sign: int = 1) -> dict[str, RingElement]:
    """Check values of v and the Gauss sums against the relations, and add what these determine."""
    others = {name: x for name, x in values.items() if not GAUSS_SUM.fullmatch(name)}
    v = values.get("v")
    g = {int(name[1:]): x for name, x in values.items() if name != "v" and name not in others}
    common_ring(values[x] for x in values if x not in others)  # its error is clearer than Sage's
    equal_to_v = {"-g(0)": -g.pop(0)} if 0 in g else {}
    signs = {a: product_sign(Space(n, 0, sign), a) for a in g}
    for a in g:
        if a <= n - a and n - a in g:
            equal_to_v[f"{'-' if signs[a] < 0 else ''}g({a}) g({n - a})"] = (
                signs[a] * g[a] * g[n - a]
            )
    for formula, value in equal_to_v.items():
        if v is None:
            v = value
        elif differ(v, value):
            raise ValueError(
                f"g breaks the relation {formula} = v: the left side is {value}, and v is "
                f"{v}. Leave out the values that the relations determine."
            )
    if v is not None:
        g |= {n - a: _partner(n, a, signs[a] * v, x) for a, x in g.items() if n - a not in g}
    return ({} if v is None else {"v": v}) | {f"g{a}": x for a, x in g.items()} | others


def _partner(n: int, a: int, v: RingElement, value: RingElement) -> RingElement:
    """Return g(-a) = v / g(a), where g(a) has this value."""
    if value:
        try:
            return into(common_ring([v, value]), v / value)
        except ArithmeticError:
            pass
    raise ValueError(
        f"g({a}) = {value} has no inverse, so g({a}) g({n - a}) = v does not "
        f"determine g({n - a}); give both values, or change g({a})"
    )
