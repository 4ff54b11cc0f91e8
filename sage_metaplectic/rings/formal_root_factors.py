"""Factors a + b g(n/2), for a formal square root g(n/2), through the values that this can have."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.fraction_field import FractionField_generic

if TYPE_CHECKING:
    from .formal_root import FormalRootElement


def _coordinates(x: Any) -> Any:
    """Return the coefficients of 1 and of the generator, in a quadratic extension."""
    return x.polynomial() if isinstance(x.parent(), FiniteField) else list(x)


def _factors_at(f: FormalRootElement, root: Any) -> list[tuple[Any, int]]:
    """Return the monic factors at a value of the root, repeated, each with the exponent 1 or -1."""
    base, a, b, bottom = f.parent().base_ring(), f[0], f[1], 1
    if isinstance(base, FractionField_generic):
        base, bottom = base.ring(), a.denominator().lcm(b.denominator())
    larger, exponents = base.change_ring(root.parent()), Counter[Any]()
    top = larger(base(a * bottom)) + root * larger(base(b * bottom))
    for side, sign in ((top, 1), (larger(bottom), -1)):
        for p, e in side.factor():
            exponents[p / p.coefficients()[0]] += sign * e
    return [
        (larger(p), 1 if e > 0 else -1)
        for p, e in exponents.items()
        for _ in range(abs(e))
        if not p.is_unit()
    ]


def factor_parts(f: FormalRootElement) -> list[tuple[list[Any], int]]:
    """Return the two parts of each factor, with the exponent 1 or -1."""
    base, name = f.parent().base_ring(), f.parent().variable_name()
    base = base.ring() if isinstance(base, FractionField_generic) else base
    field = base.base_ring().fraction_field()
    square = field(f.parent().square)
    try:
        if not square.is_square():
            root = field.extension(field[name]([-square, 0, 1]), name).gen()
            return [
                ([base({e: _coordinates(c)[k] for e, c in p.dict().items()}) for k in (0, 1)], sign)
                for p, sign in _factors_at(f, root)
            ]
        # The ring is a product of two, so pair the factors that have the same monomials.
        root, triples = square.sqrt(), []
        second = _factors_at(f, -root)
        for p, sign in _factors_at(f, root):
            similar = [h for h, e in second if e == sign and h.exponents() == p.exponents()]
            h = p if p in similar else similar[0] if similar else 1
            if similar:
                second.remove((h, sign))
            triples.append((p, h, sign))
        triples += [(1, h, sign) for h, sign in second]
        return [([(p + h) / 2, (p - h) / (2 * root)], sign) for p, h, sign in triples]
    except (ArithmeticError, AttributeError, NotImplementedError, TypeError) as error:
        raise NotImplementedError(
            f"cannot factor with a formal square root of {square} in {field}; give {name} a value"
        ) from error
