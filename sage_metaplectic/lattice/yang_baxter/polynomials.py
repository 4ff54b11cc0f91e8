"""Weights as fractions of Sage's own polynomials, which have a gcd, factors and ideals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...support.threads import require_main_thread
from ..weight_rings import constants, rename, terms, to_sage, variable_names


def polynomial_ring(ring: Any, purpose: str) -> Any:
    """Return a polynomial ring whose fractions hold all weights in ``ring``, for a purpose."""
    require_safe_thread(ring, purpose)
    sage_ring = to_sage(ring.one()).parent()
    if not constants(sage_ring).is_integral_domain():
        raise TypeError(f"to {purpose}, the weights must lie in a domain, and not in {ring}")
    names, field = variable_names(sage_ring) or ("z",), constants(sage_ring).fraction_field()
    if field is QQ:
        field = ZZ  # Over QQ, Sage's fractions keep common constant factors, which grow.
    elif not isinstance(field, FiniteField) and field.is_prime_field():
        field = GF(field.characteristic())
    polynomials = PolynomialRing(field, names, len(names))
    x = sum(polynomials.gens())
    try:
        (x**2 - 1) // (x**2 - 1).gcd(x**2 + x)
    except (NotImplementedError, TypeError):
        raise TypeError(
            f"to {purpose}, Sage needs the gcd of polynomials, and has none over {field}; "
            "write the weights over a number field, or modulo a prime below 2^29"
        ) from None
    return polynomials


def require_safe_thread(ring: Any, purpose: str) -> None:
    """Refuse weights whose arithmetic may need PARI, unless this is the main thread."""
    base = constants(to_sage(ring.one()).parent())
    if _may_call_pari(base):
        require_main_thread(f"to {purpose} over the {base}, Sage")


def _may_call_pari(ring: Any) -> bool:
    """Return whether Sage may use PARI for the arithmetic of polynomials over a ring."""
    if ring.characteristic():
        is_prime = isinstance(ring, FiniteField) and ring.degree() == 1
        return not (is_prime or (ring.is_finite() and ring.cardinality() < 1000))
    field = QQ if ring is ZZ else getattr(ring, "number_field", lambda: ring)()
    return not (isinstance(field, NumberField) and field.is_absolute())


def common_denominator(fractions: Iterable[Any], polynomials: Any) -> Any:
    """Return the least common denominator. Over some fields Sage has a gcd, but no lcm."""
    common = polynomials.one()
    for denominator in dict.fromkeys(x.denominator() for x in fractions):
        common *= denominator // denominator.gcd(common)
    return common


def by_monomials(f: Any, names: Sequence[str]) -> dict[tuple[int, ...], Any]:
    """Return the coefficient of each monomial in some variables of a polynomial."""
    ring = f.parent()
    places = [ring.variable_names().index(name) for name in names]
    parts: dict[tuple[int, ...], dict[Any, Any]] = defaultdict(dict)
    for exponents, c in terms(f):
        rest = list(exponents)
        for k in places:
            rest[k] = 0
        parts[tuple(exponents[k] for k in places)][tuple(rest)] = c
    return {e: ring(part) for e, part in parts.items()}


def as_fraction(weight: Any, polynomials: Any) -> Any:
    """Return a weight as a fraction of such polynomials."""
    return rename(to_sage(weight), polynomials.fraction_field(), {})


def simplest(fraction: Any, ring: Any) -> Any:
    """Return a fraction in a ring of weights if it lies there, or else among its fractions."""
    top, bottom = fraction.numerator(), fraction.denominator()
    sign = -1 if bottom.base_ring() is ZZ and bottom.lc() < 0 else 1
    top, bottom = (rename(sign * x, ring, {}) for x in (top, bottom))
    return top * ring(~bottom) if bottom.is_unit() else top / bottom
